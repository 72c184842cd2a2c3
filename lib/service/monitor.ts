/** Logs and metrics. Neither ever holds a query or a header of the caller's, where keys and signatures travel. */
import type { MiddlewareHandler } from "hono";
import { routePath } from "hono/route";
import type * as PromClient from "prom-client";
import Counter from "prom-client/lib/counter.js";
import Gauge from "prom-client/lib/gauge.js";
import Histogram from "prom-client/lib/histogram.js";
import Registry from "prom-client/lib/registry.js";
import type { Env } from "./access.ts";
import type { Store } from "./store/store.ts";

/** The package's own entry is slow to load, and needs parts of Node that edge hosts lack. */
const prometheus = { Counter, Gauge, Histogram, Registry } as unknown as typeof PromClient;

export type Sink = (line: string) => void;

export class Monitor {
  readonly #registry = new prometheus.Registry();
  readonly #requests = new prometheus.Histogram({
    name: "midfold_request_seconds",
    help: "Requests, by the time to their answer.",
    labelNames: ["method", "route", "status"],
    buckets: [0.01, 0.05, 0.25, 1, 5, 25, 120],
    registers: [this.#registry],
  });
  readonly #events = new prometheus.Counter({
    name: "midfold_events_total",
    help: "Ends of jobs' tries and of callbacks' tries on this instance.",
    labelNames: ["event", "outcome"],
    registers: [this.#registry],
  });
  readonly #jobs = new prometheus.Gauge({
    name: "midfold_jobs",
    help: "Jobs that wait or run, on all instances.",
    labelNames: ["state"],
    registers: [this.#registry],
  });
  readonly #memory = new prometheus.Gauge({
    name: "process_resident_memory_bytes",
    help: "The server's memory, without its workers.",
    registers: [this.#registry],
  });

  constructor(readonly sink: Sink = console.log) {}

  #log(level: "info" | "error", event: string, fields: object): void {
    this.sink(JSON.stringify({ time: new Date().toISOString(), level, event, ...fields }));
  }

  error(error: unknown, fields: object = {}): void {
    // Some of pg-boss's errors are plain copies, and not instances of Error.
    this.#log("error", "error", { ...fields, error: (error as Partial<Error> | undefined)?.stack ?? String(error) });
  }

  event(event: "job" | "callback", outcome: string, fields: object): void {
    this.#events.inc({ event, outcome });
    this.#log("info", event, { outcome, ...fields });
  }

  readonly middleware: MiddlewareHandler<Env> = async (context, next) => {
    const { req } = context;
    const started = performance.now();
    const given = req.header("X-Request-Id") ?? "";
    const requestId = /^[\w.-]{1,64}$/.test(given) ? given : crypto.randomUUID();
    context.set("requestId", requestId);
    await next();
    context.res.headers.set("X-Request-Id", requestId);
    const { status, headers } = context.res;
    const ms = performance.now() - started;
    const route = routePath(context, -1);
    const isRoute = !route.endsWith("*");
    this.#requests.observe({ method: isRoute ? req.method : "", route: isRoute ? route : "", status }, ms / 1000);
    if (status === 200 && /^\/(healthz|metrics|assets\/.*)$/.test(req.path)) return;
    this.#log("info", "request", {
      requestId,
      method: req.method,
      path: req.path.slice(0, 200),
      status,
      ms: Math.round(ms),
      workspace: context.get("caller")?.workspace,
      job: headers.get("Midfold-Job") ?? undefined,
    });
  };

  async metrics(store?: Store): Promise<Response> {
    for (const [state, count] of Object.entries(await store?.jobs.count() ?? {})) this.#jobs.set({ state }, count);
    this.#memory.set(Deno.memoryUsage().rss);
    return new Response(await this.#registry.metrics(), { headers: { "Content-Type": this.#registry.contentType } });
  }
}
