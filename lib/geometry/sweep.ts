/** Swept surfaces as exact splines, so that the rest of the code knows one free-form kind. */
import { type Arc, toSpline, unweighted, weighted } from "./curve.ts";
import type { SplineSurface } from "./spline_surface.ts";
import { along, dot, frameAt, norm, reject, sub, type Vec2, type Vec3 } from "./vec.ts";

/** u runs along the profile and v along `direction`, over `extent`. */
export function extrudedSurface(profile: Arc, direction: Vec3, extent: Vec2): SplineSurface {
  const { degree, knots, poles } = toSpline(profile);
  return {
    kind: "spline",
    u: { degree, knots },
    v: { degree: 1, knots: [extent[0], extent[0], extent[1], extent[1]] },
    poles: poles.map((pole) => extent.map((v) => weighted(along(unweighted(pole), direction, v), pole[3]))),
  };
}

/** u turns about the unit `axis` between the two `angles`, and v runs along the profile. */
export function revolvedSurface(profile: Arc, origin: Vec3, axis: Vec3, [from, to]: Vec2): SplineSurface {
  const { degree, knots, poles } = toSpline(profile);
  const rings = poles.map((pole) => {
    const out = sub(unweighted(pole), origin);
    const frame = frameAt(along(origin, axis, dot(out, axis)), axis, out);
    return toSpline({ curve: { kind: "circle", frame, radius: norm(reject(out, axis)) }, from, to });
  });
  return {
    kind: "spline",
    u: { degree: 2, knots: rings[0].knots },
    v: { degree, knots },
    poles: rings[0].poles.map((_, i) => rings.map((ring, j) => ring.poles[i].map((x) => x * poles[j][3]))),
  };
}
