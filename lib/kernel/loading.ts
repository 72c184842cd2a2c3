import { allottedMemory } from "../allotment.ts";
import { Refusal } from "../refusal.ts";
import { isPermitted } from "../runtime.ts";

/** What a process holds once it has loaded each build and done a small part with it. */
export const KERNEL_BYTES = { lean: 400e6, full: 900e6 } as const;

function refusal(build: keyof typeof KERNEL_BYTES, cause: string): Refusal {
  const remedy = build === "lean"
    ? "Send it to Midfold on Deno Deploy, in a container or on the command line."
    : "Export it as STEP, or send it to Midfold in a container of 1 GB or on the command line.";
  return new Refusal("needsKernel", `This file needs the CAD kernel, and ${cause}. ${remedy}`);
}

/** Loads a build of the kernel, or refuses at once where the host has no room for it, or no way to read it. */
export async function loadKernel<Module, Kernel>(
  build: keyof typeof KERNEL_BYTES,
  importer: () => Promise<Module>,
  start: (module: Module) => Promise<Kernel>,
): Promise<Kernel> {
  const memory = allottedMemory();
  if (memory < KERNEL_BYTES[build]) throw refusal(build, `the ${Math.round(memory / 1e6)} MB here are too few for it`);
  if (!isPermitted({ name: "read" })) {
    throw refusal(build, "this host may not read it from disk (Deno needs --allow-read)");
  }
  if (!("DisposableStack" in globalThis)) await import("core-js/stable/disposable-stack/index.js");
  const module = await importer().catch(() => {
    throw refusal(build, "it is not installed here");
  });
  return start(module);
}
