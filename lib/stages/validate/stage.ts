import { z } from "zod";
import type { NamedSolid } from "../../assembly/parts.ts";
import type { Answer } from "../../bend/rule.ts";
import type { Brep } from "../../brep/brep.ts";
import { maxBy, unique } from "../../collections.ts";
import { type GlbLayer, writeGlb } from "../../formats/meshes/write_glb.ts";
import { predictCounts } from "../../midsurface/cells/census.ts";
import { MIDDLE } from "../../midsurface/midsurface.ts";
import { kFactorsIn } from "../../midsurface/offset/neutral_k.ts";
import { Refusal } from "../../refusal.ts";
import { errorLayers } from "../../validate/error_layers.ts";
import type { ValidationError } from "../../validate/findings.ts";
import { shareOut } from "../../validate/share_out.ts";
import type { Subject } from "../../validate/specimen.ts";
import { measured, USUAL_TOLERANCE, validateSurface, type Validation } from "../../validate/validate.ts";
import { bodyRulesOf, partRuleOptions } from "../bend_rule.ts";
import { batchByPart, type BodyEntry, type BodyResult, entriesOf, linesOf, readBodies, warningsOf } from "../bodies.ts";
import { commonOptions, numberOption, offsetOption } from "../options.ts";
import type { Report, Stage } from "../stage.ts";
import { readSurface } from "./surface_file.ts";

/** A mesh has no predicted counts. */
export interface Counted extends Validation {
  readonly topological: Validation["topological"] & Partial<ReturnType<typeof predictCounts>>;
}

/** `errors` are those of all bodies. `massRatio`, `geometric` and `topological` are those of the body with the most errors. */
export interface ValidationReport extends Report, Counted {
  readonly errors: readonly (ValidationError & { readonly body: number })[];
  readonly remarks: ValidationReport["errors"];
  readonly bodies: readonly BodyEntry<Counted>[];
  /** The bend tables that placed the neutral layer. */
  readonly tables?: readonly Answer["table"][];
}

export function withPredictions(validation: Validation, solid: Brep, surface: Brep): Counted {
  const { topological } = validation;
  return { ...validation, topological: { ...topological, ...predictCounts(solid, surface, topological) } };
}

export const toleranceOption = numberOption(
  "a share of the thickness above 0 and at most 0.5",
  (share) => share > 0 && share <= 0.5,
).default(USUAL_TOLERANCE)
  .describe("How far the surface may be out of place, as a share of the thickness.");

export function validationReport(bodies: readonly BodyEntry<Counted>[]): Omit<ValidationReport, "warnings"> {
  const worst = maxBy(bodies, ({ errors }) => errors?.length ?? -1)!;
  return {
    valid: bodies.every(({ valid }) => valid),
    errors: bodies.flatMap(({ errors = [], index }) => errors.map((error) => ({ ...error, body: index }))),
    remarks: bodies.flatMap(({ remarks = [], index }) => remarks.map((remark) => ({ ...remark, body: index }))),
    massRatio: worst.massRatio!,
    geometric: worst.geometric!,
    topological: worst.topological!,
    bodies,
  };
}

const LISTED_ERRORS = 10;

function sayValidation({ valid, errors, geometric, topological }: Validation): string {
  const figures = `coverage ${(100 * geometric.coverage).toFixed(1)}%, off centre by ${
    geometric.maxOffCentre.toFixed(4)
  } mm at most, genus ${topological.surface.genus}`;
  const lines = errors.slice(0, LISTED_ERRORS).map(({ kind, point, message }) =>
    `  ${kind} at (${point.map((x) => x.toFixed(2)).join(", ")}): ${message}`
  );
  const more = errors.length > LISTED_ERRORS ? [`  and ${errors.length - LISTED_ERRORS} more`] : [];
  return [`${valid ? "Valid" : "NOT VALID"}: ${figures}`, ...lines, ...more].join("\n");
}

/** Says which of the two files a refusal is about. */
async function about<T>(role: string, reading: Promise<T>): Promise<T> {
  try {
    return await reading;
  } catch (error) {
    throw error instanceof Refusal && error.code !== "badOption"
      ? Refusal.from({ ...error.data, detail: `${role}: ${error.message}` })
      : error;
  }
}

const formats = ["glb"] as const;
const options = z.object({
  tolerance: toleranceOption,
  offset: offsetOption,
  ...partRuleOptions,
  ...commonOptions(formats),
});

export const validateStage: Stage<"solid" | "midsurface", typeof options, ValidationReport, "glb"> = {
  name: "validate",
  title: "Check a midsurface",
  description:
    "Checks a midsurface or shell mesh from any program against its solid, and says where and by how much it is wrong.",
  inputs: ["solid", "midsurface"],
  formats,
  options,
  async run(input, given, context) {
    const { tolerance, offset } = given;
    const surface = await about("midsurface", readSurface(input.midsurface, offset === MIDDLE, context));
    const { all, bodies, warnings } = await about("solid", readBodies(input.solid, given, context));
    const rulesOf = await bodyRulesOf(given, all, context);
    const shares = shareOut(all.map(({ brep }) => brep), surface.subject(Infinity));
    const work = (body: NamedSolid): BodyResult<Counted> & { layers(): GlbLayer[] } => {
      const { index, name, brep } = body;
      const faces = shares[index];
      const own: Subject = (sag) => surface.subject(sag, faces);
      const result = measured(validateSurface(
        brep,
        own,
        tolerance,
        offset === "neutral" ? kFactorsIn(brep, rulesOf(body)) : offset,
      ));
      const named = (error: ValidationError): ValidationError => ({
        ...error,
        ...surface.name(error.faces.map((face) => faces[face])),
      });
      const found = { ...result, errors: result.errors.map(named), remarks: result.remarks.map(named) };
      const exact = surface.exact(faces);
      return {
        found: exact ? withPredictions(found, brep, exact) : found,
        warnings: [],
        layers: () => errorLayers(name, brep, own, result),
      };
    };
    // Copies of a part have surfaces of their own, so each is checked.
    // A result holds its surface as a function, which cannot come from another worker.
    const batch = await batchByPart(bodies, { ...context, crew: undefined }, {
      variantOf: ({ index }) => index,
      work,
      place: (same) => same,
    });
    return {
      report: {
        ...validationReport(entriesOf(batch, ({ found }) => found)),
        ...offset === "neutral" && { tables: unique(bodies.map(rulesOf)).flatMap(({ tables }) => tables) },
        warnings: [...warnings, ...surface.warnings, ...warningsOf(batch)],
      },
      writers: { glb: () => writeGlb(batch.done.flatMap(({ layers }) => layers())) },
    };
  },
  summarise: ({ bodies }) => linesOf<Validation>(bodies, sayValidation),
};
