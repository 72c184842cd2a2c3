import { z } from "zod";
import { type Copy, placePoints } from "../../assembly/parts.ts";
import type { PartRules } from "../../bend/rule.ts";
import { type GlbLayer, writeGlb } from "../../formats/meshes/write_glb.ts";
import { writeZip } from "../../formats/zip.ts";
import { kFactorsIn } from "../../midsurface/offset/neutral_k.ts";
import { failedCheck } from "../../midsurface/verify.ts";
import { SOLVER_FORMATS } from "../../solvers/solvers.ts";
import { errorLayers } from "../../validate/error_layers.ts";
import { meshSubject } from "../../validate/mesh_specimen.ts";
import type { KFactorOf } from "../../validate/neutral_depth.ts";
import { compareSkins } from "../../validate/sides.ts";
import { exactSubject, type Subject } from "../../validate/specimen.ts";
import { measured, validateSurface } from "../../validate/validate.ts";
import { bodyRulesOf, materialsOf, partRuleOptions, requireBends } from "../bend_rule.ts";
import { batchByPart, type BodyEntry, type BodyResult, entriesOf, warningsOf } from "../bodies.ts";
import {
  defeatureBody,
  type DefeaturedBody,
  defeatureOptions,
  type DefeatureReport,
  defeatureReport,
  defeatureStage,
  placeDefeatured,
  requireConsistent,
} from "../defeature/stage.ts";
import {
  massRatioOf,
  type Meshed,
  type MeshOptions,
  meshOptions,
  placeMeshed,
  requireSizes,
} from "../midsurface/meshing.ts";
import { assemble, groundworkOf, type ModelFigures, sayModel } from "../midsurface/model.ts";
import { forBodies, modelOptions, requireModel } from "../midsurface/model_options.ts";
import { requireRange, surfaceOptions } from "../midsurface/options.ts";
import { requireNoHardware } from "../midsurface/roster.ts";
import { shellOf } from "../midsurface/shell.ts";
import { type MidsurfaceReport, midsurfaceStage } from "../midsurface/stage.ts";
import { commonOptions, highlightOption } from "../options.ts";
import type { Context, Report, Stage } from "../stage.ts";
import { type PartBody, readParts, TREE_FIELDS } from "../trees.ts";
import {
  type Counted,
  toleranceOption,
  validateStage,
  type ValidationReport,
  validationReport,
  withPredictions,
} from "../validate/stage.ts";
import { shapeWriters } from "../writers.ts";

/** Faces in `midsurface` and `validation` are those of the defeatured solid. */
export interface PipelineReport extends Report, ModelFigures {
  /** Every body has a midsurface that passed validation. */
  readonly valid: boolean;
  /** What defeaturing did to the mass of all bodies together. */
  readonly massChangePercent: number;
  /** The mass of the shells over that of the defeatured solids. */
  readonly massRatio: number;
  readonly bodies: readonly BodyEntry<{ readonly valid: boolean }>[];
  readonly defeature: Omit<DefeatureReport, "warnings">;
  readonly midsurface: Omit<MidsurfaceReport, "warnings">;
  readonly validation: Omit<ValidationReport, "warnings">;
}

const formats = ["step", "brep", "glb", "stl", "zip", ...SOLVER_FORMATS] as const;
const options = z.object({
  ...defeatureOptions,
  ...surfaceOptions,
  ...partRuleOptions,
  tolerance: toleranceOption,
  ...meshOptions,
  ...modelOptions,
  highlight: highlightOption("the errors of validation in colour, which takes bestEffort=true"),
  ...commonOptions(formats),
});

type Given = z.output<typeof options>;
type BodyOrder = Omit<Given, "materials"> & MeshOptions;

/** Holes that a fastener may pass through. */
const BOLT_HOLES = ["hole", "countersink"];

/** With `join`, round holes stay unless the user has said what is to go. */
function keepingBoltHoles(given: Given): Given {
  const isAsked = (given.maxSize ?? given.threshold) !== undefined;
  return given.join && !isAsked
    ? { ...given, keep: [...given.keep, ...BOLT_HOLES.filter((type) => !given.remove.includes(type))] }
    : given;
}

interface Piped extends BodyResult<{ readonly valid: boolean }> {
  readonly solid: DefeaturedBody;
  readonly surface: Meshed;
  readonly validation: Counted;
}

const subjectOfShell = ({ shape, model }: Meshed): Subject => shape ? exactSubject(shape.brep) : meshSubject(model!);

