import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { sum } from "../collections.ts";
import { Bvh } from "../geometry/bvh.ts";
import { SAME } from "../geometry/tolerance.ts";
import { dot, ZERO } from "../geometry/vec.ts";
import type { Specimen, Spot } from "./specimen.ts";

const SAMPLES_PER_FACE = 5;

/** For each solid, the faces of the surface that lie in it, or failing any, nearest to it. */
export function shareOut(solids: readonly Brep[], specimen: Specimen): number[][] {
  if (solids.length === 1) return [[...specimen.faces]];
  const bodies = solids.map((brep) => new Shape(brep));
  const boxes = new Bvh(
    new Float64Array(bodies.flatMap((body) => body.faces.length ? body.bounds() : [ZERO, ZERO]).flat()),
  );
  const shares = solids.map((): number[] => []);
  for (const face of specimen.faces) {
    shares[nearestBody(bodies, boxes, specimen.samples(face, SAMPLES_PER_FACE))].push(face);
  }
  return shares;
}

/** The first of those that the spots lie least outside. None whose box is farther than that from one spot can be it. */
function nearestBody(bodies: readonly Shape[], boxes: Bvh, spots: readonly Spot[]): number {
  let nearest = 0;
  let least = Infinity;
  if (!spots.length) return nearest;
  boxes.fromPoint(spots[0].point, Infinity, (body) => {
    const outside = sum(spots, (spot) => distanceOutside(bodies[body], spot));
    if (outside < least || outside === least && body < nearest) [nearest, least] = [body, outside];
    return least + SAME;
  });
  return nearest;
}

function distanceOutside(body: Shape, { point, normal }: Spot): number {
  const exit = body.tree.cast(point, normal, Infinity);
  return exit && dot(exit.normal, normal) > 0 ? 0 : body.tree.nearest(point)?.distance ?? Infinity;
}
