import { Hono } from "hono";
import { unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../stages/options.ts";
import { addFileRoutes } from "./files.ts";
import { problemResponse } from "./problem.ts";
import type { Service } from "./service.ts";

/** Adds one function's routes to an app. */
export type Routes = (app: Hono, service: Service) => void;

/** An app with these functions, beside the health check and the file routes that all of them need. */
export function createApp(functions: readonly Routes[], service: Service): Hono {
  const app = new Hono({ strict: false });
  app.get("/healthz", () => Response.json({ status: "ok" }));
  for (const add of [...functions, addFileRoutes]) add(app, service);
  app.onError((error) => problemResponse(error));
  app.notFound(({ req }) => {
    const matches = (pattern: string): boolean => new URLPattern({ pathname: `${pattern}{/}?` }).test(req.url);
    const allowed = unique(app.routes.filter(({ path }) => matches(path)).map(({ method }) => method)).join(", ");
    if (allowed) {
      return problemResponse(new Refusal("methodNotAllowed", `This route takes ${allowed}, not ${req.method}.`), {
        Allow: allowed,
      });
    }
    const routes = app.routes.map(({ method, path }) => `${method} ${path}`).join(", ");
    return problemResponse(new Refusal("notFound", `There is no route ${quoted(req.path)}. The routes are ${routes}.`));
  });
  return app;
}
