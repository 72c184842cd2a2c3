#!/usr/bin/env node
/** The command that npm installs. It runs the command line under the Deno that comes with it. */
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
import { constants, homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { denoProgram } from "./deno.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Deno runs no TypeScript from within node_modules, so the source is copied once to the user's cache, by its content.
 * @returns {string}
 */
function sourceFolder() {
  const folders = ["fixtures", "functions", "lib", "playground"], hash = createHash("sha256");
  const files = folders.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path))
  )
    .filter((path) => statSync(join(root, path)).isFile()).concat("deno.json", "deno.lock", "package.json").sort();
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

const program = denoProgram();
if (!program) {
  console.error("The command needs the optional package deno. Install midfold again, without --omit=optional.");
  process.exit(1);
}
const folder = sourceFolder();
const entry = [join(folder, "lib/cli.ts"), ...process.argv.slice(2)];
const child = spawn(program, ["run", "-A", "--config", join(folder, "deno.json"), ...entry], {
  stdio: "inherit",
  env: { ...process.env, INIT_CWD: process.cwd(), DENO_NO_PACKAGE_JSON: "1" },
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
