import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { midsurfaceStage } from "../../lib/stages/midsurface.ts";

export const midsurface: Routes = stageRoute(midsurfaceStage);

export default handlerOf("midsurface", [midsurface], import.meta.main);
