import { ALL_ROUTES } from "../lib/service/all_routes.ts";
import type { Routes } from "../lib/service/routes/routes.ts";
import { handlerOf } from "../lib/service/serve.ts";

export const functions: readonly Routes[] = ALL_ROUTES;

export default handlerOf("main", functions, import.meta.main);
