import type { Use } from "../../brep/adjacency.ts";
import { span, unique } from "../../collections.ts";
import { type Box, boxTree } from "../../geometry/paths/box_tree.ts";
import { SAME, SMOOTH } from "../../geometry/tolerance.ts";
import { along, cross, dot, norm, reject, sub, type Vec3 } from "../../geometry/vec.ts";
import { facesOf, type Sheet } from "../sheet.ts";

/** Where the rims of two walls come together with no bend between them: at an angle, or in one plane as a `miter`. */
export interface Seam {
  readonly type: "junction" | "miter";
  readonly faces: readonly number[];
  readonly walls: readonly string[];
  readonly centre: Vec3;
}

/** In thicknesses: the widest gap of each kind of seam. */
const WIDEST = { junction: 2, miter: 1 };

/**
 * The seams among the rim faces that no feature has but a corner's chamfer, which is what half a miter looks like.
 * Nothing removes a seam, so they are not among the sheet's features.
 */
export function findSeams({ shape, thickness, sideOf, walls, bends, features }: Sheet): Seam[] {
  const taken = new Set(
    features.filter(({ type, rank }) => type !== "chamfer" || rank === "tertiary").flatMap(({ faces }) => faces),
  );
  const joined = new Set(bends.map(({ joins }) => joins.join()));
  const rims = walls.flatMap((wall) =>
    facesOf(wall).flatMap((face) => shape.adjacency.around(face))
      .filter(({ edge, twin }) =>
        !sideOf[twin.face] && !taken.has(twin.face) && shape.brep.edges[edge].curve.kind === "line"
      )
      .map((use) => ({ wall, use }))
  );
  const endsOf = ({ start, end }: Use): Vec3[] => [shape.brep.vertices[start], shape.brep.vertices[end]];
  const boxOf = ({ use }: { use: Use }): Box => {
    const [x, y] = [0, 1].map((k) => span(endsOf(use), (point) => point[k]));
    return [x[0], y[0], x[1], y[1]];
  };
  const near = boxTree(rims, boxOf);
  const pairs = rims.flatMap((a) =>
    near(boxOf(a), WIDEST.junction * thickness).flatMap((b) => {
      const ids = [a.wall.id, b.wall.id];
      const { point, tangent } = shape.along(a.use, 0);
      const ends = endsOf(b.use).map((end) => sub(end, point));
      if (
        ids[0] >= ids[1] || joined.has(ids.join()) || norm(cross(tangent, shape.along(b.use, 0).tangent)) > SMOOTH
      ) return [];
      const [low, high] = span(ends, (end) => dot(end, tangent));
      const from = Math.max(0, low);
      const to = Math.min(shape.length(a.use.edge), high);
      const type = norm(cross(a.wall.normal, b.wall.normal)) < SMOOTH ? "miter" : "junction";
      const isLevel = sideOf[a.use.face] === sideOf[b.use.face] && Math.abs(dot(ends[0], a.wall.normal)) < SAME;
      const isSeam = to - from > thickness && norm(reject(ends[0], tangent)) <= WIDEST[type] * thickness &&
        (type === "junction" || isLevel);
      return isSeam
        ? [
          {
            type,
            faces: [a.use.twin.face, b.use.twin.face],
            walls: ids,
            centre: along(point, tangent, (from + to) / 2),
          } as const,
        ]
        : [];
    })
  );
  return [...Map.groupBy(pairs, ({ walls }) => walls.join()).values()].flatMap((group) => {
    const faces = unique(group.flatMap((pair) => pair.faces)).filter((face) => !taken.has(face));
    for (const face of faces) taken.add(face);
    return faces.length ? [{ ...group[0], faces }] : [];
  });
}
