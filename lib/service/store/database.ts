/** What the store needs of SQLite or PostgreSQL. The SQL above this is common to both. */
import { randomBytes } from "node:crypto";

export type SqlValue = string | number | Uint8Array | null;

/** Runs one statement, with `?` for each value, and gives its rows. */
export type Sql = <Row = unknown>(text: string, ...values: SqlValue[]) => Promise<Row[]>;

export type Lane = "jobs" | "callbacks";

/** A message that has been taken. Unless it is renewed or removed within the lease, it is handed out again, and this ticket then does nothing. */
export interface Ticket {
  readonly job: string;
  renew(): Promise<void>;
  remove(): Promise<void>;
}

export const LEASE_SECONDS = 10;

export interface Transaction {
  readonly sql: Sql;
  /** Queues a job's id, if the transaction commits. */
  send(lane: Lane, job: string, delaySeconds?: number): Promise<void>;
}

export interface Database {
  readonly sql: Sql;
  transaction<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>;
  /** The oldest message that is due. Each is handed out at least once. */
  take(lane: Lane): Promise<Ticket | undefined>;
  close(): Promise<void>;
}

/** PostgreSQL's text cannot hold U+0000, and Deno's SQLite reads text only as far as one. */
export function storable(value: SqlValue): SqlValue {
  return typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value;
}

/**
 * The `content` of the row that `source` finds: a table and its condition. A long one is read in pieces, because `pg`
 * takes bytes as one string of hex digits, and a string too long for V8 ends the process.
 */
export async function contentOf(
  sql: Sql,
  source: string,
  values: readonly SqlValue[],
  pieceBytes: number = 2 ** 27,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const [row] = await sql<{ size: number; whole: Uint8Array<ArrayBuffer> | null }>(
    `SELECT length(content) AS size, CASE WHEN length(content) <= ? THEN content END AS whole FROM ${source}`,
    pieceBytes,
    ...values,
  );
  if (!row || row.whole) return row?.whole ?? undefined;
  const bytes = new Uint8Array(row.size);
  const query = `SELECT substr(content, ?, ?) AS piece FROM ${source}`;
  for (let at = 0; at < row.size; at += pieceBytes) {
    const [next] = await sql<{ piece: Uint8Array }>(query, at + 1, pieceBytes, ...values);
    if (!next) return undefined;
    bytes.set(next.piece, at);
  }
  return bytes;
}

export function newId(prefix: string, bytes = 16): string {
  return prefix + randomBytes(bytes).toString("hex");
}
