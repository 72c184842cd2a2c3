/** Sewing joins faces across a gap without moving anything. This puts the edges and vertices where their faces really meet. */
import { unique } from "../collections.ts";
import { arcAt } from "../geometry/curve.ts";
import { fitArc } from "../geometry/fit_curve.ts";
import { levelOf, meet } from "../geometry/meet.ts";
import { SAME } from "../geometry/tolerance.ts";
import { add, distance, lerp, sub, type Vec3 } from "../geometry/vec.ts";
import { Adjacency } from "./adjacency.ts";
import type { Brep } from "./brep.ts";

/** Nothing moves by more than `reach`, so faces that are tangent, and meet far away, are left as they are. */
export function tightened(brep: Brep, reach: number): Brep {
  const { uses } = new Adjacency(brep);
  const settle = (point: Vec3, faces: readonly number[]): Vec3 => {
    const { point: met } = meet(point, unique(faces).map((face) => levelOf(brep.faces[face].surface)));
    return distance(met, point) <= reach ? met : point;
  };
  const around = Map.groupBy(uses.flat(), ({ start }) => start);
  const vertices = brep.vertices.map((point, vertex) =>
    settle(point, around.get(vertex)?.map(({ face }) => face) ?? [])
  );
  const edges = brep.edges.map((edge, index) => {
    const faces = uses[index].map(({ face }) => face);
    const [first, last] = [edge.start, edge.end].map((vertex, end) => sub(vertices[vertex], arcAt(edge, end).point));
    const at = (share: number): Vec3 => settle(add(arcAt(edge, share).point, lerp(first, last, share)), faces);
    const isTight = [0, 0.5, 1].every((share) => distance(at(share), arcAt(edge, share).point) < SAME);
    return isTight ? edge : { ...edge, ...fitArc(at) };
  });
  return { ...brep, vertices, edges };
}
