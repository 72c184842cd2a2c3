import { Refusal } from "../../refusal.ts";
import { parseOptions } from "../../stages/options.ts";
import { formatsWanted } from "../../stages/run_stage.ts";
import type { Stage } from "../../stages/stage.ts";
import { workspaceOf } from "../access.ts";
import { bareResponse, carryOut, expiry, keepFiles, originOf } from "../answers.ts";
import type { Routes } from "../app.ts";
import { readRequest } from "../intake.ts";
import { accept, answer, awaitJob, cancel } from "../jobs/desk.ts";
import { JOB_OPTIONS, type Manner, splitOptions } from "../jobs/options.ts";
import type { Service } from "../service.ts";
import type { Job, Order } from "../store/jobs.ts";
import { tablesFor } from "../tables.ts";

type Owner = Pick<Job, "workspace" | "origin">;

const hungUp = (): Refusal => new Refusal("badRequest", "The caller hung up before the answer.");

async function directly(service: Service, owner: Owner, order: Order, given: AbortSignal): Promise<Response> {
  const signal = AbortSignal.any([given, service.closing]);
  const { report, files } = await carryOut(service, owner.workspace, order, { signal }).catch((error) => {
    throw given.aborted ? hungUp() : error;
  });
  if (order.options.format) return bareResponse(files[0], report);
  const keeping = { ...owner, expiresAt: expiry(service) };
  return Response.json({ ...report, files: await keepFiles(service, service.store.files, keeping, files) });
}

async function asJob(
  service: Service,
  owner: Owner,
  order: Order,
  manner: Manner,
  signal: AbortSignal,
): Promise<Response> {
  const job = await awaitJob(service, await accept(service, owner, order, manner), manner.wait ?? Infinity, signal);
  if (manner.wait !== undefined) return answer(service, job);
  // A job with no idempotency key only carries a direct call to a worker instance, and nobody can come back for it.
  const isCarrier = manner.idempotencyKey === undefined, { outcome } = job;
  const response = outcome && await answer(service, job);
  if (isCarrier) {
    if (!outcome) await cancel(service, job.id);
    else if ("bare" in outcome && outcome.bare) await service.store.files.delete(job.workspace, outcome.files[0].id);
    await service.store.jobs.forget(job.id);
  }
  if (response) return response;
  throw signal.aborted ? hungUp() : service.closing.reason;
}

/** `POST /v1/{name}` for a stage. */
export function stageRoute(stage: Stage): Routes {
  return {
    stage,
    add(app, service) {
      app.post(`/v1/${stage.name}`, async (context) => {
        const workspace = workspaceOf(context), request = context.req.raw;
        const sent = await readRequest(request, stage, service, workspace),
          { options, manner } = splitOptions(sent.options, request.headers);
        formatsWanted(stage, options, JOB_OPTIONS);
        const tables = await tablesFor(service.store.tablesOf(workspace), parseOptions(stage.options, options));
        const order = { stage: stage.name, tables, input: await sent.input(), options },
          owner = { workspace, origin: originOf(service, request) };
        return manner.wait === undefined && manner.idempotencyKey === undefined && service.settings.role !== "api"
          ? directly(service, owner, order, request.signal)
          : asJob(service, owner, order, manner, request.signal);
      });
    },
  };
}
