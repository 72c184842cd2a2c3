import type { Shape } from "../brep/shape.ts";
import { maxBy, span } from "../collections.ts";
import { movePath, toSmallestRectangle } from "../geometry/paths/motion.ts";
import { boxOf, polygon } from "../geometry/paths/path.ts";
import { convexHull } from "../geometry/polygon.ts";
import { PARALLEL, SAME } from "../geometry/tolerance.ts";
import { dot, frameAt, negate, norm, reject, sub, toLocal, type Vec2, type Vec3, ZERO } from "../geometry/vec.ts";
import { findRegions } from "../sheet/regions.ts";

export interface Linear {
  readonly hollow: boolean;
  readonly round: boolean;
  /** A unit direction. */
  readonly axis: Vec3;
  readonly length: number;
}

/** The least length, in sizes of the section. */
const SLENDER = 3;
/** The shares of all the area that must lie along the axis, and of that which must run from end to end. */
const LENGTHWISE = 0.75;
const THROUGHOUT = 0.9;

/** The solid as one section that is drawn out, if it is. Holes and slanted ends do not count against it. */
export function linearOf(shape: Shape): Linear | null {
  const { edges, faces } = shape.brep;
  const lines = edges.flatMap(({ curve, from, to }) => curve.kind === "line" ? [{ curve, length: to - from }] : []);
  const direction = maxBy(lines, ({ length }) => length)?.curve.direction;
  if (!direction) return null;
  const axis = maxBy(direction, Math.abs)! < 0 ? negate(direction) : direction;
  const frame = frameAt(ZERO, axis);
  const pointsOf = (list: readonly number[]): Vec3[] =>
    list.flatMap((face) => shape.mesh(face).points).map((point) => toLocal(frame, point));
  const lengthOf = (points: readonly Vec3[]): number => span(points, ([, , z]) => z).reduce((low, high) => high - low);
  const points = pointsOf(shape.faces);
  const length = lengthOf(points);
  const hull = polygon(convexHull(points.map(([x, y]): Vec2 => [x, y])));
  const size = boxOf(movePath(toSmallestRectangle(hull), hull))[2];
  if (length < SLENDER * size - SAME) return null;

  const sides = findRegions(shape).faces.filter((region) =>
    shape.samples(region[0], 5).every(({ normal }) => Math.abs(dot(normal, axis)) < 10 * PARALLEL)
  );
  const long = sides.filter((region) => lengthOf(pointsOf(region)) >= Math.max(length - 2 * size, 0.6 * length)).flat();
  const sideArea = shape.area(sides.flat());
  if (sideArea < LENGTHWISE * shape.area() || shape.area(long) < THROUGHOUT * sideArea) return null;
  const surfaces = long.map((face) => faces[face].surface);
  const [first] = surfaces;
  const round = surfaces.every((surface) =>
    surface.kind === "cylinder" && first.kind === "cylinder" &&
    norm(reject(sub(surface.frame.origin, first.frame.origin), axis)) < SAME
  );
  return { hollow: shape.adjacency.pieces(long).length > 1, round, axis, length };
}
