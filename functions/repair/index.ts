import type { Routes } from "../../lib/service/app.ts";
import { serve } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { repairStage } from "../../lib/stages/repair.ts";

export const repair: Routes = stageRoute(repairStage);

if (import.meta.main) await serve(repair);
