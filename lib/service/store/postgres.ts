// @ts-types="@types/pg"
import pg from "pg";
import { PgBoss } from "pg-boss";
import { SettingError } from "../settings.ts";
import { type Database, type Lane, LEASE_SECONDS, type Sql, storable } from "./database.ts";
import { FORMAT_VERSION, migrationsFrom } from "./schema.ts";
import { Refusal } from "../../refusal.ts";

const LANES: readonly Lane[] = ["jobs", "callbacks"];
const DAY_SECONDS = 86_400;
/** "midf", as the key of the lock under which one instance at a time migrates. */
const MIGRATION_LOCK = 0x6d696466;

/**
 * The codes and messages of a lost connection, or of a server that is starting, stopping, out of room, closed to
 * connections, past its own time limit for a statement or lock, or read-only, as in a failover.
 */
const AWAY =
  /^(E(CONN|PIPE|TIMEDOUT|HOST|NET|NOTFOUND|AI_)|08|25006|53|55000|55P03|57|Connection terminated|timeout exceeded|Query read timeout)|not queryable/;

const types = new pg.TypeOverrides();
const readBytes = pg.types.getTypeParser(pg.types.builtins.BYTEA);
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.BYTEA, (text: string) => new Uint8Array(readBytes(text)));

function sqlOn(client: pg.Pool | pg.PoolClient): Sql {
  return async (text, ...values) => {
    let count = 0;
    const numbered = text.replace(/\?/g, () => `$${++count}`);
    return (await client.query({ text: numbered, values: values.map(storable), types })).rows;
  };
}

async function atomically<T>(pool: pg.Pool, work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
  const client = await pool.connect();
  let broken = false;
  try {
    await client.query("BEGIN");
    const result = await work(client);
    await client.query("COMMIT");
    return result;
  } catch (error) {
    await client.query("ROLLBACK").catch(() => broken = true);
    throw error;
  } finally {
    client.release(broken);
  }
}

/** Instances that start together would otherwise race to make the same tables, pg-boss's included. */
function alone(pool: pg.Pool, work: (client: pg.PoolClient) => Promise<void>): Promise<void> {
  return atomically(pool, async (client) => {
    await client.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    await work(client);
  });
}

async function migrate(client: pg.PoolClient): Promise<void> {
  await client.query("CREATE TABLE IF NOT EXISTS midfold_format (version INTEGER NOT NULL)");
  const version = (await client.query("DELETE FROM midfold_format RETURNING version")).rows[0]?.version ?? 0;
  for (const text of migrationsFrom(version, "postgres")) {
    await client.query({ text, query_timeout: 1000 * DAY_SECONDS } as pg.QueryConfig);
  }
  await client.query("INSERT INTO midfold_format VALUES ($1)", [FORMAT_VERSION]);
}

/** A database that instances on any machine may share. Its queue is pg-boss. `onError` hears of lost connections. */
export async function openPostgres(
  url: string,
  querySeconds: number,
  onError: (error: unknown) => void,
): Promise<Database> {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new SettingError("DATABASE_URL must start with postgres://. Unset it to use SQLite.");
  }
  // The client times its queries, since a server that has gone silent would not.
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    query_timeout: 1000 * querySeconds,
  });
  // A client that loses its connection says so twice: to its query, and in an event that must have a listener.
  pool.on("error", onError).on("connect", (client) => client.on("error", () => {}));
  const on = (client: pg.Pool | pg.PoolClient) => ({
    executeSql: (text: string, values?: unknown[]) => client.query(text, values),
  });
  const boss = new PgBoss({
    db: on(pool),
    schema: "midfold_queue",
    schedule: false,
    superviseIntervalSeconds: LEASE_SECONDS / 2,
    monitorIntervalSeconds: LEASE_SECONDS / 2,
  });
  boss.on("error", onError);
  const close = async (): Promise<void> => {
    await boss.stop({ graceful: false });
    await pool.end();
  };
  try {
    await alone(pool, migrate);
    await alone(pool, async () => {
      await boss.start();
      for (const lane of LANES) {
        // A job counts its own tries, so the queue hands a message out for as long as it is there.
        await boss.createQueue(lane, {
          heartbeatSeconds: LEASE_SECONDS,
          retryLimit: 1e6,
          expireInSeconds: DAY_SECONDS - 1,
          retentionSeconds: 3650 * DAY_SECONDS,
        });
      }
    });
  } catch (error) {
    await close();
    if (error instanceof SettingError) throw error;
    const { message, code } = error as NodeJS.ErrnoException;
    throw new SettingError(`The database of DATABASE_URL cannot be used: ${message || code}.`);
  }
  const refuseIfAway = (error: NodeJS.ErrnoException): never => {
    if (!AWAY.test(error.code ?? error.message)) throw error;
    onError(error);
    throw new Refusal("busy", "The database cannot be reached just now. Send the request again.");
  };
  return {
    sql: (text, ...values) => sqlOn(pool)<never>(text, ...values).catch(refuseIfAway),
    transaction: (work) =>
      atomically(pool, (client) =>
        work({
          sql: sqlOn(client),
          async send(lane, job, delaySeconds = 0) {
            await boss.send(lane, { job }, { db: on(client), ...delaySeconds > 0 && { startAfter: delaySeconds } });
          },
        })).catch(refuseIfAway),
    async take(lane) {
      const [message] = await boss.fetch<{ job: string }>(lane);
      // Given the message and not just its id, pg-boss acts only on this attempt at it.
      return message && {
        job: message.data.job,
        renew: async () => void await boss.touch(lane, message),
        remove: async () => void await boss.deleteJob(lane, message),
      };
    },
    close,
  };
}
