/** Where a solid passes through itself. Two faces can cross only if an edge of one goes through the other. */
import { keepTime } from "../allotment.ts";
import { SAME } from "../geometry/tolerance.ts";
import { distance, dot, sub, unit, type Vec3 } from "../geometry/vec.ts";
import type { Shape } from "./shape.ts";

export interface EdgeCrossing {
  readonly point: Vec3;
  readonly edge: number;
  readonly face: number;
}

/** The cosine with a facet's normal under which an edge only grazes it, as one does that is tangent to the true face. */
const GRAZING = 0.05;

/** The places where an edge goes through a face that it does not end on, among the pairs that are `isSuspect`. */
export function crossingsIn(shape: Shape, isSuspect: (edge: number, face: number) => boolean): EdgeCrossing[] {
  const { adjacency, brep } = shape;
  const facesAt = brep.vertices.map(() => new Set<number>());
  for (const { start, face } of adjacency.uses.flat()) facesAt[start].add(face);
  return brep.edges.flatMap(({ start, end }, edge) => {
    if (!adjacency.uses[edge].length) return [];
    keepTime(20);
    const { points } = shape.polyline(edge);
    return points.slice(1).flatMap((to, i) => {
      const way = unit(sub(to, points[i]));
      const hit = distance(points[i], to) > SAME && shape.tree.cast(
        points[i],
        way,
        distance(points[i], to),
        ({ owner, normal }) =>
          !facesAt[start].has(owner) && !facesAt[end].has(owner) && Math.abs(dot(normal, way)) > GRAZING &&
          isSuspect(edge, owner),
      );
      return hit ? [{ point: hit.point, edge, face: hit.owner }] : [];
    });
  });
}
