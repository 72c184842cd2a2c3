/** From a face's triangles to its elements: they are paired and smoothed in turn, in the face's chart. */
import { keepTime } from "../allotment.ts";
import { cyclic, span, sum } from "../collections.ts";
import { between } from "../geometry/paths/path.ts";
import { turn } from "../geometry/polygon.ts";
import type { Vec2 } from "../geometry/vec.ts";
import type { FaceGrid } from "./face_grid.ts";
import { cornerSkew, pairTriangles, type Polygon } from "./pairing.ts";

const SMOOTHINGS = 3;
/** In radians: a point whose elements are skewed by no more than this is left alone. */
const GOOD_ENOUGH = 0.05;
/** The shares of the way to its neighbours' middle at which a point is tried. */
const MOVES = [1, 0.5];

export function elementsOf(grid: FaceGrid, quads: boolean): { points: readonly Vec2[]; elements: readonly Polygon[] } {
  const points = quads ? smooth(grid, pair(grid)) : grid.points;
  const elements = quads ? pair({ ...grid, points }) : grid.triangles;
  return { points: smooth({ ...grid, points }, elements), elements };
}

/** That of the element's worst corner. */
function skewOf(corners: Polygon, points: readonly Vec2[]): number {
  let worst = 0;
  for (let i = 0, count = corners.length; i < count; i++) {
    const a = points[corners[(i + count - 1) % count]];
    const b = points[corners[i]];
    const c = points[corners[(i + 1) % count]];
    const angle = Math.atan2(turn(a, b, c), (a[0] - b[0]) * (c[0] - b[0]) + (a[1] - b[1]) * (c[1] - b[1]));
    worst = Math.max(worst, cornerSkew(angle, count));
  }
  return worst;
}

/** No triangles are joined across the outline, which a slit has on both its sides. */
function pair({ sides, points, triangles }: FaceGrid): Polygon[] {
  const leaving = Map.groupBy(sides, ({ node }) => node);
  const isOnOutline = (a: number, b: number): boolean =>
    Math.max(a, b) < sides.length && leaving.get(sides[a].node)!.some(({ nextNode }) => nextNode === sides[b].node);
  return pairTriangles(triangles, isOnOutline, (quad) => skewOf(quad, points)).map(({ corners }) => corners);
}

/** Moves each inner point towards the middle of its neighbours, where that mends its worst element. */
function smooth(grid: FaceGrid, elements: readonly Polygon[]): Vec2[] {
  const points = [...grid.points];
  const around = points.map((): Polygon[] => []);
  for (const corners of elements) for (const i of corners) around[i].push(corners);
  const worstAt = (i: number): number => span(around[i], (corners) => skewOf(corners, points))[1];
  const relax = (i: number): void => {
    const old = points[i];
    const before = worstAt(i);
    if (!(before > GOOD_ENOUGH)) return;
    const neighbours = around[i].map((corners) => points[cyclic(corners, corners.indexOf(i) + 1)]);
    const [x, y] = [0, 1].map((k) => sum(neighbours, (point) => point[k]) / neighbours.length);
    for (const share of MOVES) {
      points[i] = between(old, [x, y], share);
      if (worstAt(i) < before) return;
    }
    points[i] = old;
  };
  for (let round = 0; round < SMOOTHINGS; round++) {
    for (let i = grid.sides.length; i < points.length; i++) {
      keepTime(2);
      relax(i);
    }
  }
  return points;
}
