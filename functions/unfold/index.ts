import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { unfoldStage } from "../../lib/stages/unfold.ts";

export const unfold: Routes = stageRoute(unfoldStage);

export default handlerOf("unfold", [unfold], import.meta.main);
