import assert from "node:assert/strict";
import pg from "pg";
import { openStore } from "../../lib/service/store/store.ts";
import { migrationsFrom } from "../../lib/service/store/schema.ts";
import { BRACKET } from "../helpers.ts";
import { eventually, problem, serving } from "../service/serving.ts";
import { storeSuite } from "../service/store_suite.ts";
import { freshDatabase } from "./postgres.ts";

storeSuite("PostgreSQL", freshDatabase, (version) => `UPDATE midfold_format SET version = ${version}`);

Deno.test("while the database is away requests get 503, and afterwards their answers", async () => {
  await using database = await freshDatabase();
  await using server = await serving({ DATABASE_URL: database.settings.databaseUrl });
  await database.allowConnections(false);
  await database.dropConnections();
  await eventually(async () => !(await server.request("/v1/bend-tables")).ok);
  await problem(server.request("/v1/bend-tables"), 503, "busy", /database/);
  await database.allowConnections(true);
  await eventually(async () => (await server.request("/v1/bend-tables")).ok);
});

Deno.test("a DATABASE_URL that cannot be used is named, without its password", async () => {
  for (const databaseUrl of ["mysql://a:hush@b", "postgres:///no_such_database?password=hush"]) {
    await assert.rejects(openStore({ databaseUrl }), /^(?!.*hush).*DATABASE_URL/);
  }
});

Deno.test("a database that has become read-only gives 503", async () => {
  await using database = await freshDatabase();
  await using server = await serving({ DATABASE_URL: database.settings.databaseUrl });
  await database.makeReadOnly();
  await database.dropConnections();
  await eventually(async () => {
    await problem(server.post("files", BRACKET), 503, "busy");
    return server.logs.some(({ error }) => /INSERT in a read-only/.test(error));
  });
});

Deno.test("a file whose hex digits would not fit in a string is read back", async () => {
  await using database = await freshDatabase();
  const store = await openStore(database.settings);
  const bytes = new Uint8Array(270e6).fill(7, -1);
  try {
    const { id } = await store.files.put("a", { name: "a", format: "inp", bytes }, Date.now() + 1e7);
    const read = (await store.files.get(id, () => true)).bytes;
    assert.deepEqual([read.length, read.at(-2), read.at(-1)], [bytes.length, 0, 7]);
  } finally {
    await store.close();
  }
});

async function clientOf({ settings }) {
  const client = new pg.Client(settings.databaseUrl);
  await client.connect();
  return Object.assign(client, { [Symbol.asyncDispose]: () => client.end() });
}

Deno.test("a query that gets no answer in time gives 503", async () => {
  await using database = await freshDatabase();
  await using server = await serving({ DATABASE_URL: database.settings.databaseUrl, MIDFOLD_DATABASE_TIMEOUT: "1" });
  await using other = await clientOf(database);
  await other.query("BEGIN; LOCK bend_tables");
  await problem(server.request("/v1/bend-tables"), 503, "busy", /database/);
  await other.query("ROLLBACK");
  await eventually(async () => (await server.request("/v1/bend-tables")).ok);
});

Deno.test("a store of format version 3 opens whole, and its files count towards the quota", async () => {
  await using database = await freshDatabase();
  await using old = await clientOf(database);
  await old.query(`${migrationsFrom(0, "postgres")[0]}
    CREATE TABLE midfold_format (version INTEGER NOT NULL); INSERT INTO midfold_format VALUES (3);
    INSERT INTO files VALUES ('file_1', 'default', 'a', 'step', ${Date.now() + 1e7}, repeat('7', 999999)::bytea);
    INSERT INTO bend_tables VALUES ('default', 'shop', 1, '{"k":1}', 'shop.csv', '8')`);
  await using server = await serving({ DATABASE_URL: database.settings.databaseUrl, MIDFOLD_WORKSPACE_MB: "1" });
  assert.equal(await (await server.request("/v1/files/file_1")).text(), "7".repeat(999999));
  assert.deepEqual((await server.service.store.tablesOf("default").get("shop")).table, { k: 1 });
  await problem(server.post("files", BRACKET), 413, "quotaFull");
});
