import type { Routes } from "../../lib/service/app.ts";
import { calculatorRoutes } from "../../lib/service/routes/calculators.ts";
import { serve } from "../../lib/service/serve.ts";
import { tableRoutes } from "../../lib/service/routes/tables.ts";

export const bendTables: readonly Routes[] = [tableRoutes, calculatorRoutes];

if (import.meta.main) await serve(...bendTables);