function runPipeline(body: PartBody, given: BodyOrder, rules: PartRules, context: Context): Piped {
  const solid = defeatureBody(body, given);
  const { shape: { brep }, tree } = solid;
  const surface = shellOf(brep, given, rules, context, tree);
  const whole = validateSurface(brep, subjectOfShell(surface), given.tolerance, layerToCheck(solid, given, rules));
  const errors = whole.errors.filter(surface.counts);
  if (errors.length && !given.bestEffort) throw failedCheck(errors, errors.flatMap(({ solidFaces }) => solidFaces));
  const validation = { ...measured(whole), errors, valid: !errors.length };
  return {
    found: { valid: !errors.length && surface.found.valid },
    warnings: [...solid.warnings, ...surface.warnings],
    solid,
    surface,
    validation: surface.shape ? withPredictions(validation, brep, surface.shape.brep) : validation,
  };
}

/** Validation knows no tree, and takes the smaller skin for the bottom. */
function layerToCheck(
  { shape, tree }: DefeaturedBody,
  { offset }: BodyOrder,
  rules: PartRules,
): number | KFactorOf {
  if (offset === "neutral") return kFactorsIn(shape.brep, tree?.rules ?? rules, tree?.sheet());
  const skins = tree?.sheet().skins;
  return skins && compareSkins(shape, new Set(skins.bottom), new Set(skins.top)) < 0 ? 1 - offset : offset;
}

function placePiped(piped: Piped, copy: Copy): Piped {
  const { solid, surface, validation } = piped;
  return {
    ...piped,
    solid: placeDefeatured(solid, copy),
    surface: placeMeshed(surface, copy),
    validation: {
      ...validation,
      errors: placePoints(validation.errors, copy),
      remarks: placePoints(validation.remarks, copy),
    },
  };
}

function layersOfErrors({ solid: { shape: { brep } }, surface, validation }: Piped): GlbLayer[] {
  return errorLayers(brep.bodies[0].name, brep, subjectOfShell(surface), validation);
}

export const pipelineStage: Stage<"file", typeof options, PipelineReport, typeof formats[number]> = {
  name: "pipeline",
  title: "Make a checked midsurface",
  description: "Defeatures a solid, makes its midsurface, and validates that against the defeatured solid.",
  inputs: ["file"],
  inline: TREE_FIELDS,
  formats,
  options,
  async run({ file }, given, context) {
    requireConsistent(given, file);
    requireRange(given);
    requireSizes(given);
    requireModel(given);
    const own = forBodies(keepingBoltHoles(given));
    const { warnings, ...parts } = await readParts(file, own, context);
    const groundwork = await groundworkOf(parts, given);
    const rulesOf = await bodyRulesOf(own, parts.all, context);
    const whole = await batchByPart(parts.bodies, context, {
      variantOf: materialsOf(own, parts.all),
      work(body) {
        requireNoHardware(groundwork.roster, body.index);
        return runPipeline(body, { ...own, sizeOf: groundwork.roster.sizeOf }, rulesOf(body), context);
      },
      place: placePiped,
    });
    requireBends(given, whole.done.flatMap(({ surface }) => surface.found.bends.map(({ id }) => id)));
    const { batch, figures, defaultFormats, ...model } = assemble(
      whole,
      ({ surface }) => surface,
      groundwork,
      given,
      context,
    );
    const entries = entriesOf(batch, ({ found }) => found);
    const surfaces = entriesOf(batch, ({ surface }) => surface.found);
    const defeature = defeatureReport(batch, ({ solid }) => solid.found, given);
    const massRatio = massRatioOf(batch.done.map(({ surface }) => surface));
    const report = {
      valid: entries.every(({ valid }) => valid),
      massChangePercent: defeature.massChangePercent,
      massRatio,
      bodies: entries,
      defeature,
      midsurface: { valid: surfaces.every(({ valid }) => valid), massRatio, bodies: surfaces },
      validation: validationReport(entriesOf(batch, ({ validation }) => validation)),
      ...figures,
      warnings: [...warnings, ...warningsOf(batch), ...model.warnings],
    };
    const writers = {
      ...model.writers,
      ...given.highlight && { glb: () => writeGlb(batch.done.flatMap(layersOfErrors)) },
    };
    const zip = async (final: Report): Promise<Uint8Array<ArrayBuffer>> =>
      writeZip({
        "defeatured.step": shapeWriters(batch.done.map(({ solid }) => solid.shape)).step(),
        ...Object.fromEntries(defaultFormats.map((format) => [`midsurface.${format}`, writers[format]!()])),
        "midsurface.glb": await writers.glb!(),
        "report.json": JSON.stringify(final, null, 2),
      });
    return { report, writers: { ...writers, zip }, defaultFormats };
  },
  summarise: ({ defeature, midsurface, validation, warnings, ...figures }) => [
    ...new Set([
      ...defeatureStage.summarise({ ...defeature, warnings }),
      ...midsurfaceStage.summarise({ ...midsurface, warnings }),
      ...validateStage.summarise({ ...validation, warnings }),
      ...sayModel(figures),
    ]),
  ],
};
