import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { buildStage } from "../../lib/stages/build/stage.ts";

export const build: Routes = stageRoute(buildStage);

export default handlerOf("build", [build], import.meta.main);
