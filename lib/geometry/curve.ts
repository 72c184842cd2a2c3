import { maxBy } from "../collections.ts";
import { breaksOf, domainOf, fillBasis, type Spline, trimSpline } from "./spline.ts";
import { POINT } from "./tolerance.ts";
import {
  along,
  angleBetween,
  clamp,
  directionIn,
  distance,
  distanceToSegment,
  dot,
  type Frame,
  norm,
  pointIn,
  sub,
  toLocal,
  TURN,
  unwrap,
  type Vec3,
} from "./vec.ts";

export interface Line {
  readonly kind: "line";
  readonly origin: Vec3;
  readonly direction: Vec3;
}

export interface Circle {
  readonly kind: "circle";
  readonly frame: Frame;
  readonly radius: number;
}

export interface Ellipse {
  readonly kind: "ellipse";
  readonly frame: Frame;
  readonly major: number;
  readonly minor: number;
}

/** Clamped, with poles (wx, wy, wz, w). */
export interface SplineCurve extends Spline {
  readonly kind: "spline";
}

export type Curve = Line | Circle | Ellipse | SplineCurve;

/** The piece of a curve between two parameters, with `from` < `to`. */
export interface Arc {
  readonly curve: Curve;
  readonly from: number;
  readonly to: number;
}

function radiiOf(conic: Circle | Ellipse): [number, number] {
  return conic.kind === "circle" ? [conic.radius, conic.radius] : [conic.major, conic.minor];
}

/** Splines are evaluated by the million, so their basis functions reuse these lists. */
const values: number[] = [];
const slopes: number[] = [];

/** The point at `t` and the derivative there. */
export function curveAt(curve: Curve, t: number): { point: Vec3; tangent: Vec3 } {
  if (curve.kind === "line") return { point: along(curve.origin, curve.direction, t), tangent: curve.direction };
  if (curve.kind !== "spline") {
    const a = curve.kind === "circle" ? curve.radius : curve.major;
    const b = curve.kind === "circle" ? a : curve.minor;
    const c = Math.cos(t);
    const s = Math.sin(t);
    return { point: pointIn(curve.frame, a * c, b * s, 0), tangent: directionIn(curve.frame, -a * s, b * c, 0) };
  }
  const first = fillBasis(curve, t, values, slopes);
  let x = 0;
  let y = 0;
  let z = 0;
  let w = 0;
  let dx = 0;
  let dy = 0;
  let dz = 0;
  let dw = 0;
  for (let i = 0; i <= curve.degree; i++) {
    const pole = curve.poles[first + i];
    const value = values[i];
    const slope = slopes[i];
    x += value * pole[0], y += value * pole[1], z += value * pole[2], w += value * pole[3];
    dx += slope * pole[0], dy += slope * pole[1], dz += slope * pole[2], dw += slope * pole[3];
  }
  x /= w, y /= w, z /= w;
  return { point: [x, y, z], tangent: [(dx - dw * x) / w, (dy - dw * y) / w, (dz - dw * z) / w] };
}

export function unweighted(pole: readonly number[]): Vec3 {
  return [pole[0] / pole[3], pole[1] / pole[3], pole[2] / pole[3]];
}

export function weighted(point: Vec3, weight = 1): number[] {
  return [point[0] * weight, point[1] * weight, point[2] * weight, weight];
}

/** Weights that differ from 1 only by rounding do not count. */
export function isRational(poles: Spline["poles"]): boolean {
  return poles.some((pole) => Math.abs(pole[3] - 1) > 1e-12);
}

/** The point a `share` of the way through the arc's parameters, and the derivative there. */
export function arcAt({ curve, from, to }: Arc, share: number): { point: Vec3; tangent: Vec3 } {
  return curveAt(curve, from + (to - from) * share);
}

/**
 * The parameter of the curve's point nearest `point`. `near` picks the turn of a conic and starts the search on a
 * spline, which may run a little past its ends.
 */
export function parameterOf(curve: Curve, point: Vec3, near?: number): number {
  if (curve.kind === "line") return dot(sub(point, curve.origin), curve.direction);
  let t: number;
  let low = -Infinity;
  let high = Infinity;
  if (curve.kind === "spline") {
    const [from, to] = domainOf(curve);
    [low, high] = [from - (to - from) / 10, to + (to - from) / 10];
    t = near ?? maxBy(subdivided(breaksOf(curve, from, to), 4), (s) => -distance(curveAt(curve, s).point, point))!;
  } else {
    const [x, y] = toLocal(curve.frame, point);
    const [a, b] = radiiOf(curve);
    t = unwrap(Math.atan2(y / b, x / a), near ?? Math.PI, TURN);
    if (curve.kind === "circle") return t;
  }
  for (let i = 0; i < 30; i++) {
    const { point: at, tangent } = curveAt(curve, t);
    const step = dot(sub(point, at), tangent) / (dot(tangent, tangent) || 1);
    t = clamp(t + step, low, high);
    if (Math.abs(step) * norm(tangent) < POINT / 100) break;
  }
  return t;
}

