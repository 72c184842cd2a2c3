import { span } from "../collections.ts";
import { domainOf } from "./spline.ts";
import { invertPatch, patchAt, patchPeriods, type SplineSurface, type SurfacePoint } from "./spline_surface.ts";
import { PARALLEL, POINT, SAME } from "./tolerance.ts";
import {
  along,
  cross,
  directionIn,
  distance,
  dot,
  type Frame,
  frameAt,
  negate,
  norm,
  pointIn,
  reject,
  sub,
  toLocal,
  TURN,
  unit,
  unwrap,
  type Vec2,
  type Vec3,
} from "./vec.ts";

export interface Plane {
  readonly kind: "plane";
  readonly frame: Frame;
}

/** On every surface of revolution u turns about the frame's z, and the normal points away from the axis or tube. */
export interface Cylinder {
  readonly kind: "cylinder";
  readonly frame: Frame;
  readonly radius: number;
}

/** `radius` is that at the frame's origin. It grows along z, by the half `angle`; v runs along the slant. */
export interface Cone {
  readonly kind: "cone";
  readonly frame: Frame;
  readonly radius: number;
  readonly angle: number;
}

export interface Sphere {
  readonly kind: "sphere";
  readonly frame: Frame;
  readonly radius: number;
}

export interface Torus {
  readonly kind: "torus";
  readonly frame: Frame;
  readonly major: number;
  readonly minor: number;
}

export type Surface = Plane | Cylinder | Cone | Sphere | Torus | SplineSurface;

export type Revolved = Cylinder | Cone | Sphere | Torus;

/** The meridian at v: radius, height, and their derivatives. */
export function meridian(surface: Revolved, v: number): { r: number; z: number; dr: number; dz: number } {
  if (surface.kind === "cylinder") return { r: surface.radius, z: v, dr: 0, dz: 1 };
  if (surface.kind === "cone") {
    const s = Math.sin(surface.angle);
    const c = Math.cos(surface.angle);
    return { r: surface.radius + v * s, z: v * c, dr: s, dz: c };
  }
  const tube = surface.kind === "sphere" ? surface.radius : surface.minor;
  const c = tube * Math.cos(v);
  const s = tube * Math.sin(v);
  return { r: (surface.kind === "sphere" ? 0 : surface.major) + c, z: s, dr: -s, dz: c };
}

export function surfaceAt(surface: Surface, uv: Vec2): SurfacePoint {
  if (surface.kind === "spline") return patchAt(surface, uv[0], uv[1]);
  const { frame } = surface;
  if (surface.kind === "plane") return { point: pointIn(frame, uv[0], uv[1], 0), du: frame.x, dv: frame.y };
  const { r, z, dr, dz } = meridian(surface, uv[1]);
  const c = Math.cos(uv[0]);
  const s = Math.sin(uv[0]);
  return {
    point: pointIn(frame, r * c, r * s, z),
    du: directionIn(frame, -r * s, r * c, 0),
    dv: directionIn(frame, dr * c, dr * s, dz),
  };
}

/** The unit normal, du × dv. At a pole it is the limit from inside the surface. */
export function normalAt(surface: Surface, uv: Vec2, known?: SurfacePoint): Vec3 {
  if (surface.kind === "plane") return surface.frame.z;
  const u = uv[0];
  const v = uv[1];
  if (surface.kind !== "spline") {
    const { dr, dz } = meridian(surface, v);
    return unit(directionIn(surface.frame, dz * Math.cos(u), dz * Math.sin(u), -dr));
  }
  const { du, dv } = known ?? patchAt(surface, u, v);
  const normal = cross(du, dv);
  if (norm(normal) > 1e-7 * (dot(du, du) + dot(dv, dv))) return unit(normal);
  const inward = (t: number, [low, high]: Vec2): number => t + ((low + high) / 2 - t) * 1e-4;
  const inside = patchAt(surface, inward(u, domainOf(surface.u)), inward(v, domainOf(surface.v)));
  return unit(cross(inside.du, inside.dv));
}

export function apexOf({ frame, radius, angle }: Cone): Vec3 {
  return pointIn(frame, 0, 0, -radius / Math.tan(angle));
}

const OPEN: Vec2 = [0, 0];
const CLOSED_IN_U: Vec2 = [TURN, 0];
const CLOSED_BOTH_WAYS: Vec2 = [TURN, TURN];

/** The periods of u and v, 0 where the surface is open. */
export function periodsOf(surface: Surface): Vec2 {
  if (surface.kind === "spline") return patchPeriods(surface);
  return surface.kind === "plane" ? OPEN : surface.kind === "torus" ? CLOSED_BOTH_WAYS : CLOSED_IN_U;
}

