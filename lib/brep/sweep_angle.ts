import { span } from "../collections.ts";
import { dot, TURN } from "../geometry/vec.ts";
import { ringsOf } from "./outline.ts";
import type { Shape } from "./shape.ts";

/** The angle that faces on one cylinder or cone cover between them, and where on the first one's surface it starts. */
export function sweepOf(shape: Shape, faces: readonly number[]): { start: number; angle: number } {
  const [first] = faces.map((face) => shape.brep.faces[face].surface);
  if (first.kind === "spline") return { start: 0, angle: 0 };
  const { x, y, z } = first.frame;
  const spans = faces.flatMap((face) => {
    const { surface } = shape.brep.faces[face];
    const [low, high] = span(ringsOf(shape.outline(face)).flat(), ([u]) => u);
    if (surface.kind === "spline") return [];
    const shift = Math.atan2(dot(surface.frame.x, y), dot(surface.frame.x, x));
    const start = (((dot(surface.frame.z, z) > 0 ? shift + low : shift - high) % TURN) + TURN) % TURN;
    return [[start, start + high - low], [start - TURN, start + high - low - TURN]];
  }).sort((a, b) => a[0] - b[0]);
  let angle = 0;
  let reached = -Infinity;
  let widest = { start: 0, gap: 0 };
  for (const [start, end] of spans) {
    if (start >= 0 && start - reached > widest.gap) widest = { start, gap: start - reached };
    angle += Math.max(0, Math.min(end, TURN) - Math.max(start, reached, 0));
    reached = Math.max(reached, end);
  }
  return { start: widest.start, angle };
}
