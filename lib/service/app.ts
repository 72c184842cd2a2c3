import { Hono, type MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import { getPathNoStrict } from "hono/utils/url";
import { unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { type Env, identify, workspaceOf } from "./access.ts";
import { BUG, problemResponse } from "./problem.ts";
import { fileRoutes } from "./routes/files.ts";
import { jobRoutes } from "./routes/jobs.ts";
import type { App, Routes } from "./routes/routes.ts";
import type { Service } from "./service.ts";

const EXPOSED = [
  "Location",
  "Retry-After",
  "Content-Disposition",
  "X-Request-Id",
  ...["Job", "Valid", "Warning", "Warnings"].map((name) => `Midfold-${name}`),
];

/** Deno builds a request's URL from its Host header, unchecked. */
const requireUrl: MiddlewareHandler<Env> = ({ req }, next) => {
  if (!URL.canParse(req.url)) {
    throw new Refusal("badRequest", "The Host header must be a host name, with or without a port.");
  }
  return next();
};

/** Hono answers HEAD by dropping the body of a GET, whose length Deno would then give as 0. */
const measureForHead: MiddlewareHandler<Env> = async (context, next) => {
  await next();
  if (context.req.method !== "HEAD" || !context.res.body) return;
  context.res.headers.set("Content-Length", String((await context.res.bytes()).length));
};

function notFound(
  { routes: all }: App,
  { method, path }: { method: string; path: string },
): Response {
  const routes = all.filter((route) => route.method !== "ALL");
  const matches = (pattern: string): boolean => new URLPattern({ pathname: `${pattern}{/}?` }).test({ pathname: path });
  const allowed = unique(routes.filter((route) => matches(route.path)).map((route) => route.method)).join(", ");
  if (allowed) {
    return problemResponse(new Refusal("methodNotAllowed", `This route takes ${allowed}, not ${method}.`).data, {
      Allow: allowed.replace("GET", "GET, HEAD"),
    });
  }
  const list = routes.map((route) => `${route.method} ${route.path}`).join(", ");
  return problemResponse(new Refusal("notFound", `There is no route ${quoted(path)}. The routes are ${list}.`).data);
}

/**
 * An app with these functions, beside the routes that all of them need. A worker instance has only health and metrics.
 * Each route also answers under `name`, which Supabase puts before every path.
 */
export function createApp(functions: readonly Routes[], service: Service, name = "main"): App {
  const { settings, monitor, closing } = service;
  const prefixOf = (request: Request): string =>
    `${getPathNoStrict(request)}/`.startsWith(`/${name}/`) ? `/${name}` : "";
  const app: App = new Hono({ getPath: (request) => getPathNoStrict(request).slice(prefixOf(request).length) || "/" });
  app.use(monitor.middleware, measureForHead, (context, next) => {
    context.set("prefix", prefixOf(context.req.raw));
    return next();
  });
  app.get("/healthz", () => Response.json({ status: "ok" }));
  // A key is never sent unasked, as a cookie is, so with keys any page may call.
  if (settings.keys.length) app.use(cors({ exposeHeaders: EXPOSED }));
  app.use(requireUrl, identify(settings));
  app.get("/metrics", (context) => {
    workspaceOf(context);
    return monitor.metrics(service.store);
  });
  const all = settings.role === "worker"
    ? []
    : [...functions, fileRoutes, ...functions.some(({ stage }) => stage) ? [jobRoutes] : []];
  for (const routes of all) routes.add(app, service, all);
  app.onError((error, context) => {
    if (error instanceof Refusal) {
      // Deno's shutdown breaks off the uploads in flight, which is not their senders' fault.
      const isCutShort = closing.aborted && error.code === "badRequest";
      return problemResponse((isCutShort ? closing.reason as Refusal : error).data);
    }
    monitor.error(error, { requestId: context.get("requestId") });
    return problemResponse(BUG);
  });
  app.notFound(({ req }) => notFound(app, req));
  return app;
}
