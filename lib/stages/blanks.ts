/** Flats as files and report entries, for `unfold` and `build`. */
import { moveBrep } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { type Colour, type Layer, STEEL } from "../formats/meshes/write_glb.ts";
import { translation } from "../geometry/transform.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import type { Sheet, Side } from "../sheet/sheet.ts";
import { lengthIn, shortFigure } from "../unfold/drawing.ts";
import type { Flat, FlatBend } from "../unfold/flat.ts";
import { flatSolid } from "../unfold/solid.ts";
import { type BodyName, counted } from "./bodies.ts";
import type { ShopUnit } from "./inches.ts";
import { type Allowances, type BendEntry, fallbacksOf } from "./neutral.ts";
import { figuresOf } from "./parts.ts";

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

/** In millimetres, between the flats of one file. */
const SPACING = 20;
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

/** The flats as solids, side by side, each with its distance from the first. */
export function laidOut(blanks: readonly Blank[]): { solid: Brep; flat: Flat; shift: number }[] {
  let reached = 0;
  return blanks.map(({ sheet, flat, name }) => {
    const shift = reached;
    reached += flat.size[1] + SPACING;
    return { solid: moveBrep(translation([0, shift, 0]), flatSolid(sheet, flat, name)), flat, shift };
  });
}

const BEND_COLOURS: Record<FlatBend["direction"], Colour> = { up: [0.02, 0.35, 0.05, 1], down: [0.7, 0.02, 0.03, 1] };

export function flatLayers(blanks: readonly Blank[]): Layer[] {
  return laidOut(blanks).flatMap(({ solid, flat, shift }) => [
    { name: solid.bodies[0].name, colour: STEEL, shape: new Shape(solid) },
    ...[...Map.groupBy(flat.bends, ({ direction }) => direction)].map(([direction, bends]) => ({
      name: `bend ${direction}`,
      colour: BEND_COLOURS[direction],
      lines: bends.flatMap(({ lines }) => lines).flatMap(({ from, to }) => [from, to])
        .map(([x, y]): Vec3 => [x, y + shift, flat.thickness]),
    })),
  ]);
}
