import type { Routes } from "../../lib/service/app.ts";
import { calculatorRoutes } from "../../lib/service/routes/calculators.ts";
import { handlerOf } from "../../lib/service/serve.ts";
import { tableRoutes } from "../../lib/service/routes/tables.ts";

export const bendTables: readonly Routes[] = [tableRoutes, calculatorRoutes];

export default handlerOf("bend-tables", bendTables, import.meta.main);
