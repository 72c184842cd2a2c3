import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { BRACKET, close, FOR_KERNEL, inProject, scratchFolder } from "../helpers.ts";
import { listening } from "../service/serving.ts";
import { launchChromium } from "./chromium.ts";

const ROOT = fileURLToPath(inProject(""));
const sources = {
  "a package": (run) => `./${run("npm", "pack", "--silent", ROOT).trim()}`,
  "a git URL": () => `git+${inProject("").href.replace(/\/$/, "")}`,
};

/** A user's program. The line that expects an error shows that the types are more than `any`. */
const PROGRAM = `import { readFileSync } from "node:fs";
import { midsurface, pipeline, type PipelineReport, readBendTable, Refusal, unfold } from "midfold";

const part = readFileSync("part.step");
const report: PipelineReport = (await pipeline(part, { maxSize: 8, outputs: ["step", "glb", "inp"] })).report;
const shop = await readBendTable(new TextEncoder().encode("Thickness (mm),Radius (mm),K\\n2,3,0.31"), "shop");
const flat = (await unfold(part, { table: "shop", format: "zip" }, { shop })).report;
const { reader } = (await midsurface(readFileSync("damaged.step"))).report;
// @ts-expect-error
const refusal = await unfold(part, { kFacter: 1 }).catch((error) => error instanceof Refusal && error.code);
console.log(JSON.stringify({ valid: report.valid, flat, reader, refusal }));
`;

function checkProgram(output) {
  const { flat, ...rest } = JSON.parse(output);
  assert.deepEqual(rest, { valid: true, reader: "kernel", refusal: "badOption" });
  close(flat.bodies[0].bends[0].allowance, Math.PI / 2 * (3 + 0.31 * 2));
}

async function checkInBrowser(folder) {
  await using files = listening(({ url }) => {
    const { pathname } = new URL(url);
    if (!pathname.endsWith(".js")) {
      return new Response("<title>Page</title>", { headers: { "Content-Type": "text/html" } });
    }
    return new Response(Deno.readFileSync(folder + pathname), { headers: { "Content-Type": "text/javascript" } });
  });
  await using browser = await launchChromium();
  const page = await browser.newPage();
  await page.goto(files.origin);
  const found = await page.evaluate(async (texts) => {
    const { pipeline, unfold } = await import("/node_modules/midfold/dist/lib/mod.js");
    const [part, damaged] = texts.map((text) => new TextEncoder().encode(text));
    const { report, files } = await pipeline(part, { outputs: ["step", "glb", "inp"] });
    const flat = await unfold(part, { table: "din-6935", format: "zip" });
    return [report.valid, files.length, flat.report.valid, await pipeline(damaged).catch(({ code }) => code)];
  }, [new TextDecoder().decode(BRACKET), FOR_KERNEL]);
  assert.deepEqual(found, [true, 3, true, "needsKernel"]);
}

for (const [name, source] of Object.entries(sources)) {
  Deno.test(`midfold, installed from ${name} outside the checkout`, async ({ step }) => {
    using folder = scratchFolder();
    const cwd = folder.path;
    const env = { ...Deno.env.toObject(), XDG_CACHE_HOME: `${cwd}/cache` };
    const run = (program, ...words) => execFileSync(program, words, { cwd, env, encoding: "utf8" });
    // Deno's own cache would otherwise move with XDG_CACHE_HOME, and fill anew.
    env.DENO_DIR = JSON.parse(execFileSync(Deno.execPath(), ["info", "--json"], { encoding: "utf8" })).denoDir;
    Deno.writeTextFileSync(`${cwd}/package.json`, '{ "type": "module" }');
    Deno.writeTextFileSync(`${cwd}/program.ts`, PROGRAM);
    Deno.writeTextFileSync(`${cwd}/damaged.step`, FOR_KERNEL);
    Deno.writeFileSync(`${cwd}/part.step`, BRACKET);
    run("npm", "install", "--no-audit", "--no-fund", source(run), "typescript@5.9.3", "@types/node@20");

    await step("the command runs the pipeline", () => {
      const output = run("node_modules/.bin/midfold", "pipeline", "part.step", "-o", "mid.step", "--json");
      assert.equal(JSON.parse(output).valid, true);
      assert.match(Deno.readTextFileSync(`${cwd}/mid.step`), /SHELL_BASED_SURFACE_MODEL/);
    });
    await step("a program type-checks and runs in Node", () => {
      run("node_modules/.bin/tsc", "--strict", "--module", "nodenext", "--target", "es2022", "program.ts");
      checkProgram(run("node", "program.js"));
    });
    await step("and in Deno", () => checkProgram(run(Deno.execPath(), "run", "-A", "--check", "program.ts")));
    await step("a browser does all that needs no kernel", () => checkInBrowser(cwd));
  });
}
