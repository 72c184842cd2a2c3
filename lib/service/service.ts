import { Pool } from "./pool.ts";
import type { Settings } from "./settings.ts";
import { Store } from "./store.ts";

/** What the routes of one process share. */
export interface Service {
  readonly settings: Settings;
  readonly store: Store;
  readonly pool: Pool;
  /** Signs links. */
  readonly secret: string;
  close(): void;
}

export function openService(settings: Settings, pool: Pool = new Pool(settings)): Service {
  const store = new Store(settings.dataFolder);
  return {
    settings,
    store,
    pool,
    secret: settings.secret ?? store.secret(),
    close() {
      pool.close();
      store.close();
    },
  };
}
