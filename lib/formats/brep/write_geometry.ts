/** The curve and surface records of OpenCascade's BREP format. */
import { type Curve, isRational, unweighted } from "../../geometry/curve.ts";
import { type Basis, knotRuns, type Spline } from "../../geometry/spline.ts";
import type { Surface } from "../../geometry/surface.ts";
import { POINT } from "../../geometry/tolerance.ts";
import type { Frame } from "../../geometry/vec.ts";

const words = (...parts: (number | string | readonly (number | string)[])[]): string => parts.flat().join(" ");
const frameText = ({ origin, x, y, z }: Frame): string => words(origin, z, x, y);
const knotCount = (basis: Basis): number => knotRuns(basis).values.length;

function knotText(basis: Basis): string {
  const { values, counts } = knotRuns(basis);
  return words(values.flatMap((value, i) => [value, counts[i]]));
}

function poleText(poles: Spline["poles"], rational: boolean): string {
  return words(poles.map((pole) => words(unweighted(pole), rational ? [pole[3]] : [])));
}

export function curveText(curve: Curve): string {
  switch (curve.kind) {
    case "line":
      return words(1, curve.origin, curve.direction);
    case "circle":
      return words(2, frameText(curve.frame), curve.radius);
    case "ellipse":
      return words(3, frameText(curve.frame), curve.major, curve.minor);
    case "spline": {
      const rational = isRational(curve.poles);
      return words(
        7,
        +rational,
        0,
        curve.degree,
        curve.poles.length,
        knotCount(curve),
        poleText(curve.poles, rational),
        knotText(curve),
      );
    }
  }
}

/** A curve in (u, v). A straight one at unit speed is written as the line that OpenCascade's algorithms expect. */
export function flatCurveText(spline: Spline): string {
  if (spline.poles.length === 2) {
    const [[u0, v0], [u1, v1]] = spline.poles;
    const [from, , to] = spline.knots;
    const du = (u1 - u0) / (to - from);
    const dv = (v1 - v0) / (to - from);
    const speed = Math.hypot(du, dv);
    const [x, y] = [du / speed, dv / speed];
    if (Math.abs(speed - 1) * (to - from) < POINT / 100) return words(1, u0 - x * from, v0 - y * from, x, y);
  }
  return words(7, 0, 0, spline.degree, spline.poles.length, knotCount(spline), spline.poles.flat(), knotText(spline));
}

export function surfaceText(surface: Surface): string {
  switch (surface.kind) {
    case "plane":
      return words(1, frameText(surface.frame));
    case "cylinder":
      return words(2, frameText(surface.frame), surface.radius);
    case "cone":
      return words(3, frameText(surface.frame), surface.radius, surface.angle);
    case "sphere":
      return words(4, frameText(surface.frame), surface.radius);
    case "torus":
      return words(5, frameText(surface.frame), surface.major, surface.minor);
    case "spline": {
      const { u, v, poles } = surface;
      const rational = isRational(poles.flat());
      const sizes = [u.degree, v.degree, poles.length, poles[0].length, knotCount(u), knotCount(v)];
      return words(9, +rational, +rational, 0, 0, sizes, poleText(poles.flat(), rational), knotText(u), knotText(v));
    }
  }
}
