import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { inspectStage } from "../../lib/stages/inspect/stage.ts";

export const inspect: Routes = stageRoute(inspectStage);

export default handlerOf("inspect", [inspect], import.meta.main);
