import type { Settings } from "../settings.ts";
import { BendTables } from "./bend_tables.ts";
import { type Database, newId } from "./database.ts";
import { Files } from "./files.ts";
import { Jobs } from "./jobs.ts";
import { WebhookSalts } from "./webhook_salts.ts";

/** What outlives a request. */
export class Store {
  readonly files: Files;
  readonly jobs: Jobs;
  readonly webhookSalts: WebhookSalts;

  constructor(readonly db: Database, readonly now: () => number = Date.now) {
    this.files = new Files(db.sql, now);
    this.jobs = new Jobs(db, now);
    this.webhookSalts = new WebhookSalts(db.sql, now);
  }

  tablesOf(workspace: string): BendTables {
    return new BendTables(this.db.sql, workspace);
  }

  /** What a workspace holds: its files, every version of its tables, and the inputs of its open jobs. */
  async bytesOf(workspace: string): Promise<number> {
    const [{ bytes }] = await this.db.sql<{ bytes: number }>(
      `SELECT CAST((SELECT COALESCE(SUM(size), 0) FROM files WHERE workspace = ? AND expires_at > ?)
         + (SELECT COALESCE(SUM(length(original) + length(model)), 0) FROM bend_tables WHERE workspace = ?)
         + (SELECT COALESCE(SUM(length(content)), 0) FROM job_inputs WHERE job IN
             (SELECT id FROM jobs WHERE state IN ('queued', 'running') AND workspace = ?)) AS BIGINT) AS bytes`,
      workspace,
      this.now(),
      workspace,
      workspace,
    );
    return bytes;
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
  { databaseUrl, dataFolder, databaseSeconds = 30 }: Pick<Settings, "databaseUrl" | "dataFolder"> & Partial<Settings>,
  onError: (error: unknown) => void = console.error,
  now: () => number = Date.now,
): Promise<Store> {
  return new Store(
    databaseUrl
      ? await (await import("./postgres.ts")).openPostgres(databaseUrl, databaseSeconds, onError)
      : await (await import("./sqlite.ts")).openSqlite(dataFolder, onError, now),
    now,
  );
}
