import type { Routes } from "../../lib/service/app.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { validateStage } from "../../lib/stages/validate.ts";

export const validate: Routes = stageRoute(validateStage);

export default handlerOf("validate", [validate], import.meta.main);
