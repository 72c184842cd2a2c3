/** Paths of lines and circular arcs in the plane, as cutters and DXF files know them. */
import { range, span, sum } from "../../collections.ts";
import { turn } from "../polygon.ts";
import { clamp, TURN, unwrap, type Vec2 } from "../vec.ts";

/** A line, or an arc whose `bulge` is tan(sweep / 4), positive counter-clockwise. */
export interface Segment {
  readonly from: Vec2;
  readonly to: Vec2;
  readonly bulge: number;
}

/** Segments end to end. A closed path ends where it starts. */
export type Path = readonly Segment[];

export interface Disc {
  readonly centre: Vec2;
  readonly radius: number;
}

export const gap = (a: Vec2, b: Vec2): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
export const between = (a: Vec2, b: Vec2, k: number): Vec2 => [a[0] + (b[0] - a[0]) * k, a[1] + (b[1] - a[1]) * k];
export const bearing = (from: Vec2, to: Vec2): number => Math.atan2(to[1] - from[1], to[0] - from[0]);
export const line = (from: Vec2, to: Vec2): Segment => ({ from, to, bulge: 0 });
export const sweepAngle = ({ bulge }: Segment): number => 4 * Math.atan(bulge);

/** The point `length` from `origin` on a bearing. */
export function polar(origin: Vec2, length: number, angle: number): Vec2 {
  return [origin[0] + length * Math.cos(angle), origin[1] + length * Math.sin(angle)];
}

export function polygon(points: readonly Vec2[]): Path {
  return points.map((point, i) => line(point, points[(i + 1) % points.length]));
}

/** Counter-clockwise, or clockwise if `way` is −1. */
export function circle({ centre, radius }: Disc, way = 1): Path {
  const [a, b] = [radius, -radius].map((reach) => polar(centre, reach, 0));
  return [{ from: a, to: b, bulge: way }, { from: b, to: a, bulge: way }];
}

/** The arc from `from` through `via` to `to`. */
export function arcThrough(from: Vec2, via: Vec2, to: Vec2): Segment {
  const ahead = (via[0] - from[0]) * (to[0] - via[0]) + (via[1] - from[1]) * (to[1] - via[1]);
  return { from, to, bulge: Math.tan(Math.atan2(turn(from, via, to), ahead) / 2) };
}

/** The circle of a segment that is an arc. */
export function discOf({ from, to, bulge }: Segment): Disc {
  const [x, y] = between(from, to, 0.5);
  const k = (1 / bulge - bulge) / 4;
  const centre: Vec2 = [x - (to[1] - from[1]) * k, y + (to[0] - from[0]) * k];
  return { centre, radius: gap(centre, from) };
}

/** The circle that a closed path is, if it is one. Tidying makes a circle two halves. */
export function asCircle(path: Path): Disc | undefined {
  const isCircle = path.length === 2 && Math.abs(path[0].bulge * path[1].bulge - 1) < 1e-9;
  return isCircle ? discOf(path[0]) : undefined;
}

export function pointAlong(segment: Segment, share: number): Vec2 {
  const { from, to } = segment;
  const half = sweepAngle(segment) / 2;
  if (!half) return between(from, to, share);
  return polar(from, gap(from, to) * Math.sin(half * share) / Math.sin(half), bearing(from, to) - half * (1 - share));
}

export function pathLength(path: Path): number {
  return sum(path, (segment) => {
    const half = sweepAngle(segment) / 2;
    return gap(segment.from, segment.to) * (half ? half / Math.sin(half) : 1);
  });
}

/** Positive when a closed path runs counter-clockwise. */
export function pathArea(path: Path): number {
  return sum(path, (segment) => {
    const sweep = sweepAngle(segment);
    const cap = Math.abs(sweep) < 1e-4 ? sweep / 12 : (sweep - Math.sin(sweep)) / (8 * Math.sin(sweep / 2) ** 2);
    return turn(path[0].from, segment.from, segment.to) / 2 + cap * gap(segment.from, segment.to) ** 2;
  });
}

/** Twice the area over the perimeter, which is the width of a long strip. */
export function meanWidth(path: Path): number {
  return 2 * Math.abs(pathArea(path)) / (pathLength(path) || 1);
}

export function reversePath(path: Path): Path {
  return path.map(({ from, to, bulge }) => ({ from: to, to: from, bulge: -bulge })).reverse();
}

