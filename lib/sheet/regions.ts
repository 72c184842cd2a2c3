import type { Shape } from "../brep/shape.ts";
import { Partition } from "../collections.ts";
import { sameSurface } from "../geometry/surface.ts";
import type { Regions } from "./sheet.ts";

/** Faces with different labels are kept apart. */
export function findRegions(shape: Shape, labelOf: (face: number) => unknown = () => 0): Regions {
  const same = new Partition();
  const { faces } = shape.brep;
  for (const [use] of shape.adjacency.uses) {
    if (
      use && labelOf(use.face) === labelOf(use.twin.face) &&
      sameSurface(faces[use.face].surface, faces[use.twin.face].surface) && shape.crease(use).kind === "smooth"
    ) {
      same.join(use.face, use.twin.face);
    }
  }
  const groups = same.groups(shape.faces);
  const of: number[] = [];
  groups.forEach((group, region) => group.forEach((face) => of[face] = region));
  return { faces: groups, of };
}
