import { bodyRulesOf, partRuleOptions, requireBends } from "./bend_rule.ts";
import { kFactorsIn } from "./neutral.ts";
import { z } from "zod";
import { orRefusal, Refusal } from "../refusal.ts";
import type { Sheet } from "../sheet/sheet.ts";
import { validateSurface } from "../validate/validate.ts";
import { type BodyEntry, eachBody, entriesOf, warningsOf } from "./bodies.ts";
import {
  defeatureBody,
  defeatureOptions,
  type DefeatureReport,
  defeatureReport,
  defeatureStage,
  leftAsItIs,
  requireConsistent,
} from "./defeature.ts";
import { type MidsurfaceReport, midsurfaceStage } from "./midsurface.ts";
import { commonOptions, highlightOption } from "./options.ts";
import type { Report, Stage } from "./stage.ts";
import {
  errorLayers,
  toleranceOption,
  validateStage,
  type ValidationReport,
  validationReport,
  withPredictions,
} from "./validate.ts";
import { readParts, TREE_FIELDS } from "./trees.ts";
import { shapeWriters } from "./writers.ts";
import { writeZip } from "../formats/zip.ts";
import { MESH_FORMATS, meshOptions, meshWriters, withMesh } from "./meshing.ts";
import { failedCheck, surfaceOf } from "./surface.ts";
import { requireRange, surfaceOptions } from "./surface_options.ts";
import { writeGlb } from "../formats/meshes/write_glb.ts";

/** Validation knows no tree, and takes the smaller skin for the bottom. */
function fromSmallerSkin({ shape, skins }: Sheet, offset: number): number {
  return shape.area(skins.bottom) > shape.area(skins.top) * (1 + 1e-6) ? 1 - offset : offset;
}

/** Faces in `midsurface` and `validation` are those of the defeatured solid. */
export interface PipelineReport extends Report {
  /** Every body has a midsurface that passed validation. */
  readonly valid: boolean;
  /** What defeaturing did to the mass of all bodies together. */
  readonly massChangePercent: number;
  readonly bodies: readonly BodyEntry<{ readonly valid: boolean }>[];
  readonly defeature: Omit<DefeatureReport, "warnings">;
  readonly midsurface: Omit<MidsurfaceReport, "warnings">;
  readonly validation: Omit<ValidationReport, "warnings">;
}

const formats = ["step", "brep", "glb", "stl", "zip", ...MESH_FORMATS] as const;
const options = z.object({
  ...defeatureOptions,
  ...surfaceOptions,
  ...partRuleOptions,
  tolerance: toleranceOption,
  ...meshOptions,
  highlight: highlightOption("the errors of validation in colour, which takes bestEffort=true"),
  ...commonOptions(formats),
});

export const pipelineStage: Stage<"file", typeof options, PipelineReport, typeof formats[number]> = {
  name: "pipeline",
  title: "Make a checked midsurface",
  description: "Defeatures a sheet-metal solid, makes its midsurface, and validates that against the defeatured solid.",
  inputs: ["file"],
  inline: TREE_FIELDS,
  formats,
  options,
  async run({ file }, given, context) {
    requireConsistent(given, file);
    requireRange(given);
    const { all, bodies, warnings } = await readParts(file, given, context);
    const rulesOf = await bodyRulesOf(given, all, context);
    const { offset, tolerance, bestEffort } = given;
    const batch = eachBody(bodies, context, (body) => {
      const rules = rulesOf(body);
      const simpler = orRefusal(() => defeatureBody(body, given));
      if (simpler instanceof Refusal && simpler.code !== "branched" && simpler.code !== "notThin") throw simpler;
      const solid = simpler instanceof Refusal ? leftAsItIs(body) : simpler;
      const { shape: { brep }, tree } = solid;
      const surface = withMesh(surfaceOf(brep, given, rules, tree), given, context.limits);
      const whole = validateSurface(
        brep,
        surface.shape.brep,
        tolerance,
        offset === "neutral"
          ? kFactorsIn(brep, tree?.rules ?? rules, tree?.sheet())
          : tree
          ? fromSmallerSkin(tree.sheet(), offset)
          : offset,
      );
      const errors = whole.errors.filter(surface.counts);
      const validation = withPredictions({ ...whole, errors, valid: !errors.length }, brep, surface.shape.brep);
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
        layers: () => errorLayers(body.name, brep, surface.shape.brep, validation),
      };
    });
    requireBends(given, batch.done.flatMap(({ surface }) => surface.found.bends.map(({ id }) => id)));
    const entries = entriesOf(batch, ({ found }) => found);
    const surfaces = entriesOf(batch, ({ surface }) => surface.found);
    const defeature = defeatureReport(batch, ({ solid }) => solid.found, given);
    const report = {
      valid: entries.every(({ valid }) => valid),
      massChangePercent: defeature.massChangePercent,
      bodies: entries,
      defeature,
      midsurface: { valid: surfaces.every(({ valid }) => valid), bodies: surfaces },
      validation: validationReport(entriesOf(batch, ({ validation }) => validation)),
      warnings: [...warnings, ...warningsOf(batch)],
    };
    const writers = {
      ...shapeWriters(batch.done.map(({ surface }) => surface.shape)),
      ...given.highlight && { glb: () => writeGlb(batch.done.flatMap(({ layers }) => layers())) },
    };
    const zip = async (whole: Report): Promise<Uint8Array<ArrayBuffer>> =>
      writeZip({
        "defeatured.step": shapeWriters(batch.done.map(({ solid }) => solid.shape)).step(),
        "midsurface.step": writers.step(),
        "midsurface.glb": await writers.glb(),
        "report.json": JSON.stringify(whole, null, 2),
      });
    return { report, writers: { ...writers, ...meshWriters(batch.done.map(({ surface }) => surface)), zip } };
  },
  summarise: ({ defeature, midsurface, validation, warnings }) => [
    ...new Set([
      ...defeatureStage.summarise({ ...defeature, warnings }),
      ...midsurfaceStage.summarise({ ...midsurface, warnings }),
      ...validateStage.summarise({ ...validation, warnings }),
    ]),
  ],
};
