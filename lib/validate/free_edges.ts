import type { Shape } from "../brep/shape.ts";
import { range } from "../collections.ts";
import { along, clamp, cross, dot, lerp, sub, unit, type Vec3 } from "../geometry/vec.ts";
import type { Finding } from "./findings.ts";
import type { Material } from "./material.ts";
import { isOverPocket } from "./placement.ts";

/** Sample spacing in thicknesses, and the most samples on one edge. */
const SPACING = 10;
const MOST_PER_EDGE = 12;
/** In thicknesses. A shell cannot follow a corner's detail, so an edge this short may stand out this far. */
const CORNER = { length: 1.5, overshoot: 0.25 };

/** An edge with one face should lie on the solid's rim. Beyond it is an overshoot; short of it, a gap or a missing patch. */
export function checkFreeEdges(material: Material, surface: Shape, tolerance: number): Finding[] {
  const { thickness, shape: solid, sag } = material;
  const allowed = tolerance * thickness;
  const reach = 2 * (allowed + sag);
  const findings: Finding[] = [];
  const isClear = (from: Vec3, direction: Vec3, length: number): boolean => !solid.tree.cast(from, direction, length);
  const isBuried = (point: Vec3): boolean => !solid.tree.reaches(point, 2 * sag) && material.holds(point);
  for (const [use, other] of surface.adjacency.uses) {
    if (!use || other) continue;
    const { face } = use;
    const length = surface.length(use.edge);
    const count = clamp(Math.ceil(length / (SPACING * thickness)), 2, MOST_PER_EDGE);
    for (const i of range(count)) {
      const { point, tangent } = surface.along(use, (i + 0.5) / count);
      const normal = surface.normal(face, point);
      const out = cross(tangent, normal);
      const beyond = material.outsideBy(
        point,
        length < CORNER.length * thickness ? Math.max(allowed, CORNER.overshoot * thickness) : allowed,
      );
      if (beyond && !isOverPocket(material, { point: along(point, out, -reach), normal })) {
        findings.push({ kind: "overshoot", point, size: beyond, face });
      }
      if (beyond) continue;

      // The surface may lie on a skin, so the way on is looked for at the wall's middle.
      const wall = material.chordThrough(along(point, out, -reach), normal, reach);
      const behind = wall && material.isCommon(wall) ? lerp(wall.from, wall.to, 0.5) : along(point, out, -reach);
      const ahead = along(behind, out, 2 * reach);
      const goesOn = isClear(behind, out, 2 * reach) && isBuried(ahead);
      if (!goesOn && !isBuried(point)) continue;

      const neighbours = surface.adjacency.neighbours(face);
      const facing = surface.tree.nearest(point, thickness, (owner) => owner !== face && !neighbours.includes(owner));
      const toFacing = facing && unit(sub(facing.point, point));
      // A face that this edge starts from is near it by right.
      const meetsAtEnd = facing &&
        surface.adjacency.around(facing.owner).some(({ start }) => start === use.start || start === use.end);
      const isAhead = facing && goesOn && !meetsAtEnd && dot(toFacing!, out) > 0.5 &&
        isClear(along(behind, out, reach), toFacing!, facing.distance);
      if (isAhead || (facing && facing.distance <= (goesOn && !meetsAtEnd ? reach / 2 : sag))) {
        findings.push({ kind: "gap", point, size: length / count, face });
        continue;
      }
      if (!goesOn) continue;
      const next = material.chordThrough(ahead, normal, 0);
      if (
        next && material.isCommon(next) &&
        !surface.tree.cast(along(next.from, normal, -reach), normal, next.thickness + 2 * reach)
      ) {
        findings.push({
          kind: "missingPatch",
          point: ahead,
          size: reach * length / count,
          face: Math.min(next.fromFace, next.toFace),
        });
      }
    }
  }
  return findings;
}
