/** A shell may run on over a pocket or a dent, although it is in the air there. */
import { flood } from "../collections.ts";
import { THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { along, dot, negate, type Vec3 } from "../geometry/vec.ts";
import type { Material } from "./material.ts";

/** Cosines with the way down: of a level floor, of the skin under it, and the most for a skin that is not the far one. */
const COSINE = { floor: 0.97, farSkin: 0.9, nearSkin: 0.5 };

/** Whether the point is in the air of a pocket that is deeper than it: what is left of the wall lies just under it. */
export function isOverPocket(material: Material, point: Vec3, normal: Vec3): boolean {
  const { shape, thickness, sag } = material;
  return [normal, negate(normal)].some((down) => {
    const floor = shape.tree.cast(point, down, thickness);
    if (!floor) return false;
    const facing = -dot(floor.normal, down);
    if (facing <= COSINE.floor && !(facing > 0 && isDent(material, floor.owner, down))) return false;
    const under = along(point, down, floor.distance);
    const skin = shape.tree.cast(under, down, thickness, (hit) => dot(hit.normal, down) > COSINE.farSkin);
    return skin !== undefined && skin.distance < (1 - THICKNESS_SHARE) * thickness - 2 * sag &&
      floor.distance + skin.distance <= thickness + 2 * sag;
  });
}

/** Whether a slanted face is in a hollow that only the near skin borders. A countersink or a bevel is open below. */
function isDent({ shape, skins }: Material, face: number, down: Vec3): boolean {
  const valleys = (each: number): number[] =>
    shape.adjacency.around(each).filter((use) => shape.crease(use).kind !== "convex" && !skins.has(use.twin.face))
      .map(({ twin }) => twin.face);
  return !skins.has(face) &&
    shape.adjacency.boundary(flood([face], valleys)).flat().every((use) =>
      skins.has(use.twin.face) && dot(shape.normal(use.twin.face, shape.along(use, 0.5).point), down) < COSINE.nearSkin
    );
}
