/** Exact faces that do not sew, as patches to repair. */
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { type Patches, requireTriangles } from "../formats/meshes/patches.ts";
import { extentOf, soupFrom } from "../geometry/triangle_mesh.ts";
import { distance } from "../geometry/vec.ts";

/** Shares of the tolerance, and of the model's size, within which facets follow exact faces. */
const SAG_OF_TOLERANCE = 0.25;
const SAG_OF_SIZE = 5e-5;

export function facetsToRepair(brep: Brep, tolerance: number | undefined, maxTriangles: number): Patches {
  const size = distance(...extentOf(brep.vertices.flat()));
  const sag = Math.max((tolerance ?? 0) * SAG_OF_TOLERANCE, size * SAG_OF_SIZE / (tolerance ? 10 : 1));
  const facets = new Shape(brep, sag || Infinity).facets();
  requireTriangles(facets.length, maxTriangles);
  return { ...soupFrom(facets), groups: Int32Array.from(facets, ({ owner }) => owner) };
}
