import { findCrossing, ringArea } from "../geometry/polygon.ts";
import { distanceToSurface, surfaceAt } from "../geometry/surface.ts";
import { distance, norm, type Vec2 } from "../geometry/vec.ts";
import { ringsOf } from "./outline.ts";
import type { Shape } from "./shape.ts";

/** Why a face is not sound, if it is not. `slack` is how far its edges may miss it and each other. */
export function flawOf(shape: Shape, face: number, slack: number): string | undefined {
  const { surface, reversed } = shape.brep.faces[face], outline = shape.outline(face);
  for (const use of shape.adjacency.around(face)) {
    const gap = distance(shape.along(use, 1).point, shape.brep.vertices[use.end]);
    if (use.end !== use.next.start || !(gap <= slack)) return "its edges do not join";
  }
  const leaves = outline.loops.flat().some(({ points, uvs }) =>
    points.some((point, i) => !(distanceToSurface(surface, point, uvs[i]) <= slack))
  );
  if (leaves) return "an edge leaves its surface";
  if (!outline.closed) return "its outline does not close";

  const { du, dv } = surfaceAt(surface, shape.mesh(face).uvs[0]);
  const rings = ringsOf(outline).map((ring) => ring.map(([u, v]): Vec2 => [u * (norm(du) || 1), v * (norm(dv) || 1)]));
  const insideOut = rings.some((ring, i) =>
    ringArea(ring) * ((i === outline.outer) !== reversed ? 1 : -1) < -slack * slack
  );
  if (insideOut) return "a loop runs the wrong way round";
  // Facets of edges that nearly touch may cross by as much as they stray.
  return findCrossing(rings, Math.max(slack, shape.sag)) ? "its outline crosses itself" : undefined;
}
