import { buildStage } from "./build/stage.ts";
import { defeatureStage } from "./defeature/stage.ts";
import { midsurfaceStage } from "./midsurface/stage.ts";
import { pipelineStage } from "./pipeline/stage.ts";
import type { Stage } from "./stage.ts";
import { validateStage } from "./validate/stage.ts";
import { inspectStage } from "./inspect/stage.ts";
import { unfoldStage } from "./unfold/stage.ts";
import { midcurveStage } from "./midcurve/stage.ts";
import { repairStage } from "./repair/stage.ts";
import { topologyStage } from "./topology/stage.ts";

/** Every stage, by name. */
export const STAGES: ReadonlyMap<string, Stage> = new Map(
  [
    defeatureStage,
    midsurfaceStage,
    validateStage,
    pipelineStage,
    inspectStage,
    unfoldStage,
    buildStage,
    midcurveStage,
    topologyStage,
    repairStage,
  ].map((
    stage,
  ): [string, Stage] => [stage.name, stage]),
);
