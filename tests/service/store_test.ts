import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { readSettings } from "../../lib/service/settings.ts";
import { FORMAT_VERSION, Store } from "../../lib/service/store.ts";
import { scratchFolder } from "../helpers.ts";

const FILE = { name: "a'); DROP TABLE files; --", format: "step", bytes: Uint8Array.of(0, 255, 7) };

Deno.test("files and the secret survive a restart, and files expire", () => {
  using folder = scratchFolder();
  let now = 0;
  const first = new Store(folder.path, () => now), stored = first.putFile(FILE, 24), secret = first.secret();
  first.close();
  const second = new Store(folder.path, () => now);
  assert.deepEqual([{ ...second.getFile(stored.id) }, second.secret()], [{
    ...FILE,
    id: stored.id,
    expiresAt: 86_400_000,
  }, secret]);
  now = 86_400_000;
  assert.equal(second.getFile(stored.id), undefined);
  second.putFile(FILE, 24);
  now = 0;
  assert.equal(second.getFile(stored.id), undefined, "an expired file is swept out");
  second.close();
});

Deno.test("the store carries its format version, and a newer one is left alone", () => {
  using folder = scratchFolder();
  new Store(folder.path).close();
  const db = new DatabaseSync(`${folder.path}/midfold.sqlite`);
  assert.equal(db.prepare("PRAGMA user_version").get().user_version, FORMAT_VERSION);
  db.exec(`PRAGMA user_version = ${FORMAT_VERSION + 1}`);
  db.close();
  assert.throws(() => new Store(folder.path), /Upgrade Midfold/);
});

Deno.test("a bad setting is named", () => {
  for (
    const [name, value] of [["PORT", "eighty"], ["MIDFOLD_WORKERS", "0"], ["MIDFOLD_TIMEOUT", "-1"], [
      "MIDFOLD_PUBLIC_URL",
      "example.org",
    ]]
  ) {
    assert.throws(() => readSettings({ [name]: value }), new RegExp(`${name} must be.*${value}`));
  }
});

Deno.test("tables keep their versions over a restart, and a deleted name's numbers are not used again", () => {
  using folder = scratchFolder();
  const upload = (table) => ({ name: "shop", table, original: FILE.bytes, fileName: "shop.csv" }),
    first = new Store(folder.path);
  assert.deepEqual([first.putTable(upload({ k: 1 })), first.putTable(upload({ k: 2 }))], [1, 2]);
  first.close();
  const second = new Store(folder.path);
  assert.deepEqual([second.getTable("shop", 1), second.listTables()], [{ ...upload({ k: 1 }), version: 1 }, [{
    name: "shop",
    version: 2,
    table: { k: 2 },
  }]]);
  assert.deepEqual([
    second.deleteTable("shop"),
    second.getTable("shop"),
    second.putTable(upload({})),
    second.getTable("shop", 2),
  ], [true, undefined, 3, undefined]);
  second.close();
});

Deno.test("a store of format version 1 opens whole", () => {
  using folder = scratchFolder();
  const old = new DatabaseSync(`${folder.path}/midfold.sqlite`);
  old.exec(
    `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL); INSERT INTO secrets VALUES ('links', 'kept');
    CREATE TABLE files (id TEXT PRIMARY KEY, name TEXT, format TEXT, expires_at INTEGER, content BLOB);
    INSERT INTO files VALUES ('file_1', 'a', 'step', 9, x'07'); PRAGMA user_version = 1`,
  );
  old.close();
  const store = new Store(folder.path, () => 0);
  assert.deepEqual([store.secret(), store.getFile("file_1").bytes, store.listTables()], ["kept", Uint8Array.of(7), []]);
  store.close();
});
