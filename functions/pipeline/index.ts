import type { Routes } from "../../lib/service/app.ts";
import { serve } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/stage_route.ts";
import { pipelineStage } from "../../lib/stages/pipeline.ts";

export const pipeline: Routes = stageRoute(pipelineStage);

if (import.meta.main) serve(pipeline);
