import { Refusal } from "../refusal.ts";
import { runBackground } from "./jobs/background.ts";
import { Bell } from "./jobs/bell.ts";
import { Monitor, type Sink } from "./monitor.ts";
import { Outgoing, type Resolver } from "./outgoing.ts";
import { Pool } from "./pool.ts";
import type { Settings } from "./settings.ts";
import { Signatures } from "./signatures.ts";
import { openStore, type Store } from "./store/store.ts";

/** What the routes of one process share. */
export interface Service {
  readonly settings: Settings;
  readonly store: Store;
  readonly pool: Pool;
  readonly outgoing: Outgoing;
  readonly signatures: Signatures;
  readonly monitor: Monitor;
  readonly bell: Bell;
  readonly closing: AbortSignal;
  /** Gives up all work, and hands jobs back to the queue. The store stays open for the last answers. */
  release(): Promise<void>;
}

export interface ServiceOptions {
  /** Whether it has a stage, and so may run jobs. */
  readonly hasStages: boolean;
  readonly workerEntry?: URL;
  readonly resolver?: Resolver;
  readonly sink?: Sink;
}

export async function openService(
  settings: Settings,
  { hasStages, workerEntry, resolver, sink }: ServiceOptions,
): Promise<Service> {
  const monitor = new Monitor(sink), store = await openStore(settings, (error) => monitor.error(error));
  const closing = new AbortController(), pool = new Pool(settings, workerEntry);
  const service: Service = {
    settings,
    store,
    pool,
    outgoing: new Outgoing(settings, resolver),
    signatures: new Signatures(settings.secret ?? await store.secret()),
    monitor,
    bell: new Bell(),
    closing: closing.signal,
    release() {
      closing.abort(new Refusal("busy", "The service is shutting down. Send the request again."));
      pool.close();
      return background;
    },
  };
  const background = runBackground(service, hasStages && settings.role !== "api");
  return service;
}
