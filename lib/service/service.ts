import { Refusal } from "../refusal.ts";
import { Bell } from "./jobs/bell.ts";
import { Monitor } from "./monitor.ts";
import { Outgoing, type Resolver } from "./outgoing.ts";
import type { Runner } from "./runner.ts";
import type { Settings } from "./settings.ts";
import { Signatures } from "./signatures.ts";
import type { Store } from "./store/store.ts";

/** What is handed to the service. It needs none of it. */
export interface Means {
  /** Without one it has no stages. */
  readonly runner?: Runner;
  /** Without one it is stateless. */
  readonly store?: Store;
  readonly monitor?: Monitor;
  readonly resolver?: Resolver;
}

/** What the routes of one process share. */
export interface Service extends Pick<Means, "runner" | "store"> {
  readonly settings: Settings;
  readonly outgoing: Outgoing;
  readonly signatures: Signatures;
  readonly monitor: Monitor;
  readonly bell: Bell;
  readonly closing: AbortSignal;
  /** Gives up all work, and hands jobs back to the queue. The store stays open for the last answers. */
  release(): Promise<void>;
}

export type StatefulService = Service & { readonly store: Store };

export const isStateful = (service: Service): service is StatefulService => service.store !== undefined;

/** The service, if it has a store. `instead` says how to do without. */
export function requireStore(service: Service, instead: string): StatefulService {
  if (isStateful(service)) return service;
  throw new Refusal("noStore", `This instance has no store. Set DATABASE_URL to a PostgreSQL database, or ${instead}.`);
}
