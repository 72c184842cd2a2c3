import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { DatabaseSync } from "node:sqlite";
import { openStore } from "../../lib/service/store/store.ts";
import { BRACKET, inProject, scratchFolder } from "../helpers.ts";
import { problem, serving } from "./serving.ts";
import { storeSuite } from "./store_suite.ts";

storeSuite("SQLite", () => {
  const folder = scratchFolder();
  return { ...folder, settings: { dataFolder: folder.path } };
}, (version) => `PRAGMA user_version = ${version}`);

for (const version of [1, 2]) {
  Deno.test(`a store of format version ${version} opens whole, and its links hold`, async () => {
    using folder = scratchFolder();
    const old = new DatabaseSync(`${folder.path}/midfold.sqlite`);
    const expiry = Date.now() + 1e7;
    old.exec(
      `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL); INSERT INTO secrets VALUES ('links', 'kept');
      CREATE TABLE files (id TEXT PRIMARY KEY, name TEXT, format TEXT, expires_at INTEGER, content BLOB);
      INSERT INTO files VALUES ('file_1', 'a', 'step', ${expiry}, x'07'); PRAGMA user_version = ${version}`,
    );
    if (version > 1) {
      old.exec(`CREATE TABLE bend_tables (name TEXT, version INTEGER, model TEXT, file_name TEXT, original BLOB);
        INSERT INTO bend_tables VALUES ('shop', 1, NULL, NULL, NULL), ('shop', 2, '{"k":1}', 'shop.csv', x'08')`);
    }
    old.close();
    await using server = await serving({ MIDFOLD_DATA: folder.path });
    const signature = createHmac("sha256", "kept").update(`file file_1 ${expiry}`).digest("base64url");
    for (const query of ["", `?signature=${signature}`]) {
      assert.deepEqual(await (await server.request(`/v1/files/file_1${query}`)).bytes(), Uint8Array.of(7));
    }
    const shop = { name: "shop", version: 2, table: { k: 1 }, fileName: "shop.csv", original: Uint8Array.of(8) };
    assert.deepEqual(await server.service.store.tablesOf("default").get("shop"), version > 1 ? shop : undefined);
  });
}

Deno.test("the tables of a released store give the numbers that they gave", async () => {
  using folder = scratchFolder();
  const released = (name) => Deno.readTextFileSync(inProject(`tests/service/released/${name}`));
  const old = new DatabaseSync(`${folder.path}/midfold.sqlite`);
  old.exec(released("store.sql"));
  old.close();
  await using server = await serving({ MIDFOLD_DATA: folder.path });
  const [, ...rows] = released("answers.csv").trim().split("\n").map((line) => line.split(","));
  assert.equal(rows.length, 45);
  for (const [table, thickness, radius, angle, expected] of rows) {
    const query = new URLSearchParams({ table, thickness, radius, angle });
    const { allowance, code } = await (await server.request(`/v1/bend-allowance?${query}`)).json();
    assert.equal(String(allowance ?? code), expected, String(query));
  }
  for (const table of new Set(rows.map(([name]) => name))) {
    for (const format of ["json", "original", "csv", "svg", "cells"]) {
      assert.equal((await server.request(`/v1/bend-tables/${table}?format=${format}`)).status, 200);
    }
  }
});

const blobOf = (megabytes) => ({ name: "a", format: "step", bytes: new Uint8Array(1e6 * megabytes).fill(1) });

Deno.test("a new store opens though another process is writing to it", async () => {
  using folder = scratchFolder();
  const other = new DatabaseSync(`${folder.path}/midfold.sqlite`);
  other.exec("BEGIN IMMEDIATE");
  setTimeout(() => other.close(), 100);
  await (await openStore({ dataFolder: folder.path })).close();
});

Deno.test("a store that is locked or full gives 503, and an idle queue does not wait for the lock", async () => {
  using folder = scratchFolder();
  await using server = await serving({ MIDFOLD_DATA: folder.path, MIDFOLD_ROLE: "api" });
  const { db } = server.service.store;
  const other = new DatabaseSync(`${folder.path}/midfold.sqlite`);
  await db.sql("PRAGMA busy_timeout = 1");
  other.exec("BEGIN IMMEDIATE");
  for (const path of ["files", "inspect?async=1"]) await problem(server.post(path, BRACKET), 503, "busy", /locked/);
  assert.equal(await db.take("jobs"), undefined);
  other.close();
  await db.sql("PRAGMA max_page_count = 1");
  for (const path of ["files", "inspect?async=1"]) await problem(server.post(path, BRACKET), 503, "busy", /full/);
  await db.sql("PRAGMA max_page_count = 1000");
  assert.equal((await server.post("files", BRACKET)).status, 201);
  assert.deepEqual([(await db.sql("SELECT id FROM files")).length, await db.take("jobs")], [1, undefined]);
});

Deno.test("a statement is prepared once and keeps no file, and the log shrinks after a large one", async () => {
  using folder = scratchFolder();
  const store = await openStore({ dataFolder: folder.path });
  const { prepare } = DatabaseSync.prototype;
  const statements = [];
  DatabaseSync.prototype.prepare = function (text) {
    return statements[statements.push(prepare.call(this, text)) - 1];
  };
  try {
    for (const megabytes of [30, 1, 1]) await store.files.put("a", blobOf(megabytes), 0);
    assert.deepEqual(statements.map(({ expandedSQL }) => expandedSQL.length < 200), [true]);
    assert.ok(Deno.statSync(`${folder.path}/midfold.sqlite-wal`).size < 20e6);
  } finally {
    DatabaseSync.prototype.prepare = prepare;
    await store.close();
  }
});
