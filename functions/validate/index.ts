import type { Routes } from "../../lib/service/app.ts";
import { serve } from "../../lib/service/serve.ts";
import { stageRoute } from "../../lib/service/routes/stage.ts";
import { validateStage } from "../../lib/stages/validate.ts";

export const validate: Routes = stageRoute(validateStage);

if (import.meta.main) await serve(validate);
