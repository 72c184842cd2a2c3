import { buildStage } from "./build.ts";
import { defeatureStage } from "./defeature.ts";
import { midsurfaceStage } from "./midsurface.ts";
import { pipelineStage } from "./pipeline.ts";
import type { Stage } from "./stage.ts";
import { validateStage } from "./validate.ts";
import { inspectStage } from "./inspect.ts";
import { unfoldStage } from "./unfold.ts";
import { midcurveStage } from "./midcurve.ts";
import { repairStage } from "./repair.ts";
import { topologyStage } from "./topology.ts";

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
