import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { defeatureStage } from "../../lib/stages/defeature/stage.ts";

export const defeature: Routes = stageRoute(defeatureStage);

export default handlerOf("defeature", [defeature], import.meta.main);
