import type { Answer } from "../bend/rule.ts";
import { bodyRulesOf, partRuleOptions } from "./bend_rule.ts";
import { kFactorsIn } from "./neutral.ts";
import { z } from "zod";
import { extract } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { maxBy, unique } from "../collections.ts";
import { type Colour, type Layer, STEEL, writeGlb } from "../formats/meshes/write_glb.ts";
import { along, type Vec3 } from "../geometry/vec.ts";
import { type CadFile, readCad } from "../kernel/read_cad.ts";
import { Refusal } from "../refusal.ts";
import { ERROR_KINDS, type ErrorKind, type ValidationError } from "../validate/findings.ts";
import { shareOut } from "../validate/share_out.ts";
import { validateSurface, type Validation } from "../validate/validate.ts";
import { type BodyEntry, eachBody, entriesOf, linesOf, readBodies, warningsOf } from "./bodies.ts";
import { commonOptions, numberOption, offsetOption } from "./options.ts";
import type { Context, Report, Stage } from "./stage.ts";
import { coarseShapeOf, requireSolid } from "../brep/solid.ts";
import { countCells } from "../midsurface/cells/census.ts";
import { solidToSurface, surfaceToSolid } from "../validate/predictions.ts";

interface Counted extends Validation {
  readonly topological: Validation["topological"] & {
    readonly solidToSurface: ReturnType<typeof solidToSurface>;
    readonly surfaceToSolid: ReturnType<typeof surfaceToSolid>;
  };
}

/** `errors` are those of all bodies. `geometric` and `topological` are those of the body with the most errors. */
export interface ValidationReport extends Report, Counted {
  readonly errors: readonly (ValidationError & { readonly body: number })[];
  readonly bodies: readonly BodyEntry<Counted>[];
  /** The bend tables that placed the neutral layer. */
  readonly tables?: readonly Answer["table"][];
}

/** A validation with the counts in both directions. They decide nothing, so the cells may come from the midsurface's own code. */
export function withPredictions(validation: Validation, solid: Brep, surface: Brep): Counted {
  const { topological } = validation;
  return {
    ...validation,
    topological: {
      ...topological,
      solidToSurface: solidToSurface(countCells(requireSolid(coarseShapeOf(solid))), topological.surface),
      surfaceToSolid: surfaceToSolid(new Shape(surface), topological.solid),
    },
  };
}

export const toleranceOption = numberOption(
  "a share of the thickness above 0 and at most 0.5",
  (share) => share > 0 && share <= 0.5,
).default(0.05)
  .describe("How far the surface may be out of place, as a share of the thickness.");

export function validationReport(bodies: readonly BodyEntry<Counted>[]): Omit<ValidationReport, "warnings"> {
  const worst = maxBy(bodies, ({ errors }) => errors?.length ?? -1)!;
  return {
    valid: bodies.every(({ valid }) => valid),
    errors: bodies.flatMap(({ errors = [], index }) => errors.map((error) => ({ ...error, body: index }))),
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

const COLOURS: Record<ErrorKind, Colour> = {
  missingPatch: [0.85, 0.1, 0.1, 0.7],
  gap: [0.95, 0.5, 0, 1],
  overlap: [0.55, 0.15, 0.75, 1],
  extraPatch: [0.9, 0.2, 0.6, 1],
  offCentre: [0.95, 0.8, 0.1, 1],
  overshoot: [0.1, 0.7, 0.75, 1],
  topology: [0.15, 0.25, 0.9, 1],
};

/** The surface with its faulty faces in the colour of their first error, and a cross at each error's point. */
export function errorLayers(name: string, solid: Brep, surface: Brep, { errors, geometric }: Validation): Layer[] {
  const shape = new Shape(surface);
  const body = coarseShapeOf(solid);
  const left = new Set(shape.faces);
  const arm = 3 * geometric.thickness;
  const cross = (point: Vec3): Vec3[] =>
    ([[1, 0, 0], [0, 1, 0], [0, 0, 1]] as const).flatMap((axis) => [along(point, axis, -arm), along(point, axis, arm)]);
  const layers = ERROR_KINDS.flatMap((kind): Layer[] => {
    const own = errors.filter((error) => error.kind === kind);
    const style = { name: kind, colour: COLOURS[kind] };
    return [
      { ...style, shape, faces: own.flatMap(({ faces }) => faces).filter((face) => left.delete(face)) },
      { ...style, shape: body, faces: own.flatMap(({ solidFaces }) => solidFaces) },
      { ...style, lines: own.flatMap(({ point }) => cross(point)) },
    ];
  });
  return [{ name, colour: STEEL, shape, faces: [...left] }, ...layers];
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

async function readSurface(
  file: CadFile,
  { limits, noteReader }: Context,
): Promise<{ surface: Brep; warnings: string[] }> {
  const brep = await readCad(file, limits.maxFaces);
  const loose = brep.bodies.filter(({ kind }) => kind === "surface");
  noteReader(brep.reader);
  if (!loose.length) {
    const holds = brep.faces.length
      ? "only solids. Check that the two files are not swapped"
      : "no faces. Export the surface again";
    throw new Refusal("noSurface", `The file holds ${holds}.`);
  }
  return {
    surface: extract(brep, loose),
    warnings: loose.length < brep.bodies.length ? ["Solids in the midsurface's file were ignored."] : [],
  };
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
  description: "Checks a midsurface from any program against its solid, and says where and by how much it is wrong.",
  inputs: ["solid", "midsurface"],
  formats,
  options,
  async run(input, given, context) {
    const { tolerance, offset } = given;
    const { surface, warnings: ignored } = await about("midsurface", readSurface(input.midsurface, context));
    const { all, bodies, warnings } = await about("solid", readBodies(input.solid, given, context));
    const rulesOf = await bodyRulesOf(given, all, context);
    const shares = shareOut(all.map(({ brep }) => brep), surface);
    const batch = eachBody(bodies, context, (body) => {
      const { index, name, brep } = body;
      const faces = shares[index];
      const own = extract(surface, [{ name, kind: "surface", faces }]);
      const layer = offset === "neutral" ? kFactorsIn(brep, rulesOf(body)) : offset;
      const result = validateSurface(brep, own, tolerance, layer);
      const errors = result.errors.map((error) => ({ ...error, faces: error.faces.map((face) => faces[face]) }));
      return {
        found: withPredictions({ ...result, errors }, brep, own),
        warnings: [],
        layers: () => errorLayers(name, brep, own, result),
      };
    });
    return {
      report: {
        ...validationReport(entriesOf(batch, ({ found }) => found)),
        ...offset === "neutral" && { tables: unique(bodies.map(rulesOf)).flatMap(({ tables }) => tables) },
        warnings: [...warnings, ...ignored, ...warningsOf(batch)],
      },
      writers: { glb: () => writeGlb(batch.done.flatMap(({ layers }) => layers())) },
    };
  },
  summarise: ({ bodies }) => linesOf<Validation>(bodies, sayValidation),
};
