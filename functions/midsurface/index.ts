import type { Routes } from "../../lib/service/app.ts";
import { serve } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { midsurfaceStage } from "../../lib/stages/midsurface.ts";

export const midsurface: Routes = stageRoute(midsurfaceStage);

if (import.meta.main) await serve(midsurface);
