import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { setTimeout as sleep } from "node:timers/promises";
import { memo } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { type Database, LEASE_SECONDS, newId, type Sql, storable, type Transaction } from "./database.ts";
import { FORMAT_VERSION, migrationsFrom } from "./schema.ts";

export const SQLITE_FILE = "midfold.sqlite";

const BUSY_MS = 10_000;
const RETRY_MS = 20;
/** Without a limit, the log stays as long as the largest file that was ever stored. */
const LOG_BYTES = 2 ** 24;
/** By their messages, since the errors of Deno's `exec` have no `errcode`. */
const LOCKED = /^database is locked/;
const FULL = /^database or disk is full/;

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
    db.exec(`PRAGMA busy_timeout = ${BUSY_MS}; PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = ${LOG_BYTES};
      PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE`);
    const version = Number(db.prepare("PRAGMA user_version").get()!.user_version);
    for (const migration of migrationsFrom(version, "sqlite")) db.exec(migration);
    db.exec(`PRAGMA user_version = ${FORMAT_VERSION}; COMMIT`);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** The change to WAL ignores the busy timeout, so of two processes that start on a new store, one may be turned away. */
async function openPatiently(folder: string): Promise<DatabaseSync> {
  for (const end = performance.now() + BUSY_MS;; await sleep(RETRY_MS)) {
    try {
      return await inTurn(() => open(folder));
    } catch (error) {
      if (!LOCKED.test((error as Error).message) || performance.now() > end) throw error;
    }
  }
}

/** Only the garbage collector frees a statement, and it cannot see how much one holds. So each is prepared once. */
function sqlOn(db: DatabaseSync): Sql {
  const prepared = memo((text: string) => db.prepare(text));
  return (text, ...values) =>
    Promise.try(() => {
      const statement = prepared(text);
      try {
        return statement.all(...values.map(storable)) as never[];
      } finally {
        // A statement keeps a copy of its values. This binds none in their place, and runs nothing.
        if (values.some((value) => value instanceof Uint8Array)) statement.iterate().return?.();
      }
    });
}

/** One file in `folder`, which the processes of one machine may share. Its queue is a table of leases. */
export async function openSqlite(
  folder: string,
  onError: (error: unknown) => void = () => {},
  now: () => number = Date.now,
): Promise<Database> {
  const db = await openPatiently(folder);
  const direct = sqlOn(db);
  const refuseIfBusy = (error: Error): never => {
    const state = LOCKED.test(error.message) ? "locked by another program" : FULL.test(error.message) && "full";
    if (!state) throw error;
    onError(error);
    throw new Refusal("busy", `The database is ${state} just now. Send the request again.`);
  };
  const send: Transaction["send"] = async (lane, job, delaySeconds = 0) => {
    await direct(
      "INSERT INTO queue VALUES (?, ?, ?, ?)",
      newId(""),
      lane,
      job,
      Math.round(now() + 1000 * delaySeconds),
    );
  };
  const sql: Sql = (text, ...values) => inTurn(() => direct<never>(text, ...values)).catch(refuseIfBusy);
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
      }).catch(refuseIfBusy),
    async take(lane) {
      // An update waits for any other writer, even if it changes nothing, and the whole process waits with it.
      if (!(await sql("SELECT 1 FROM queue WHERE lane = ? AND due_at <= ? LIMIT 1", lane, now())).length) {
        return undefined;
      }
      // The message gets a new id, so that an earlier ticket for it no longer finds it.
      const [row] = await sql<{ id: string; job: string }>(
        `UPDATE queue SET id = ?, due_at = ? WHERE id = (SELECT id FROM queue WHERE lane = ? AND due_at <= ? ORDER BY rowid LIMIT 1)
         RETURNING id, job`,
        newId(""),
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
