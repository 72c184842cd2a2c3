/** Jobs as callers meet them: accepting, waiting, answering and cancelling. */
import { createHash } from "node:crypto";
import { Refusal } from "../../refusal.ts";
import { bareResponse, expiry, requireRoom } from "../answers.ts";
import { urlOf } from "../outgoing.ts";
import { isBusy, problemOf, problemResponse } from "../problem.ts";
import type { StatefulService } from "../service.ts";
import { LEASE_SECONDS } from "../store/database.ts";
import type { Job, JobOrder } from "../store/jobs.ts";
import type { Manner } from "./options.ts";

const POLL_MS = 250;
const RETRY_SECONDS = 2;
const PULSE_SECONDS = 0.5;
/** Two leases and a half: by then any instance that lives has taken a job, or noted its work on another. */
const LONGEST_SILENCE_SECONDS = 2.5 * LEASE_SECONDS;

function fingerprintOf({ stage, input, options, tables }: JobOrder, callbackUrl?: string): string {
  const digest = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("hex");
  const files = Object.values(input).map((source) => "url" in source ? source.url : digest(source.bytes));
  const sentTables = Object.values(tables).filter(({ version }) => version === null);
  const sorted = Object.entries(options).sort(([a], [b]) => a < b ? -1 : 1);
  return digest(JSON.stringify([stage, files, sorted, callbackUrl, ...sentTables]));
}

/** Stores the order as a job, or finds the one that it repeats. */
export async function accept(
  service: StatefulService,
  { workspace, origin }: Pick<Job, "workspace" | "origin">,
  order: JobOrder,
  { callbackUrl, idempotencyKey }: Manner,
): Promise<Job> {
  const { store: { jobs }, settings: { maxJobs }, outgoing, bell } = service;
  const fingerprint = fingerprintOf(order, callbackUrl);
  let job = idempotencyKey === undefined ? undefined : await jobs.withKey(workspace, idempotencyKey);
  if (!job) {
    if (callbackUrl) await outgoing.check(urlOf(callbackUrl, "callbackUrl"), "callbackUrl");
    for (const [field, source] of Object.entries(order.input)) {
      if ("url" in source) await outgoing.check(new URL(source.url), `${field}Url`);
    }
    if ((await jobs.count(workspace)).queued >= maxJobs) {
      throw new Refusal("queueFull", `The workspace's queue is full, at ${maxJobs} jobs. Try again shortly.`);
    }
    await requireRoom(service, workspace, Object.values(order.input).filter((source) => "bytes" in source));
    const keys = { callbackUrl: callbackUrl ?? null, idempotencyKey: idempotencyKey ?? null };
    job = await jobs.add({ workspace, origin, fingerprint, ...keys }, order);
    bell.ring("jobs");
  }
  if (job.fingerprint === fingerprint) return job;
  throw new Refusal(
    "keyReused",
    "This Idempotency-Key belongs to a request with another file or other options. Use a new key.",
  );
}

/** The job when it has ended, or as it is after `seconds`, at the signal or at shutdown. */
export async function awaitJob(
  { store, bell, closing }: StatefulService,
  job: Job,
  seconds: number,
  given: AbortSignal,
): Promise<Job> {
  const end = performance.now() + 1000 * seconds;
  const signal = AbortSignal.any([given, closing]);
  while (!job.outcome && !signal.aborted && performance.now() < end) {
    await bell.pause(job.id, Math.min(POLL_MS, end - performance.now()), signal);
    try {
      job = await store.jobs.get(job.id) ?? job;
    } catch (error) {
      // The job is stored, and a caller who was told to send it again would make a second.
      if (!isBusy(error)) throw error;
      await bell.pause(job.id, Math.min(1000 * RETRY_SECONDS, end - performance.now()), signal);
    }
  }
  return job;
}

/** The job when it has ended, or as it is at the signal, at shutdown, or when no instance shows any sign of work. */
export async function awaitWorker(service: StatefulService, job: Job, signal: AbortSignal): Promise<Job> {
  const { store, settings: { timeoutSeconds }, closing } = service;
  const patience = Math.max(RETRY_SECONDS, Math.min(timeoutSeconds, LONGEST_SILENCE_SECONDS));
  let pulse = 0;
  let heardAt = performance.now();
  while (!job.outcome && !signal.aborted && !closing.aborted && performance.now() - heardAt < 1000 * patience) {
    job = await awaitJob(service, job, PULSE_SECONDS, signal);
    // While the database is away nothing is known, and the caller goes on waiting.
    const latest = job.outcome ? pulse : await store.jobs.pulse().catch(() => NaN);
    if (latest !== pulse) heardAt = performance.now();
    pulse = latest;
  }
  return job;
}

/** Whether it was in time. */
export async function cancel(service: StatefulService, id: string): Promise<boolean> {
  const refusal = new Refusal("cancelled", "The job was cancelled.").data;
  const cancelled = await service.store.jobs.finish(id, "cancelled", expiry(service), () => ({ refusal }));
  for (const topic of [id, "callbacks"]) service.bell.ring(topic);
  return cancelled;
}

/** A job in short, as a 202 and a callback give it. */
export function summaryOf(
  { signatures }: StatefulService,
  { id, stage, state, progress, origin, createdAt, outcome }: Job,
): object {
  const statusUrl = `${origin}/v1/jobs/${id}?signature=${signatures.job(id)}`;
  const common = { id, stage, status: state, statusUrl, createdAt: new Date(createdAt).toISOString() };
  if (!outcome) return { ...common, progress: progress ?? "waiting for a worker" };
  if ("refusal" in outcome) {
    const { status, code, detail } = problemOf(outcome.refusal);
    return { ...common, error: { status, code, detail: detail.slice(0, 2000) } };
  }
  return { ...common, valid: outcome.report.valid, warningCount: outcome.report.warnings.length, files: outcome.files };
}

async function responseOf(service: StatefulService, job: Job): Promise<Response> {
  const { outcome } = job;
  if (!outcome) {
    const body = summaryOf(service, job) as { statusUrl: string };
    return Response.json(body, {
      status: 202,
      headers: { "Location": body.statusUrl, "Retry-After": String(RETRY_SECONDS) },
    });
  }
  if ("refusal" in outcome) return problemResponse(outcome.refusal);
  if (!outcome.bare) return Response.json({ ...outcome.report, files: outcome.files });
  const file = await service.store.files.get(outcome.files[0].id, () => true);
  return file
    ? bareResponse(file, outcome.report)
    : problemResponse(new Refusal("notFound", "The job's file has been deleted.").data);
}

/** A 202, or what the direct call would have answered. */
export async function answer(service: StatefulService, job: Job): Promise<Response> {
  const response = await responseOf(service, job);
  response.headers.set("Midfold-Job", job.id);
  response.headers.set("Cache-Control", "no-store");
  return response;
}
