/** The playground's files, from the disk. In a bundle this file is replaced by one that holds them. */
import nodeModule from "node:module";
import { pathToFileURL } from "node:url";
import { Refusal } from "../refusal.ts";
import { isPermitted } from "../runtime.ts";

const ROOT = new URL("../../", import.meta.url);
const THREE = [
  "build/three.module.js",
  "build/three.core.js",
  ...["controls/OrbitControls", "loaders/GLTFLoader", "utils/BufferGeometryUtils", "utils/SkeletonUtils"]
    .map((name) => `examples/jsm/${name}.js`),
];

/** Every file that a browser may ask for. A request's path is only ever a key here. */
export async function listAssets(root: URL = ROOT): Promise<Map<string, URL>> {
  const filesIn = async (folder: string, pattern: RegExp, prefix: string): Promise<[string, URL][]> => {
    const names = await Array.fromAsync(Deno.readDir(new URL(folder, root)), ({ name }) => name);
    return names.filter((name) => pattern.test(name)).map((name) => [prefix + name, new URL(folder + name, root)]);
  };
  const { resolve } = nodeModule.createRequire(new URL("deno.json", root));
  const three = new URL("../", pathToFileURL(resolve("three")));
  const swagger = (
    name: string,
  ): [string, URL] => [`assets/${name}`, pathToFileURL(resolve(`swagger-ui-dist/${name}`))];
  return new Map([
    ...await filesIn("playground/", /\.html$/, ""),
    ...await filesIn("playground/", /\.(ts|css|svg)$/, "assets/"),
    ...await filesIn("fixtures/", /\.(step|json)$/, "assets/samples/"),
    ...THREE.map((path): [string, URL] => [`assets/three/${path}`, new URL(path, three)]),
    ...["swagger-ui.css", "swagger-ui-bundle.js"].map(swagger),
  ]);
}

let assets: ReturnType<typeof listAssets> | undefined;

/** The playground is TypeScript with its types blanked out as it is served, so there is no build step. */
export async function readAsset(path: string): Promise<string | undefined> {
  if (!nodeModule.stripTypeScriptTypes || !isPermitted({ name: "read" })) {
    throw new Refusal(
      "notOnThisHost",
      "This host cannot serve the playground from its source. Deploy the bundle main.js.",
    );
  }
  const file = (await (assets ??= listAssets())).get(path);
  const text = file && await Deno.readTextFile(file);
  return text && path.endsWith(".ts") ? nodeModule.stripTypeScriptTypes(text) : text;
}
