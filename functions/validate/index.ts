import type { Routes } from "../../lib/service/routes/routes.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { validateStage } from "../../lib/stages/validate/stage.ts";

export const validate: Routes = stageRoute(validateStage);

export default handlerOf("validate", [validate], import.meta.main);
