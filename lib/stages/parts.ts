/** The distinct parts of a file, each recognised and unfolded once, for `inspect` and `unfold`. */
import { z } from "zod";
import { toCsv } from "../bend/export/csv.ts";
import { UNITS } from "../bend/units.ts";
import { compose, inverse } from "../geometry/transform.ts";
import { findCopies, type Placement } from "../brep/copies.ts";
import { flatOf } from "../build/flat.ts";
import { sum, unique } from "../collections.ts";
import { pathArea, pathLength } from "../geometry/paths/path.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { type BodyClass, classify, type Survey } from "../inspect/survey.ts";
import type { Linear } from "../inspect/linear.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { recogniseGauged } from "../sheet/recognise.ts";
import { shortFigure } from "../unfold/drawing.ts";
import { type Flat, type FormMode, LOFT_MODES, MOST_SAMPLES, type UnfoldRule } from "../unfold/flat.ts";
import { unfold } from "../unfold/unfold.ts";
import { roughly } from "../words.ts";
import type { PartRules } from "./bend_rule.ts";
import type { Body, BodyEntry } from "./bodies.ts";
import { saidIn, type ShopUnit } from "./inches.ts";
import { type Allowances, allowancesOf, fallbacksOf } from "./neutral.ts";
import { choiceOption, lengthOption, numberOption } from "./options.ts";
import type { Context } from "./stage.ts";
import type { PartBody, TreePart } from "./trees.ts";

export const loftOptions = {
  loftUnfoldMode: choiceOption(LOFT_MODES).default("triangulation")
    .describe(`How a bend that is no cylinder or cone is laid flat: ${LOFT_MODES.join(", ")} (default triangulation).`),
  samples: numberOption(
    `a whole number from 1 to ${MOST_SAMPLES}`,
    (count) => Number.isInteger(count) && count >= 1 && count <= MOST_SAMPLES,
  )
    .optional().describe("The strips that such a bend is divided into (default: enough for rims within 0.002 mm)."),
} satisfies z.ZodRawShape;

export const thicknessOption = lengthOption("a length above 0", (length) => length > 0).optional()
  .describe("The stock's thickness, where a part could be read in two ways (default: measured).");

/** What both stages find in one solid. */
export interface Study extends Survey {
  readonly class: BodyClass;
  readonly linear: Linear | null;
  /** Or why there is none. */
  readonly flat: Flat | Refusal;
  /** These two are there for a sheet. */
  readonly allowances?: Allowances;
  readonly rule?: UnfoldRule;
}

type Modes = Pick<UnfoldRule, "side"> & Partial<Omit<UnfoldRule, "widthOf">>;

function unfoldRule({ bends }: Allowances, modes: Modes): UnfoldRule {
  const { formMode = "contour", loftMode = "triangulation", bendLineExtent = 0 } = modes;
  const byId = new Map(bends.map((bend) => [bend.id, bend]));
  return { ...modes, formMode, loftMode, bendLineExtent, widthOf: ({ id }) => byId.get(id)! };
}

/** That a stocky part was read as a plate, and in which other ways it could be. */
export function readingWarnings({ thickness, stocky, stated }: Survey): string[] {
  if (!stocky || stated) return [];
  const others = stocky.others.map((other) => `${roughly(other)} mm`).join(" or ");
  const choice = others && ` It could also be cut from ${others}, and the option thickness chooses.`;
  return [`It is stocky for a sheet, and was read as a plate ${roughly(thickness!)} mm thick.${choice}`];
}

export function study(found: Survey, rules: PartRules, modes: Modes): Study {
  const { sheet } = found;
  if (sheet instanceof Refusal) return { ...found, ...classify(found), flat: sheet };
  const allowances = allowancesOf(sheet, rules);
  const rule = unfoldRule(allowances, modes);
  const flat = orRefusal(() => unfold(sheet, rule));
  // A moulding passes for a sheet with pads and contacts, until it has to lie flat.
  const asSolid = flat instanceof Refusal && flat.code === "notDevelopable" && orRefusal(() => recogniseGauged(found));
  if (asSolid instanceof Refusal) return study({ ...found, sheet: asSolid, stocky: undefined }, rules, modes);
  return { ...found, ...classify(found, flat instanceof Refusal ? flat : undefined), flat, allowances, rule };
}

/** The same of a part that has a tree. Modes that are not given follow its parameters. */
export function studyTree(part: TreePart, modes: Modes): Study {
  const { built, rules, values } = part;
  const sheet = orRefusal(part.sheet);
  const found = { shape: built.shape, probes: [], thickness: built.model.thickness, sheet, linear: null };
  if (sheet instanceof Refusal) return { ...found, class: "poorSheet", flat: sheet };
  const { formMode = values.formUnfoldMode.value as FormMode, bendLineExtent = values.bendLineExtent.value as number } =
    modes;
  const allowances = allowancesOf(sheet, rules);
  const rule = unfoldRule(allowances, { ...modes, formMode, bendLineExtent });
  const flat = orRefusal(() => flatOf(built, sheet, rule));
  return { ...found, class: flat instanceof Refusal ? "poorSheet" : "sheet", flat, allowances, rule };
}

export interface Part<Result> {
  /** The first is the one that was studied. */
  readonly copies: readonly (Body & Placement)[];
  readonly result: Result | Refusal;
}

