import { Bvh } from "./bvh.ts";
import type { Vec2 } from "./vec.ts";

/** A closed ring of points; the last joins the first. */
export type Ring = readonly Vec2[];

/** Twice the signed area of the triangle. */
export function turn(a: Vec2, b: Vec2, c: Vec2): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** Positive when the ring runs counter-clockwise. */
export function ringArea(ring: Ring): number {
  let total = 0;
  for (let i = 2; i < ring.length; i++) total += turn(ring[0], ring[i - 1], ring[i]);
  return total / 2;
}

/** Whether an odd number of the rings enclose the point. */
export function encloses(rings: readonly Ring[], point: Vec2): boolean {
  const x = point[0];
  const y = point[1];
  let inside = false;
  for (const ring of rings) {
    for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
      const a = ring[i];
      const b = ring[j];
      if ((a[1] > y) !== (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])) inside = !inside;
    }
  }
  return inside;
}

/** Whether each segment reaches more than `slack` past the other on both sides. */
export function segmentsCross(a: Vec2, b: Vec2, c: Vec2, d: Vec2, slack: number): boolean {
  return straddles(a, b, c, d, slack) && straddles(c, d, a, b, slack);
}

function straddles(p: Vec2, q: Vec2, r: Vec2, s: Vec2, slack: number): boolean {
  const first = turn(p, q, r);
  const second = turn(p, q, s);
  return first * second < 0 &&
    Math.min(Math.abs(first), Math.abs(second)) > slack * Math.hypot(q[0] - p[0], q[1] - p[1]);
}

/** So few sides are compared two by two more quickly than a tree of them is built. */
const FEW_SIDES = 40;

/** A point at which the rings cross each other or themselves by more than `slack`, if there is one. */
export function findCrossing(rings: readonly Ring[], slack: number): Vec2 | undefined {
  const starts: Vec2[] = [];
  const ends: Vec2[] = [];
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i++) starts.push(ring[i]), ends.push(ring[(i + 1) % ring.length]);
  }
  let found: Vec2 | undefined;
  const compare = (i: number, j: number): void => {
    const a = starts[i];
    const b = ends[i];
    const c = starts[j];
    const d = ends[j];
    if (found || b === c || d === a || !segmentsCross(a, b, c, d, slack)) return;
    const share = turn(c, d, a) / (turn(c, d, a) - turn(c, d, b));
    found = [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
  };
  if (starts.length <= FEW_SIDES) {
    for (let i = 0; i < starts.length; i++) for (let j = i + 1; j < starts.length; j++) compare(i, j);
    return found;
  }
  const boxes = new Float64Array(6 * starts.length);
  for (let i = 0; i < starts.length; i++) {
    for (let k = 0; k < 2; k++) {
      boxes[6 * i + k] = Math.min(starts[i][k], ends[i][k]);
      boxes[6 * i + k + 3] = Math.max(starts[i][k], ends[i][k]);
    }
  }
  new Bvh(boxes).pairs(0, compare);
  return found;
}

/** Andrew's monotone chain, counter-clockwise. */
export function convexHull(points: readonly Vec2[]): Vec2[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const half = (list: Vec2[]): Vec2[] => {
    const hull: Vec2[] = [];
    for (const point of list) {
      while (hull.length > 1 && turn(hull[hull.length - 2], hull[hull.length - 1], point) <= 0) hull.pop();
      hull.push(point);
    }
    return hull.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.toReversed())];
}

/** The least width of a set of points, and the largest distance between two of them, by Toussaint's rotating calipers. */
export function calipers(points: readonly Vec2[]): { width: number; diameter: number } {
  const hull = convexHull(points);
  const count = hull.length;
  const apart = (a: Vec2, b: Vec2): number => Math.sqrt((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2);
  if (count < 3) return { width: 0, diameter: count === 2 ? apart(hull[0], hull[1]) : 0 };
  // Points in a row within rounding would stop a caliper short, so it goes by directions and not by heights.
  const angles = hull.map((a, i) => Math.atan2(hull[(i + 1) % count][1] - a[1], hull[(i + 1) % count][0] - a[0]));
  for (let i = 1; i < count; i++) if (angles[i] < angles[i - 1] - 1) angles[i] += 2 * Math.PI;
  let width = Infinity;
  let diameter = 0;
  for (let i = 0, far = 1; i < count; i++) {
    const a = hull[i];
    const b = hull[(i + 1) % count];
    const side = apart(a, b);
    while (far < i + count && angles[far % count] + (far < count ? 0 : 2 * Math.PI) < angles[i] + Math.PI) far++;
    const opposite = hull[far % count];
    if (side > 1e-6) width = Math.min(width, turn(a, b, opposite) / side);
    for (const end of [opposite, hull[(far + 1) % count]]) diameter = Math.max(diameter, apart(a, end), apart(b, end));
  }
  return { width, diameter };
}
