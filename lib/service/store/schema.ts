/** The store's format. A released migration never changes. */
import { SettingError } from "../settings.ts";

/** The workspace of a server with no keys, and of all that a store held before it had workspaces. */
export const DEFAULT_WORKSPACE = "default";

interface Types {
  readonly whole: string;
  readonly blob: string;
  readonly strict: string;
}

const jobTables = ({ whole, blob, strict }: Types): string =>
  `CREATE TABLE jobs (id TEXT PRIMARY KEY, workspace TEXT NOT NULL, stage TEXT NOT NULL, state TEXT NOT NULL, progress TEXT,
     tries ${whole} NOT NULL DEFAULT 0, task TEXT, outcome TEXT, origin TEXT NOT NULL, callback_url TEXT,
     callback_tries ${whole} NOT NULL DEFAULT 0, idempotency_key TEXT, fingerprint TEXT NOT NULL, created_at ${whole} NOT NULL,
     finished_at ${whole}, expires_at ${whole}, UNIQUE (workspace, idempotency_key)) ${strict};
   CREATE INDEX jobs_by_state ON jobs (state, workspace);
   CREATE INDEX jobs_by_expiry ON jobs (expires_at);
   CREATE TABLE job_inputs (job TEXT NOT NULL, field TEXT NOT NULL, content ${blob} NOT NULL, PRIMARY KEY (job, field)) ${strict};`;

const bendTables = ({ whole, blob, strict }: Types): string =>
  `CREATE TABLE bend_tables (workspace TEXT NOT NULL, name TEXT NOT NULL, version ${whole} NOT NULL, model TEXT, file_name TEXT,
     original ${blob}, PRIMARY KEY (workspace, name, version)) ${strict};`;

/** Sizes have a column and an index, so that a workspace's total is found without reading its files. */
const quotasAndRotation = ({ whole, strict }: Types): string =>
  `ALTER TABLE files ADD COLUMN size ${whole} NOT NULL DEFAULT 0;
   ALTER TABLE files ADD COLUMN first_expiry ${whole};
   UPDATE files SET size = length(content);
   CREATE INDEX files_by_workspace ON files (workspace, expires_at, size);
   ALTER TABLE jobs ADD COLUMN noted_at ${whole};
   CREATE TABLE webhook_salts (workspace TEXT PRIMARY KEY, salt TEXT NOT NULL, previous TEXT NOT NULL,
     previous_until ${whole} NOT NULL) ${strict};`;

const SQLITE: Types = { whole: "INTEGER", blob: "BLOB", strict: "STRICT" };
const POSTGRES: Types = { whole: "BIGINT", blob: "BYTEA", strict: "" };

/** Entry n takes a store from format version n to n + 1. */
const MIGRATIONS: readonly { readonly sqlite: string; readonly postgres?: string }[] = [
  {
    sqlite: `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
      CREATE TABLE files (id TEXT PRIMARY KEY, name TEXT NOT NULL, format TEXT NOT NULL, expires_at INTEGER NOT NULL, content BLOB NOT NULL) STRICT;
      CREATE INDEX files_by_expiry ON files (expires_at);`,
  },
  // The model is kept beside the file, so that a later release's reader cannot change a stored table's numbers.
  {
    sqlite:
      `CREATE TABLE bend_tables (name TEXT NOT NULL, version INTEGER NOT NULL, model TEXT, file_name TEXT, original BLOB,
      PRIMARY KEY (name, version)) STRICT;`,
  },
  {
    sqlite: `ALTER TABLE files ADD COLUMN workspace TEXT NOT NULL DEFAULT '${DEFAULT_WORKSPACE}';
      ALTER TABLE bend_tables RENAME TO old_tables;
      ${bendTables(SQLITE)}
      INSERT INTO bend_tables SELECT '${DEFAULT_WORKSPACE}', name, version, model, file_name, original FROM old_tables;
      DROP TABLE old_tables;
      ${jobTables(SQLITE)}
      CREATE TABLE queue (id TEXT PRIMARY KEY, lane TEXT NOT NULL, job TEXT NOT NULL, due_at INTEGER NOT NULL) STRICT;
      CREATE INDEX queue_by_lane ON queue (lane);`,
    postgres: `CREATE TABLE secrets (name TEXT PRIMARY KEY, value TEXT NOT NULL);
      CREATE TABLE files (id TEXT PRIMARY KEY, workspace TEXT NOT NULL, name TEXT NOT NULL, format TEXT NOT NULL,
        expires_at BIGINT NOT NULL, content BYTEA NOT NULL);
      CREATE INDEX files_by_expiry ON files (expires_at);
      ${bendTables(POSTGRES)}
      ${jobTables(POSTGRES)}`,
  },
  { sqlite: quotasAndRotation(SQLITE), postgres: quotasAndRotation(POSTGRES) },
];

export const FORMAT_VERSION: number = MIGRATIONS.length;

/** The statements that bring a store of this version up to date. */
export function migrationsFrom(version: number, dialect: "sqlite" | "postgres"): string[] {
  if (version > FORMAT_VERSION) {
    throw new SettingError(
      `The store has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade Midfold.`,
    );
  }
  return MIGRATIONS.slice(version).flatMap((migration) => migration[dialect] ?? []);
}
