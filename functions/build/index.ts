import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { buildStage } from "../../lib/stages/build.ts";

export const build: Routes = stageRoute(buildStage);

export default handlerOf("build", [build], import.meta.main);
