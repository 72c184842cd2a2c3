import { rising, unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { loadCompiler } from "./formula.ts";
import { bilinear, locate, type Witness } from "./interpolate.ts";
import { type BendShape, DEFAULT_K, toAllowance } from "./mathematics.ts";
import { compileProgram, type Program } from "./program.ts";
import { byStock } from "./stock.ts";
import { type Block, figure, type Table, type TableLimits } from "./table.ts";
import { convert } from "./units.ts";
import type { CellUsed, Working } from "./working.ts";

export interface LookupOptions {
  readonly dieWidth?: number;
  readonly defaultK?: number;
  readonly limits?: TableLimits;
  /** Refuse a bend in place of falling back to a K. */
  readonly strict?: boolean;
}

/** The allowance of a bend, in the table's unit. It fills in `working` if given one. */
export type Lookup = (bend: BendShape, working?: Working) => number;

/** The value of a table's own cells for a bend, or undefined outside them. */
type Reader = (bend: BendShape, hold: boolean, cells?: CellUsed[]) => number | undefined;

function witnessOf({ by }: Table, cells: CellUsed[] | undefined, share: number): Witness | undefined {
  return cells && ((block, row, column, { at, value, filled }, weight) => {
    const [down, across] = [block.rows[row], block.radii[column]];
    const place = by === "ratio"
      ? { ratio: across }
      : by === "angle"
      ? { thickness: down, radius: across, angle: block.at }
      : { thickness: block.at, radius: across, angle: down };
    cells.push({ cell: at, ...place, value, weight: weight * share, ...filled && { filled } });
  });
}

function readByRatio(table: Table): Reader {
  const [block] = table.blocks;
  return (bend, _, cells) => {
    const column = locate(block.radii, bend.radius / bend.thickness, Infinity);
    return toAllowance(table.type, bilinear(block, { index: 0, weight: 0 }, column, witnessOf(table, cells, 1))!, bend);
  };
}

function readByAngle(table: Table): Reader {
  const { blocks, type } = table;
  const angles = blocks.map(({ at }) => at);
  const isFactor = type === "k-factor" || type === "y-factor";
  return (bend, hold, cells) => {
    const { index, weight } = locate(angles, bend.angle, Infinity)!;
    const { thickness, radius } = bend;
    const reach = hold ? Infinity : 0;
    let total = 0;
    for (let k = 0; k < (weight ? 2 : 1); k++) {
      const block = blocks[index + k];
      const share = k ? weight : 1 - weight;
      const value = bilinear(
        block,
        locate(block.rows, thickness, reach),
        locate(block.radii, radius, reach),
        witnessOf(table, cells, share),
      );
      if (value === undefined) return undefined;
      total += share * (isFactor ? value : toAllowance(type, value, { thickness, radius, angle: block.at }));
    }
    return isFactor ? toAllowance(type, total, bend) : weight ? total : total * bend.angle / angles[index];
  };
}

/** Of each thickness, the block for the die if there is one, and otherwise the first. */
export function blocksForDie({ blocks }: Table, dieWidth?: number): Block[] {
  const fits = (block: Block): boolean =>
    dieWidth !== undefined && Math.abs((block.dieWidth ?? NaN) - dieWidth) <= 1e-6 * dieWidth;
  return [...Map.groupBy(blocks, ({ at }) => at).values()].map((own) => own.find(fits) ?? own[0]);
}

function readByThickness(table: Table, dieWidth?: number): Reader {
  const { type, tolerances } = table;
  const blocks = blocksForDie(table, dieWidth);
  const thicknesses = blocks.map(({ at }) => at);
  return (bend, _, cells) => {
    const place = locate(thicknesses, bend.thickness, tolerances?.thickness);
    if (!place) return undefined;
    const { index, weight } = tolerances ? { index: place.index + Math.round(place.weight), weight: 0 } : place;
    if (tolerances && Math.abs(thicknesses[index] - bend.thickness) > tolerances.thickness + 1e-9 * bend.thickness) {
      return undefined;
    }
    const angle = table.dialect === "bricscad" && blocks[index].rows.length === 1 ? blocks[index].rows[0] : bend.angle;
    let total = 0;
    for (let k = 0; k < (weight ? 2 : 1); k++) {
      const block = blocks[index + k];
      const share = k ? weight : 1 - weight;
      const value = bilinear(
        block,
        locate(block.rows, angle, tolerances?.angle),
        locate(block.radii, bend.radius, tolerances?.radius),
        witnessOf(table, cells, share),
      );
      if (value === undefined) return undefined;
      total += share * value;
    }
    return toAllowance(type, total, { thickness: bend.thickness, radius: bend.radius, angle }) * bend.angle / angle;
  };
}

/** A table's axes, each rising: thicknesses, radii and angles. */
export function axesOf(table: Table): Record<"thicknesses" | "radii" | "angles", number[]> {
  const { by, blocks, variants } = table;
  if (variants) {
    const all = (axis: "thicknesses" | "radii" | "angles"): number[] =>
      rising(
        variants.flatMap((each) =>
          axesOf(each)[axis].map((x) => axis === "angles" ? x : figure(convert(x, each.unit, table.unit)))
        ),
      );
    return { thicknesses: all("thicknesses"), radii: all("radii"), angles: all("angles") };
  }
  const heads = rising(blocks.map(({ at }) => at));
  const rows = rising(blocks.flatMap((block) => block.rows));
  const radii = rising(blocks.flatMap((block) => block.radii));
  return by === "ratio"
    ? { thicknesses: [], radii: [], angles: [] }
    : { thicknesses: by === "angle" ? rows : heads, radii, angles: by === "angle" ? heads : rows };
}

/** Says that a bend is outside a table, and what the table covers. */
function outsideText(table: Table, { thickness, radius, angle }: BendShape): string {
  const { thicknesses, radii, angles } = axesOf(table);
  const shown = (x: number): number => figure(x, 6);
  const stretch = (axis: readonly number[]): string => unique([axis[0], axis[axis.length - 1]].map(shown)).join(" to ");
  const covered = !radii.length
    ? ""
    : `, which has T ${table.tolerances ? thicknesses.slice(0, 20).map(shown).join(", ") : stretch(thicknesses)}${
      table.tool === "noRadius" ? "" : ` and R ${stretch(radii)}`
    }` +
      (table.by === "thickness" ? ` at ${stretch(angles)}°` : "");
  return `T ${shown(thickness)}, R ${shown(radius)} ${table.unit} at ${
    shown(angle)
  }° is outside the table's values${covered}`;
}

export async function compileLookup(
  table: Table,
  { dieWidth, defaultK = DEFAULT_K, limits, strict }: LookupOptions = {},
): Promise<Lookup> {
  const compile = table.program || table.conversion ? await loadCompiler(limits) : undefined;
  const program = table.program && compileProgram(table.program, ["T", "R", "ANGLE"], compile!);
  const conversion = table.conversion && compileProgram(table.conversion, ["T", "R", "ANGLE", "A"], compile!);
  const read: Reader = !table.blocks.length || table.tool === "noRadius"
    ? () => undefined
    : table.by === "ratio"
    ? readByRatio(table)
    : table.by === "angle"
    ? readByAngle(table)
    : readByThickness(table, dieWidth);

  const run = (steps: Program | undefined, bend: BendShape, value: number, working?: Working): number | undefined => {
    if (!steps) return undefined;
    const scope = new Map<string, number>().set("T", bend.thickness).set("R", bend.radius).set("ANGLE", bend.angle).set(
      "A",
      value,
    );
    const last = steps(scope);
    if (last && working) {
      working.formula = `${last.at}: ${"formula" in last ? `L = ${last.formula}` : `IF ${last.condition}`}`;
    }
    return scope.get("L");
  };
  return (bend, working) => {
    const value = read(bend, false, working?.cells);
    if (working) working.method = "table";
    if (value !== undefined) return run(conversion, bend, value, working) ?? value;

    if (working) Object.assign(working, { method: "formula", cells: [] });
    const computed = run(program, bend, NaN, working);
    const { outside } = table;
    if (computed !== undefined) return computed;
    const ofStock = outside === "default" || table.tool === "noRadius" ? byStock(table, bend, working) : undefined;
    if (ofStock !== undefined) return ofStock;
    const held = outside === "hold" ? read(bend, true, working?.cells) : undefined;
    if (outside === "refuse" || ((outside === "hold" || strict) && held === undefined)) {
      throw new Refusal("outsideTable", `${outsideText(table, bend)}. Extend the table, or give this bend a kFactor.`);
    }
    const k = typeof outside === "number" ? outside : defaultK;
    if (working) working.method = held === undefined ? "fallback" : "hold";
    working?.warnings.push(
      `${outsideText(table, bend)}, so ${
        held === undefined ? `K ${figure(k, 5)} was used` : "the nearest value was used"
      }.`,
    );
    return held ?? toAllowance("k-factor", k, bend);
  };
}
