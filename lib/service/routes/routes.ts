import type { Hono } from "hono";
import type { Stage } from "../../stages/stage.ts";
import type { Env } from "../access.ts";
import type { Runner } from "../runner.ts";
import type { Service } from "../service.ts";
import type { Settings } from "../settings.ts";

export type App = Hono<Env>;

/** A group of routes. */
export interface Routes {
  readonly stage?: Stage;
  /** Starts what runs the app's stages. It comes with them, so that an app with none loads no geometry. */
  readonly startRunner?: (settings: Settings, stages: readonly Stage[]) => Promise<Runner>;
  /** `all` is every group that the app serves. */
  add(app: App, service: Service, all: readonly Routes[]): void;
}
