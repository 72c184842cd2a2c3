/**
 * Midfold's stages as functions. Each takes a STEP, IGES or BREP file, or a feature tree, and the options of its route, and gives the
 * route's report with the files' bytes. It runs in the calling thread, and throws a {@link Refusal} where the route
 * would answer 4xx.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const bytes = await Deno.readFile("fixtures/bracket.step");
 * const { report, files } = await pipeline(bytes, { maxSize: 8, outputs: ["step", "glb"] });
 * assert.equal(report.valid, true);
 * assert.deepEqual(files.map(({ format }) => format), ["step", "glb"]);
 * ```
 *
 * @module
 */
import { z } from "zod";
import * as calculators from "./stages/calculators/calculators.ts";
import { readTable, type TableRead } from "./bend/read_table.ts";
import type { BendRule } from "./bend/rule.ts";
import { type NamedTable, TABLE_LIMITS, type Tables, type UploadOptions } from "./bend/table.ts";
import type { Unit } from "./bend/units.ts";
import type { Tree } from "./build/tree.ts";
import type { ProfileJson } from "./formats/profile.ts";
import type { CadFile } from "./kernel/read_cad.ts";
import { ruleOf, ruleOptions, unitOption, uploadOptions } from "./stages/bend_rule.ts";
import { type BuildReport, buildStage } from "./stages/build/stage.ts";
import type { AllowanceReport, FlatLengthReport } from "./stages/calculators/calculators.ts";
import { type DefeatureReport, defeatureStage } from "./stages/defeature/stage.ts";
import { type InspectReport, inspectStage } from "./stages/inspect/stage.ts";
import { type MidcurveReport, midcurveStage } from "./stages/midcurve/stage.ts";
import { type MidsurfaceReport, midsurfaceStage } from "./stages/midsurface/stage.ts";
import { parseOptions } from "./stages/options.ts";
import { type PipelineReport, pipelineStage } from "./stages/pipeline/stage.ts";
import { type RepairReport, repairStage } from "./stages/repair/stage.ts";
import { runStage } from "./stages/run_stage.ts";
import type { StageResult } from "./stages/stage.ts";
import { type TopologyJson, type TopologyReport, topologyStage } from "./stages/topology/stage.ts";
import { type UnfoldReport, unfoldStage } from "./stages/unfold/stage.ts";
import { validateStage, type ValidationReport } from "./stages/validate/stage.ts";

export { Refusal, type RefusalCode } from "./refusal.ts";
export { treeSchema } from "./build/schema.ts";
export { type Counts, residualOf } from "./topology/invariant.ts";
export { NOTHING, type Operator, operatorCounts, operators } from "./topology/operators.ts";
export type { OutputFile } from "./stages/stage.ts";
export type {
  AllowanceReport,
  BendRule,
  BuildReport,
  CadFile,
  DefeatureReport,
  FlatLengthReport,
  InspectReport,
  MidcurveReport,
  MidsurfaceReport,
  NamedTable,
  PipelineReport,
  RepairReport,
  StageResult,
  Tables,
  TopologyReport,
  Tree,
  UnfoldReport,
  Unit,
  UploadOptions,
  ValidationReport,
};

export type BuildOptions = z.input<typeof buildStage.options>;
export type DefeatureOptions = z.input<typeof defeatureStage.options>;
export type MidsurfaceOptions = z.input<typeof midsurfaceStage.options>;
export type ValidateOptions = z.input<typeof validateStage.options>;
export type PipelineOptions = z.input<typeof pipelineStage.options>;
export type MidcurveOptions = z.input<typeof midcurveStage.options>;
export type TopologyOptions = z.input<typeof topologyStage.options>;
export type RepairOptions = z.input<typeof repairStage.options>;
export type InspectOptions = z.input<typeof inspectStage.options>;
export type UnfoldOptions = z.input<typeof unfoldStage.options>;

/** A file's bytes, or those with its name, from which the outputs take theirs. */
export type Source = Uint8Array | CadFile;

function fileOf(source: Source): CadFile {
  const file = source instanceof Uint8Array ? { bytes: source } : source;
  if (file?.bytes instanceof Uint8Array) return file;
  throw new TypeError(
    "Expected a file's content as a Uint8Array, or as { bytes, name }. Read a path with readFile first.",
  );
}

/** A file, or what would be the route's JSON body. */
function fileOrJson(source: Source | object): CadFile {
  const isJson = typeof source === "object" && !(source instanceof Uint8Array) && !("bytes" in source);
  return isJson ? { bytes: new TextEncoder().encode(JSON.stringify(source)) } : fileOf(source as Source);
}

