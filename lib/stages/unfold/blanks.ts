/** Flats as files and report entries, for `unfold` and `build`. */
import type { BodyName } from "../../assembly/parts.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { type Allowances, type BendEntry, fallbacksOf } from "../../sheet/allowances.ts";
import type { Sheet, Side } from "../../sheet/sheet.ts";
import { lengthIn, shortFigure } from "../../unfold/drawing.ts";
import { figuresOf, type Flat, type FlatBend } from "../../unfold/flat.ts";
import { counted } from "../bodies.ts";
import type { ShopUnit } from "../inches.ts";

export interface FlatBendEntry extends Omit<BendEntry, "faces">, Pick<FlatBend, "direction" | "length"> {
  /** The ends of each piece of its line. */
  readonly lines: readonly (readonly [Vec2, Vec2])[];
}

/** A part that has a flat. */
export interface Blank {
  readonly name: string;
  readonly quantity: number;
  readonly gauge: string | null;
  readonly sheet: Sheet;
  readonly flat: Flat;
  readonly bends: readonly FlatBendEntry[];
}

const LONGEST_STEM = 80;

export function bendsOf(allowances: Allowances, flat: Flat): FlatBendEntry[] {
  return allowances.bends.map(({ faces: _, ...entry }, i) => {
    const { direction, length, lines } = flat.bends[i];
    return { ...entry, direction, length, lines: lines.map(({ from, to }) => [from, to] as const) };
  });
}

/** Gives each body in turn the name of its files in an archive, without the ending. */
export function stemMaker(): (body: BodyName) => string {
  const taken = new Set<string>();
  return ({ name, index }) => {
    // No name may leave the archive's folder, be a device's on Windows, or differ from another only in case.
    let stem = [...name.replace(/[^\p{L}\p{N} ()+,_.-]/gu, "_").replace(/^[ .-]+|[ .]+$/g, "")].slice(0, LONGEST_STEM)
      .join("");
    if (/^(con|prn|aux|nul|com\d|lpt\d|)(\.|$)/i.test(stem)) stem = `body${index}${stem && "-"}${stem}`;
    while (taken.has(stem.toLowerCase())) stem += `-${index}`;
    taken.add(stem.toLowerCase());
    return stem;
  };
}

export function captionOf({ name, quantity, gauge, flat, bends }: Blank, side: Side, unit: ShopUnit): string[] {
  const { size, cutLength, pierces } = figuresOf(flat);
  const factors = new Set(bends.map(({ kFactor }) => shortFigure(kFactor, 3)));
  const rules = new Set(
    bends.map(({ table }) => table ? `table ${table.name}` : factors.size > 1 ? "K by bend" : `K ${[...factors]}`),
  );
  const stock = `${lengthIn(unit, flat.thickness, unit === "mm" ? 3 : 2)} ${unit} thick${gauge ? ` (${gauge})` : ""}`;
  return [
    name,
    ...flat.errors.map((error) => `DO NOT CUT: ${error}.`),
    ...fallbacksOf(bends),
    `Quantity ${quantity}, ${stock}, ${size.map((length) => lengthIn(unit, length)).join(" x ")} ${unit}, ` +
    `${lengthIn(unit, cutLength, 0)} ${unit} of cut, ${counted(pierces, "pierce")}`,
    ...bends.length
      ? [
        `${counted(bends.length, "bend")}, ${
          [...rules].join(", ")
        }. The ${side} skin faces you, and UP is towards you.`,
      ]
      : [],
  ];
}
