import { parseOptions } from "../stages/options.ts";
import { warningHeaders } from "./problem.ts";
import { tablesFor } from "./tables.ts";
import { Refusal } from "../refusal.ts";
import { formatsWanted } from "../stages/run_stage.ts";
import type { Stage } from "../stages/stage.ts";
import type { Routes } from "./app.ts";
import { fileResponse, keepFile } from "./files.ts";
import { readRequest } from "./intake.ts";

/** `POST /v1/{name}` for a stage. */
export function stageRoute(stage: Stage): Routes {
  return (app, service) => {
    app.post(`/v1/${stage.name}`, async ({ req: { raw: request } }) => {
      const { input, options } = await readRequest(request, stage, service),
        { bare } = formatsWanted(stage, options);
      const tables = await tablesFor(service.store, parseOptions(stage.options, options));
      const task = { stage: stage.name, tables, input: await input(), options, limits: service.settings.limits };
      const { report, files } = await service.pool.run(task, { signal: request.signal }).catch((error) => {
        throw request.signal.aborted ? new Refusal("badRequest", "The caller hung up before the answer.") : error;
      });
      if (!bare) return Response.json({ ...report, files: files.map((file) => keepFile(service, request, file)) });
      // With no report to read, these tell a caller that it should ask for one.
      const valid = "valid" in report && { "Midfold-Valid": String(report.valid) };
      return fileResponse(files[0], { ...warningHeaders(report.warnings), ...valid });
    });
  };
}
