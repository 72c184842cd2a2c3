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
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => norm(sub(a, b));
export const lerp = (a: Vec3, b: Vec3, k: number): Vec3 => along(a, sub(b, a), k);
export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));
export const degrees = (radians: number): number => radians * 180 / Math.PI;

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

/** The distance from `point` to the segment from `a` to `b`. */
export function distanceToSegment(point: Vec3, a: Vec3, b: Vec3): number {
  const side = sub(b, a);
  return distance(point, along(a, side, clamp(dot(sub(point, a), side) / (dot(side, side) || 1), 0, 1)));
}

/** A frame about `axis`, with x as close to `towards` as it can be. */
export function frameAt(origin: Vec3, axis: Vec3, towards: Vec3 = ZERO): Frame {
  const z = unit(axis), wanted = reject(towards, z);
  const x = unit(norm(wanted) > 1e-9 ? wanted : reject(Math.abs(z[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0], z));
  return { origin, x, y: cross(z, x), z };
}

export function toLocal(frame: Frame, point: Vec3): Vec3 {
  const d = sub(point, frame.origin);
  return [dot(d, frame.x), dot(d, frame.y), dot(d, frame.z)];
}

export function directionIn({ x, y, z }: Frame, a: number, b: number, c: number): Vec3 {
  return [x[0] * a + y[0] * b + z[0] * c, x[1] * a + y[1] * b + z[1] * c, x[2] * a + y[2] * b + z[2] * c];
}

export function pointIn(frame: Frame, a: number, b: number, c: number): Vec3 {
  return add(frame.origin, directionIn(frame, a, b, c));
}

/** `value` moved by whole periods to lie nearest `near`. A period of 0 leaves it alone. */
export function unwrap(value: number, near: number, period: number): number {
  return period ? value + period * Math.round((near - value) / period) : value;
}

export const radians = (angle: number): number => angle * Math.PI / 180;
