import { FACET_SHARE } from "../../geometry/tolerance.ts";
import { along, cross, distance, sub, unit } from "../../geometry/vec.ts";
import { facesOf, type Sheet, SIDES } from "../../sheet/sheet.ts";
import type { RuleBreach } from "./rules.ts";

/** How far inside the material, in thicknesses, the rays run. It is well past what facets stray, so touching is no hit. */
const INSET = 5 * FACET_SHARE;

/** Where the folded part passes through itself: a ray just inside the outline of one wall or bend meets another's skin. */
export function findCollisions({ shape, thickness, walls, bends, sideOf }: Sheet): RuleBreach[] {
  const pieces = [...walls, ...bends];
  const inset = INSET * thickness;
  const found = new Map<string, RuleBreach>();
  const owner = new Map(pieces.flatMap((piece) => facesOf(piece).map((face) => [face, piece.id] as const)));
  // The outside of a sharp corner lies within the wall across it.
  const corners = bends.filter(({ kind, radius }) => kind === "sharp" || kind === "uneven" || radius === 0);
  const inCorner = new Set(
    corners.flatMap(({ id, joins }) => [joins, ...joins.map((wall) => [id, wall].sort())]).map((ids) => ids.join()),
  );
  for (const { id, faces } of pieces) {
    const outlines = SIDES.flatMap((side) => shape.adjacency.boundary(faces[side])).filter((loop) =>
      loop.some(({ twin }) => sideOf[twin.face])
    );
    for (const { face, edge, reversed } of outlines.flat()) {
      const { points } = shape.polyline(edge);
      for (let i = 1; i < points.length; i++) {
        const [a, b] = reversed ? [points[i], points[i - 1]] : [points[i - 1], points[i]];
        const heading = unit(sub(b, a));
        const [from, to] = [a, b].map((point) => {
          const normal = shape.normal(face, point);
          return along(along(point, normal, -inset), cross(normal, heading), inset);
        });
        const trim = points.length > 2 ? 0 : 2 * inset;
        const way = unit(sub(to, from));
        for (
          const { owner: hit, point } of shape.tree.castAll(along(from, way, trim), way, distance(from, to) - 2 * trim)
        ) {
          const features = [id, owner.get(hit) ?? id].sort();
          const key = features.join();
          if (features[0] === features[1] || inCorner.has(key) || found.has(key) || !isInside(point, face)) continue;
          found.set(key, {
            rule: "collision",
            features,
            value: null,
            limit: null,
            point,
            message: `${features.join(" and ")} pass through each other.`,
          });
        }
      }
    }
  }
  return [...found.values()];

  /** Near a sharp tip or a slanted cut, a ray may have left the material that it started in. */
  function isInside(point: RuleBreach["point"], face: number): boolean {
    const normal = shape.normal(face, point);
    const through = along(point, normal, inset - thickness);
    const far = pieces.find(({ id }) => id === owner.get(face))!.faces[sideOf[face] === "top" ? "bottom" : "top"];
    return shape.contains(face, along(point, normal, inset), inset / 2, 0) &&
      far.some((other) => shape.contains(other, through, inset / 2, 0));
  }
}
