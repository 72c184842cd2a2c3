import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { defeatureStage } from "../../lib/stages/defeature.ts";

export const defeature: Routes = stageRoute(defeatureStage);

export default handlerOf("defeature", [defeature], import.meta.main);
