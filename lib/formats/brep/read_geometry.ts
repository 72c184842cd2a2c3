/** The curve and surface records of OpenCascade's BREP format. */
import { range } from "../../collections.ts";
import { type Arc, type Curve, curveAt, weighted } from "../../geometry/curve.ts";
import { splineArc } from "../../geometry/fit_curve.ts";
import { offsetSurface } from "../../geometry/offset.ts";
import { type Basis, domainOf, type Spline, trimSpline } from "../../geometry/spline.ts";
import { tensorProduct } from "../../geometry/spline_surface.ts";
import type { Surface } from "../../geometry/surface.ts";
import { extrudedSurface, revolvedSurface } from "../../geometry/sweep.ts";
import {
  along,
  cross,
  dot,
  type Frame,
  frameAt,
  negate,
  pointIn,
  unit,
  type Vec2,
  type Vec3,
} from "../../geometry/vec.ts";
import type { Tokens } from "./tokens.ts";

/** A curve becomes an arc only when an edge says which piece it uses, since some kinds are fitted over that piece. */
export type CurveRecord = (from: number, to: number) => Arc;

/** Likewise a swept surface needs the (u, v) bounds of its face. `flipped`: the normal is opposite to the record's. */
export type SurfaceRecord = (bounds: () => readonly [Vec2, Vec2]) => { surface: Surface; flipped: boolean };

const MOST_NESTING = 8;
const MOST_DEGREE = 25;

/** Reads a curve in space, or one in (u, v) as a curve in the plane z = 0. */
export function readCurve(tokens: Tokens, dimension: 2 | 3, depth = 0): CurveRecord {
  const vector = (): Vec3 => dimension === 3 ? tokens.vector() : [tokens.number(), tokens.number(), 0];
  const frame = (): Frame => {
    const origin = vector();
    if (dimension === 3) vector();
    const x = vector();
    return frameAt(origin, cross(x, vector()), x);
  };
  const exact = (curve: Curve): CurveRecord => (from, to) => ({ curve, from, to });
  const fitted = (at: (t: number) => Vec3): CurveRecord => (from, to) => splineArc(at, from, to);
  const pole = (rational: boolean): number[] => weighted(vector(), rational ? readWeight(tokens) : 1);
  switch (depth < MOST_NESTING && tokens.number()) {
    case 1:
      return exact({ kind: "line", origin: vector(), direction: unit(vector()) });
    case 2:
      return exact({ kind: "circle", frame: frame(), radius: tokens.number() });
    case 3:
      return exact({ kind: "ellipse", frame: frame(), major: tokens.number(), minor: tokens.number() });
    case 4: {
      const place = frame();
      const focal = tokens.number();
      return fitted((t) => pointIn(place, t * t / (4 * focal), t, 0));
    }
    case 5: {
      const place = frame();
      const major = tokens.number();
      const minor = tokens.number();
      return fitted((t) => pointIn(place, major * Math.cosh(t), minor * Math.sinh(t), 0));
    }
    case 6: {
      const rational = tokens.number() === 1;
      const basis = bezierBasis(readDegree(tokens));
      return exact({ kind: "spline", ...basis, poles: tokens.list(basis.degree + 1, () => pole(rational)) });
    }
    case 7: {
      const rational = tokens.number() === 1;
      const periodic = tokens.number() === 1;
      const degree = readDegree(tokens);
      const poleCount = tokens.count();
      const knotCount = tokens.count();
      const poles = tokens.list(poleCount, () => pole(rational));
      const clamp = readKnots(tokens, knotCount, degree, periodic, poleCount);
      const whole = clamp(poles);
      return (from, to) => ({
        curve: { kind: "spline", ...(periodic && from < to ? clamp(poles, [from, to]) : whole) },
        from,
        to,
      });
    }
    case 8:
      tokens.list(2, () => tokens.number());
      return readCurve(tokens, dimension, depth + 1);
    case 9: {
      const by = tokens.number();
      const normal: Vec3 = dimension === 3 ? vector() : [0, 0, 1];
      const base = readCurve(tokens, dimension, depth + 1);
      return (from, to) => {
        const { curve } = base(from, to);
        return splineArc(
          (t) => along(curveAt(curve, t).point, unit(cross(curveAt(curve, t).tangent, normal)), by),
          from,
          to,
        );
      };
    }
    default:
      return tokens.fail("a kind of curve");
  }
}

export function readSurface(tokens: Tokens, depth = 0): SurfaceRecord {
  const kind = depth < MOST_NESTING && tokens.number();
  switch (kind) {
    case 1:
    case 2:
    case 3:
    case 4:
    case 5: {
      const found = readAnalytic(tokens, kind);
      return (bounds) => innerSpindle(found, bounds) ?? found;
    }
    case 6: {
      const direction = tokens.vector();
      const profile = readCurve(tokens, 3);
      return (bounds) => {
        const [[u0, u1], [v0, v1]] = bounds();
        const margin = (v1 - v0) / 10;
        return { surface: extrudedSurface(profile(u0, u1), direction, [v0 - margin, v1 + margin]), flipped: false };
      };
    }
    case 7: {
      const origin = tokens.vector();
      const axis = unit(tokens.vector());
      const profile = readCurve(tokens, 3);
      return (bounds) => {
        const [angles, [v0, v1]] = bounds();
        return { surface: revolvedSurface(profile(v0, v1), origin, axis, angles), flipped: false };
      };
    }
    case 8:
    case 9: {
      const found = { surface: readPatch(tokens, kind === 9), flipped: false };
      return () => found;
    }
    case 10:
      tokens.list(4, () => tokens.number());
      return readSurface(tokens, depth + 1);
    case 11: {
      const by = tokens.number();
      const base = readSurface(tokens, depth + 1);
      return (bounds) => {
        const { surface, flipped } = base(bounds);
        return {
          surface: offsetSurface(surface, flipped ? -by : by) ?? tokens.fail("an offset that leaves a surface"),
          flipped,
        };
      };
    }
    default:
      return tokens.fail("a kind of surface");
  }
}

