import { createHash } from "node:crypto";
import { etag } from "hono/etag";
import { Refusal } from "../../refusal.ts";
import type { Routes } from "./routes.ts";

const PAGES = { "/": "index.html", "/tables": "tables.html", "/docs": "docs.html" };
const TYPES: Readonly<Record<string, string>> = {
  html: "text/html; charset=utf-8",
  css: "text/css; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  ts: "text/javascript; charset=utf-8",
  svg: "image/svg+xml",
  step: "model/step",
  json: "application/json",
};

/** Nothing loads from another host, and the one inline script that may run is the page's import map. */
function policyOf(html: string): string {
  const map = /<script type="importmap">([^]*?)<\/script>/.exec(html.replaceAll("\r\n", "\n"))?.[1];
  const hash = map ? ` 'sha256-${createHash("sha256").update(map).digest("base64")}'` : "";
  return `default-src 'self'; script-src 'self'${hash}; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; frame-ancestors 'none'; base-uri 'none'`;
}

const texts = new Map<string, string>();

async function respond(path: string): Promise<Response> {
  const text = texts.get(path) ?? await (await import("../assets.ts")).readAsset(path);
  if (text === undefined) throw new Refusal("notFound", "There is no such asset.");
  texts.set(path, text);
  const ending = path.replace(/.*\./, "");
  const headers = {
    "Content-Type": TYPES[ending],
    "Cache-Control": "no-cache",
    "X-Content-Type-Options": "nosniff",
    ...ending === "html" && { "Content-Security-Policy": policyOf(text) },
  };
  return new Response(text, { headers });
}

/** The playground, its bend-table page and `/docs`. They hold nothing of any workspace, and need no key. */
export const pageRoutes: Routes = {
  add(app) {
    for (const [path, file] of Object.entries(PAGES)) {
      // Their links are relative, so that they work under a prefix. Only the first page may end in a slash, and must.
      app.get(path, (context) => {
        const hasSlash = new URL(context.req.url).pathname.endsWith("/");
        if (hasSlash === (path === "/")) return respond(file);
        return context.redirect(hasSlash ? `..${path}` : `.${context.get("prefix")}/`);
      });
    }
    app.get("/assets/*", etag(), ({ req }) => respond(req.path.slice(1)));
  },
};
