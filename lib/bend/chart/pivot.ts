/** From measured bends to tables: one for each material, and for each die where a thickness has several. */
import { sum, unique } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { type Entry, fillBlanks, makeBlock, sortBlocks } from "../block.ts";
import { fromAllowance, toAllowance, type ValueType } from "../mathematics.ts";
import { ambiguous, type Block, broken, figure, type Stock, type Table, type TableLimits } from "../table.ts";
import { convert, type Unit } from "../units.ts";
import type { Names } from "./measure.ts";
import { bendOf, type Settled } from "./settle.ts";
import { folded, MATERIALS } from "./vocabulary.ts";

/** What a sheet says of all its values. */
export type Traits = Pick<Table, "dialect" | "unit" | "outside" | "program">;

export interface Charted extends Settled {
  readonly traits: Traits;
  /** The name of its sheet, in a workbook that has several. */
  readonly sheet?: string;
}

const LEVELS = ["stated", "column", "sheet", "title"] as const;
const UNNAMED = "unnamed";
/** Two entries for one bend agree if they are within this share, as the same value in millimetres and inches is. */
const ROUNDING = 1e-9;

/** A name without what people vary in typing it. */
export function nameKey(name: string): string {
  return name.normalize("NFKC").replace(/[\s\p{Cc}]+/gu, " ").trim().replace(/[.:]$/, "").toLowerCase();
}

/**
 * Which of the words over a value name its material. Those with a known material among them do, as far as they tell
 * bends apart. Failing those, any words do that tell all the bends apart, for an unknown name must never mix two metals.
 */
export function namingLevels(all: readonly Names[]): (keyof Names)[] {
  const textsAt = (level: keyof Names): string[] => unique(all.map((names) => names[level]?.text ?? ""));
  const isKnown = (level: keyof Names): boolean =>
    textsAt(level).some((text) => level === "stated" ? text : MATERIALS.test(folded(text)));
  const countOf = (levels: readonly (keyof Names)[]): number =>
    new Set(all.map((names) => levels.map((level) => nameKey(names[level]?.text ?? "")).join("\n"))).size;
  const known = LEVELS.filter(isKnown);
  const others = LEVELS.filter((level) =>
    !known.includes(level) && (level === "column" || !known.length && !textsAt(level).includes(""))
  );
  const chosen: (keyof Names)[] = [];
  for (const level of [...known, ...others]) {
    if (level === known[0] || countOf([...chosen, level]) > countOf(chosen)) chosen.push(level);
  }
  return chosen;
}

export function materialOf(names: Names, levels: readonly (keyof Names)[]): string | undefined {
  return levels.length ? levels.flatMap((level) => names[level]?.text ?? []).join(" / ") || UNNAMED : undefined;
}

export function pivot(bends: readonly Charted[], material: string | undefined, limits: TableLimits): Table[] {
  const { unit } = bends[0].traits;
  const alike = bends.map((bend) => inUnit(bend, unit));
  const hasChoice = Map.groupBy(alike, ({ thickness }) => thickness.value).values()
    .some((own) => own.some(({ die }) => die !== undefined && own.some((other) => (other.die ?? die) !== die)));
  return [...Map.groupBy(alike, ({ die }) => hasChoice ? die : undefined).values()].map((own) =>
    tableOf(own, material, limits)
  );
}

function inUnit(bend: Charted, unit: Unit): Charted {
  const from = bend.traits.unit;
  if (from === unit) return bend;
  const length = (value: number): number => figure(convert(value, from, unit), 14);
  const entry = ({ value, at }: Entry): Entry => ({ value: length(value), at });
  return {
    ...bend,
    thickness: entry(bend.thickness),
    radius: bend.radius && entry(bend.radius),
    die: bend.die && length(bend.die),
    cell: bend.type.endsWith("factor") ? bend.cell : entry(bend.cell),
  };
}

