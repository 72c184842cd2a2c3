/** The three ways in which a sketch becomes sheet: extruded, revolved, or laid over any surface and offset. */
import { subdivided, weighted } from "../geometry/curve.ts";
import { refitSurface } from "../geometry/fit_surface.ts";
import { EXACT } from "../geometry/paths/crossings.ts";
import { inTurn, type Motion, motion, undo } from "../geometry/paths/motion.ts";
import { approximate, interpolate } from "../geometry/spline.ts";
import type { SplineSurface } from "../geometry/spline_surface.ts";
import { project, type Surface } from "../geometry/surface.ts";
import { compose, inverse, movePoint, rotation, type Transform, translation } from "../geometry/transform.ts";
import {
  cross,
  directionIn,
  distance,
  dot,
  frameAt,
  lerp,
  pointIn,
  scale,
  sub,
  TURN,
  unwrap,
  type Vec2,
  type Vec3,
} from "../geometry/vec.ts";

/** A surface whose normal, unless `reversed`, points towards the top skin. */
export interface Facing {
  readonly surface: Surface;
  readonly reversed: boolean;
}

/** Maps a sketch into space. z runs from 0 on the bottom skin to the thickness on the top, and the map is right-handed. */
export interface Chart {
  at(point: Vec2, z: number): Vec3;
  /** Undefined where the sheet has shrunk to a line, as on the inside of a bend of radius 0. */
  surface(z: number): Facing | undefined;
  /** The inverse of `at`. */
  locate?(point: Vec3): Vec3;
  /** The least length in space of a unit length of the sketch. */
  readonly shrink?: number;
  /** The map, if it is rigid. */
  readonly fold?: Transform;
}

export function extruded(fold: Transform): Chart {
  const back = inverse(fold);
  return {
    fold,
    shrink: 1,
    at: ([x, y], z) => pointIn(fold, x, y, z),
    locate: (point) => movePoint(back, point),
    surface: (z) => ({
      surface: { kind: "plane", frame: { ...fold, origin: pointIn(fold, 0, 0, z) } },
      reversed: false,
    }),
  };
}

/** A bend. Its angle is in radians, positive towards the top, and its radius is on the inside. */
export interface Turn {
  readonly angle: number;
  readonly radius: number;
  readonly allowance: number;
}

/**
 * A strip of the flat turned about an axis, and the fold of what lies beyond it. `frame` lays u along the strip's start
 * and v across it, and `fold` carries that start into space.
 */
export function revolved(fold: Transform, frame: Motion, turn: Turn, thickness: number): [Chart, Transform] {
  const { angle, radius, allowance } = turn;
  const level = angle > 0 ? thickness + radius : -radius;
  const way = Math.sign(angle);
  const [x, y] = frame([0, 0]);
  const fromOrigin = inTurn(frame, motion(0, [-x, -y]));
  const toFrame = undo(frame);
  const [along, away] = [fromOrigin([1, 0]), fromOrigin([0, 1])].map((each) => directionIn(fold, ...each, 0));
  const axis = { origin: pointIn(fold, x, y, level), x: along, y: away, z: fold.z };
  const back = inverse(axis);
  const spin = scale(cross(away, fold.z), way);
  const opposite = angle / 2 + Math.PI;
  const chart: Chart = {
    shrink: Math.min(1, radius * Math.abs(angle) / allowance),
    at(point, z) {
      const [u, v] = toFrame(point);
      const turned = angle * v / allowance;
      return pointIn(axis, u, (level - z) * Math.sin(turned), (z - level) * Math.cos(turned));
    },
    locate(point) {
      const [u, out, up] = movePoint(back, point);
      const turned = unwrap(Math.atan2(way * out, -way * up), angle / 2, TURN);
      return [...frame([u, allowance * turned / angle]), level - way * Math.hypot(out, up)];
    },
    surface(z) {
      // The cylinder's own seam is put opposite the face.
      const seam = directionIn(axis, 0, way * Math.sin(opposite), -way * Math.cos(opposite));
      const surface = {
        kind: "cylinder",
        frame: frameAt(axis.origin, spin, seam),
        radius: Math.abs(level - z),
      } as const;
      return surface.radius > 1e-9 ? { surface, reversed: angle > 0 } : undefined;
    },
  };
  const beyond = compose(translation(scale(away, -allowance)), fold);
  return [chart, compose(rotation(axis.origin, spin, Math.abs(angle)), beyond)];
}

/** A chart of the unit square, whose surfaces are given without their sense. */
export function overSquare(at: Chart["at"], surfaceAt: (z: number) => Surface | undefined): Chart {
  return {
    at,
    surface(z) {
      const surface = surfaceAt(z);
      const middle = at([0.5, 0.5], z);
      const up = sub(at([0.5, 0.5], z + 1), middle);
      return surface && { surface, reversed: dot(project(surface, middle).normal, up) < 0 };
    },
  };
}

/** A chart of the unit square whose x runs along straight rulings, on the bottom skin at least. */
export function ruled(at: Chart["at"]): Chart {
  return overSquare(at, (z) => {
    const bows = (y: number): boolean =>
      distance(at([0.5, y], z), lerp(at([0, y], z), at([1, y], z), 0.5)) > EXACT / 10;
    const shares = subdivided([0, 1], subdivided([0, 1], 4).some(bows) ? 16 : 1);
    const rowAt = (y: number): number[] => interpolate(shares, shares.map((x) => at([x, y], z))).poles.flat();
    const { degree, knots } = interpolate(shares, shares.map(() => [0]));
    const { poles, ...u } = approximate(rowAt, 0, 1, EXACT);
    const surface: SplineSurface = {
      kind: "spline",
      u,
      v: { degree, knots },
      poles: poles.map((row) => shares.map((_, j) => weighted([row[3 * j], row[3 * j + 1], row[3 * j + 2]]))),
    };
    return refitSurface(surface, 5 * EXACT)?.surface ?? surface;
  });
}
