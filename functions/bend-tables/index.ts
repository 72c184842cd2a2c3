import type { Routes } from "../../lib/service/app.ts";
import { calculatorRoutes } from "../../lib/service/calculator_routes.ts";
import { serve } from "../../lib/service/serve.ts";
import { tableRoutes } from "../../lib/service/table_routes.ts";

export const bendTables: readonly Routes[] = [tableRoutes, calculatorRoutes];

if (import.meta.main) serve(...bendTables);
