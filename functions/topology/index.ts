import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { topologyStage } from "../../lib/stages/topology/stage.ts";

export const topology: Routes = stageRoute(topologyStage);

export default handlerOf("topology", [topology], import.meta.main);
