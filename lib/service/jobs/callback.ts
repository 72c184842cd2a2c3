/** Callbacks, by the Standard Webhooks specification. */
import { Webhook } from "standardwebhooks";
import { Refusal } from "../../refusal.ts";
import type { StatefulService } from "../service.ts";
import type { Job } from "../store/jobs.ts";
import { summaryOf } from "./desk.ts";

/** Seconds before each retry. The first come early, for n8n answers 409 until its run has reached the Wait node. */
const GAPS = [1, 2, 5, 15, 60, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];
const ANSWER_SECONDS = 20;
const SLOW_SECONDS = 5;
const JITTER = 0.2;

/** Seconds until the next try, after `tries` of them, or undefined if there is none. */
export function retryGap(tries: number, status?: number, retryAfter = ""): number | undefined {
  if (status === 410 || tries > GAPS.length) return undefined;
  const asked = /^\d+$/.test(retryAfter) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000 || 0;
  const least = Math.max(Math.min(asked, GAPS.at(-1)!), [429, 502, 504].includes(status!) ? SLOW_SECONDS : 0);
  return Math.max(least, GAPS[tries - 1] * (1 + JITTER * Math.random()));
}

/** Queues the next try. A message is no use without its files, so they are kept for at least half their usual time after it. */
async function postpone(service: StatefulService, job: Job, tries: number, gapSeconds: number): Promise<void> {
  const { store, settings: { keepHours } } = service;
  const nextTry = store.now() + 1000 * gapSeconds;
  const keepMs = keepHours * 3_600_000;
  if (job.expiresAt! < nextTry + keepMs / 2) await store.jobs.keepUntil(job, Math.round(nextTry + keepMs));
  await store.jobs.retryCallback(job.id, tries, gapSeconds);
}

/** One try at a job's callback. */
export async function deliver(service: StatefulService, id: string): Promise<void> {
  const { store: { jobs, webhookSalts }, signatures, outgoing, monitor, closing } = service;
  const job = await jobs.get(id);
  if (!job?.callbackUrl) return;
  const timestamp = new Date(job.finishedAt!).toISOString();
  const now = new Date();
  const messageId = id.replace("job", "msg");
  const body = JSON.stringify({ type: `job.${job.state}`, timestamp, data: summaryOf(service, job) });
  const secrets = (await webhookSalts.of(job.workspace)).map((salt) => signatures.webhookSecret(job.workspace, salt));
  const headers = {
    "Content-Type": "application/json",
    "webhook-id": messageId,
    "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
    "webhook-signature": secrets.map((secret) => new Webhook(secret).sign(messageId, now, body)).join(" "),
  };
  const { status, retryAfter, cause }: { status?: number; retryAfter?: string; cause?: string } = await outgoing
    .post(new URL(job.callbackUrl), { headers, body }, ANSWER_SECONDS, closing)
    .catch((error) => {
      if (error instanceof Refusal) return { cause: error.message };
      throw error;
    });
  if (status === undefined && closing.aborted) return jobs.retryCallback(id, job.callbackTries, 0);
  const tries = job.callbackTries + 1;
  const arrived = status !== undefined && status >= 200 && status < 300;
  const gap = arrived ? undefined : retryGap(tries, status, retryAfter);
  if (gap !== undefined) await postpone(service, job, tries, gap);
  const outcome = arrived ? "delivered" : gap === undefined ? "abandoned" : "postponed";
  monitor.event("callback", outcome, { job: id, workspace: job.workspace, tries, status, cause });
}
