/** The facets are counted on the midsurface. The genus and the sealed volumes come from the solid, which makes it a check. */
import type { Surface } from "../geometry/surface.ts";
import type { Midsurface, Workpiece } from "../midsurface/midsurface.ts";
import { Refusal } from "../refusal.ts";
import { facesOf, isForm } from "../sheet/sheet.ts";
import { topologyOfSolid } from "../validate/topology.ts";
import { countFacets, type Role } from "./facets.ts";
import { type Counts, withJoints } from "./invariant.ts";

const ROLES: Record<Surface["kind"], Role> = {
  plane: "facet",
  cylinder: "bend",
  cone: "bend",
  spline: "bend",
  sphere: "corner",
  torus: "corner",
};

export function countPart(
  { shape: solid, sheet }: Workpiece,
  { shape, patches }: Midsurface,
): { counts: Counts; lines: readonly number[]; rings: number } {
  const forms = sheet instanceof Refusal
    ? []
    : sheet.features.filter((each) => isForm(each) && each.rank !== "primary");
  const formed = new Set(forms.flatMap(({ faces }) => faces));
  const roleOf = (face: number): Role =>
    facesOf(patches[face]).some((each) => formed.has(each)) ? "form" : ROLES[shape.brep.faces[face].surface.kind];
  const { lines, rings, ...facets } = countFacets(shape, roleOf);
  const { genus, cavities } = topologyOfSolid(solid);
  return { counts: withJoints({ ...facets, g: genus - rings, m: cavities }, lines.length), lines, rings };
}
