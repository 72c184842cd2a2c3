/**
 * Midfold's stages as functions. Each takes a STEP, IGES or BREP file and the options of its route, and gives the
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
import type { z } from "zod";
import type { CadFile } from "./kernel/read_cad.ts";
import { type DefeatureReport, defeatureStage } from "./stages/defeature.ts";
import { type MidsurfaceReport, midsurfaceStage } from "./stages/midsurface.ts";
import { type PipelineReport, pipelineStage } from "./stages/pipeline.ts";
import { runStage } from "./stages/run_stage.ts";
import type { StageResult } from "./stages/stage.ts";
import { validateStage, type ValidationReport } from "./stages/validate.ts";

export { Refusal, type RefusalCode } from "./refusal.ts";
export type { OutputFile } from "./stages/stage.ts";
export type { CadFile, DefeatureReport, MidsurfaceReport, PipelineReport, StageResult, ValidationReport };

export type DefeatureOptions = z.input<typeof defeatureStage.options>;
export type MidsurfaceOptions = z.input<typeof midsurfaceStage.options>;
export type ValidateOptions = z.input<typeof validateStage.options>;
export type PipelineOptions = z.input<typeof pipelineStage.options>;

/** A file's bytes, or those with its name, from which the outputs take theirs. */
export type Source = Uint8Array | CadFile;

function fileOf(source: Source): CadFile {
  const file = source instanceof Uint8Array ? { bytes: source } : source;
  if (file?.bytes instanceof Uint8Array) return file;
  throw new TypeError(
    "Expected a file's content as a Uint8Array, or as { bytes, name }. Read a path with Deno.readFile first.",
  );
}

/** Removes small holes, rounds, engraving and the like from a sheet-metal solid. */
export function defeature(file: Source, options?: DefeatureOptions): Promise<StageResult<DefeatureReport>> {
  return runStage(defeatureStage, { file: fileOf(file) }, options);
}

/** Makes the exact, connected midsurface of a sheet-metal solid, with every hole kept. */
export function midsurface(file: Source, options?: MidsurfaceOptions): Promise<StageResult<MidsurfaceReport>> {
  return runStage(midsurfaceStage, { file: fileOf(file) }, options);
}

/** Checks a midsurface from any program against its solid. A wrong one gives `valid: false`, not a refusal. */
export function validate(
  solid: Source,
  surface: Source,
  options?: ValidateOptions,
): Promise<StageResult<ValidationReport>> {
  return runStage(validateStage, { solid: fileOf(solid), midsurface: fileOf(surface) }, options);
}

/** Defeatures a solid, makes its midsurface, and validates that against the defeatured solid. */
export function pipeline(file: Source, options?: PipelineOptions): Promise<StageResult<PipelineReport>> {
  return runStage(pipelineStage, { file: fileOf(file) }, options);
}
