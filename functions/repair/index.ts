import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { repairStage } from "../../lib/stages/repair/stage.ts";

export const repair: Routes = stageRoute(repairStage);

export default handlerOf("repair", [repair], import.meta.main);
