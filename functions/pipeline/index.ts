import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { pipelineStage } from "../../lib/stages/pipeline.ts";

export const pipeline: Routes = stageRoute(pipelineStage);

export default handlerOf("pipeline", [pipeline], import.meta.main);
