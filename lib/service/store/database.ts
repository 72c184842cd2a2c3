/** What the store needs of SQLite or PostgreSQL. The SQL above this is common to both. */
export type Value = string | number | Uint8Array | null;

/** Runs one statement, with `?` for each value, and gives its rows. */
export type Sql = <Row = unknown>(text: string, ...values: Value[]) => Promise<Row[]>;

export type Lane = "jobs" | "callbacks";

/** A message that has been taken. Unless it is renewed or removed within the lease, it is handed out again. */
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

export function newId(prefix: string, bytes = 16): string {
  return prefix + crypto.getRandomValues(new Uint8Array(bytes)).toHex();
}
