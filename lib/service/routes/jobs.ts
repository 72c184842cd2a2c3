import { z } from "zod";
import { Refusal } from "../../refusal.ts";
import { parseOptions } from "../../stages/options.ts";
import { quoted } from "../../words.ts";
import { isSame, workspaceOf } from "../access.ts";
import type { Routes } from "../app.ts";
import { queryOf } from "../body.ts";
import { answer, awaitJob, cancel } from "../jobs/desk.ts";
import { jobOptions } from "../jobs/options.ts";
import type { Job } from "../store/jobs.ts";

export const pollOptions = z.object({
  wait: jobOptions.shape.wait,
  signature: z.string("a link's signature").optional().describe(
    "From the link. It stands for a key.",
  ),
});

/** `/v1/jobs` and `/v1/webhook-secret`. */
export const jobRoutes: Routes = {
  add(app, service) {
    const find = async (id: string, allows: (job: Job) => boolean): Promise<Job> => {
      const job = await service.store.jobs.get(id);
      if (job && allows(job)) return job;
      throw new Refusal(
        "notFound",
        `There is no job ${quoted(id)}. It may have expired, or its link may be incomplete.`,
      );
    };
    app.get("/v1/jobs/:id", async (context) => {
      const { req } = context, { wait = 0, signature } = parseOptions(pollOptions, queryOf(req.raw));
      const workspace = signature === undefined && workspaceOf(context);
      const job = await find(
        req.param("id"),
        (found) =>
          signature === undefined ? found.workspace === workspace : isSame(signature, service.signatures.job(found.id)),
      );
      return answer(service, await awaitJob(service, job, wait, req.raw.signal));
    });
    app.delete("/v1/jobs/:id", async (context) => {
      const workspace = workspaceOf(context),
        { id, state } = await find(context.req.param("id"), (job) => job.workspace === workspace);
      if (state === "cancelled" || await cancel(service, id)) return new Response(null, { status: 204 });
      throw new Refusal("finished", "The job had already finished. Its result stays until it expires.");
    });
    app.get(
      "/v1/webhook-secret",
      (context) =>
        Response.json({ secret: service.signatures.webhookSecret(workspaceOf(context)) }, {
          headers: { "Cache-Control": "no-store" },
        }),
    );
  },
};