/** Points from the segment's start up to its end, whose chords stray at most `sag` from it. */
export function facetsOf(segment: Segment, sag: number): Vec2[] {
  if (!segment.bulge) return [segment.from];
  const count = Math.max(2, Math.ceil(Math.sqrt(Math.abs(sweepAngle(segment)) * pathLength([segment]) / (8 * sag))));
  return range(count).map((i) => i ? pointAlong(segment, i / count) : segment.from);
}

/** A closed path as a ring. */
export function flatten(path: Path, sag: number): Vec2[] {
  return path.flatMap((segment) => facetsOf(segment, sag));
}

/** The share of an arc's sweep at which it has this bearing from its centre. It is over 1 if it never has. */
export function shareAt(segment: Segment, centre: Vec2, angle: number): number {
  const sweep = sweepAngle(segment);
  const turned = (angle - bearing(centre, segment.from)) * Math.sign(sweep);
  return (turned - TURN * Math.floor(turned / TURN)) / Math.abs(sweep);
}

export function nearestOnSegment(segment: Segment, point: Vec2): Vec2 {
  const { from, to } = segment;
  if (!segment.bulge) {
    const ahead = (point[0] - from[0]) * (to[0] - from[0]) + (point[1] - from[1]) * (to[1] - from[1]);
    return between(from, to, clamp(ahead / (gap(from, to) ** 2 || 1), 0, 1));
  }
  const { centre } = discOf(segment);
  const share = shareAt(segment, centre, bearing(centre, point));
  return share <= 1 ? pointAlong(segment, share) : gap(from, point) < gap(to, point) ? from : to;
}

export function offSegment(segment: Segment, point: Vec2): number {
  return gap(point, nearestOnSegment(segment, point));
}

/** The nearest points of two segments that do not cross, one on each. */
export function nearestPoints(a: Segment, b: Segment): [Vec2, Vec2] {
  // One of the two is an end, or lies between an arc's centre and the other segment.
  const candidates = (own: Segment, other: Segment): Vec2[] => [
    own.from,
    own.to,
    ...other.bulge ? [nearestOnSegment(own, discOf(other).centre)] : [],
  ];
  return [
    ...candidates(a, b).map((point): [Vec2, Vec2] => [point, nearestOnSegment(b, point)]),
    ...candidates(b, a).map((point): [Vec2, Vec2] => [nearestOnSegment(a, point), point]),
  ].reduce((best, pair) => gap(...pair) < gap(...best) ? pair : best);
}

/** The least x and y, and then the greatest. */
export function boxOf(path: Path): [number, number, number, number] {
  const points = path.flatMap((segment) => {
    const centre = segment.bulge ? discOf(segment).centre : undefined;
    const shares = centre ? range(4).map((k) => shareAt(segment, centre, k * TURN / 4)) : [];
    return [
      segment.from,
      segment.to,
      ...shares.filter((share) => share < 1).map((share) => pointAlong(segment, share)),
    ];
  });
  const [x, y] = [0, 1].map((k) => span(points, (point) => point[k]));
  return [x[0], y[0], x[1], y[1]];
}

/** The bearing of travel at a share of the way along. */
export function headingAt(segment: Segment, share: number): number {
  return bearing(segment.from, segment.to) + sweepAngle(segment) * (share - 0.5);
}

/** The share of the way along at which a point of the segment lies. */
export function shareOf(segment: Segment, point: Vec2): number {
  const before = gap(segment.from, point);
  const after = gap(point, segment.to);
  const half = sweepAngle(segment) / 2;
  // The two chords and the angle between them fix it without the centre, which a flat arc has far away.
  return half ? Math.atan2(before * Math.sin(half), after + before * Math.cos(half)) / half : before / (before + after);
}

/** The part of a segment between two shares. */
export function partOf(segment: Segment, from: number, to: number): Segment {
  const at = (share: number): Vec2 =>
    share === 0 ? segment.from : share === 1 ? segment.to : pointAlong(segment, share);
  return { from: at(from), to: at(to), bulge: Math.tan(sweepAngle(segment) * (to - from) / 4) };
}

/** The parallel segment, `distance` to the left. */
export function beside(segment: Segment, distance: number): Segment {
  const [from, to] = [segment.from, segment.to].map((end, i) => polar(end, distance, headingAt(segment, i) + TURN / 4));
  return { from, to, bulge: segment.bulge };
}

/** The angle turned from one segment into the next, positive to the left. */
export function turnBetween(before: Segment, after: Segment): number {
  return unwrap(headingAt(after, 0) - headingAt(before, 1), 0, TURN);
}
