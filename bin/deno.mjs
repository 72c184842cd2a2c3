import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import process from "node:process";

/**
 * Deno's own program, from the package for this platform, so that signals reach it. Undefined if it is not installed.
 * @returns {string | undefined}
 */
export function denoProgram() {
  const { platform, arch } = process;
  try {
    const { resolve } = createRequire(createRequire(import.meta.url).resolve("deno/package.json"));
    const manifest = resolve(`@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}/package.json`);
    return join(dirname(manifest), platform === "win32" ? "deno.exe" : "deno");
  } catch {
    return undefined;
  }
}
