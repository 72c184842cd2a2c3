import type { Routes } from "../lib/service/app.ts";
import { serve } from "../lib/service/serve.ts";
import { bendTables } from "./bend-tables/index.ts";
import { build } from "./build/index.ts";
import { defeature } from "./defeature/index.ts";
import { midsurface } from "./midsurface/index.ts";
import { pipeline } from "./pipeline/index.ts";
import { validate } from "./validate/index.ts";
import { inspect } from "./inspect/index.ts";
import { unfold } from "./unfold/index.ts";
import { midcurve } from "./midcurve/index.ts";
import { repair } from "./repair/index.ts";
import { topology } from "./topology/index.ts";
import { descriptionRoutes } from "../lib/service/routes/descriptions.ts";
import { pageRoutes } from "../lib/service/routes/pages.ts";

export const functions: readonly Routes[] = [
  defeature,
  midsurface,
  validate,
  pipeline,
  inspect,
  unfold,
  build,
  midcurve,
  topology,
  repair,
  ...bendTables,
  descriptionRoutes,
  pageRoutes,
];

if (import.meta.main) await serve(...functions);
