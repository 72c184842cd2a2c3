/** The point masses that stand for a rigid body. */
import { areaOf, normalOf } from "../geometry/triangle_mesh.ts";
import { add, along, dot, scale, sub, type Vec3, ZERO } from "../geometry/vec.ts";
import { massOf } from "../mesh/materials.ts";
import { massOfFacets } from "../validate/mass.ts";
import type { RigidMember } from "./member.ts";

/** Hardware is one mass. A block is six, which have its moments of inertia as well as its centre of gravity. */
export function pointMassesOf({ solid, material, hardware }: RigidMember): { point: Vec3; mass: number }[] {
  const { volume, centre } = massOfFacets(solid);
  const mass = massOf(volume, material);
  if (hardware) return [{ point: centre, mass }];
  const rows: Vec3[] = [ZERO, ZERO, ZERO];
  let faceted = 0;
  for (const { corners } of solid.facets) {
    const arms = corners.map((corner) => sub(corner, centre));
    const own = areaOf(corners) * dot(normalOf(corners), arms[0]) / 3 || 0;
    faceted += own;
    // The second moments of the tetrahedron from the centre to this facet.
    for (const arm of [...arms, arms.reduce(add)]) {
      arm.forEach((each, k) => rows[k] = along(rows[k], arm, own * each / 20));
    }
  }
  return columnsOfRoot(rows.map((row) => scale(row, 1 / faceted)))
    .flatMap((arm) => [1, -1].map((sign) => ({ point: along(centre, arm, sign * Math.sqrt(3)), mass: mass / 6 })));
}

/** The columns of A. Cholesky's factor of a symmetric matrix. */
function columnsOfRoot(rows: readonly Vec3[]): Vec3[] {
  const columns: Vec3[] = [];
  rows.forEach((row, k) => {
    const rest = columns.reduce((left, column) => along(left, column, -column[k]), row);
    columns.push(scale(rest, 1 / Math.sqrt(rest[k])));
  });
  return columns;
}
