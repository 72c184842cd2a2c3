/** Flats as files and report entries, for `unfold` and `build`. */
import type { BodyName } from "../../assembly/parts.ts";
import { Shape } from "../../brep/shape.ts";
import { unique } from "../../collections.ts";
import type { Path } from "../../geometry/paths/path.ts";
import { degrees, type Vec2 } from "../../geometry/vec.ts";
import { type Allowances, type BendEntry, fallbacksOf } from "../../sheet/allowances.ts";
import type { Sheet, Side } from "../../sheet/sheet.ts";
import { lengthIn, shortFigure } from "../../unfold/drawing.ts";
import { type BendProcess, figuresOf, type Flat, type FlatBend, processOf } from "../../unfold/flat.ts";
import { type HoleNote, holeNotesOf } from "../../unfold/hole_notes.ts";
import { counted } from "../bodies.ts";
import type { ShopUnit } from "../inches.ts";

export interface FlatBendEntry extends Omit<BendEntry, "faces">, Pick<FlatBend, "direction" | "length"> {
  /** The ends of each piece of its line. */
  readonly lines: readonly (readonly [Vec2, Vec2])[];
  readonly process: BendProcess;
  /** For one that is `stepped`: each line of its fan, with the angle by which that is bent. */
  readonly brakeLines?: readonly { readonly angle: number; readonly lines: FlatBendEntry["lines"] }[];
}

/** A part that has a flat. */
export interface Blank {
  readonly name: string;
  readonly quantity: number;
  readonly gauge: string | null;
  readonly shape: Shape;
  /** A wrap template has none. */
  readonly sheet?: Sheet;
  readonly flat: Flat;
  readonly bends: readonly FlatBendEntry[];
}

const LONGEST_STEM = 80;

const endsOf = (lines: Path): FlatBendEntry["lines"] => lines.map(({ from, to }) => [from, to]);

export const holesOf = ({ sheet, flat }: Blank, side: Side): HoleNote[] => sheet ? holeNotesOf(sheet, flat, side) : [];

export function bendsOf(allowances: Allowances, flat: Flat): FlatBendEntry[] {
  return allowances.bends.map(({ faces: _, ...entry }, i) => {
    const { direction, length, lines, brakeLines } = flat.bends[i];
    return {
      ...entry,
      direction,
      length,
      lines: endsOf(lines),
      process: processOf(flat.bends[i], flat.thickness),
      brakeLines: brakeLines?.map((each) => ({ angle: degrees(each.angle), lines: endsOf(each.lines) })),
    };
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

export function ruleIn(bends: readonly FlatBendEntry[]): string {
  const factors = unique(bends.map(({ kFactor }) => shortFigure(kFactor, 3)));
  return unique(
    bends.map(({ table }) => table ? `table ${table.name}` : factors.length > 1 ? "K by bend" : `K ${factors}`),
  ).join(", ");
}

export function stockIn({ flat, gauge }: Blank, unit: ShopUnit, word = ""): string {
  return `${lengthIn(unit, flat.thickness, unit === "mm" ? 3 : 2)} ${unit}${word}${gauge ? ` (${gauge})` : ""}`;
}

export function captionOf(blank: Blank, side: Side, unit: ShopUnit): string[] {
  const { name, quantity, flat, bends } = blank;
  const { size, cutLength, pierces } = figuresOf(flat);
  const stock = stockIn(blank, unit, " thick");
  return [
    name,
    ...flat.errors.map((error) => `DO NOT CUT: ${error}.`),
    ...flat.isTemplate ? ["WRAP TEMPLATE for the outside of a tube. It is no blank."] : [],
    ...fallbacksOf(bends),
    `Quantity ${quantity}, ${stock}, ${size.map((length) => lengthIn(unit, length)).join(" x ")} ${unit}, ` +
    `${lengthIn(unit, cutLength, 0)} ${unit} of cut, ${counted(pierces, "pierce")}`,
    ...bends.length
      ? [
        `${counted(bends.length, "bend")}, ${ruleIn(bends)}. The ${side} skin faces you, and UP is towards you.`,
      ]
      : [],
  ];
}
