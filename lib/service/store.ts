import type { NamedTable } from "../bend/table.ts";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { SettingError } from "./settings.ts";

export interface StoredFile {
  readonly id: string;
  readonly name: string;
  readonly format: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Milliseconds since 1970. */
  readonly expiresAt: number;
}

export interface StoredTable extends NamedTable {
  readonly original: Uint8Array<ArrayBuffer>;
  readonly fileName: string;
}

/** Entry n takes a store from format version n to n + 1. A released entry never changes. */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
   CREATE TABLE files (id TEXT PRIMARY KEY, name TEXT NOT NULL, format TEXT NOT NULL, expires_at INTEGER NOT NULL, content BLOB NOT NULL) STRICT;
   CREATE INDEX files_by_expiry ON files (expires_at);`,
  // The model is kept beside the file, so that a later release's reader cannot change a stored table's numbers.
  `CREATE TABLE bend_tables (name TEXT NOT NULL, version INTEGER NOT NULL, model TEXT, file_name TEXT, original BLOB,
     PRIMARY KEY (name, version)) STRICT;`,
];

export const FORMAT_VERSION: number = MIGRATIONS.length;

function randomHex(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toHex();
}

/** What outlives a request, in one SQLite file. Several processes may share it. */
export class Store {
  readonly #db: DatabaseSync;

  constructor(folder: string, readonly now: () => number = Date.now) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const db = this.#db = new DatabaseSync(join(folder, "midfold.sqlite"));
    db.exec("PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
    const version = Number(db.prepare("PRAGMA user_version").get()!.user_version);
    if (version > FORMAT_VERSION) {
      db.close();
      throw new SettingError(
        `The store in ${folder} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade Midfold.`,
      );
    }
    for (const migration of MIGRATIONS.slice(version)) db.exec(migration);
    db.exec(`PRAGMA user_version = ${FORMAT_VERSION}; COMMIT`);
  }

  /** The secret that signs links when none is set. It is made once. */
  secret(): string {
    this.#db.prepare("INSERT OR IGNORE INTO secrets VALUES ('links', ?)").run(randomHex(32));
    return String(this.#db.prepare("SELECT value FROM secrets WHERE name = 'links'").get()!.value);
  }

  /** Stores a file, and sweeps out those that have expired. */
  putFile(file: Pick<StoredFile, "name" | "format" | "bytes">, keepHours: number): StoredFile {
    const stored = { ...file, id: `file_${randomHex(16)}`, expiresAt: Math.round(this.now() + keepHours * 3_600_000) };
    this.#db.prepare("DELETE FROM files WHERE expires_at <= ?").run(this.now());
    this.#db.prepare("INSERT INTO files VALUES (?, ?, ?, ?, ?)").run(
      stored.id,
      file.name,
      file.format,
      stored.expiresAt,
      file.bytes,
    );
    return stored;
  }

  getFile(id: string): StoredFile | undefined {
    const query =
      "SELECT id, name, format, expires_at AS expiresAt, content AS bytes FROM files WHERE id = ? AND expires_at > ?";
    return this.#db.prepare(query).get(id, this.now()) as StoredFile | undefined;
  }

  /** Whether there was such a file. */
  deleteFile(id: string): boolean {
    return this.#db.prepare("DELETE FROM files WHERE id = ? AND expires_at > ?").run(id, this.now()).changes > 0;
  }

  /** Stores the table's next version, and gives its number. */
  putTable({ name, table, original, fileName }: Omit<StoredTable, "version">): number {
    const query =
      "INSERT INTO bend_tables SELECT ?, COALESCE(MAX(version), 0) + 1, ?, ?, ? FROM bend_tables WHERE name = ? RETURNING version";
    return Number(this.#db.prepare(query).all(name, JSON.stringify(table), fileName, original, name)[0].version);
  }

  /** That version, or the latest. */
  getTable(name: string, version?: number): StoredTable | undefined {
    const query =
      "SELECT * FROM bend_tables WHERE name = ? AND version = COALESCE(?, version) AND model NOT NULL ORDER BY version DESC LIMIT 1";
    const row = this.#db.prepare(query).get(name, version ?? null);
    return row &&
      {
        name,
        version: Number(row.version),
        table: JSON.parse(String(row.model)),
        original: row.original as StoredTable["original"],
        fileName: String(row.file_name),
      };
  }

  /** The latest version of each table. */
  listTables(): NamedTable[] {
    return this.#db.prepare(
      "SELECT name, MAX(version) AS version, model FROM bend_tables WHERE model NOT NULL GROUP BY name",
    ).all()
      .map((row) => ({ name: String(row.name), version: Number(row.version), table: JSON.parse(String(row.model)) }));
  }

  /** Removes every version. Their numbers stay used, so that `name@2` never comes to mean other values. */
  deleteTable(name: string): boolean {
    return this.#db.prepare(
      "UPDATE bend_tables SET model = NULL, file_name = NULL, original = NULL WHERE name = ? AND model NOT NULL",
    ).run(name).changes > 0;
  }

  close(): void {
    this.#db.close();
  }
}
