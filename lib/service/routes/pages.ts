import { createHash } from "node:crypto";
import { createRequire, stripTypeScriptTypes } from "node:module";
import { pathToFileURL } from "node:url";
import { etag } from "hono/etag";
import { memo } from "../../collections.ts";
import type { Routes } from "../app.ts";
import { Refusal } from "../../refusal.ts";

const ROOT = new URL("../../../", import.meta.url), PLAYGROUND = new URL("playground/", ROOT);
const PAGES = { "/": "index.html", "/tables": "tables.html", "/docs": "docs.html" };
const TYPES: Readonly<Record<string, string>> = {
  html: "text/html; charset=utf-8",
  css: "text/css; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  ts: "text/javascript; charset=utf-8",
  svg: "image/svg+xml",
  step: "model/step",
};
const THREE = [
  "build/three.module.js",
  "build/three.core.js",
  ...["controls/OrbitControls", "loaders/GLTFLoader", "utils/BufferGeometryUtils", "utils/SkeletonUtils"]
    .map((name) => `examples/jsm/${name}.js`),
];

/** Every file that a browser may ask for, by its path under `/assets`. A request's path is only ever a key here. */
function listAssets(): Map<string, URL> {
  const within = (folder: URL, pattern: RegExp, prefix = ""): [string, URL][] =>
    [...Deno.readDirSync(folder)].filter(({ name }) => pattern.test(name)).map((
      { name },
    ) => [prefix + name, new URL(name, folder)]);
  const { resolve } = createRequire(import.meta.url), three = new URL("../", pathToFileURL(resolve("three")));
  return new Map([
    ...within(PLAYGROUND, /\.(ts|css|svg)$/),
    ...within(new URL("fixtures/", ROOT), /\.step$/, "samples/"),
    ...THREE.map((path): [string, URL] => [`three/${path}`, new URL(path, three)]),
    ...["swagger-ui.css", "swagger-ui-bundle.js"].map((
      name,
    ): [string, URL] => [name, pathToFileURL(resolve(`swagger-ui-dist/${name}`))]),
  ]);
}

/** Nothing loads from another host, and the one inline script that may run is the page's import map. */
function policyOf(html: string): string {
  const map = /<script type="importmap">([^]*?)<\/script>/.exec(html.replaceAll("\r\n", "\n"))?.[1];
  const hash = map ? ` 'sha256-${createHash("sha256").update(map).digest("base64")}'` : "";
  return `default-src 'self'; script-src 'self'${hash}; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; frame-ancestors 'none'; base-uri 'none'`;
}

/** The playground is TypeScript with its types blanked out as it is served, so there is no build step. */
const contentOf = memo(async (href: string) => {
  const ending = href.replace(/.*\./, ""), text = await Deno.readTextFile(new URL(href));
  return {
    body: ending === "ts" ? stripTypeScriptTypes(text) : text,
    headers: {
      "Content-Type": TYPES[ending],
      "Cache-Control": "no-cache",
      "X-Content-Type-Options": "nosniff",
      ...ending === "html" && { "Content-Security-Policy": policyOf(text) },
    },
  };
});

async function respond({ href }: URL): Promise<Response> {
  const { body, headers } = await contentOf(href);
  return new Response(body, { headers });
}

/** The playground, its bend-table page and `/docs`. They hold nothing of any workspace, and need no key. */
export const pageRoutes: Routes = {
  add(app) {
    let assets: Map<string, URL> | undefined;
    for (const [path, file] of Object.entries(PAGES)) {
      // Their links are relative, so that they work under a proxy's prefix, and a closing slash would misdirect them.
      app.get(
        path,
        (context) =>
          path !== "/" && new URL(context.req.url).pathname.endsWith("/")
            ? context.redirect(`..${path}`)
            : respond(new URL(file, PLAYGROUND)),
      );
    }
    app.get("/assets/*", etag(), (context) => {
      const file = (assets ??= listAssets()).get(context.req.path.slice("/assets/".length));
      if (!file) throw new Refusal("notFound", "There is no such asset.");
      return respond(file);
    });
  },
};