/** Removes small holes, rounds, engraving and the like from a sheet-metal solid. */
export function defeature(
  file: Source | Tree,
  options?: DefeatureOptions,
  tables?: Tables,
): Promise<StageResult<DefeatureReport>> {
  return runStage(defeatureStage, { file: fileOrJson(file) }, options, { tables });
}

/** Makes the connected midsurface of a thin-walled solid, with every hole kept, and its shell mesh. */
export function midsurface(
  file: Source | Tree,
  options?: MidsurfaceOptions,
  tables?: Tables,
): Promise<StageResult<MidsurfaceReport>> {
  return runStage(midsurfaceStage, { file: fileOrJson(file) }, options, { tables });
}

/** Checks a midsurface from any program against its solid. A wrong one gives `valid: false`, not a refusal. */
export function validate(
  solid: Source,
  surface: Source,
  options?: ValidateOptions,
  tables?: Tables,
): Promise<StageResult<ValidationReport>> {
  return runStage(validateStage, { solid: fileOf(solid), midsurface: fileOf(surface) }, options, { tables });
}

/** Defeatures a solid, makes its midsurface, and validates that against the defeatured solid. */
export function pipeline(
  file: Source | Tree,
  options?: PipelineOptions,
  tables?: Tables,
): Promise<StageResult<PipelineReport>> {
  return runStage(pipelineStage, { file: fileOrJson(file) }, options, { tables });
}

/** Says what each body is: its class, thickness, bends, features and flat size, and what is hard to make. */
export function inspect(file: Source, options?: InspectOptions, tables?: Tables): Promise<StageResult<InspectReport>> {
  return runStage(inspectStage, { file: fileOf(file) }, options, { tables });
}

/** Makes the flat pattern of each sheet-metal part, with the allowances of a bend rule. */
export function unfold(
  file: Source | Tree,
  options?: UnfoldOptions,
  tables?: Tables,
): Promise<StageResult<UnfoldReport>> {
  return runStage(unfoldStage, { file: fileOrJson(file) }, options, { tables });
}

/** Builds a sheet-metal part from a feature tree: its folded solid, its flat pattern or its midsurface. */
export function build(tree: Source | Tree, options?: BuildOptions, tables?: Tables): Promise<StageResult<BuildReport>> {
  return runStage(buildStage, { file: fileOrJson(tree) }, options, { tables });
}

/** Finds the connected centre lines of a thin flat profile, given as paths or as a DXF file. */
export function midcurve(
  profile: Source | ProfileJson,
  options?: MidcurveOptions,
): Promise<StageResult<MidcurveReport>> {
  return runStage(midcurveStage, { file: fileOrJson(profile) }, options);
}

/** Closes a cracked mesh, or faces that do not sew, and keeps the triangles away from the defects. */
export function repair(file: Source, options?: RepairOptions): Promise<StageResult<RepairReport>> {
  return runStage(repairStage, { file: fileOf(file) }, options);
}

/** Counts a part's facets, lines and vertices, or checks such counts. */
export function topology(part: Source | TopologyJson, options?: TopologyOptions): Promise<StageResult<TopologyReport>> {
  return runStage(topologyStage, { file: fileOrJson(part) }, options);
}

/** Reads a bend table in any dialect. Pass it to the other functions among their `tables`, and name it in `table`. `options` may be just a unit. */
export async function readBendTable(
  bytes: Uint8Array,
  name = "table",
  options: Unit | UploadOptions = {},
): Promise<NamedTable & TableRead> {
  const given = parseOptions(uploadOptions, typeof options === "string" ? { unit: options } : { ...options });
  return { name, version: null, ...await readTable(bytes, given) };
}

/** A compiled bend rule, for many lookups. */
export function bendRule(
  options: z.input<z.ZodObject<typeof ruleOptions>> = {},
  tables: Tables = {},
  unit: Unit = "mm",
): Promise<BendRule> {
  return ruleOf(
    parseOptions(z.object({ ...ruleOptions, unit: unitOption }), { ...options, unit }),
    tables,
    TABLE_LIMITS,
    unit,
  );
}

/** A bend's allowance, deduction and K, from a bend rule or a measured test bend. */
export function bendAllowance(
  options: z.input<typeof calculators.bendAllowance.options>,
  tables: Tables = {},
): Promise<AllowanceReport> {
  return calculators.bendAllowance.run(
    parseOptions(calculators.bendAllowance.options, options),
    calculators.rulesFrom(() => tables, TABLE_LIMITS),
  );
}

/** The flat length and bend lines of a folded strip. */
export function flatLength(
  options: z.input<typeof calculators.flatLength.options>,
  tables: Tables = {},
): Promise<FlatLengthReport> {
  return calculators.flatLength.run(
    parseOptions(calculators.flatLength.options, options),
    calculators.rulesFrom(() => tables, TABLE_LIMITS),
  );
}
