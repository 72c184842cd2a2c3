#!/usr/bin/env node
/** The command that npm installs. `midfold serve` starts the server, and all else goes to the command line. */
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { createRequire } from "node:module";
import { constants, homedir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Deno runs no TypeScript from within node_modules, so the source is copied once to the user's cache, by its content.
 * @returns {string}
 */
function sourceFolder() {
  const folders = ["bendtables", "fixtures", "functions", "lib", "playground"], hash = createHash("sha256");
  const files = folders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path))
  )
    .filter((path) => statSync(join(root, path)).isFile()).concat("deno.json", "deno.lock").sort();
  for (const path of files) hash.update(path).update(readFileSync(join(root, path)));
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "midfold"),
    folder = join(cache, hash.digest("hex").slice(0, 16));
  if (existsSync(folder)) return folder;
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, "draft-"));
  try {
    for (const path of files) cpSync(join(root, path), join(draft, path));
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true });
    // Another run may have got there first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/**
 * Deno's own program, from the package for this platform, so that signals reach it.
 * @returns {string}
 */
function denoProgram() {
  const { resolve } = createRequire(createRequire(import.meta.url).resolve("deno/package.json")),
    { platform, arch } = process;
  const manifest = resolve(`@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}/package.json`);
  return join(dirname(manifest), platform === "win32" ? "deno.exe" : "deno");
}

const folder = sourceFolder(), words = process.argv.slice(2);
const entry = words.join() === "serve" ? [join(folder, "functions/main.ts")] : [join(folder, "lib/cli.ts"), ...words];
const child = spawn(denoProgram(), ["run", "-A", "--config", join(folder, "deno.json"), ...entry], {
  stdio: "inherit",
  env: { ...process.env, INIT_CWD: process.cwd(), DENO_NO_PACKAGE_JSON: "1" },
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
