import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { topologyStage } from "../../lib/stages/topology.ts";

export const topology: Routes = stageRoute(topologyStage);

export default handlerOf("topology", [topology], import.meta.main);
