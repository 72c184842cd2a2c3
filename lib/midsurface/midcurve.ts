/** A profile's centre lines are the section of the midsurface of its prism, so one rule resolves the junctions of both. */
import { prismOver } from "../brep/prism.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { fitPath } from "../geometry/paths/fit_path.ts";
import { boxOf, type Path, type Segment } from "../geometry/paths/path.ts";
import { SAME } from "../geometry/tolerance.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { solveMidsurface, workpieceOf } from "./choose.ts";
import type { Midsurface, Order, Solution } from "./midsurface.ts";

export type CentreLine = Segment & { readonly thickness: number };

/** In sizes of the profile: how far it is drawn out, which must make its depth count for nothing. */
const DEPTH = 4;

export function findMidcurve(profile: readonly Path[], order: Order): { segments: CentreLine[]; solution: Solution } {
  const [left, bottom, right, top] = boxOf(profile[0]);
  const prism = prismOver(profile, DEPTH * Math.max(right - left, top - bottom), "profile");
  const solution = orRefusal(() => solveMidsurface(workpieceOf(prism), order));
  if (!(solution instanceof Refusal)) return { segments: sectionOf(solution), solution };
  const remedy = solution.code === "failedCheck" ? "bestEffort=true returns them all the same" : "Simplify the profile";
  const detail = solution.code === "notThin"
    ? "The profile has no strip that is thin for its length. maxThickness admits stockier ones."
    : `No centre lines could be found that pass the checks. ${remedy}.`;
  throw new Refusal(solution.code, detail);
}

/** The surface's edges on the profile's plane. */
function sectionOf({ shape, patches }: Midsurface): CentreLine[] {
  const flat = ([x, y]: Vec3): Vec2 => [x, y];
  return shape.brep.edges.flatMap(({ curve, start, end }, edge) => {
    const { params, points } = shape.polyline(edge);
    const [use] = shape.adjacency.uses[edge];
    if (!use || points.some(([, , z]) => Math.abs(z) > SAME)) return [];
    return fitPath((t) => flat(curveAt(curve, t).point), subdivided(params, 4)).map(({ from, to, bulge }, i, all) => ({
      from: i ? from : flat(shape.brep.vertices[start]),
      to: i < all.length - 1 ? to : flat(shape.brep.vertices[end]),
      bulge,
      thickness: patches[use.face].thickness,
    }));
  });
}
