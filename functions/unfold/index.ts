import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { unfoldStage } from "../../lib/stages/unfold/stage.ts";

export const unfold: Routes = stageRoute(unfoldStage);

export default handlerOf("unfold", [unfold], import.meta.main);
