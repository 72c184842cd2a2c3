import { z } from "zod";
import { Refusal } from "../../refusal.ts";
import { numberOption, parseOptions } from "../../stages/options.ts";
import { quoted } from "../../words.ts";
import { isSame, workspaceOf } from "../access.ts";
import { queryOf } from "../body.ts";
import { answer, awaitJob, cancel } from "../jobs/desk.ts";
import { jobOptions } from "../jobs/options.ts";
import { requireStore, type StatefulService } from "../service.ts";
import type { Job } from "../store/jobs.ts";
import type { Routes } from "./routes.ts";

export const pollOptions = z.object({
  wait: jobOptions.shape.wait,
  signature: z.string("a link's signature").optional().describe(
    "From the link. It stands for a key.",
  ),
});

export const rotationOptions = z.object({
  graceHours: numberOption("hours from 0 to 168", (hours) => hours >= 0 && hours <= 168).default(24)
    .describe("For how long callbacks are signed with the old secret too (default 24)."),
});

async function findJob({ store }: StatefulService, id: string, allows: (job: Job) => boolean): Promise<Job> {
  const job = await store.jobs.get(id);
  if (job && allows(job)) return job;
  throw new Refusal("notFound", `There is no job ${quoted(id)}. It may have expired, or its link may be incomplete.`);
}

async function showSecret({ store, signatures }: StatefulService, workspace: string): Promise<Response> {
  const [salt] = await store.webhookSalts.of(workspace);
  return Response.json({ secret: signatures.webhookSecret(workspace, salt) }, {
    headers: { "Cache-Control": "no-store" },
  });
}

/** `/v1/jobs` and `/v1/webhook-secret`. */
export const jobRoutes: Routes = {
  add(app, service) {
    const stateful = (): StatefulService => requireStore(service, "call the stages directly");
    app.get("/v1/jobs/:id", async (context) => {
      const { req } = context;
      const { wait = 0, signature } = parseOptions(pollOptions, queryOf(req.raw));
      const workspace = signature === undefined && workspaceOf(context);
      const allows = (found: Job): boolean =>
        signature === undefined ? found.workspace === workspace : isSame(signature, service.signatures.job(found.id));
      const job = await findJob(stateful(), req.param("id"), allows);
      return answer(stateful(), await awaitJob(stateful(), job, wait, req.raw.signal));
    });
    app.delete("/v1/jobs/:id", async (context) => {
      const workspace = workspaceOf(context);
      const { id, state } = await findJob(stateful(), context.req.param("id"), (job) => job.workspace === workspace);
      if (state === "cancelled" || await cancel(stateful(), id)) return new Response(null, { status: 204 });
      throw new Refusal("finished", "The job had already finished. Its result stays until it expires.");
    });
    app.get("/v1/webhook-secret", (context) => {
      const workspace = workspaceOf(context);
      return showSecret(stateful(), workspace);
    });
    app.post("/v1/webhook-secret", async (context) => {
      const workspace = workspaceOf(context);
      const { graceHours } = parseOptions(rotationOptions, queryOf(context.req.raw));
      await stateful().store.webhookSalts.rotate(workspace, graceHours * 3_600_000);
      return showSecret(stateful(), workspace);
    });
  },
};
