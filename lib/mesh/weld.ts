/** Takes out of a surface what is too small to mesh. Faces keep their indices, and the topology stays. */
import { type Coedge, type Loop, opposite } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { Partition, sum } from "../collections.ts";
import { distance } from "../geometry/vec.ts";

/** An edge shorter than `least` shrinks to a vertex, and a strip narrower than that to an edge. */
export function welded(shape: Shape, least: number): Shape {
  const { brep } = shape;
  const { corners, shrunk } = shrinkEdges(shape, least);
  if (!shrunk.size) return shape;
  const remaining = brep.faces.map(({ loops }) => loops.map((loop) => loop.filter(({ edge }) => !shrunk.has(edge))));
  const strips = shape.faces.filter((face) => isStrip(shape, face, least) && remaining[face][0].length === 2);
  const loops = closeStrips(remaining, strips);
  const edges = brep.edges.map((edge) => ({ ...edge, start: corners.find(edge.start), end: corners.find(edge.end) }));
  return new Shape({ ...brep, edges, faces: brep.faces.map((face, i) => ({ ...face, loops: loops[i] })) }, shape.sag);
}

/** Whether a face is two long edges close together, each with another face on it, and two short ends. */
function isStrip(shape: Shape, face: number, least: number): boolean {
  const [loop, hole] = shape.adjacency.loops[face];
  const long = loop.filter(({ edge }) => shape.length(edge) >= least);
  if (hole || loop.length !== 4 || long.length !== 2 || long[0].next.next !== long[1]) return false;
  return long.every(({ edge }) => shape.adjacency.uses[edge].length > 1) &&
    distance(shape.along(long[0], 0.5).point, shape.along(long[1], 0.5).point) < least;
}

/** A face that stays must be left with room, and each of its loops with something to enclose. */
function canLose(shape: Shape, face: number, edge: number, least: number): boolean {
  const { adjacency, brep } = shape;
  const loop = adjacency.loops[face].find((uses) => uses.some((use) => use.edge === edge))!;
  const long = loop.filter((use) => shape.length(use.edge) >= least);
  const encloses = long.length > 2 || long.some((use) => brep.edges[use.edge].curve.kind !== "line");
  const width = 2 * shape.area(face) / sum(adjacency.around(face), (use) => shape.length(use.edge));
  return encloses && width > least || isStrip(shape, face, least);
}

function shrinkEdges(shape: Shape, least: number): { corners: Partition; shrunk: Set<number> } {
  const { edges, vertices } = shape.brep;
  const corners = new Partition();
  const shrunk = new Set<number>();
  edges.forEach(({ start, end }, edge) => {
    const [a, b] = [corners.find(start), corners.find(end)];
    if (a === b || distance(vertices[a], vertices[b]) > least || shape.length(edge) >= least) return;
    if (!shape.adjacency.uses[edge].every(({ face }) => canLose(shape, face, edge, least))) return;
    corners.join(a, b);
    shrunk.add(edge);
  });
  return { corners, shrunk };
}

/** Each strip, which is down to two edges, goes, and one of its edges stands for the other. */
function closeStrips(loops: readonly (readonly Loop[])[], strips: readonly number[]): Loop[][] {
  const replaced = new Map<number, Coedge>();
  const closed = new Set<number>();
  const current = (use: Coedge): Coedge => {
    const other = replaced.get(use.edge);
    return other ? current(use.reversed ? opposite(other) : other) : use;
  };
  for (const face of strips) {
    const [first, second] = loops[face][0].map(current);
    if (first.edge === second.edge) continue;
    replaced.set(second.edge, second.reversed ? first : opposite(first));
    closed.add(face);
  }
  return loops.map((own, face) => closed.has(face) ? [] : own.map((loop) => loop.map(current)));
}
