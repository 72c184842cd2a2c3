import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { repairStage } from "../../lib/stages/repair.ts";

export const repair: Routes = stageRoute(repairStage);

export default handlerOf("repair", [repair], import.meta.main);
