import { crossingsIn } from "../brep/crossings.ts";
import type { Edit } from "../brep/editor.ts";
import { Shape } from "../brep/shape.ts";
import { maxBy, unique } from "../collections.ts";
import { SAME } from "../geometry/tolerance.ts";
import { distance, dot, sub, unit } from "../geometry/vec.ts";
import type { Feature, Featured } from "../sheet/sheet.ts";

const SAMPLES_PER_FACE = 6;

/**
 * A face of the solid that lies where an edit would add or take material, such as a tab that passes through a slot. The
 * feature's `faces` and those beside them bound that space, so they do not count; nor do faces that are `gone`.
 */
export function faceInTheWay(
  { shape, sideOf }: Featured,
  feature: Feature,
  faces: readonly number[],
  { reach = [] }: Edit,
  gone: (face: number) => boolean,
): number | undefined {
  if (!sideOf) return undefined;
  const own = new Set(faces);
  const beside = new Set(faces.flatMap((face) => shape.adjacency.neighbours(face)));
  const isForeign = (face: number): boolean => !own.has(face) && !beside.has(face) && !gone(face);
  const skin = beside.values().find((face) => sideOf[face] !== undefined);
  if (skin === undefined || feature.type === "boss") return undefined;
  for (
    const { point, normal } of faces.filter((face) => !sideOf[face]).flatMap((face) =>
      shape.samples(face, SAMPLES_PER_FACE)
    )
  ) {
    const target = maxBy(reach, (each) => -distance(each, point));
    if (target) {
      const hit = shape.tree.cast(
        point,
        unit(sub(target, point)),
        distance(target, point) + SAME,
        ({ owner }) => isForeign(owner),
      );
      if (hit) return hit.owner;
    }
    // With no new edge to aim at, look across the opening, along the sheet.
    if (target || Math.abs(dot(normal, shape.normal(skin, point))) > 0.1) continue;
    const hit = shape.tree.cast(point, normal, feature.extent, (found) => dot(found.normal, normal) < 0);
    if (hit && isForeign(hit.owner)) return hit.owner;
  }
  return undefined;
}

/**
 * The removed features that leave the solid passing through itself, as a boss does that is taken off the core beneath it.
 * A solid with no skins gives no direction to look in beforehand, so it is searched afterwards.
 */
export function featuresAtCrossings({ shape, sideOf }: Featured, after: Shape, removed: readonly Feature[]): Feature[] {
  if (sideOf || !removed.length) return [];
  const isNew = (edge: number, face: number): boolean =>
    after.brep.edges[edge] !== shape.brep.edges[edge] || after.brep.faces[face] !== shape.brep.faces[face];
  const found = crossingsIn(after, isNew);
  const old = found.length ? crossingsIn(shape, () => true) : [];
  const ownerOf = new Map(removed.flatMap((feature) => feature.faces.map((face) => [face, feature] as const)));
  const fresh = found.filter(({ edge, face }) => !old.some((each) => each.edge === edge && each.face === face));
  return unique(
    fresh.map(({ point }) => ownerOf.get(shape.tree.nearest(point, Infinity, (face) => ownerOf.has(face))!.owner)!),
  );
}
