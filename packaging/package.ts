/** `deno task package`: the library as ES modules with type declarations, in dist/lib. npm runs it before it packs. */
import { mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join, relative } from "node:path";
import { build, stop } from "esbuild";
import ts from "typescript";
import { installedCopy, kernelAtRunTime, replacing, ROOT } from "./build.ts";

const DESTINATION = join(ROOT, "dist/lib");

/** All packages but the kernel's are inside, and the large ones are chunks that load when they are needed. */
async function writeModules(folder: string): Promise<void> {
  await writeFile(join(folder, "mod.js"), 'import "./packaging/polyfills.js";\nexport * from "./lib/mod.ts";');
  await build({
    entryPoints: ["mod.js"],
    absWorkingDir: folder,
    outdir: DESTINATION,
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "browser",
    target: "node20",
    external: ["node:*"],
    plugins: [replacing(kernelAtRunTime("npm"))],
    logLevel: "warning",
  });
}

/** Writes the declarations that `mod.ts` reaches. Types are checked by `deno check`, which knows Deno's own. */
async function writeDeclarations(folder: string): Promise<void> {
  const source = join(folder, "lib");
  const program = ts.createProgram([join(source, "mod.ts")], {
    strict: true,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
    allowImportingTsExtensions: true,
    resolveJsonModule: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    types: [],
  });
  const texts = new Map<string, string>();
  const { diagnostics } = program.emit(undefined, (path, text) => texts.set(relative(source, path), text));
  if (diagnostics.length) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  const reached = new Set(["mod.d.ts"]);
  for (const path of reached) {
    const text = texts.get(path)!.replace(/(?<=from |import\()"(\.[^"]*)\.ts"/g, (_, stem) => {
      reached.add(join(dirname(path), `${stem}.d.ts`));
      return `"${stem}.js"`;
    });
    await mkdir(dirname(join(DESTINATION, path)), { recursive: true });
    await writeFile(join(DESTINATION, path), text);
  }
}

await using copy = await installedCopy();
await rm(DESTINATION, { recursive: true, force: true });
await writeModules(copy.folder).finally(stop);
await writeDeclarations(copy.folder);
