import { defeatureStage } from "./defeature.ts";
import { midsurfaceStage } from "./midsurface.ts";
import { pipelineStage } from "./pipeline.ts";
import type { Stage } from "./stage.ts";
import { validateStage } from "./validate.ts";

/** Every stage, by name. */
export const STAGES: ReadonlyMap<string, Stage> = new Map(
  [defeatureStage, midsurfaceStage, validateStage, pipelineStage].map((stage): [string, Stage] => [stage.name, stage]),
);
