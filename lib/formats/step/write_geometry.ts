/** The geometry entities of ISO 10303-42. */
import { type Arc, isRational, toSpline, unweighted } from "../../geometry/curve.ts";
import { knotRuns, type Spline } from "../../geometry/spline.ts";
import type { Surface } from "../../geometry/surface.ts";
import { along, type Frame, type Vec3 } from "../../geometry/vec.ts";
import { type Entities, flag, list, real } from "./entities.ts";

const reals = (values: readonly number[]): string => list(values.map(real));

export function addPoint(out: Entities, point: Vec3): string {
  return out.add("CARTESIAN_POINT", "''", reals(point));
}

function addDirection(out: Entities, direction: Vec3): string {
  return out.add("DIRECTION", "''", reals(direction));
}

export function addFrame(out: Entities, { origin, z, x }: Frame): string {
  return out.add("AXIS2_PLACEMENT_3D", "''", addPoint(out, origin), addDirection(out, z), addDirection(out, x));
}

const addPoles = (out: Entities, poles: Spline["poles"]): string =>
  list(poles.map((pole) => addPoint(out, unweighted(pole))));
const weightsOf = (poles: Spline["poles"]): string => reals(poles.map((pole) => pole[3]));

/** A spline is cut to the arc, so that a reader need not find the ends on a curve that may cross itself or close. */
export function addCurve(out: Entities, arc: Arc): string {
  const { curve } = arc;
  switch (curve.kind) {
    case "line":
      return out.add(
        "LINE",
        "''",
        addPoint(out, curve.origin),
        out.add("VECTOR", "''", addDirection(out, curve.direction), real(1)),
      );
    case "circle":
      return out.add("CIRCLE", "''", addFrame(out, curve.frame), real(curve.radius));
    case "ellipse":
      return out.add("ELLIPSE", "''", addFrame(out, curve.frame), real(curve.major), real(curve.minor));
    case "spline": {
      const spline = toSpline(arc);
      const { values, counts } = knotRuns(spline);
      const shape = [spline.degree, addPoles(out, spline.poles), ".UNSPECIFIED.", flag(false), flag(false)];
      const knots = [list(counts), reals(values), ".UNSPECIFIED."];
      if (!isRational(spline.poles)) return out.add("B_SPLINE_CURVE_WITH_KNOTS", "''", ...shape, ...knots);
      return out.addComplex(
        "BOUNDED_CURVE()",
        `B_SPLINE_CURVE${list(shape)}`,
        `B_SPLINE_CURVE_WITH_KNOTS${list(knots)}`,
        "CURVE()",
        "GEOMETRIC_REPRESENTATION_ITEM()",
        `RATIONAL_B_SPLINE_CURVE(${weightsOf(spline.poles)})`,
        "REPRESENTATION_ITEM('')",
      );
    }
  }
}

export function addSurface(out: Entities, surface: Surface): string {
  switch (surface.kind) {
    case "plane":
      return out.add("PLANE", "''", addFrame(out, surface.frame));
    case "cylinder":
      return out.add("CYLINDRICAL_SURFACE", "''", addFrame(out, surface.frame), real(surface.radius));
    case "cone": {
      // The format allows no negative radius, so such a cone is placed at its apex.
      const { frame, radius, angle } = surface;
      const origin = along(frame.origin, frame.z, Math.max(0, -radius) / Math.tan(angle));
      return out.add(
        "CONICAL_SURFACE",
        "''",
        addFrame(out, { ...frame, origin }),
        real(Math.max(0, radius)),
        real(angle),
      );
    }
    case "sphere":
      return out.add("SPHERICAL_SURFACE", "''", addFrame(out, surface.frame), real(surface.radius));
    case "torus": {
      const values = ["''", addFrame(out, surface.frame), real(surface.major), real(surface.minor)];
      return surface.major >= surface.minor
        ? out.add("TOROIDAL_SURFACE", ...values)
        : out.add("DEGENERATE_TOROIDAL_SURFACE", ...values, flag(true));
    }
    case "spline": {
      const u = knotRuns(surface.u);
      const v = knotRuns(surface.v);
      const rows = list(surface.poles.map((row) => addPoles(out, row)));
      const shape = [surface.u.degree, surface.v.degree, rows, ".UNSPECIFIED.", flag(false), flag(false), flag(false)];
      const knots = [list(u.counts), list(v.counts), reals(u.values), reals(v.values), ".UNSPECIFIED."];
      if (!isRational(surface.poles.flat())) return out.add("B_SPLINE_SURFACE_WITH_KNOTS", "''", ...shape, ...knots);
      return out.addComplex(
        "BOUNDED_SURFACE()",
        `B_SPLINE_SURFACE${list(shape)}`,
        `B_SPLINE_SURFACE_WITH_KNOTS${list(knots)}`,
        "GEOMETRIC_REPRESENTATION_ITEM()",
        `RATIONAL_B_SPLINE_SURFACE(${list(surface.poles.map(weightsOf))})`,
        "REPRESENTATION_ITEM('')",
        "SURFACE()",
      );
    }
  }
}
