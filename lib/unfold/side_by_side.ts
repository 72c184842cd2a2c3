/** Several flats as solids in one file. */
import { moveBrep } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { type Colour, type GlbLayer, STEEL } from "../formats/meshes/write_glb.ts";
import { translation } from "../geometry/transform.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { Sheet } from "../sheet/sheet.ts";
import type { Flat, FlatBend } from "./flat.ts";
import { flatSolid } from "./solid.ts";

export interface NamedFlat {
  readonly name: string;
  readonly sheet?: Sheet;
  readonly flat: Flat;
}

/** In millimetres, between the flats. */
const SPACING = 20;

/** The flats as solids, side by side, each with its distance from the first. */
export function laidOut(blanks: readonly NamedFlat[]): { solid: Brep; flat: Flat; shift: number }[] {
  let reached = 0;
  return blanks.map(({ sheet, flat, name }) => {
    const shift = reached;
    reached += flat.size[1] + SPACING;
    return { solid: moveBrep(translation([0, shift, 0]), flatSolid(sheet, flat, name)), flat, shift };
  });
}

const BEND_COLOURS: Record<FlatBend["direction"], Colour> = { up: [0.02, 0.35, 0.05, 1], down: [0.7, 0.02, 0.03, 1] };

export function flatLayers(blanks: readonly NamedFlat[]): GlbLayer[] {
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
