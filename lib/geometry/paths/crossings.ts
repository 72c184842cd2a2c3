/** Where lines and arcs meet, and the fillets that follow from it. */
import { keepTime } from "../../allotment.ts";
import { cyclic, maxBy } from "../../collections.ts";
import { turn } from "../polygon.ts";
import type { Vec2 } from "../vec.ts";
import {
  bearing,
  beside,
  between,
  discOf,
  gap,
  nearestOnSegment,
  partOf,
  type Path,
  pathLength,
  polar,
  type Segment,
  shareOf,
  turnBetween,
} from "./path.ts";

/** In millimetres: points of exact paths that are nearer than this are one. */
export const EXACT = 1e-6;

/** Where the whole lines or circles of two segments meet. Those that graze each other meet once. */
export function crossings(a: Segment, b: Segment): Vec2[] {
  keepTime(2);
  if (!a.bulge && !b.bulge) {
    const from = turn(b.from, b.to, a.from);
    const to = turn(b.from, b.to, a.to);
    const isParallel = Math.abs(from - to) <= 1e-10 * gap(a.from, a.to) * gap(b.from, b.to);
    return isParallel ? [] : [between(a.from, a.to, from / (from - to))];
  }
  if (!a.bulge) return crossings(b, a);
  const { centre, radius } = discOf(a);
  const chord = (toward: number, reach: number, overlap: number): Vec2[] => {
    const foot = polar(centre, reach, toward);
    const half = Math.sqrt(Math.max(0, radius ** 2 - reach ** 2));
    if (overlap < EXACT) return overlap > -EXACT ? [foot] : [];
    return [half, -half].map((way) => polar(foot, way, toward + Math.PI / 2));
  };
  if (!b.bulge) {
    const left = turn(b.from, b.to, centre) / gap(b.from, b.to);
    return chord(bearing(b.from, b.to) - Math.PI / 2, left, radius - Math.abs(left));
  }
  const other = discOf(b);
  const apart = gap(centre, other.centre);
  if (apart < EXACT) return [];
  return chord(
    bearing(centre, other.centre),
    (apart ** 2 + radius ** 2 - other.radius ** 2) / (2 * apart),
    Math.min(radius + other.radius - apart, apart - Math.abs(radius - other.radius)),
  );
}

/** The arc of `radius` that touches two segments at the corner between them, if they are long enough. */
export function fillet(before: Segment, after: Segment, radius: number): Segment | undefined {
  const way = Math.sign(turnBetween(before, after));
  const centres = crossings(beside(before, way * radius), beside(after, way * radius));
  const centre = maxBy(centres, (point) => -gap(point, before.to));
  if (!centre) return undefined;
  const [from, to] = [before, after].map((segment) => nearestOnSegment(segment, centre));
  if ([from, to].some((end) => Math.abs(gap(end, centre) - radius) > EXACT / 100)) return undefined;
  const sweep = 2 * Math.asin(Math.min(1, gap(from, to) / (2 * radius)));
  return { from, to, bulge: way * Math.tan(sweep / 4) };
}

/** The path with each corner rounded to the radius for its turn, or undefined if there is no room for that. */
export function rounded(path: Path, radiusFor: (turned: number) => number): Path | undefined {
  const arcs = path.map((after, i) => {
    const before = cyclic(path, i - 1);
    const turned = turnBetween(before, after);
    return gap(before.to, after.from) > EXACT || Math.abs(turned) < EXACT
      ? null
      : fillet(before, after, radiusFor(turned));
  });
  const result: Segment[] = [];
  for (const [i, segment] of path.entries()) {
    const first = arcs[i];
    const last = cyclic(arcs, i + 1);
    if (first === undefined || last === undefined) return undefined;
    const from = first ? shareOf(segment, first.to) : 0;
    const to = last ? shareOf(segment, last.from) : 1;
    const left = (to - from) * pathLength([segment]);
    if (left < -EXACT) return undefined;
    result.push(...first ? [first] : [], ...left > EXACT ? [partOf(segment, from, to)] : []);
  }
  return result;
}
