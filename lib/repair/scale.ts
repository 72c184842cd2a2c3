import { range, sum } from "../collections.ts";
import { areaOf, cornersOf, countOf, extentOf, normalOf, type TriangleMesh } from "../geometry/triangle_mesh.ts";
import type { TriangleTree } from "../geometry/triangle_tree.ts";
import { centroid, distance, negate } from "../geometry/vec.ts";

const SAMPLES = 500;

/** The sizes in a model from which the defaults follow. */
export interface Scale {
  readonly area: number;
  /** The diagonal of its box. */
  readonly size: number;
  /** A tenth of the area has another surface as near as this, in front or behind. Infinite if less than that has any. */
  readonly wall: number;
  /** The step between numbers in single precision, at its furthest point. */
  readonly grain: number;
}

export function scaleOf(mesh: TriangleMesh, tree: TriangleTree): Scale {
  const [low, high] = extentOf(mesh.points);
  const size = distance(low, high);
  const areas = range(countOf(mesh)).map((t) => areaOf(cornersOf(mesh, t)));
  const area = sum(areas, (each) => each);
  let t = 0;
  let passed = areas[0];
  const walls = range(SAMPLES).map((i) => {
    while (passed < area * (i + 0.5) / SAMPLES) passed += areas[++t];
    const corners = cornersOf(mesh, t);
    const normal = normalOf(corners);
    // What is nearer than this lies on the surface.
    const [front, back] = [normal, negate(normal)].map((way) =>
      tree.cast(centroid(corners), way, Infinity, (hit) => hit.distance > size / 10_000)?.distance ?? Infinity
    );
    return Math.min(front, back);
  });
  const grain = Math.max(...[...low, ...high].map(Math.abs)) / 2 ** 23;
  return { area, size, wall: walls.sort((a, b) => a - b)[SAMPLES / 10], grain };
}

/** A length as one would type it, and no smaller. */
export function roundedUp(length: number): number {
  const step = 10 ** (Math.floor(Math.log10(length)) - 1);
  return Number((Math.ceil(length / step - 1e-6) * step).toPrecision(2));
}