/** `breaks` with each interval cut into `parts`. */
export function subdivided(breaks: readonly number[], parts: number): number[] {
  const all = [breaks[0]];
  for (let i = 1; i < breaks.length; i++) {
    for (let k = 1; k <= parts; k++) all.push(breaks[i] - (breaks[i] - breaks[i - 1]) * (1 - k / parts));
  }
  return all;
}

/** Parameters of a polyline that strays at most `sag` from the arc and turns at most `angle` at a time. */
export function facetParameters({ curve, from, to }: Arc, sag: number, angle: number): number[] {
  if (curve.kind === "line") return [from, to];
  if (curve.kind === "circle") {
    const step = Math.min(angle, Math.sqrt(8 * sag / curve.radius));
    return subdivided([from, to], clamp(Math.ceil((to - from) / step), 2, 2000));
  }
  const params = [from];
  type Stop = ReturnType<typeof curveAt>;
  const split = (a: number, b: number, p: Stop, q: Stop, depth: number): void => {
    const middle = (a + b) / 2;
    const m = curveAt(curve, middle);
    const off = distanceToSegment(m.point, p.point, q.point);
    const turn = angleBetween(p.tangent, m.tangent) + angleBetween(m.tangent, q.tangent);
    if (depth < 10 && (off > sag || (turn > angle && off > 1000 * POINT))) {
      split(a, middle, p, m, depth + 1);
      split(middle, b, m, q, depth + 1);
    } else params.push(b);
  };
  const spans = curve.kind === "spline" ? breaksOf(curve, from, to).length : 8;
  const breaks = subdivided([from, to], clamp(Math.ceil(spans / 2), 4, 32));
  const stops = breaks.map((t) => curveAt(curve, t));
  for (let i = 1; i < breaks.length; i++) split(breaks[i - 1], breaks[i], stops[i - 1], stops[i], 0);
  return params;
}

/** Gauss's five-point rule on the interval from 0 to 1. */
export const GAUSS: readonly { readonly share: number; readonly weight: number }[] = [
  { share: 0.5, weight: 0.2844444444444444 },
  { share: 0.2307653449471585, weight: 0.2393143352496832 },
  { share: 0.7692346550528415, weight: 0.2393143352496832 },
  { share: 0.0469100770306680, weight: 0.1184634425280945 },
  { share: 0.9530899229693320, weight: 0.1184634425280945 },
];

/** The integral of `f` over the arc's parameters, one smooth piece at a time. */
export function integrate({ curve, from, to }: Arc, f: (point: Vec3, tangent: Vec3) => number): number {
  const breaks = curve.kind === "spline"
    ? subdivided(breaksOf(curve, from, to), 2)
    : subdivided([from, to], curve.kind === "line" ? 1 : Math.ceil((to - from) * 2));
  let total = 0;
  for (let i = 1; i < breaks.length; i++) {
    const width = breaks[i] - breaks[i - 1];
    for (const { share, weight } of GAUSS) {
      const { point, tangent } = curveAt(curve, breaks[i - 1] + width * share);
      total += f(point, tangent) * weight * width;
    }
  }
  return total;
}

export function lengthOf(arc: Arc): number {
  const { curve, from, to } = arc;
  if (curve.kind === "line") return to - from;
  return curve.kind === "circle" ? (to - from) * curve.radius : integrate(arc, (_, tangent) => norm(tangent));
}

/** The same points as a spline. Only a conic's parameter changes. */
export function toSpline({ curve, from, to }: Arc): Spline {
  if (curve.kind === "spline") {
    const [low, high] = domainOf(curve);
    return trimSpline(curve, Math.max(from, low), Math.min(to, high));
  }
  if (curve.kind === "line") {
    return { degree: 1, knots: [from, from, to, to], poles: [from, to].map((t) => weighted(curveAt(curve, t).point)) };
  }
  const count = Math.ceil((to - from) / 1.6);
  const breaks = subdivided([from, to], count);
  const weight = Math.cos((to - from) / count / 2);
  const { origin } = curve.frame;
  const poles = subdivided(breaks, 2).map((t, i) => {
    const w = i % 2 ? weight : 1;
    return weighted(along(origin, sub(curveAt(curve, t).point, origin), 1 / w), w);
  });
  return { degree: 2, knots: [from, ...breaks.flatMap((t) => [t, t]), to], poles };
}
