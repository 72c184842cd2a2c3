/** Whether triangles meet, decided exactly by Shewchuk's predicates. */
import { orient2d, orient3d } from "robust-predicates";
import type { Bvh } from "../geometry/bvh.ts";
import { countOf, type TriangleMesh } from "../geometry/triangle_mesh.ts";

type Points = Float64Array;

/** How three points turn, seen down `axis`. Here a point is the place of its first coordinate. */
function turn(p: Points, axis: number, a: number, b: number, c: number): number {
  const u = (axis + 1) % 3;
  const v = (axis + 2) % 3;
  return Math.sign(orient2d(p[a + u], p[a + v], p[b + u], p[b + v], p[c + u], p[c + v]));
}

function side(p: Points, a: number, b: number, c: number, d: number): number {
  return Math.sign(
    orient3d(p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2]),
  );
}

/** Whether a triangle's corners lie on one line. */
export function isFlat({ points, triangles }: TriangleMesh, t: number): boolean {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  return !turn(points, 0, a, b, c) && !turn(points, 1, a, b, c) && !turn(points, 2, a, b, c);
}

/** The axis that a triangle faces most. */
function axisOf(p: Points, a: number, b: number, c: number): number {
  const bx = p[b] - p[a];
  const by = p[b + 1] - p[a + 1];
  const bz = p[b + 2] - p[a + 2];
  const cx = p[c] - p[a];
  const cy = p[c + 1] - p[a + 1];
  const cz = p[c + 2] - p[a + 2];
  const x = Math.abs(by * cz - bz * cy);
  const y = Math.abs(bz * cx - bx * cz);
  const z = Math.abs(bx * cy - by * cx);
  return x > y && x > z ? 0 : y > z ? 1 : 2;
}

/** Whether the side from `a` to `b` of a triangle that turns as `sense` has d, e and f beyond it, or at its ends. */
function beyond(
  p: Points,
  axis: number,
  sense: number,
  a: number,
  b: number,
  d: number,
  e: number,
  f: number,
): boolean {
  return (d === a || d === b || turn(p, axis, a, b, d) === -sense) &&
    (e === a || e === b || turn(p, axis, a, b, e) === -sense) &&
    (f === a || f === b || turn(p, axis, a, b, f) === -sense);
}

/** Whether a side of the triangle a, b, c parts it from d, e and f. */
function parted(p: Points, axis: number, a: number, b: number, c: number, d: number, e: number, f: number): boolean {
  const sense = turn(p, axis, a, b, c);
  return sense !== 0 && (beyond(p, axis, sense, a, b, d, e, f) || beyond(p, axis, sense, b, c, d, e, f) ||
    beyond(p, axis, sense, c, a, d, e, f));
}

/** Whether the segment from `s` to `t` has a point in the triangle. */
function pierces(p: Points, s: number, t: number, a: number, b: number, c: number): boolean {
  const from = side(p, a, b, c, s);
  const to = side(p, a, b, c, t);
  if (from * to > 0) return false;
  if (from || to) {
    const i = side(p, s, t, a, b);
    const j = side(p, s, t, b, c);
    const k = side(p, s, t, c, a);
    return Math.min(i, j, k) >= 0 || Math.max(i, j, k) <= 0;
  }
  const axis = axisOf(p, a, b, c);
  return !parted(p, axis, a, b, c, s, t, t) &&
    Math.abs(turn(p, axis, s, t, a) + turn(p, axis, s, t, b) + turn(p, axis, s, t, c)) < 3;
}

/** Whether two triangles have any point in common besides a corner or a side that they share by index. */
export function intersect({ points: p, triangles }: TriangleMesh, s: number, t: number): boolean {
  const a = 3 * triangles[3 * s];
  const b = 3 * triangles[3 * s + 1];
  const c = 3 * triangles[3 * s + 2];
  const d = 3 * triangles[3 * t];
  const e = 3 * triangles[3 * t + 1];
  const f = 3 * triangles[3 * t + 2];
  // Neighbours in one plane are the usual case, and the slowest to decide in space.
  const axis = axisOf(p, a, b, c);
  if (parted(p, axis, a, b, c, d, e, f) || parted(p, axis, d, e, f, a, b, c)) return false;
  const own = [a, b, c].filter((x) => x !== d && x !== e && x !== f);
  const other = [d, e, f].filter((x) => x !== a && x !== b && x !== c);
  if (own.length < 2) return !own.length || !side(p, a, b, c, other[0]);
  if (own.length === 2) return pierces(p, own[0], own[1], d, e, f) || pierces(p, other[0], other[1], a, b, c);
  if (Math.abs(side(p, a, b, c, d) + side(p, a, b, c, e) + side(p, a, b, c, f)) === 3) return false;
  return own.some((x, i) =>
    pierces(p, x, own[(i + 1) % 3], d, e, f) || pierces(p, other[i], other[(i + 1) % 3], a, b, c)
  );
}

/** The triangles that intersect, two by two. One with no area counts as meeting itself. */
export function findIntersections(mesh: TriangleMesh, tree: Bvh): number[] {
  const found: number[] = [];
  for (let t = 0; t < countOf(mesh); t++) if (isFlat(mesh, t)) found.push(t, t);
  tree.pairs(0, (s, t) => intersect(mesh, s, t) && found.push(s, t));
  return found;
}
