import type { Shape } from "../brep/shape.ts";
import { sum } from "../collections.ts";
import { MEETING_SHARE, SAME } from "../geometry/tolerance.ts";
import type { Hit } from "../geometry/triangle_tree.ts";
import { along, dot, lerp } from "../geometry/vec.ts";
import type { Finding } from "./findings.ts";
import { exactDistance, type Material, type WallSample } from "./material.ts";

/** From the solid to the surface: every chord through a wall should cross the surface once. */
export function checkCoverage(
  material: Material,
  surface: Shape,
  tolerance: number,
): { findings: Finding[]; coverage: number; farthest: number } {
  const findings: Finding[] = [];
  const { sag } = material;
  let farthest = 0;
  let missing = 0;
  for (const wall of material.walls) {
    const { from, to, thickness, inward, area, fromFace, toFace } = wall;
    const centre = lerp(from, to, 0.5);
    const margin = 2 * sag;
    const hits = surface.tree.castAll(along(from, inward, -margin), inward, thickness + 2 * margin).filter((
      { normal },
    ) => Math.abs(dot(normal, inward)) > 0.7);
    const layers = distinct(surface, hits, Math.max(sag, MEETING_SHARE * thickness));
    // The next wall's surface may lie on the skin that it shares with this one, as in a closed hem.
    const within = layers.filter(({ distance }) => distance > 2 * margin && distance < thickness);
    const doubled = within.length > 1
      ? within
      : layers.filter((hit) => layers.some((other) => other !== hit && Math.abs(other.distance - hit.distance) < SAME));
    // Both skins sample each wall, so a sample stands for half its area.
    if (doubled.length > 1) {
      findings.push({
        kind: "overlap",
        point: doubled[1].point,
        size: area / 2,
        face: Math.max(...doubled.map(({ owner }) => owner)),
      });
    }
    if (!layers.length && !isServed(material, surface, wall, tolerance)) {
      findings.push({ kind: "missingPatch", point: centre, size: area / 2, face: Math.min(fromFace, toFace) });
      missing += area;
    }
    const nearest = surface.tree.nearest(from);
    if (nearest) farthest = Math.max(farthest, exactDistance(surface, nearest, from, 2 * sag));
  }
  return { findings, coverage: 1 - missing / sum(material.walls, ({ area }) => area), farthest };
}

/** One hit for each layer: a ray through an edge meets the triangles and faces on both sides of it. */
function distinct(surface: Shape, hits: readonly Hit[], slack: number): Hit[] {
  const same = (a: Hit, b: Hit): boolean =>
    b.distance - a.distance < slack &&
    (a.owner === b.owner || surface.adjacency.neighbours(a.owner).includes(b.owner) && dot(a.normal, b.normal) > 0);
  return hits.filter((hit, i) => !hits.slice(0, i).some((earlier) => same(earlier, hit)));
}

/** Whether a chord that crosses no surface has one all the same. */
function isServed(material: Material, surface: Shape, wall: WallSample, tolerance: number): boolean {
  const { from, to, thickness, inward } = wall;
  const centre = lerp(from, to, 0.5);
  const nearest = surface.tree.nearest(centre, material.thickness + 2 * material.sag);
  if (!nearest) return false;
  // A web as wide as it is thick has its surface along the chord, and a deep pocket's floor has it above.
  if (Math.abs(dot(nearest.normal, inward)) < 0.7 || !material.isCommon(wall)) return true;
  const aside = Math.sqrt(Math.max(0, nearest.distance ** 2 - (dot(nearest.point, inward) - dot(centre, inward)) ** 2));
  return aside <= tolerance * thickness + 2 * material.sag;
}
