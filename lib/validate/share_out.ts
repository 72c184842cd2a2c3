import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { maxBy, sum } from "../collections.ts";
import { dot, type Vec3 } from "../geometry/vec.ts";

const SAMPLES_PER_FACE = 5;

/** For each solid, the faces of the surface that lie in it, or failing any, nearest to it. */
export function shareOut(solids: readonly Brep[], surface: Brep): number[][] {
  const shape = new Shape(surface);
  if (solids.length === 1) return [[...shape.faces]];
  const bodies = solids.map((brep) => new Shape(brep));
  const shares = solids.map((): number[] => []);
  const depthIn = (body: Shape, point: Vec3, normal: Vec3): number => {
    const exit = body.tree.cast(point, normal, Infinity);
    return exit && dot(exit.normal, normal) > 0 ? 0 : -(body.tree.nearest(point)?.distance ?? Infinity);
  };
  for (const face of shape.faces) {
    const samples = shape.samples(face, SAMPLES_PER_FACE);
    shares[maxBy(bodies.keys(), (i) => sum(samples, ({ point, normal }) => depthIn(bodies[i], point, normal)))!].push(
      face,
    );
  }
  return shares;
}
