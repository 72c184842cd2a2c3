import { type Arc, type Curve, unweighted, weighted } from "./curve.ts";
import type { Surface } from "./surface.ts";
import {
  add,
  cross,
  directionIn,
  dot,
  type Frame,
  frameAt,
  norm,
  pointIn,
  scale,
  sub,
  unit,
  type Vec3,
  ZERO,
} from "./vec.ts";

/** A similarity: the images of the origin and of the three unit vectors. It may scale evenly and may mirror. */
export type Transform = Frame;

export const IDENTITY: Transform = { origin: ZERO, x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

export const movePoint = (by: Transform, point: Vec3): Vec3 => pointIn(by, ...point);
export const moveVector = (by: Transform, vector: Vec3): Vec3 => directionIn(by, ...vector);
export const mirrors = (by: Transform): boolean => dot(cross(by.x, by.y), by.z) < 0;
export const translation = (origin: Vec3): Transform => ({ ...IDENTITY, origin });

/** `inner` first, then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  if (inner === IDENTITY || outer === IDENTITY) return inner === IDENTITY ? outer : inner;
  const [x, y, z] = [inner.x, inner.y, inner.z].map((axis) => moveVector(outer, axis));
  return { origin: movePoint(outer, inner.origin), x, y, z };
}

export function inverse(by: Transform): Transform {
  const [x, y, z] = [0, 1, 2].map((i) => scale([by.x[i], by.y[i], by.z[i]], 1 / dot(by.x, by.x)));
  return { origin: directionIn({ origin: ZERO, x, y, z }, ...scale(by.origin, -1)), x, y, z };
}

export function rotation(through: Vec3, axis: Vec3, angle: number): Transform {
  const frame = frameAt(ZERO, axis);
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  const turn = compose({ ...frame, x: directionIn(frame, c, s, 0), y: directionIn(frame, -s, c, 0) }, inverse(frame));
  return { ...turn, origin: add(turn.origin, sub(through, moveVector(turn, through))) };
}

function movePole(by: Transform, pole: readonly number[]): number[] {
  return weighted(movePoint(by, unweighted(pole)), pole[3]);
}

export function moveArc(by: Transform, { curve, from, to }: Arc): Arc {
  const stretch = curve.kind === "line" ? norm(by.x) : 1;
  return { curve: moveCurve(by, curve), from: from * stretch, to: to * stretch };
}

function moveCurve(by: Transform, curve: Curve): Curve {
  if (by === IDENTITY) return curve;
  if (curve.kind === "spline") return { ...curve, poles: curve.poles.map((pole) => movePole(by, pole)) };
  if (curve.kind === "line") {
    return { ...curve, origin: movePoint(by, curve.origin), direction: unit(moveVector(by, curve.direction)) };
  }
  const k = norm(by.x);
  const x = moveVector(by, curve.frame.x);
  const frame = frameAt(movePoint(by, curve.frame.origin), cross(x, moveVector(by, curve.frame.y)), x);
  return curve.kind === "circle"
    ? { ...curve, frame, radius: curve.radius * k }
    : { ...curve, frame, major: curve.major * k, minor: curve.minor * k };
}

/** The moved surface. Its normal is the moved normal, under a mirror too. */
export function moveSurface(by: Transform, surface: Surface): Surface {
  if (by === IDENTITY) return surface;
  if (surface.kind === "spline") {
    const poles = surface.poles.map((row) => row.map((pole) => movePole(by, pole)));
    if (!mirrors(by)) return { ...surface, poles };
    return { ...surface, poles: poles.reverse(), u: { ...surface.u, knots: surface.u.knots.map((t) => -t).reverse() } };
  }
  const k = norm(by.x);
  const { origin, z, x } = surface.frame;
  const frame = frameAt(movePoint(by, origin), moveVector(by, z), moveVector(by, x));
  if (surface.kind === "plane") return { ...surface, frame };
  if (surface.kind === "torus") return { ...surface, frame, major: surface.major * k, minor: surface.minor * k };
  return { ...surface, frame, radius: surface.radius * k };
}
