import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { DatabaseSync } from "node:sqlite";
import { scratchFolder } from "../helpers.ts";
import { serving } from "./serving.ts";
import { storeSuite } from "./store_suite.ts";

storeSuite("SQLite", () => {
  const folder = scratchFolder();
  return { ...folder, settings: { dataFolder: folder.path } };
}, (version) => `PRAGMA user_version = ${version}`);

for (const version of [1, 2]) {
  Deno.test(`a store of format version ${version} opens whole, and its links hold`, async () => {
    using folder = scratchFolder();
    const old = new DatabaseSync(`${folder.path}/midfold.sqlite`), expiry = Date.now() + 1e7;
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
