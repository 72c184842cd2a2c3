import type { Settings } from "../settings.ts";
import { BendTables } from "./bend_tables.ts";
import { type Database, newId } from "./database.ts";
import { Files } from "./files.ts";
import { Jobs } from "./jobs.ts";

/** What outlives a request. */
export class Store {
  readonly files: Files;
  readonly jobs: Jobs;

  constructor(readonly db: Database, now: () => number = Date.now) {
    this.files = new Files(db.sql, now);
    this.jobs = new Jobs(db, now);
  }

  tablesOf(workspace: string): BendTables {
    return new BendTables(this.db.sql, workspace);
  }

  /** The secret that signs links when none is set. It is made once. */
  async secret(): Promise<string> {
    await this.db.sql("INSERT INTO secrets VALUES ('links', ?) ON CONFLICT DO NOTHING", newId("", 32));
    return (await this.db.sql<{ value: string }>("SELECT value FROM secrets WHERE name = 'links'"))[0].value;
  }

  /** Deletes what has expired. */
  async sweep(): Promise<void> {
    await this.files.sweep();
    await this.jobs.sweep();
  }

  close(): Promise<void> {
    return this.db.close();
  }
}

/** Each database's code loads only if it is used, for some hosts have no SQLite. */
export async function openStore(
  { databaseUrl, dataFolder }: Pick<Settings, "databaseUrl" | "dataFolder">,
  onError: (error: unknown) => void = console.error,
  now: () => number = Date.now,
): Promise<Store> {
  return new Store(
    databaseUrl
      ? await (await import("./postgres.ts")).openPostgres(databaseUrl, onError)
      : await (await import("./sqlite.ts")).openSqlite(dataFolder, onError, now),
    now,
  );
}
