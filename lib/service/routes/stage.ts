import { Refusal } from "../../refusal.ts";
import { optionsFor } from "../../stages/run_stage.ts";
import type { Stage } from "../../stages/stage.ts";
import { workspaceOf } from "../access.ts";
import { bareResponse, carryOut, expiry, inlineEntry, keepFiles, originOf, requireRoom } from "../answers.ts";
import { mayFork } from "../host.ts";
import { InProcess } from "../in_process.ts";
import { readRequest } from "../intake.ts";
import { accept, answer, awaitJob, awaitWorker, cancel } from "../jobs/desk.ts";
import { JOB_OPTIONS, type Manner, splitOptions } from "../jobs/options.ts";
import type { Runner } from "../runner.ts";
import { SENT_TABLE_FIELDS, takeTable } from "../sent_table.ts";
import { isStateful, requireStore, type Service, type StatefulService } from "../service.ts";
import type { Settings } from "../settings.ts";
import type { Job, JobOrder } from "../store/jobs.ts";
import { tablesFor } from "../tables.ts";
import type { Routes } from "./routes.ts";

type Owner = Pick<Job, "workspace" | "origin">;

const hungUp = (): Refusal => new Refusal("badRequest", "The caller hung up before the answer.");

async function directly(service: Service, owner: Owner, order: JobOrder, given: AbortSignal): Promise<Response> {
  const signal = AbortSignal.any([given, service.closing]);
  const { report, files } = await carryOut(service, owner.workspace, order, { signal }).catch((error) => {
    throw given.aborted ? hungUp() : error;
  });
  if (order.options.format) return bareResponse(files[0], report);
  if (!isStateful(service)) return Response.json({ ...report, files: files.map(inlineEntry) });
  await requireRoom(service, owner.workspace, files);
  const keeping = { ...owner, expiresAt: expiry(service) };
  return Response.json({ ...report, files: await keepFiles(service, service.store.files, keeping, files) });
}

function noWorker(): Refusal {
  return new Refusal(
    "busy",
    "No worker is taking jobs. Start an instance with MIDFOLD_ROLE=worker, or send async=true.",
  );
}

async function asJob(
  service: StatefulService,
  owner: Owner,
  order: JobOrder,
  manner: Manner,
  signal: AbortSignal,
): Promise<Response> {
  const accepted = await accept(service, owner, order, manner);
  if (manner.wait !== undefined) return answer(service, await awaitJob(service, accepted, manner.wait, signal));
  const job = await awaitWorker(service, accepted, signal);
  // A job with no idempotency key only carries a direct call to a worker instance, and nobody can come back for it.
  const isCarrier = manner.idempotencyKey === undefined;
  const { outcome } = job;
  const response = outcome && await answer(service, job);
  if (isCarrier) {
    if (!outcome) await cancel(service, job.id);
    else if ("bare" in outcome && outcome.bare) await service.store.files.delete(job.workspace, outcome.files[0].id);
    await service.store.jobs.forget(job.id);
  }
  if (response) return response;
  throw signal.aborted ? hungUp() : service.closing.reason ?? noWorker();
}

/** Whether a call goes through the queue. With no store, one that would only like to is answered directly. */
function isJob(service: Service, { wait, idempotencyKey, needsJob }: Manner): boolean {
  const { role } = service.settings;
  if (!isStateful(service)) return needsJob;
  return wait !== undefined || idempotencyKey !== undefined || role === "api";
}

/** The pool where subprocesses are allowed, and otherwise this process. */
async function startRunner(settings: Settings, stages: readonly Stage[]): Promise<Runner> {
  if (!mayFork()) return new InProcess(settings, stages);
  const pool = new (await import("../pool.ts")).Pool(settings);
  if (settings.role !== "api") pool.prepare();
  return pool;
}

/** `POST /v1/{name}` for a stage. */
export function stageRoute(stage: Stage): Routes {
  const takesRule = "table" in stage.options.shape;
  return {
    stage,
    startRunner,
    add(app, service) {
      app.post(`/v1/${stage.name}`, async (context) => {
        const workspace = workspaceOf(context);
        const request = context.req.raw;
        const sent = await readRequest(request, stage, service, workspace);
        const { options: own, manner } = splitOptions(sent.options, request.headers);
        const { options, warnings, tables: sentTables } = takesRule
          ? await takeTable(service, own, request.signal)
          : { options: own, warnings: [], tables: {} };
        const checked = optionsFor(stage, options, [...JOB_OPTIONS, ...takesRule ? SENT_TABLE_FIELDS : []]);
        const stored = service.store?.tablesOf(workspace);
        const tables = await tablesFor(stored, checked, sentTables);
        const order = { stage: stage.name, tables, input: await sent.input(), options, warnings };
        const owner = { workspace, origin: originOf(service, context) };
        if (!isJob(service, manner)) return directly(service, owner, order, request.signal);
        return asJob(requireStore(service, "leave out async and callbackUrl"), owner, order, manner, request.signal);
      });
    },
  };
}
