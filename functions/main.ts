import type { Routes } from "../lib/service/app.ts";
import { serve } from "../lib/service/serve.ts";
import { bendTables } from "./bend-tables/index.ts";
import { defeature } from "./defeature/index.ts";
import { midsurface } from "./midsurface/index.ts";
import { pipeline } from "./pipeline/index.ts";
import { validate } from "./validate/index.ts";

export const functions: readonly Routes[] = [defeature, midsurface, validate, pipeline, ...bendTables];

if (import.meta.main) serve(...functions);
