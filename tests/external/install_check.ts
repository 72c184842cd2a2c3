import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { BRACKET, inProject, scratchFolder } from "../helpers.ts";

const ROOT = fileURLToPath(inProject(""));
const sources = {
  "a package": (run) => `./${run("npm", "pack", "--silent", ROOT).trim()}`,
  "a git URL": () => `git+${inProject("").href.replace(/\/$/, "")}`,
};

for (const [name, source] of Object.entries(sources)) {
  Deno.test(`installed from ${name}, midfold runs the pipeline outside the checkout`, () => {
    using folder = scratchFolder();
    const cwd = folder.path, env = { ...Deno.env.toObject(), XDG_CACHE_HOME: `${cwd}/cache` };
    const run = (program, ...words) => execFileSync(program, words, { cwd, env, encoding: "utf8" });
    // Deno's own cache would otherwise move with XDG_CACHE_HOME, and fill anew.
    env.DENO_DIR = JSON.parse(execFileSync(Deno.execPath(), ["info", "--json"], { encoding: "utf8" })).denoDir;
    Deno.writeTextFileSync(`${cwd}/package.json`, "{}");
    Deno.writeFileSync(`${cwd}/part.step`, BRACKET);
    run("npm", "install", "--no-audit", "--no-fund", source(run));
    const { valid } = JSON.parse(
      run(`${cwd}/node_modules/.bin/midfold`, "pipeline", "part.step", "-o", "mid.step", "--json"),
    );
    assert.equal(valid, true);
    assert.match(Deno.readTextFileSync(`${cwd}/mid.step`), /SHELL_BASED_SURFACE_MODEL/);
  });
}
