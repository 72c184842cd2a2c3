/** What the edge bundles and the npm package share: esbuild, with the locked packages and a few files replaced. */
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Plugin } from "esbuild";
import config from "../deno.json" with { type: "json" };

export const ROOT: string = fileURLToPath(new URL("../", import.meta.url));

export interface Checkout extends AsyncDisposable {
  readonly folder: string;
}

/** A copy of the source beside a node_modules of the locked packages, which is where esbuild and tsc look for them. */
export async function installedCopy(): Promise<Checkout> {
  const folder = await mkdtemp(join(tmpdir(), "midfold-build-"));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  for (
    const path of ["deno.json", "deno.lock", "package.json", "fixtures", "functions", "lib", "packaging", "playground"]
  ) {
    await cp(join(ROOT, path), join(folder, path), { recursive: true });
  }
  const args = ["install", "--quiet", "--node-modules-dir=auto"];
  const { success } = await new Deno.Command(Deno.execPath(), { args, cwd: folder }).spawn().status;
  if (success) return { folder, [Symbol.asyncDispose]: remove };
  await remove();
  throw new Error("The packages could not be installed.");
}

/** Gives files of the project other text, by their paths. */
export function replacing(texts: Readonly<Record<string, string>>): Plugin {
  return {
    name: "replacing",
    setup(build) {
      for (const [path, contents] of Object.entries(texts)) {
        const filter = new RegExp(`${path.replaceAll(".", "\\.").replaceAll("/", "[/\\\\]")}$`);
        build.onLoad({ filter }, () => ({ contents, loader: "js" }));
      }
    },
  };
}

/** In place of the kernel's imports, ones that no tool follows: they are looked up only when a part needs them. */
export function kernelAtRunTime(naming: "npm" | "deno"): Record<string, string> {
  const nameOf = (name: keyof typeof config.imports): string => naming === "deno" ? config.imports[name] : name;
  // A bundle is given `load` by the module round it.
  const load = naming === "deno"
    ? ""
    : "const load = (name) => import(/* webpackIgnore: true */ /* @vite-ignore */ name);";
  const text = `${load}
    export const importLean = () => load("${nameOf("replicad-opencascadejs")}");
    export const importFull = () => load("${nameOf("opencascade.js")}/dist/node.js");`;
  return { "lib/kernel/packages.ts": text };
}
