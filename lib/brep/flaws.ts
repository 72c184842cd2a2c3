import { findCrossing, ringArea } from "../geometry/polygon.ts";
import { distanceToSurface, surfaceAt } from "../geometry/surface.ts";
import { distance, norm, type Vec2 } from "../geometry/vec.ts";
import { ringsOf } from "./outline.ts";
import type { Shape } from "./shape.ts";

/** The lengths of a step in u and in v, somewhere on a face away from its poles. */
function stretchOf(shape: Shape, face: number): Vec2 {
  const { uvs } = shape.outline(face).loops[0][0];
  const [a, b] = uvs.slice((uvs.length >> 1) - 1);
  const { du, dv } = surfaceAt(shape.brep.faces[face].surface, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]);
  return [norm(du) || 1, norm(dv) || 1];
}

/** How a face's edges miss it or each other by more than `slack`, if they do. A spline may leave the face by `splineSlack`. */
export function gapOf(shape: Shape, face: number, slack: number, splineSlack: number = slack): string | undefined {
  const { surface } = shape.brep.faces[face];
  const outline = shape.outline(face);
  for (const use of shape.adjacency.around(face)) {
    const gap = distance(shape.along(use, 1).point, shape.brep.vertices[use.end]);
    if (use.end !== use.next.start || !(gap <= slack)) return "its edges do not join";
  }
  const leaves = outline.loops.some((loop) =>
    loop.some(({ coedge, points, uvs }) => {
      const allowed = shape.brep.edges[coedge.edge].curve.kind === "spline" ? splineSlack : slack;
      return points.some((point, i) => !(distanceToSurface(surface, point, uvs[i]) <= allowed));
    })
  );
  return leaves ? "an edge leaves its surface" : undefined;
}

/** How a face's edges fail to bound it, if they do. */
export function misfitOf(shape: Shape, face: number, slack: number, splineSlack?: number): string | undefined {
  const gap = gapOf(shape, face, slack, splineSlack);
  const { reversed } = shape.brep.faces[face];
  const outline = shape.outline(face);
  if (gap) return gap;
  if (!outline.closed) return "its outline does not close";
  const [u, v] = stretchOf(shape, face);
  const insideOut = ringsOf(outline).some((ring, i) =>
    ringArea(ring) * u * v * ((i === outline.outer) !== reversed ? 1 : -1) < -slack * slack
  );
  return insideOut ? "a loop runs the wrong way round" : undefined;
}

/** Why a face is not sound, if it is not. */
export function flawOf(shape: Shape, face: number, slack: number): string | undefined {
  const misfit = misfitOf(shape, face, slack);
  if (misfit) return misfit;
  const stretch = stretchOf(shape, face);
  const rings = ringsOf(shape.outline(face)).map((ring) =>
    ring.map(([u, v]): Vec2 => [u * stretch[0], v * stretch[1]])
  );
  // Facets of edges that nearly touch may cross by as much as they stray.
  return findCrossing(rings, Math.max(slack, shape.sag)) ? "its outline crosses itself" : undefined;
}
