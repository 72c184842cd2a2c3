import type { Routes } from "../../lib/service/app.ts";
import { serve } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/stage_route.ts";
import { unfoldStage } from "../../lib/stages/unfold.ts";

export const unfold: Routes = stageRoute(unfoldStage);

if (import.meta.main) serve(unfold);
