import { fitArc } from "../geometry/fit_curve.ts";
import { type Surface, surfaceAt } from "../geometry/surface.ts";
import { FIT } from "../geometry/tolerance.ts";
import { distance, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Edge } from "./brep.ts";

/** The face of a surface over a box in (u, v), which must not go right round it. A side may shrink to a pole. */
export function uvFace(surface: Surface, [[u0, u1], [v0, v1]]: readonly Vec2[]): Brep {
  const corners: Vec2[] = [[u0, v0], [u1, v0], [u1, v1], [u0, v1], [u0, v0]];
  const sides = corners.slice(1).map(([u, v], i) => (share: number): Vec3 =>
    surfaceAt(surface, [corners[i][0] + (u - corners[i][0]) * share, corners[i][1] + (v - corners[i][1]) * share]).point
  ).filter((at) => distance(at(0), at(0.5)) > FIT);
  const edges = sides.map((at, start): Edge => ({ ...fitArc(at), start, end: (start + 1) % sides.length }));
  return {
    vertices: sides.map((at) => at(0)),
    edges,
    faces: [{ surface, reversed: false, loops: [edges.map((_, edge) => ({ edge, reversed: false }))] }],
    bodies: [{ name: "", kind: "surface", faces: [0] }],
  };
}
