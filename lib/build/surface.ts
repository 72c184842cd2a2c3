/** A tree's midsurface: the same plates as its solid, at one depth, with every cut already in their sketches. */
import { Shape } from "../brep/shape.ts";
import type { Midsurface, Workpiece } from "../midsurface/midsurface.ts";
import { checkMidsurface } from "../midsurface/offset/check.ts";
import { gauge } from "../sheet/recognise.ts";
import { facesOf, type Sheet, SIDES } from "../sheet/sheet.ts";
import type { Built } from "./build.ts";
import { layerOf } from "./thicken.ts";

/** `offset` is a share of the thickness from the tree's bottom skin. */
export function surfaceAt(
  { tiles, shape: solid, origins, model: { thickness } }: Built,
  sheet: Sheet,
  offset: number,
): Midsurface {
  const made = layerOf(tiles, offset * thickness, solid.brep.bodies[0].name);
  const shape = new Shape(made.brep, solid.sag);
  const byTile = Map.groupBy(solid.faces, (face) => origins[face].tile);
  const patches = made.origins.map(({ tile }) => {
    const [bottom, top] = SIDES.map((side) => byTile.get(tile)!.filter((face) => origins[face].skin === side));
    return { faces: { bottom, top }, thickness };
  });
  return { shape, patches, failures: checkMidsurface(sheet, shape, patches.map(facesOf), offset) };
}

export function workpieceOfTree(built: Built, sheet: Sheet): Workpiece {
  const { shape } = built;
  return { shape, sheet, gauged: () => gauge(shape.brep), layerAt: (offset) => surfaceAt(built, sheet, offset) };
}
