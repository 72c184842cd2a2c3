/** Joins neighbouring triangles into quadrilaterals, greedily, the squarest pairs first. */
import { cyclic } from "../collections.ts";
import { radians, TURN } from "../geometry/vec.ts";
import { sideKey } from "./model.ts";

export type Polygon = readonly number[];

/** The most by which a corner of a quadrilateral may differ from a right angle. */
const MOST_SKEW = radians(55);
/** Skews within this of each other are taken as equal, so that rounding does not scatter the pairs of a regular grid. */
const SKEW_STEP = 1e-6;

/** By how much a corner differs from that of a regular element. A negative angle is a fold. */
export function cornerSkew(angle: number, corners: number): number {
  const regular = Math.PI - TURN / corners;
  if (angle < 0) return TURN;
  // A triangle's small angle does more harm than its large one.
  return angle < regular ? (regular - angle) * Math.PI / 2 / regular : angle - regular;
}

/** Gives the elements, each with the index of a triangle that it came from. No pair is joined across a side that `isKept`. */
export function pairTriangles(
  triangles: readonly Polygon[],
  isKept: (a: number, b: number) => boolean,
  skewOf: (quad: Polygon) => number,
): { corners: Polygon; from: number }[] {
  const firstOnSide = new Map<number, { triangle: number; apex: number }>();
  const options: { both: number[]; corners: Polygon; rank: number }[] = [];
  triangles.forEach((corners, triangle) =>
    corners.forEach((a, i) => {
      const [b, apex] = [cyclic(corners, i + 1), cyclic(corners, i + 2)];
      const other = firstOnSide.get(sideKey(a, b));
      if (!other) return void firstOnSide.set(sideKey(a, b), { triangle, apex });
      if (isKept(a, b)) return;
      const quad = [a, other.apex, b, apex];
      const skew = skewOf(quad);
      if (skew < MOST_SKEW) {
        options.push({ both: [triangle, other.triangle], corners: quad, rank: Math.round(skew / SKEW_STEP) });
      }
    })
  );
  const used = new Set<number>();
  const elements: { corners: Polygon; from: number }[] = [];
  for (const { both, corners } of options.sort((a, b) => a.rank - b.rank)) {
    if (both.some((triangle) => used.has(triangle))) continue;
    for (const triangle of both) used.add(triangle);
    elements.push({ corners, from: both[0] });
  }
  triangles.forEach((corners, from) => used.has(from) || elements.push({ corners, from }));
  return elements;
}
