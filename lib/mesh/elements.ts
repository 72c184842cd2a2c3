/** From a face's triangles to its elements. */
import { keepTime } from "../allotment.ts";
import { cyclic, span, sum } from "../collections.ts";
import { between } from "../geometry/paths/path.ts";
import { turn } from "../geometry/polygon.ts";
import { TURN, type Vec2 } from "../geometry/vec.ts";
import type { FaceGrid } from "./face_grid.ts";

/** The most by which a corner of a quadrilateral may differ from a right angle. */
const MOST_SKEW = 55 * Math.PI / 180;
const SMOOTHINGS = 3;

/** By how much the element's worst corner differs from that of a regular one. It is large if the element is folded. */
function skewOf(corners: readonly number[], points: readonly Vec2[]): number {
  const regular = Math.PI - TURN / corners.length;
  let worst = 0;
  for (let i = 0, count = corners.length; i < count; i++) {
    const a = points[corners[(i + count - 1) % count]];
    const b = points[corners[i]];
    const c = points[corners[(i + 1) % count]];
    const angle = Math.atan2(turn(a, b, c), (a[0] - b[0]) * (c[0] - b[0]) + (a[1] - b[1]) * (c[1] - b[1]));
    // A triangle's small angle does more harm than its large one.
    worst = Math.max(
      worst,
      angle < 0 ? TURN : angle < regular ? (regular - angle) * Math.PI / 2 / regular : angle - regular,
    );
  }
  return worst;
}

/** Joins neighbouring triangles, the squarest pairs first. None is joined across the outline or a slit. */
function paired({ spans, points, triangles }: FaceGrid): (readonly number[])[] {
  const sides = new Map<number, { triangle: number; far: number }>();
  const options: { both: number[]; corners: number[]; skew: number }[] = [];
  const ahead = Map.groupBy(spans, ({ node }) => node);
  triangles.forEach((corners, triangle) =>
    corners.forEach((a, i) => {
      const b = cyclic(corners, i + 1);
      const far = cyclic(corners, i + 2);
      const other = sides.get(b * points.length + a);
      sides.set(a * points.length + b, { triangle, far });
      if (
        !other || (spans[a] && spans[b] && ahead.get(spans[a].node)!.some(({ nextNode }) => nextNode === spans[b].node))
      ) return;
      const quad = [a, other.far, b, far];
      const skew = skewOf(quad, points);
      if (skew < MOST_SKEW) {
        options.push({ both: [triangle, other.triangle], corners: quad, skew: Math.round(skew * 1e6) });
      }
    })
  );
  const used = new Set<number>();
  const quads = options.sort((a, b) => a.skew - b.skew).filter(({ both }) => {
    if (both.some((triangle) => used.has(triangle))) return false;
    for (const triangle of both) used.add(triangle);
    return true;
  });
  return [...quads.map(({ corners }) => corners), ...triangles.filter((_, i) => !used.has(i))];
}

/** Moves each inner point towards the middle of its neighbours, where that mends its worst element. */
function smoothed(grid: FaceGrid, elements: readonly (readonly number[])[]): Vec2[] {
  const points = [...grid.points];
  const around = points.map((): (readonly number[])[] => []);
  for (const corners of elements) for (const i of corners) around[i].push(corners);
  const worstAt = (i: number): number => span(around[i], (corners) => skewOf(corners, points))[1];
  for (let round = 0; round < SMOOTHINGS; round++) {
    for (let i = grid.spans.length; i < points.length; i++) {
      keepTime(2);
      const old = points[i];
      const before = worstAt(i);
      if (!(before > 0.05)) continue;
      const beside = around[i].map((corners) => points[cyclic(corners, corners.indexOf(i) + 1)]);
      const middle: Vec2 = [sum(beside, ([x]) => x) / beside.length, sum(beside, ([, y]) => y) / beside.length];
      if (![1, 0.5].some((share) => (points[i] = between(old, middle, share), worstAt(i) < before))) points[i] = old;
    }
  }
  return points;
}

export function elementsOf(
  grid: FaceGrid,
  quads: boolean,
): { points: readonly Vec2[]; elements: readonly (readonly number[])[] } {
  const points = quads ? smoothed(grid, paired(grid)) : grid.points;
  const elements = quads ? paired({ ...grid, points }) : grid.triangles;
  return { points: smoothed({ ...grid, points }, elements), elements };
}
