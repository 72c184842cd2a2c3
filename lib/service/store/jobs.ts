import type { Tables } from "../../bend/table.ts";
import type { RefusalData } from "../../refusal.ts";
import { contentOf, type Database, type Lane, newId, type Ticket } from "./database.ts";
import { Files } from "./files.ts";

/** A file that was sent, or the address from which to fetch it. */
export type InputSource =
  | { readonly bytes: Uint8Array<ArrayBuffer>; readonly name?: string }
  | { readonly url: string; readonly name?: string };

/** What a stage is to do. The tables are those of the moment of asking. */
export interface JobOrder {
  readonly stage: string;
  readonly input: Readonly<Record<string, InputSource>>;
  readonly options: Readonly<Record<string, unknown>>;
  readonly tables: Tables;
  /** What its report is to say of a table that was sent. */
  readonly warnings?: readonly string[];
}

/** A stored file as reports list it. */
export interface FileEntry {
  readonly id: string;
  readonly name: string;
  readonly format: string;
  readonly bytes: number;
  readonly url: string;
  readonly expiresAt: string;
}

export interface Success {
  readonly report: { readonly warnings: readonly string[]; readonly valid?: boolean };
  readonly files: readonly FileEntry[];
  /** Whether the answer is the one file. */
  readonly bare: boolean;
}

export type JobOutcome = Success | { readonly refusal: RefusalData };

export interface Job {
  readonly id: string;
  readonly workspace: string;
  readonly stage: string;
  readonly state: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  readonly progress: string | null;
  readonly outcome: JobOutcome | null;
  /** The start of its links. */
  readonly origin: string;
  readonly callbackUrl: string | null;
  readonly callbackTries: number;
  /** A digest of the request, to tell a retry from another use of its idempotency key. */
  readonly fingerprint: string;
  readonly createdAt: number;
  readonly finishedAt: number | null;
  readonly expiresAt: number | null;
}

export type NewJob = Pick<Job, "workspace" | "origin" | "callbackUrl" | "fingerprint"> & {
  readonly idempotencyKey: string | null;
};

const OPEN = "state IN ('queued', 'running')";
const LATEST_TRY = "id = ? AND state = 'running' AND tries = ?";

/**
 * Jobs. The queue may hand one out twice, so each change of state is a condition on the state before: whoever finishes a
 * job first sets its one result, and only the latest try may note or requeue it. A job expires only after it has finished.
 */
export class Jobs {
  constructor(readonly db: Database, readonly now: () => number) {}

