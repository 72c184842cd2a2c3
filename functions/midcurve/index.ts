import type { Routes } from "../../lib/service/app.ts";
import { serve } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { midcurveStage } from "../../lib/stages/midcurve.ts";

export const midcurve: Routes = stageRoute(midcurveStage);

if (import.meta.main) await serve(midcurve);
