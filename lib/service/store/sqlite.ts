import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { type Database, LEASE_SECONDS, newId, type Sql, type Transaction } from "./database.ts";
import { FORMAT_VERSION, migrationsFrom } from "./schema.ts";

export const SQLITE_FILE = "midfold.sqlite";

let last: Promise<unknown> = Promise.resolve();

/** One at a time in this process: a statement must not slip into another's transaction, nor block the thread waiting for it. */
function inTurn<T>(work: () => T | Promise<T>): Promise<T> {
  const turn = last.then(work);
  last = turn.catch(() => {});
  return turn;
}

function open(folder: string): DatabaseSync {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const db = new DatabaseSync(join(folder, SQLITE_FILE));
  try {
    db.exec("PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
    const version = Number(db.prepare("PRAGMA user_version").get()!.user_version);
    for (const migration of migrationsFrom(version, "sqlite")) db.exec(migration);
    db.exec(`PRAGMA user_version = ${FORMAT_VERSION}; COMMIT`);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** One file in `folder`, which the processes of one machine may share. Its queue is a table of leases. */
export async function openSqlite(folder: string, now: () => number = Date.now): Promise<Database> {
  const db = await inTurn(() => open(folder));
  const direct: Sql = (text, ...values) => Promise.try(() => db.prepare(text).all(...values) as never[]);
  const send: Transaction["send"] = async (lane, job, delaySeconds = 0) => {
    await direct(
      "INSERT INTO queue VALUES (?, ?, ?, ?)",
      newId(""),
      lane,
      job,
      Math.round(now() + 1000 * delaySeconds),
    );
  };
  const sql: Sql = (text, ...values) => inTurn(() => direct(text, ...values));
  const leaseEnd = (): number => now() + 1000 * LEASE_SECONDS;
  return {
    sql,
    transaction: (work) =>
      inTurn(async () => {
        db.exec("BEGIN IMMEDIATE");
        try {
          const result = await work({ sql: direct, send });
          db.exec("COMMIT");
          return result;
        } finally {
          if (db.isTransaction) db.exec("ROLLBACK");
        }
      }),
    async take(lane) {
      const [row] = await sql<{ id: string; job: string }>(
        `UPDATE queue SET due_at = ? WHERE id = (SELECT id FROM queue WHERE lane = ? AND due_at <= ? ORDER BY rowid LIMIT 1)
         RETURNING id, job`,
        leaseEnd(),
        lane,
        now(),
      );
      return row && {
        job: row.job,
        renew: async () => void await sql("UPDATE queue SET due_at = ? WHERE id = ?", leaseEnd(), row.id),
        remove: async () => void await sql("DELETE FROM queue WHERE id = ?", row.id),
      };
    },
    close: () => inTurn(() => db.close()),
  };
}