/** Does `work` on the first of each set of identical bodies of one material. */
export async function eachPart<Result>(
  bodies: readonly PartBody[],
  materialOf: (body: PartBody) => string | undefined,
  context: Context,
  work: (body: PartBody) => Result | Promise<Result>,
): Promise<Part<Result>[]> {
  const placed = findCopies(bodies.map(({ brep }) => brep)).map((placement, i) => ({ ...bodies[i], ...placement }));
  const alike = Map.groupBy(placed, (copy) => `${copy.original} ${materialOf(copy)?.toLowerCase()}`);
  const groups = [...alike.values()].map(fromFirst);
  const parts: Part<Result>[] = [];
  for (const copies of groups) {
    context.progress(
      groups.length > 1 ? `working on part ${parts.length + 1} of ${groups.length}` : "working on the solid",
    );
    const result = await Promise.try(work, copies[0]).catch((error) => {
      if (error instanceof Refusal) return error;
      throw error;
    });
    parts.push({ copies, result });
  }
  return parts;
}

/** The copies, each placed from the first of them. That need not be the body that they were matched with. */
function fromFirst<Copy extends Placement>(copies: readonly Copy[]): Copy[] {
  const [first] = copies;
  const back = inverse(first.motion);
  return copies.map((copy) => {
    const faces: number[] = [];
    first.faces.forEach((face, original) => faces[face] = copy.faces[original]);
    return { ...copy, motion: compose(copy.motion, back), faces };
  });
}

/** Where a body stands among those that are the same part. */
export interface Sameness {
  /** The index of the first of them, or null for that one. */
  readonly sameAs: number | null;
  readonly quantity: number;
}

/** For each body in order, what `place` makes of its part's result. A refusal gets that body's faces. */
export function perBody<Result, Placed>(
  parts: readonly Part<Result>[],
  place: (result: Result, copy: Body & Placement, sameness: Sameness) => Placed | Refusal,
): (Placed | Refusal)[] {
  return parts.flatMap((part) => part.copies.map((copy) => ({ ...part, copy }))).sort((a, b) =>
    a.copy.index - b.copy.index
  )
    .map(({ copies, result, copy }) => {
      const sameness = { sameAs: copy === copies[0] ? null : copies[0].index, quantity: copies.length };
      const placed = result instanceof Refusal ? result : place(result, copy, sameness);
      return placed instanceof Refusal ? onCopy(placed, copy) : placed;
    });
}

/** A report's entries without those of copies, and with one for the bodies of a name that are left out. */
export function distinct<Found extends Sameness>(entries: readonly BodyEntry<Found>[]): BodyEntry<Found>[] {
  const keyOf = (entry: BodyEntry<Found>): string | number => entry.error ? entry.name : entry.sameAs ?? entry.index;
  return [...Map.groupBy(entries, keyOf).values()].map(([first]) => first);
}

export function onCopy({ data }: Refusal, { faces }: Placement): Refusal {
  return Refusal.from({ ...data, faces: data.faces?.map((face) => faces[face]) });
}

/** What a quote needs of a flat. */
export interface FlatFigures {
  /** Of its smallest enclosing rectangle, the longer side first. */
  readonly size: Vec2;
  readonly area: number;
  readonly cutLength: number;
  readonly pierces: number;
}

export function figuresOf({ size, outer, inner }: Flat): FlatFigures {
  const paths = [outer, ...inner].map(({ path }) => path);
  return { size, area: sum(paths, pathArea), cutLength: sum(paths, pathLength), pierces: paths.length };
}

/** A row for each part. `fileOf` names its cut file. */
export function partsList<Result extends Study>(
  parts: readonly Part<Result>[],
  unit: ShopUnit,
  fileOf?: (part: Part<Result>) => string | undefined,
): string {
  const head = [
    "name",
    "quantity",
    "class",
    "thickness",
    "flatLength",
    "flatWidth",
    "area",
    "cutLength",
    "pierces",
    "bends",
    "volume",
  ];
  return toCsv([
    [...head, "bodies", ...fileOf ? ["file"] : [], "note"],
    ...parts.map((part) => {
      const { copies, result } = part;
      const found = result instanceof Refusal ? undefined : result;
      const flat = found?.flat ?? result as Refusal;
      const { size = [], area, cutLength, pierces } = flat instanceof Refusal
        ? {} as Partial<FlatFigures>
        : figuresOf(flat);
      const digits = unit === "mm" ? 3 : 5;
      const figures: [value: number | null | undefined, power: number][] = [
        [found && thicknessOf(found), 1],
        [size[0], 1],
        [size[1], 1],
        [area, 2],
        [cutLength, 1],
        [pierces, 0],
        [found?.allowances?.bends.length, 0],
        [found?.shape.volume(), 3],
      ];
      const notes = flat instanceof Refusal
        ? [`${fileOf ? "Left out. " : ""}${flat.message}`]
        : [...fallbacksOf(found!.allowances!.bends), ...flat.warnings.map((warning) => saidIn(warning, unit))];
      return [
        unique(copies.map(({ name }) => name)).join(" / "),
        copies.length,
        found?.class ?? null,
        ...figures.map(([value, power]) =>
          typeof value === "number" ? shortFigure(value / UNITS[unit] ** power, digits) : null
        ),
        copies.map(({ index }) => index).join(" "),
        ...fileOf ? [fileOf(part) ?? null] : [],
        notes.join(" "),
      ];
    }),
  ]);
}

/** The thickness of a body that has walls. */
export function thicknessOf({ class: kind, linear, sheet, thickness }: Study): number | null {
  const hasWalls = kind === "linear"
    ? linear!.hollow || !(sheet instanceof Refusal) || sheet.code === "branched"
    : kind !== "solid";
  return hasWalls ? thickness ?? null : null;
}
