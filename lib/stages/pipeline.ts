import { partRuleOptions, partRulesOf, requireBends } from "./bend_rule.ts";
import { kFactorsIn } from "./neutral.ts";
import { z } from "zod";
import { loadChecker } from "../kernel/checker.ts";
import { validateSurface } from "../validate/validate.ts";
import { type BodyEntry, eachBody, entriesOf, readBodies, warningsOf } from "./bodies.ts";
import {
  defeatureBody,
  defeatureOptions,
  type DefeatureReport,
  defeatureReport,
  defeatureStage,
  requireConsistent,
} from "./defeature.ts";
import { failedCheck, midsurfaceOf, type MidsurfaceReport, midsurfaceStage } from "./midsurface.ts";
import { bestEffortOption, commonOptions, offsetOption } from "./options.ts";
import { tidy } from "./run_stage.ts";
import type { Report, Stage } from "./stage.ts";
import { toleranceOption, validateStage, type ValidationReport, validationReport } from "./validate.ts";
import { shapeWriters } from "./writers.ts";
import { writeZip } from "../formats/zip.ts";

/** Faces in `midsurface` and `validation` are those of the defeatured solid. */
export interface PipelineReport extends Report {
  /** Every body has a midsurface that passed validation. */
  readonly valid: boolean;
  readonly bodies: readonly BodyEntry<{ readonly valid: boolean }>[];
  readonly defeature: Omit<DefeatureReport, "warnings">;
  readonly midsurface: Omit<MidsurfaceReport, "warnings">;
  readonly validation: Omit<ValidationReport, "warnings">;
}

const formats = ["step", "brep", "glb", "stl", "zip"] as const;
const options = z.object({
  ...defeatureOptions,
  offset: offsetOption,
  ...partRuleOptions,
  tolerance: toleranceOption,
  bestEffort: bestEffortOption,
  ...commonOptions(formats),
});

export const pipelineStage: Stage<"file", typeof options, PipelineReport, typeof formats[number]> = {
  name: "pipeline",
  description: "Defeatures a sheet-metal solid, makes its midsurface, and validates that against the defeatured solid.",
  inputs: ["file"],
  formats,
  options,
  async run({ file }, given, context) {
    requireConsistent(given);
    const rules = await partRulesOf(given, context.tables, context.limits);
    const { bodies, warnings } = await readBodies(file, given.body, context),
      accepts = await loadChecker(),
      { offset, tolerance, bestEffort } = given;
    const batch = eachBody(bodies, context, (body) => {
      const solid = defeatureBody(body, given, accepts),
        surface = midsurfaceOf(solid.shape.brep, offset, bestEffort, accepts, rules);
      const validation = validateSurface(
        solid.shape.brep,
        surface.shape.brep,
        tolerance,
        offset === "neutral" ? kFactorsIn(solid.shape.brep, rules) : offset,
      );
      if (!validation.valid && !bestEffort) {
        throw failedCheck(
          validation.errors,
          validation.errors.flatMap(({ solidFaces }) => solidFaces),
        );
      }
      return {
        found: { valid: validation.valid && surface.found.valid },
        warnings: [...solid.warnings, ...surface.warnings],
        solid,
        surface,
        validation,
      };
    });
    requireBends(rules, batch.done.flatMap(({ surface }) => surface.found.bends.map(({ id }) => id)));
    const entries = entriesOf(batch, ({ found }) => found), surfaces = entriesOf(batch, ({ surface }) => surface.found);
    const report = {
      valid: entries.every(({ valid }) => valid),
      bodies: entries,
      defeature: defeatureReport(batch, ({ solid }) => solid.found, given),
      midsurface: { valid: surfaces.every(({ valid }) => valid), bodies: surfaces },
      validation: validationReport(entriesOf(batch, ({ validation }) => validation)),
      warnings: [...warnings, ...warningsOf(batch)],
    };
    const writers = shapeWriters(batch.done.map(({ surface }) => surface.shape));
    const zip = async (): Promise<Uint8Array<ArrayBuffer>> =>
      writeZip({
        "defeatured.step": shapeWriters(batch.done.map(({ solid }) => solid.shape)).step(),
        "midsurface.step": writers.step(),
        "midsurface.glb": await writers.glb(),
        "report.json": JSON.stringify(tidy(report), null, 2),
      });
    return { report, writers: { ...writers, zip } };
  },
  summarise: ({ defeature, midsurface, validation, warnings }) => [
    ...new Set([
      ...defeatureStage.summarise({ ...defeature, warnings }),
      ...midsurfaceStage.summarise({ ...midsurface, warnings }),
      ...validateStage.summarise({ ...validation, warnings }),
    ]),
  ],
};
