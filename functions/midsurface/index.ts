import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { midsurfaceStage } from "../../lib/stages/midsurface/stage.ts";

export const midsurface: Routes = stageRoute(midsurfaceStage);

export default handlerOf("midsurface", [midsurface], import.meta.main);