  async #find(where: string, ...values: string[]): Promise<Job | undefined> {
    const [row] = await this.db.sql<Omit<Job, "outcome"> & { outcome: string | null }>(
      `SELECT id, workspace, stage, state, progress, outcome, origin, callback_url AS "callbackUrl", fingerprint,
         callback_tries AS "callbackTries", created_at AS "createdAt", finished_at AS "finishedAt", expires_at AS "expiresAt"
       FROM jobs WHERE ${where} AND (expires_at IS NULL OR expires_at > ?)`,
      ...values,
      this.now(),
    );
    return row && { ...row, outcome: JSON.parse(row.outcome ?? "null") };
  }

  get(id: string): Promise<Job | undefined> {
    return this.#find("id = ?", id);
  }

  withKey(workspace: string, idempotencyKey: string): Promise<Job | undefined> {
    return this.#find("workspace = ? AND idempotency_key = ?", workspace, idempotencyKey);
  }

  /** Stores and queues a job in one step. If its idempotency key is taken, this gives the job that has it. */
  async add(job: NewJob, { input, ...order }: JobOrder): Promise<Job> {
    const id = newId("job_");
    const { workspace, idempotencyKey } = job;
    const sources = Object.entries(input);
    const task = {
      ...order,
      input: Object.fromEntries(sources.map(([field, each]) => [field, { ...each, bytes: undefined }])),
    };
    await this.db.transaction(async ({ sql, send }) => {
      await sql(
        "DELETE FROM jobs WHERE workspace = ? AND idempotency_key = ? AND expires_at <= ?",
        workspace,
        idempotencyKey,
        this.now(),
      );
      const added = await sql(
        `INSERT INTO jobs (id, workspace, stage, state, task, origin, callback_url, idempotency_key, fingerprint, created_at)
         VALUES (?, ?, ?, 'queued', ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING RETURNING id`,
        id,
        workspace,
        order.stage,
        JSON.stringify(task),
        job.origin,
        job.callbackUrl,
        idempotencyKey,
        job.fingerprint,
        this.now(),
      );
      if (!added.length) return;
      for (const [field, source] of sources) {
        if ("bytes" in source) await sql("INSERT INTO job_inputs VALUES (?, ?, ?)", id, field, source.bytes);
      }
      await send("jobs", id);
    });
    return (await (idempotencyKey === null ? this.get(id) : this.withKey(workspace, idempotencyKey)))!;
  }

  /** How many wait and run, in one workspace or in all. */
  async count(workspace?: string): Promise<{ queued: number; running: number }> {
    const rows = await this.db.sql<{ state: string; count: number }>(
      `SELECT state, COUNT(*) AS count FROM jobs WHERE ${OPEN} AND workspace = COALESCE(?, workspace) GROUP BY state`,
      workspace ?? null,
    );
    return { queued: 0, running: 0, ...Object.fromEntries(rows.map(({ state, count }) => [state, count])) };
  }

  /** Counts a try and gives the job's order, unless it has finished. */
  start(id: string): Promise<{ order: JobOrder; tries: number } | undefined> {
    return this.db.transaction(async ({ sql }) => {
      const [row] = await sql<{ task: string; tries: number }>(
        `UPDATE jobs SET state = 'running', progress = 'starting', tries = tries + 1, noted_at = ?
         WHERE id = ? AND ${OPEN} RETURNING task, tries`,
        this.now(),
        id,
      );
      if (!row) return undefined;
      const order = JSON.parse(row.task);
      for (const { field } of await sql<{ field: string }>("SELECT field FROM job_inputs WHERE job = ?", id)) {
        order.input[field].bytes = await contentOf(sql, "job_inputs WHERE job = ? AND field = ?", [id, field]);
      }
      return { order, tries: row.tries };
    });
  }

  /** Notes what a try at a job is doing, and says whether that try is still wanted. */
  async note(id: string, tries: number, progress: string): Promise<boolean> {
    const query = `UPDATE jobs SET progress = ?, noted_at = ? WHERE ${LATEST_TRY} RETURNING id`;
    return (await this.db.sql(query, progress, this.now(), id, tries)).length > 0;
  }

  /** A value that changes while any instance works on any job. */
  async pulse(): Promise<number> {
    const query = "SELECT CAST(COALESCE(SUM(noted_at), 0) AS BIGINT) AS pulse FROM jobs WHERE state = 'running'";
    return (await this.db.sql<{ pulse: number }>(query))[0].pulse;
  }

  /** Queues a running job again. A try that was not the job's fault is not `counted`. */
  async requeue(id: string, tries: number, counted: boolean, delaySeconds = 0): Promise<void> {
    await this.db.transaction(async ({ sql, send }) => {
      const query =
        `UPDATE jobs SET state = 'queued', progress = NULL, tries = tries - ? WHERE ${LATEST_TRY} RETURNING id`;
      if ((await sql(query, Number(!counted), id, tries)).length) await send("jobs", id, delaySeconds);
    });
  }

  /** Ends a job, with its files and its callback, in one step. Gives false, and calls nothing, if it had ended. */
  finish(
    id: string,
    state: Exclude<Job["state"], "queued" | "running">,
    expiresAt: number,
    outcome: (files: Files) => JobOutcome | Promise<JobOutcome>,
  ): Promise<boolean> {
    return this.db.transaction(async ({ sql, send }) => {
      const [row] = await sql<{ url: string | null }>(
        `UPDATE jobs SET state = ?, progress = NULL, task = NULL, finished_at = ?, expires_at = ? WHERE id = ? AND ${OPEN}
         RETURNING callback_url AS url`,
        state,
        this.now(),
        expiresAt,
        id,
      );
      if (!row) return false;
      await sql(
        "UPDATE jobs SET outcome = ? WHERE id = ?",
        JSON.stringify(await outcome(new Files(sql, this.now))),
        id,
      );
      await sql("DELETE FROM job_inputs WHERE job = ?", id);
      if (row.url !== null) await send("callbacks", id);
      return true;
    });
  }

  /** Queues a callback again, with `tries` behind it. */
  async retryCallback(id: string, tries: number, delaySeconds: number): Promise<void> {
    await this.db.transaction(async ({ sql, send }) => {
      await sql("UPDATE jobs SET callback_tries = ? WHERE id = ?", tries, id);
      await send("callbacks", id, delaySeconds);
    });
  }

  /** Keeps a finished job and its files longer. Their links stay as they are. */
  async keepUntil({ id, outcome }: Job, expiresAt: number): Promise<void> {
    const entries = outcome && "files" in outcome ? outcome.files : undefined;
    const files = entries?.map((entry) => ({ ...entry, expiresAt: new Date(expiresAt).toISOString() }));
    await this.db.transaction(async ({ sql }) => {
      await sql(
        "UPDATE jobs SET expires_at = ?, outcome = ? WHERE id = ?",
        expiresAt,
        JSON.stringify({ ...outcome, files }),
        id,
      );
      for (const entry of entries ?? []) await new Files(sql, this.now).keepUntil(entry.id, expiresAt);
    });
  }

  take(lane: Lane): Promise<Ticket | undefined> {
    return this.db.take(lane);
  }

  /** Removes a job that has finished. */
  async forget(id: string): Promise<void> {
    await this.db.sql(`DELETE FROM jobs WHERE id = ? AND NOT ${OPEN}`, id);
  }

  async sweep(): Promise<void> {
    await this.db.sql("DELETE FROM jobs WHERE expires_at <= ?", this.now());
  }
}
