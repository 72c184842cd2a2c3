import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { midcurveStage } from "../../lib/stages/midcurve.ts";

export const midcurve: Routes = stageRoute(midcurveStage);

export default handlerOf("midcurve", [midcurve], import.meta.main);