/** The (u, v) of the surface's point nearest `point`. `near` picks the turn, and starts the search on a spline. */
export function invert(surface: Surface, point: Vec3, near?: Vec2): Vec2 {
  if (surface.kind === "spline") return invertPatch(surface, point, near);
  const local = toLocal(surface.frame, point);
  const x = local[0];
  const y = local[1];
  const z = local[2];
  if (surface.kind === "plane") return [x, y];
  const r = Math.sqrt(x * x + y * y);
  const u = r < POINT && near ? near[0] : unwrap(Math.atan2(y, x), near?.[0] ?? Math.PI, TURN);
  switch (surface.kind) {
    case "cylinder":
      return [u, z];
    case "cone":
      return [u, (r - surface.radius) * Math.sin(surface.angle) + z * Math.cos(surface.angle)];
    case "sphere":
      return [u, Math.atan2(z, r)];
    case "torus":
      return [u, unwrap(Math.atan2(z, r - surface.major), near?.[1] ?? 0, TURN)];
  }
}

/** The foot of the perpendicular from `point`, and the point's signed height above it. */
export function project(
  surface: Surface,
  point: Vec3,
  near?: Vec2,
): { uv: Vec2; foot: Vec3; normal: Vec3; height: number } {
  if (surface.kind === "plane" || surface.kind === "cylinder") {
    const { frame } = surface;
    const local = toLocal(frame, point);
    const x = local[0];
    const y = local[1];
    const r = Math.sqrt(x * x + y * y);
    if (surface.kind === "plane") {
      return { uv: [x, y], foot: along(point, frame.z, -local[2]), normal: frame.z, height: local[2] };
    }
    if (r >= POINT) {
      const normal = directionIn(frame, x / r, y / r, 0);
      const height = r - surface.radius;
      return { uv: invert(surface, point, near), foot: along(point, normal, -height), normal, height };
    }
  }
  const uv = invert(surface, point, near);
  const at = surfaceAt(surface, uv);
  const foot = at.point;
  const normal = normalAt(surface, uv, at);
  return { uv, foot, normal, height: dot(sub(point, foot), normal) };
}

/** Whether two analytic surfaces hold the same points. Splines are the same only when they are one object. */
export function sameSurface(a: Surface, b: Surface): boolean {
  if (a === b) return true;
  if (a.kind === "spline" || b.kind === "spline" || a.kind !== b.kind) return false;
  const near = (x: number, y: number): boolean => Math.abs(x - y) < SAME;
  const between = sub(b.frame.origin, a.frame.origin);
  const height = dot(between, a.frame.z);
  const parallel = norm(cross(a.frame.z, b.frame.z)) < PARALLEL;
  const coaxial = parallel && norm(reject(between, a.frame.z)) < SAME;
  if (a.kind === "cylinder" && b.kind === "cylinder") return coaxial && near(a.radius, b.radius);
  if (a.kind === "sphere" && b.kind === "sphere") return norm(between) < SAME && near(a.radius, b.radius);
  if (a.kind === "torus" && b.kind === "torus") {
    return coaxial && near(height, 0) && near(a.major, b.major) && near(a.minor, b.minor);
  }
  if (a.kind === "cone" && b.kind === "cone") {
    return coaxial && dot(a.frame.z, b.frame.z) > 0 && Math.abs(a.angle - b.angle) < PARALLEL &&
      near(a.radius + height * Math.tan(a.angle), b.radius);
  }
  return parallel && near(height, 0);
}

export function distanceToSurface(surface: Surface, point: Vec3, near?: Vec2): number {
  if (surface.kind === "plane" || surface.kind === "cylinder") {
    const local = toLocal(surface.frame, point);
    return Math.abs(surface.kind === "plane" ? local[2] : Math.sqrt(local[0] ** 2 + local[1] ** 2) - surface.radius);
  }
  return distance(point, surfaceAt(surface, invert(surface, point, near)).point);
}

/** A file's cone goes on past its apex, and a face may lie there. A `Cone` is one nappe, so it is turned to the face's. */
export function nappeOf(surface: Surface, points: () => readonly Vec3[]): Surface {
  if (surface.kind !== "cone") return surface;
  const { frame, radius, angle } = surface;
  const apex = -radius / Math.tan(angle);
  if (span(points(), (point) => toLocal(frame, point)[2])[1] > apex - SAME) return surface;
  return { ...surface, frame: frameAt(along(frame.origin, frame.z, 2 * apex), negate(frame.z), frame.x) };
}
