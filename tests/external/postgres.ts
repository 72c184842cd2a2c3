import assert from "node:assert/strict";
import pg from "pg";

async function admin(statement) {
  assert.ok(
    Deno.env.get("PGHOST"),
    "These tests need PostgreSQL. Run them under pg_virtualenv, or set PGHOST and PGUSER.",
  );
  const client = new pg.Client();
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** An empty database on the server that the PG variables name. */
export async function freshDatabase() {
  const name = `midfold_${crypto.randomUUID().replaceAll("-", "")}`;
  await admin(`CREATE DATABASE ${name}`);
  return {
    settings: { databaseUrl: `postgres:///${name}` },
    allowConnections: (allowed) => admin(`ALTER DATABASE ${name} ALLOW_CONNECTIONS ${allowed}`),
    makeReadOnly: () => admin(`ALTER DATABASE ${name} SET default_transaction_read_only = on`),
    dropConnections: () => admin(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`),
    [Symbol.asyncDispose]: () => admin(`DROP DATABASE ${name}`),
  };
}
