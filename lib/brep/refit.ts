import { refitArc } from "../geometry/fit_curve.ts";
import { refitSurface } from "../geometry/fit_surface.ts";
import { REFIT } from "../geometry/tolerance.ts";
import type { Brep } from "./brep.ts";
import { outlineOf, polylineOf } from "./outline.ts";

/** The Brep with planes, cylinders, cones, spheres, tori, lines and circles in place of splines that stand for them. */
export function refit(brep: Brep): Brep {
  const hasSplines = brep.edges.some(({ curve }) => curve.kind === "spline") ||
    brep.faces.some(({ surface }) => surface.kind === "spline");
  if (!hasSplines) return brep;
  const refitted = { ...brep, edges: brep.edges.map((edge) => ({ ...edge, ...refitArc(edge, REFIT) })) };
  const faces = brep.faces.map((face) => {
    const found = face.surface.kind === "spline" && refitSurface(face.surface, REFIT);
    if (!found) return face;
    const simple = { ...face, surface: found.surface, reversed: face.reversed !== found.flipped };
    // A pole may have landed inside the face, which would then need a seam.
    const mayHavePole = found.surface.kind === "sphere" || found.surface.kind === "cone";
    return !mayHavePole || outlineOf(simple, (edge) => polylineOf(refitted, edge, Infinity)).closed ? simple : face;
  });
  return { ...refitted, faces };
}