function tableOf(bends: readonly Charted[], material: string | undefined, limits: TableLimits): Table {
  const type = (["allowance", "deduction", "k-factor", "y-factor"] as const).find((each) =>
    bends.some((bend) => bend.type === each)
  )!;
  const noRadius = bends.find(({ radius }) => !radius);
  if (noRadius && bends.some(({ radius }) => radius)) {
    throw broken(noRadius.cell.at, "this value has no radius, though others have");
  }
  const byAngle = [...Map.groupBy(bends, ({ angle }) => angle.value).values()].filter(([{ angle }]) =>
    angle.value !== 0 || bends.length === 1
  );
  const countOf = (own: readonly Charted[], axis: "thickness" | "radius"): number =>
    new Set(own.map((bend) => bendOf(bend)[axis])).size;
  if (sum(byAngle, (own) => countOf(own, "thickness") * countOf(own, "radius")) > limits.maxTableCells) {
    throw new Refusal("tooLarge", `As grids, the list has over ${limits.maxTableCells} cells.`);
  }
  const measured = byAngle.filter((own) => own.some(({ cell }) => !Number.isNaN(cell.value)));
  if (!measured.length) throw broken(bends[0].cell.at, "no values follow");
  const hasOneTool = measured.every((own) =>
    Map.groupBy(own, ({ thickness }) => thickness.value).values().every((row) => countOf(row, "radius") === 1)
  );
  const dies = unique(bends.map(({ die }) => die));
  return {
    ...bends[0].traits,
    type,
    by: "angle",
    blocks: sortBlocks(measured.map((own) => blockOf(own, type)), "angle"),
    materials: material === undefined ? [] : [material],
    ...dies.length === 1 && dies[0] !== undefined && { dieWidth: dies[0] },
    stocks: stocksOf(bends),
    ...hasOneTool && { tool: noRadius ? "noRadius" as const : "oneRadius" as const },
  };
}

function stocksOf(bends: readonly Charted[]): Stock[] {
  return [...Map.groupBy(bends, ({ thickness }) => thickness.value)].sort(([a], [b]) => a - b).map(
    ([thickness, own]) => {
      const gauge = own.find((bend) => bend.gauge)?.gauge;
      const dieWidth = own.find((bend) => bend.die)?.die;
      return { thickness, ...gauge && { gauge }, ...dieWidth && { dieWidth } };
    },
  );
}

/** The grid of one angle. A blank between values is filled, but not one that says that there is no such bend. */
function blockOf(bends: readonly Charted[], type: ValueType): Block {
  const keyOf = (thickness: number, radius: number): string => `${thickness} ${radius}`;
  const cells = new Map<string, Entry & { sheet?: string }>();
  for (const bend of bends) {
    const shape = bendOf(bend);
    const value = bend.type === type
      ? bend.cell.value
      : figure(fromAllowance(type, toAllowance(bend.type, bend.cell.value, shape), shape));
    const key = keyOf(shape.thickness, shape.radius);
    const earlier = cells.get(key);
    const { at } = bend.cell;
    if (earlier && Math.abs(earlier.value - value) > ROUNDING * Math.abs(value)) {
      const cause = `it gives ${value} for the bend that ${earlier.at} gives ${earlier.value} for`;
      throw earlier.sheet === bend.sheet
        ? broken(at, `${cause}; if they are for different materials or dies, give each a column or a heading`)
        : ambiguous(at, cause, "sheet", [earlier.sheet!, bend.sheet!]);
    }
    if (!earlier || Number.isNaN(earlier.value)) cells.set(key, { value, at, sheet: bend.sheet });
  }
  const axisOf = (
    pick: (bend: Charted) => Entry,
  ): Entry[] => [...new Map(bends.map(pick).map((entry) => [entry.value, entry])).values()];
  const thicknesses = axisOf(({ thickness }) => thickness);
  const radii = axisOf(({ thickness, radius = thickness }) => radius);
  const measuredAt = (thickness: Entry, radius: Entry): Entry | null => {
    const { value = NaN, at = "" } = cells.get(keyOf(thickness.value, radius.value)) ?? {};
    return Number.isNaN(value) ? null : { value, at };
  };
  const block = fillBlanks(
    makeBlock(
      bends[0].angle,
      "thickness",
      thicknesses,
      radii,
      thicknesses.map((t) => radii.map((r) => measuredAt(t, r))),
    ),
  );
  const isBarred = (i: number, j: number): boolean =>
    Number.isNaN(cells.get(keyOf(block.rows[i], block.radii[j]))?.value ?? 0);
  return { ...block, cells: block.cells.map((row, i) => row.map((cell, j) => isBarred(i, j) ? null : cell)) };
}
