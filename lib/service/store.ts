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

/** Entry n takes a store from format version n to n + 1. A released entry never changes. */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
   CREATE TABLE files (id TEXT PRIMARY KEY, name TEXT NOT NULL, format TEXT NOT NULL, expires_at INTEGER NOT NULL, content BLOB NOT NULL) STRICT;
   CREATE INDEX files_by_expiry ON files (expires_at);`,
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

  close(): void {
    this.#db.close();
  }
}
