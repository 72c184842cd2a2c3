import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { pipelineStage } from "../../lib/stages/pipeline/stage.ts";

export const pipeline: Routes = stageRoute(pipelineStage);

export default handlerOf("pipeline", [pipeline], import.meta.main);
