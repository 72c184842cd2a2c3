import type { Sample, Shape } from "../brep/shape.ts";
import { commonest } from "../collections.ts";
import { levelOf, pierce } from "../geometry/meet.ts";
import { GAUGE_SHARE, OPPOSED, SAME } from "../geometry/tolerance.ts";
import { angleBetween, distance, dot, negate } from "../geometry/vec.ts";

/** A sample, and where a ray from it straight through the material comes out. */
export interface Probe extends Sample {
  readonly exit?: {
    readonly face: number;
    readonly depth: number;
    /** The angle by which the face there is off parallel. */
    readonly tilt: number;
  };
}

const PROBES = 600;
const LEAST_PER_FACE = 5;

/** `density` multiplies the usual number of probes. */
export function probeFaces(shape: Shape, density = 1): Probe[] {
  return shape.spread(density * PROBES, density * LEAST_PER_FACE).map((sample) => {
    const inward = negate(sample.normal);
    const hit = shape.tree.cast(
      sample.point,
      inward,
      Infinity,
      ({ normal, distance }) => distance > SAME && dot(normal, inward) > 0,
    );
    if (!hit) return sample;
    // Facets only say which face it is. A steep one is nobody's partner, and is not worth placing exactly.
    const rough = angleBetween(hit.normal, inward);
    if (rough > Math.PI / 4) return { ...sample, exit: { face: hit.owner, depth: hit.distance, tilt: rough } };
    const point = pierce(hit.point, inward, levelOf(shape.brep.faces[hit.owner].surface));
    const tilt = angleBetween(shape.normal(hit.owner, point), inward);
    return { ...sample, exit: { face: hit.owner, depth: distance(point, sample.point), tilt } };
  });
}

/** The area-weighted commonest distance between opposed faces. */
export function thicknessOf(probes: readonly Probe[]): number | undefined {
  return commonest(
    probes.flatMap(({ exit, area }) => exit && exit.tilt < OPPOSED ? [{ value: exit.depth, weight: area }] : []),
    GAUGE_SHARE,
  );
}
