import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { maxBy, sum } from "../collections.ts";
import { dot } from "../geometry/vec.ts";
import type { Specimen, Spot } from "./specimen.ts";

const SAMPLES_PER_FACE = 5;

/** For each solid, the faces of the surface that lie in it, or failing any, nearest to it. */
export function shareOut(solids: readonly Brep[], specimen: Specimen): number[][] {
  if (solids.length === 1) return [[...specimen.faces]];
  const bodies = solids.map((brep) => new Shape(brep));
  const shares = solids.map((): number[] => []);
  for (const face of specimen.faces) {
    const spots = specimen.samples(face, SAMPLES_PER_FACE);
    shares[maxBy(bodies.keys(), (i) => -sum(spots, (spot) => distanceOutside(bodies[i], spot)))!].push(face);
  }
  return shares;
}

function distanceOutside(body: Shape, { point, normal }: Spot): number {
  const exit = body.tree.cast(point, normal, Infinity);
  return exit && dot(exit.normal, normal) > 0 ? 0 : body.tree.nearest(point)?.distance ?? Infinity;
}
