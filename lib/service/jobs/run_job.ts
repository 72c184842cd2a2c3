import { Refusal, type RefusalData } from "../../refusal.ts";
import { carryOut, expiry, keepFiles, requireRoom } from "../answers.ts";
import { BUG, isBusy } from "../problem.ts";
import { Crash } from "../runner.ts";
import type { StatefulService } from "../service.ts";

const NOTE_MS = 500;
/** A job waits this long after a fault of the server's, such as a worker that cannot start. */
const OUTAGE_SECONDS = 2;

/** One try at a job. It ends with the job finished or queued again, unless the store fails. */
export async function runJob(service: StatefulService, id: string): Promise<void> {
  const { store: { jobs }, settings: { jobTries }, monitor, bell, closing } = service;
  const started = await jobs.start(id);
  const job = started && await jobs.get(id);
  if (!started || !job) return;
  const { order, tries } = started;
  const began = performance.now();
  const { workspace, stage, origin } = job;
  const log = (outcome: string, code?: string): void =>
    monitor.event("job", outcome, {
      job: id,
      workspace,
      stage,
      tries,
      code,
      ms: Math.round(performance.now() - began),
    });
  const fail = async (refusal: RefusalData): Promise<void> => {
    await jobs.finish(id, "failed", expiry(service), () => ({ refusal }));
    log("failed", refusal.code);
  };
  if (tries > jobTries) {
    const detail =
      `The server stopped during each of ${jobTries} tries at this job. It may need more memory than the server has.`;
    return fail(new Refusal("kernelFailure", detail).data);
  }

  // The store is where a cancellation or a later try shows, whichever instance took it.
  const unwanted = new AbortController();
  let step = "starting";
  const notes = setInterval(
    () =>
      jobs.note(id, tries, step).then(
        (wanted) => wanted || unwanted.abort(),
        (error) => monitor.error(error, { job: id }),
      ),
    NOTE_MS,
  );
  const signal = AbortSignal.any([unwanted.signal, closing]);
  const result = await carryOut(service, workspace, order, { signal, progress: (now) => step = now, patient: true })
    .then((made) => requireRoom(service, workspace, made.files).then(() => made))
    .catch((error: unknown) => ({ error })).finally(() => clearInterval(notes));

  if (!("error" in result)) {
    const keeping = { workspace, origin, expiresAt: expiry(service) };
    await jobs.finish(id, "succeeded", keeping.expiresAt, async (files) => ({
      report: result.report,
      files: await keepFiles(service, files, keeping, result.files),
      bare: Boolean(order.options.format),
    }));
    log("succeeded");
  } else if (unwanted.signal.aborted || !await jobs.note(id, tries, step)) log("cancelled");
  else if (closing.aborted || isBusy(result.error)) {
    await jobs.requeue(id, tries, false, closing.aborted ? 0 : OUTAGE_SECONDS);
    log("released");
  } else if (result.error instanceof Crash && tries < jobTries) {
    await jobs.requeue(id, tries, true);
    log("crashed");
  } else if (result.error instanceof Refusal) await fail(result.error.data);
  else {
    monitor.error(result.error, { job: id });
    await fail(BUG);
  }
  for (const topic of [id, "callbacks"]) bell.ring(topic);
}
