import { calculatorRoutes } from "../../lib/service/routes/calculators.ts";
import type { Routes } from "../../lib/service/routes/routes.ts";
import { tableRoutes } from "../../lib/service/routes/tables.ts";
import { handlerOf } from "../../lib/service/serve.ts";

export const bendTables: readonly Routes[] = [tableRoutes, calculatorRoutes];

export default handlerOf("bend-tables", bendTables, import.meta.main);
