import { type Arc, arcAt, type Circle, parameterOf, subdivided, weighted } from "./curve.ts";
import { approximate } from "./spline.ts";
import { FIT, POINT } from "./tolerance.ts";
import {
  add,
  cross,
  distance,
  distanceToSegment,
  dot,
  frameAt,
  norm,
  scale,
  sub,
  toLocal,
  TURN,
  unit,
  type Vec3,
} from "./vec.ts";

export function segment(start: Vec3, end: Vec3): Arc {
  return {
    curve: { kind: "line", origin: start, direction: unit(sub(end, start)) },
    from: 0,
    to: distance(start, end),
  };
}

/** The circle that starts at `a` and passes `b` and then `c`. */
export function circleThrough(a: Vec3, b: Vec3, c: Vec3): Circle | undefined {
  const p = sub(b, a);
  const q = sub(c, a);
  const normal = cross(p, q);
  if (norm(normal) <= 1e-9 * norm(p) * norm(q)) return undefined;
  const toCentre = scale(cross(sub(scale(q, dot(p, p)), scale(p, dot(q, q))), normal), 0.5 / dot(normal, normal));
  return { kind: "circle", frame: frameAt(add(a, toCentre), normal, scale(toCentre, -1)), radius: norm(toCentre) };
}

/** A flatter arc than this is better left a spline: its centre would be lost in rounding. */
const LEAST_SWEEP = 0.01;

/** The line or circular arc that runs through `points` in order, within `tolerance`. */
function simpleArc(points: readonly Vec3[], tolerance: number): Arc | undefined {
  const first = points[0];
  const last = points[points.length - 1];
  const closed = distance(first, last) < Math.max(tolerance, POINT);
  if (!closed && points.every((point) => distanceToSegment(point, first, last) <= tolerance)) {
    return segment(first, last);
  }
  const at = (share: number): Vec3 => points[Math.round((points.length - 1) * share)];
  const curve = closed ? circleThrough(first, at(1 / 3), at(2 / 3)) : circleThrough(first, at(0.5), last);
  if (!curve) return undefined;
  const onCircle = points.every((point) => {
    const [x, y, z] = toLocal(curve.frame, point);
    return Math.hypot(Math.hypot(x, y) - curve.radius, z) <= tolerance;
  });
  const to = closed ? TURN : parameterOf(curve, last);
  return onCircle && to > LEAST_SWEEP ? { curve, from: 0, to } : undefined;
}

/** The simplest arc that follows `at` from 0 to 1: a line, a circle, or else a spline. */
export function fitArc(at: (share: number) => Vec3, tolerance: number = FIT): Arc {
  return simpleArc(subdivided([0, 1], 8).map(at), tolerance) ?? splineArc(at, 0, 1);
}

/** A spline with the parameter of `at`. */
export function splineArc(at: (t: number) => Vec3, from: number, to: number): Arc {
  const spline = approximate(at, from, to, FIT);
  return {
    curve: { ...spline, kind: "spline", poles: spline.poles.map(([x, y, z]) => weighted([x, y, z])) },
    from,
    to,
  };
}

/** The line or circle that a spline stands for, or the arc as it is. */
export function refitArc(arc: Arc, tolerance: number): Arc {
  if (arc.curve.kind !== "spline") return arc;
  const count = Math.min(60, 6 + 3 * arc.curve.poles.length);
  return simpleArc(subdivided([0, 1], count).map((share) => arcAt(arc, share).point), tolerance) ?? arc;
}