function readAnalytic(tokens: Tokens, kind: number): { surface: Surface; flipped: boolean } {
  const [origin, z, x, y] = tokens.list(4, () => tokens.vector());
  const frame = frameAt(origin, z, x);
  const flipped = dot(cross(x, y), z) < 0;
  if (kind === 1) return { surface: { kind: "plane", frame }, flipped };
  const radius = tokens.number();
  if (kind === 2 || kind === 4) {
    return { surface: { kind: kind === 2 ? "cylinder" : "sphere", frame, radius }, flipped };
  }
  const second = tokens.number();
  if (kind === 5) return { surface: { kind: "torus", frame, major: radius, minor: second }, flipped };
  const widening = second < 0 ? frameAt(origin, negate(z), x) : frame;
  return { surface: { kind: "cone", frame: widening, radius, angle: Math.abs(second) }, flipped };
}

/** A torus that passes through its axis has a second, inner sheet. A `Torus` is only the outer one. */
function innerSpindle(
  { surface, flipped }: ReturnType<SurfaceRecord>,
  bounds: () => readonly [Vec2, Vec2],
): ReturnType<SurfaceRecord> | undefined {
  if (surface.kind !== "torus" || surface.major >= surface.minor) return undefined;
  const { frame, major, minor } = surface;
  const [angles, [from, to]] = bounds();
  if (major + minor * Math.cos((from + to) / 2) > 0) return undefined;
  const tube = frameAt(pointIn(frame, major, 0, 0), negate(frame.y), frame.x);
  const profile: Arc = { curve: { kind: "circle", frame: tube, radius: minor }, from, to };
  return {
    surface: revolvedSurface(profile, frame.origin, flipped ? negate(frame.z) : frame.z, angles),
    flipped: false,
  };
}

function readPatch(tokens: Tokens, hasKnots: boolean): Surface {
  const [rationalU, rationalV, periodicU, periodicV] = tokens.list(hasKnots ? 4 : 2, () => tokens.number() === 1);
  const degreeU = readDegree(tokens);
  const degreeV = readDegree(tokens);
  const [rows, columns, knotsU, knotsV] = hasKnots ? tokens.list(4, () => tokens.count()) : [degreeU + 1, degreeV + 1];
  const poles = tokens.list(
    rows,
    () => tokens.list(columns, () => weighted(tokens.vector(), rationalU || rationalV ? readWeight(tokens) : 1)),
  );
  if (!hasKnots) return { kind: "spline", u: bezierBasis(degreeU), v: bezierBasis(degreeV), poles };
  const alongU = readKnots(tokens, knotsU, degreeU, periodicU, rows);
  const alongV = readKnots(tokens, knotsV, degreeV, periodicV, columns);
  return tensorProduct(poles, (row) => alongU(row), (row) => alongV(row));
}

function readDegree(tokens: Tokens): number {
  const degree = tokens.count();
  return degree >= 1 && degree <= MOST_DEGREE ? degree : tokens.fail(`a degree from 1 to ${MOST_DEGREE}`);
}

function readWeight(tokens: Tokens): number {
  const weight = tokens.number();
  return weight > 0 ? weight : tokens.fail("a positive weight");
}

function bezierBasis(degree: number): Basis {
  return { degree, knots: range(2 * degree + 2).map((i) => Number(i > degree)) };
}

/** Reads knots, and gives the function that makes a clamped spline of poles on them, over `piece` if it is periodic. */
function readKnots(
  tokens: Tokens,
  count: number,
  degree: number,
  periodic: boolean,
  poleCount: number,
): (poles: Spline["poles"], piece?: Vec2) => Spline {
  const runs = tokens.list(count, () => {
    const knot = tokens.number();
    const times = tokens.number();
    return Number.isInteger(times) && times >= 1 && times <= degree + 1
      ? Array<number>(times).fill(knot)
      : tokens.fail("a knot's multiplicity");
  });
  const knots = (periodic ? runs.slice(0, -1) : runs).flat();
  const rising = runs.every(([knot], i) => !i || knot > runs[i - 1][0]);
  if (
    count < 2 || !rising || knots.length !== poleCount + (periodic ? 0 : degree + 1) ||
    (!periodic && poleCount <= degree)
  ) {
    tokens.fail("rising knots that suit the poles");
  }
  if (!periodic) {
    const clamped = runs[0].length > degree && runs[count - 1].length > degree;
    return (poles) =>
      clamped ? { degree, knots, poles } : trimSpline({ degree, knots, poles }, ...domainOf({ degree, knots }));
  }
  const first = knots[0];
  const period = runs[count - 1][0] - first;
  const lead = degree + 1 - runs[0].length;
  return (poles, [from, to] = [first, first + period]) => {
    // Three periods, from the one before the piece starts, hold any piece up to a period long.
    const start = Math.floor((from - first) / period + 1e-9) - 1;
    const knotAt = (i: number): number => {
      const turns = Math.floor(i / poleCount);
      return knots[i - turns * poleCount] + (start + turns) * period;
    };
    const length = 3 * poleCount + degree + 1;
    const unrolled = {
      degree,
      knots: range(length + degree + 1).map((i) => knotAt(i - lead)),
      poles: range(length).map((i) => poles[i % poleCount]),
    };
    return trimSpline(unrolled, from, Math.min(to, from + period));
  };
}
