/** The options, figures and files of a shell mesh. */
import { z } from "zod";
import { type Copy, placeShape } from "../../assembly/parts.ts";
import { Shape } from "../../brep/shape.ts";
import { sum } from "../../collections.ts";
import { movePoint } from "../../geometry/transform.ts";
import { moveModel, type ShellModel } from "../../mesh/model.ts";
import { type MeshQuality, qualityOf } from "../../mesh/quality.ts";
import { defaultSize } from "../../mesh/sizing.ts";
import type { DirectOrder } from "../../midsurface/medial/method.ts";
import { MIDDLE } from "../../midsurface/midsurface.ts";
import { type Modelled, modelOf, type ModelRule } from "../../midsurface/shell_model.ts";
import { refusalFor } from "../../midsurface/verify.ts";
import { Refusal } from "../../refusal.ts";
import { SOLVER_FORMATS } from "../../solvers/solvers.ts";
import type { ValidationError } from "../../validate/findings.ts";
import { type Mass, massOfMesh } from "../../validate/mass.ts";
import type { ShellSurvey } from "../../validate/survey.ts";
import { type BodyResult, counted } from "../bodies.ts";
import { choiceOption, lengthOption, numberOption } from "../options.ts";
import type { Format, Limits } from "../stage.ts";
import { type BodySurface, massFigures, placeFigures, type SurfaceFigures } from "./body.ts";

export const meshOptions = {
  elementSize: lengthOption("a length above 0", (size) => size > 0).optional()
    .describe("The side of a shell element in millimetres. They are smaller round small holes and bends."),
  minElementSize: lengthOption("a length above 0", (size) => size > 0).optional()
    .describe("The least side of an element, which sets an explicit solver's time step. At most half of elementSize."),
  elements: choiceOption(["quad", "tri"] as const).optional().describe(
    "quad, for mostly quadrilaterals (default), or tri.",
  ),
  order: numberOption("1 or 2", (order) => order === 1 || order === 2).optional()
    .describe("1 (default), or 2 for elements with mid-side nodes on the surface."),
};

export type MeshOptions = z.output<z.ZodObject<typeof meshOptions>> & {
  readonly format?: Format;
  readonly outputs?: readonly Format[];
  readonly bestEffort: boolean;
  /** In place of the default size, for a body that is to be joined to others. */
  sizeOf?(area: number, thickness: number): number;
};

export interface MidsurfaceFigures extends SurfaceFigures {
  /** There for a mesh that was made directly. */
  readonly survey?: ShellSurvey;
  /** There if a mesh was asked for. */
  readonly mesh?: MeshQuality & { readonly elementSize: number; readonly order: number; readonly closedHoles: number };
}

/** A body's result: an exact surface, a mesh, or both. */
export interface Meshed extends BodyResult<MidsurfaceFigures> {
  readonly shape?: Shape;
  readonly model?: ShellModel;
  readonly solid: Mass;
  /** Whether an error of validation counts. */
  counts(error: ValidationError): boolean;
}

/** The shares of slivers, and of first-order triangles in an Abaqus deck, from which a mesh is worth a warning. */
const MANY = { slivers: 0.01, triangles: 0.5 };

export function requireSizes({ elementSize = Infinity, minElementSize = 0 }: MeshOptions): void {
  if (2 * minElementSize <= elementSize) return;
  const detail = "minElementSize is over half of elementSize, which leaves no room to fit elements to an outline.";
  throw new Refusal("badOption", detail, { option: "minElementSize" });
}

export const asksFor = ({ format, outputs = [] }: MeshOptions, wanted: Format): boolean =>
  format === wanted || outputs.includes(wanted);

export function ruleOfMesh(
  { elementSize, minElementSize = 0, elements, order }: MeshOptions,
  { maxElements }: Limits,
): Omit<DirectOrder, "progress"> {
  return {
    size: elementSize,
    shortest: minElementSize,
    quads: elements !== "tri",
    order: order === 2 ? 2 : 1,
    maxElements,
  };
}

/** The surface with its mesh, if the options ask for one or for its figures. */
export function withMesh({ solution, ...described }: BodySurface, options: MeshOptions, limits: Limits): Meshed {
  const { elementSize, minElementSize, elements, order, bestEffort } = options;
  const surface = { ...described, shape: solution.shape, solid: solution.solid, counts: solution.counts };
  const isAsked = (elementSize ?? minElementSize ?? elements ?? order) !== undefined;
  if (!isAsked && !SOLVER_FORMATS.some((format) => asksFor(options, format))) return surface;
  const { found } = surface;
  const rule: ModelRule = {
    ...ruleOfMesh(options, limits),
    size: elementSize ??
      Math.max(2 * (minElementSize ?? 0), (options.sizeOf ?? defaultSize)(found.area, found.thickness)),
    offset: found.offset === "neutral" ? 0 : found.offset - MIDDLE,
  };
  const modelled = modelOf(solution, rule);
  const { model, fault, closedHoles } = modelled;
  const errors = [...found.errors, ...fault ? [{ check: "mesh", message: fault, faces: [] }] : []];
  if (fault && !bestEffort) throw refusalFor(errors);
  const mesh = { elementSize: rule.size, order: rule.order, closedHoles, ...qualityOf(model) };
  return {
    ...surface,
    model,
    warnings: [...surface.warnings, ...meshWarnings(modelled, mesh, rule.order === 1 && asksFor(options, "inp"))],
    found: { ...found, ...massFigures(massOfMesh(model), solution.solid), valid: !errors.length, errors, mesh },
  };
}

export function meshWarnings(
  { closedHoles, shortSides }: Pick<Modelled, "closedHoles" | "shortSides">,
  quality: MeshQuality,
  isLinearInp: boolean,
): string[] {
  const { slivers, triangles, elements, minSide } = quality;
  const warnings: string[] = [];
  if (slivers > MANY.slivers * elements) {
    const remedy = "Give a smaller elementSize, or use pipeline with a maxSize that takes the small features off";
    warnings.push(`${slivers} elements have a corner under 15°. ${remedy}.`);
  }
  if (isLinearInp && triangles > MANY.triangles * elements) {
    warnings.push("Most elements are first-order triangles, which CalculiX makes far too stiff. Give order=2.");
  }
  if (closedHoles) {
    warnings.push(`The mesh has closed ${counted(closedHoles, "hole")}, smaller than its elements.`);
  }
  if (shortSides.length) {
    const place = shortSides[0].map((each) => each.toFixed(1)).join(", ");
    const found = `${counted(shortSides.length, "side")} under minElementSize, down to ${
      minSide.toPrecision(2)
    } mm at (${place})`;
    warnings.push(`The part is too narrow in places, which leaves ${found}. Defeature it, or give a smaller one.`);
  }
  return warnings;
}

export function placeMeshed(meshed: Meshed, copy: Copy): Meshed {
  const { found, shape, model, solid } = meshed;
  return {
    ...meshed,
    solid: { ...solid, centre: movePoint(copy.motion, solid.centre) },
    found: placeFigures(found, copy),
    shape: shape && placeShape(shape, copy),
    model: model && moveModel(copy.motion, model, copy.name),
  };
}

/** The mass of all the bodies' results over that of their solids. */
export function massRatioOf(bodies: readonly Meshed[]): number {
  return sum(bodies, ({ found, solid }) => found.massRatio * solid.volume) / sum(bodies, ({ solid }) => solid.volume);
}
