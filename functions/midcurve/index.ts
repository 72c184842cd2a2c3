import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { midcurveStage } from "../../lib/stages/midcurve/stage.ts";

export const midcurve: Routes = stageRoute(midcurveStage);

export default handlerOf("midcurve", [midcurve], import.meta.main);
