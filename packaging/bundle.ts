/** `deno task bundle [FOLDER]`: each function, and `main`, as one ES module that needs no other file. */
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build, stop, transform } from "esbuild";
import { listAssets } from "../lib/service/assets.ts";
import { installedCopy, kernelAtRunTime, replacing, ROOT } from "./build.ts";

const packed = (text: string): string => gzipSync(text, { level: 9 }).toString("base64");

/**
 * The module round a function's code. Deno parses every module once more than V8 does, to find its imports, which for
 * this much code takes 2 s of CPU and 100 MB. As one packed string it costs a tenth of that. The code asks for each of Node's
 * modules only when it needs it, since a host may lack some, and is given the globals that Deno 2.1 keeps for npm.
 */
function moduleOf(code: string, notices: string): string {
  return `import { Buffer } from "node:buffer";
import { createRequire } from "node:module";
import process from "node:process";
import { clearImmediate, setImmediate } from "node:timers";
import { gunzipSync } from "node:zlib";

const unpacked = (packed) => gunzipSync(Buffer.from(packed, "base64")).toString();
const module = {};
const require = createRequire("file:///midfold.js");
const load = (name) => import(name);
const scope = { unpacked, load, module, require, Buffer, process, clearImmediate, setImmediate, global: globalThis, bundleUrl: import.meta.url };
new Function(...Object.keys(scope), unpacked("${packed(`"use strict";${code}`)}"))(...Object.values(scope));
await module.exports.ready;
export default module.exports.handler;
${notices}`;
}

/** Where a host allows subprocesses, the bundle starts itself again as a worker, which is never ready to serve. */
function entryOf(source: string, hasStages: boolean): string {
  const asWorker = `import { environment } from "./lib/service/host.ts";
    export const ready = environment().MIDFOLD_AS_WORKER && import("./lib/service/worker.ts").then(() => new Promise(() => {}));`;
  return `export { default as handler } from "./functions/${source}";\n${hasStages ? asWorker : ""}`;
}

async function embeddedAssets(folder: string): Promise<string> {
  const entries: [string, string][] = [];
  for (const [path, file] of await listAssets(pathToFileURL(`${folder}/`))) {
    const text = await Deno.readTextFile(file);
    entries.push([path, packed(path.endsWith(".ts") ? (await transform(text, { loader: "ts" })).code : text)]);
  }
  return `const texts = new Map(${JSON.stringify(entries)});
    export const readAsset = async (path) => texts.has(path) ? unpacked(texts.get(path)) : undefined;`;
}

async function bundleAll(destination: string): Promise<void> {
  await Deno.mkdir(destination, { recursive: true });
  await using copy = await installedCopy();
  const replaced = replacing({
    ...kernelAtRunTime("deno"),
    "lib/service/assets.ts": await embeddedAssets(copy.folder),
    "lib/service/worker_entry.ts": "export const WORKER_ENTRY = new URL(bundleUrl);",
  });
  for (const { name: entry, isDirectory } of Deno.readDirSync(join(ROOT, "functions"))) {
    const name = entry.replace(/\.ts$/, "");
    const outfile = join(destination, `${name}.js`);
    const { outputFiles } = await build({
      stdin: {
        contents: entryOf(isDirectory ? `${name}/index.ts` : entry, name !== "bend-tables"),
        resolveDir: copy.folder,
      },
      absWorkingDir: copy.folder,
      outfile,
      write: false,
      bundle: true,
      minify: true,
      format: "cjs",
      platform: "node",
      mainFields: ["module", "main"],
      target: "deno2.1",
      // Under --no-npm, older releases can `require` Node's modules, but not import them on demand.
      supported: { "dynamic-import": false },
      define: { "import.meta.main": "false", "import.meta.url": "bundleUrl" },
      // Optional parts of pg, which it does without.
      external: ["pg-native", "cloudflare:sockets"],
      plugins: [replaced],
      legalComments: "external",
      logLevel: "warning",
    });
    const [code, notices] = [".js", ".txt"].map((ending) =>
      outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? ""
    );
    await Deno.writeTextFile(outfile, moduleOf(code, notices.replace(/^(?=.)/gm, "// ")));
    console.log(`${outfile}  ${(Deno.statSync(outfile).size / 1e6).toFixed(1)} MB`);
  }
}

await bundleAll(resolve(Deno.args[0] ?? join(ROOT, "dist/edge"))).finally(stop);
