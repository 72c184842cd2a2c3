export type Vec2 = readonly [number, number];
export type Vec3 = readonly [number, number, number];

/** A right-handed orthonormal frame. */
export interface Frame {
  readonly origin: Vec3;
  readonly x: Vec3;
  readonly y: Vec3;
  readonly z: Vec3;
}

export const TURN = 2 * Math.PI;
export const ZERO: Vec3 = [0, 0, 0];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const sub = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, k: number): Vec3 => [a[0] * k, a[1] * k, a[2] * k];
export const negate = (a: Vec3): Vec3 => [-a[0], -a[1], -a[2]];
/** The point `k` steps of `direction` from `a`. */
export const along = (a: Vec3, d: Vec3, k: number): Vec3 => [a[0] + d[0] * k, a[1] + d[1] * k, a[2] + d[2] * k];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2]);
export const lerp = (a: Vec3, b: Vec3, k: number): Vec3 => along(a, sub(b, a), k);
export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));
export const degrees = (radians: number): number => radians * 180 / Math.PI;

export function distance(a: Vec3, b: Vec3): number {
  const x = a[0] - b[0];
  const y = a[1] - b[1];
  const z = a[2] - b[2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** `a` scaled to length 1. The zero vector stays zero. */
export function unit(a: Vec3): Vec3 {
  return scale(a, 1 / (norm(a) || 1));
}

/** The part of `a` that is square to the unit vector `axis`. */
export function reject(a: Vec3, axis: Vec3): Vec3 {
  return along(a, axis, -dot(a, axis));
}

export function angleBetween(a: Vec3, b: Vec3): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}

export function centroid(points: readonly Vec3[]): Vec3 {
  return scale(points.reduce(add, ZERO), 1 / points.length);
}

/** The lowest and highest corners of the box round some points. */
export function boxOf(points: readonly Vec3[]): [Vec3, Vec3] {
  const low: [number, number, number] = [Infinity, Infinity, Infinity];
  const high: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let k = 0; k < 3; k++) {
      if (point[k] < low[k]) low[k] = point[k];
      if (point[k] > high[k]) high[k] = point[k];
    }
  }
  return [low, high];
}

/** The distance from `point` to the segment from `a` to `b`. */
export function distanceToSegment(point: Vec3, a: Vec3, b: Vec3): number {
  const x = b[0] - a[0];
  const y = b[1] - a[1];
  const z = b[2] - a[2];
  const u = point[0] - a[0];
  const v = point[1] - a[1];
  const w = point[2] - a[2];
  const k = clamp((u * x + v * y + w * z) / (x * x + y * y + z * z || 1), 0, 1);
  return Math.sqrt((u - k * x) ** 2 + (v - k * y) ** 2 + (w - k * z) ** 2);
}

/** The least distance between the segment from `a` to `b` and that from `c` to `d`. */
export function betweenSegments(a: Vec3, b: Vec3, c: Vec3, d: Vec3): number {
  const atEnds = Math.min(
    distanceToSegment(a, c, d),
    distanceToSegment(b, c, d),
    distanceToSegment(c, a, b),
    distanceToSegment(d, a, b),
  );
  const first = sub(b, a);
  const second = sub(d, c);
  const normal = cross(first, second);
  const share = dot(cross(sub(c, a), second), normal) / dot(normal, normal);
  return share > 0 && share < 1 ? Math.min(atEnds, distanceToSegment(along(a, first, share), c, d)) : atEnds;
}

/** A frame about `axis`, with x as close to `towards` as it can be. */
export function frameAt(origin: Vec3, axis: Vec3, towards: Vec3 = ZERO): Frame {
  const z = unit(axis);
  const wanted = reject(towards, z);
  const x = unit(norm(wanted) > 1e-9 ? wanted : reject(Math.abs(z[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0], z));
  return { origin, x, y: cross(z, x), z };
}

export function toLocal({ origin, x, y, z }: Frame, point: Vec3): Vec3 {
  const a = point[0] - origin[0];
  const b = point[1] - origin[1];
  const c = point[2] - origin[2];
  return [a * x[0] + b * x[1] + c * x[2], a * y[0] + b * y[1] + c * y[2], a * z[0] + b * z[1] + c * z[2]];
}

export function directionIn({ x, y, z }: Frame, a: number, b: number, c: number): Vec3 {
  return [x[0] * a + y[0] * b + z[0] * c, x[1] * a + y[1] * b + z[1] * c, x[2] * a + y[2] * b + z[2] * c];
}

export function pointIn({ origin, x, y, z }: Frame, a: number, b: number, c: number): Vec3 {
  return [
    origin[0] + (x[0] * a + y[0] * b + z[0] * c),
    origin[1] + (x[1] * a + y[1] * b + z[1] * c),
    origin[2] + (x[2] * a + y[2] * b + z[2] * c),
  ];
}

/** `value` moved by whole periods to lie nearest `near`. A period of 0 leaves it alone. */
export function unwrap(value: number, near: number, period: number): number {
  return period ? value + period * Math.round((near - value) / period) : value;
}

export const radians = (angle: number): number => angle * Math.PI / 180;
