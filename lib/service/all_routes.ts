import { STAGES } from "../stages/all.ts";
import { calculatorRoutes } from "./routes/calculators.ts";
import { descriptionRoutes } from "./routes/descriptions.ts";
import { pageRoutes } from "./routes/pages.ts";
import type { Routes } from "./routes/routes.ts";
import { stageRoute } from "./routes/stage.ts";
import { tableRoutes } from "./routes/tables.ts";

/** Every function, with the descriptions and the playground. */
export const ALL_ROUTES: readonly Routes[] = [
  ...[...STAGES.values()].map(stageRoute),
  tableRoutes,
  calculatorRoutes,
  descriptionRoutes,
  pageRoutes,
];
