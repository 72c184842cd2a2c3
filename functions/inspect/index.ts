import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { inspectStage } from "../../lib/stages/inspect.ts";

export const inspect: Routes = stageRoute(inspectStage);

export default handlerOf("inspect", [inspect], import.meta.main);
