import { subdivided, weighted } from "./curve.ts";
import { interpolate } from "./spline.ts";
import { gridOf, patchAt, type SplineSurface, tensorProduct } from "./spline_surface.ts";
import { normalAt, type Surface } from "./surface.ts";
import { REFIT } from "./tolerance.ts";
import { along, distance, type Vec3 } from "./vec.ts";

/**
 * The surface `by` along the normal, with the same (u, v), or undefined where it shrinks to nothing. Analytic kinds
 * keep their kind and are exact.
 */
export function offsetSurface(surface: Surface, by: number): Surface | undefined {
  if (by === 0) return surface;
  if (surface.kind === "spline") return offsetSpline(surface, by);
  const { frame } = surface;
  switch (surface.kind) {
    case "plane":
      return { ...surface, frame: { ...frame, origin: along(frame.origin, frame.z, by) } };
    case "cone": {
      const origin = along(frame.origin, frame.z, -by * Math.sin(surface.angle));
      return { ...surface, frame: { ...frame, origin }, radius: surface.radius + by * Math.cos(surface.angle) };
    }
    case "torus":
      return surface.minor + by > REFIT ? { ...surface, minor: surface.minor + by } : undefined;
    default:
      return surface.radius + by > REFIT ? { ...surface, radius: surface.radius + by } : undefined;
  }
}

const MOST_ROWS = 130;

function offsetSpline(surface: SplineSurface, by: number): SplineSurface {
  const at = (u: number, v: number): Vec3 => along(patchAt(surface, u, v).point, normalAt(surface, [u, v]), by);
  for (let us = gridOf(surface.u, 32), vs = gridOf(surface.v, 32);;) {
    const fitted = tensorProduct(
      us.map((u) => vs.map((v) => weighted(at(u, v)))),
      (poles) => interpolate(us, poles),
      (poles) => interpolate(vs, poles),
    );
    const misses = (u: number, v: number): boolean => distance(patchAt(fitted, u, v).point, at(u, v)) > REFIT;
    const refined = (params: number[], missed: (t: number) => boolean): number[] =>
      params.length > MOST_ROWS / 2 ? params : subdivided(params, 2).filter((t, i) => i % 2 === 0 || missed(t));
    const nextUs = refined(us, (u) => vs.some((v) => misses(u, v)));
    const nextVs = refined(vs, (v) => us.some((u) => misses(u, v)));
    if (nextUs.length === us.length && nextVs.length === vs.length) return fitted;
    [us, vs] = [nextUs, nextVs];
  }
}
