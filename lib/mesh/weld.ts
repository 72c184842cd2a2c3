import { type Brep, type Coedge, opposite } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { Partition, sum } from "../collections.ts";
import { distance } from "../geometry/vec.ts";

/**
 * The surface without what is too small to mesh: an edge shorter than `least` shrinks to a vertex, and a strip narrower
 * than that to an edge. Faces keep their indices, and the topology stays.
 */
export function welded(shape: Shape, least: number): Shape {
  const { brep, adjacency } = shape;
  const isShort = ({ edge }: Coedge): boolean => shape.length(edge) < least;
  const isStrip = (face: number): boolean => {
    const [loop, hole] = adjacency.loops[face];
    const long = loop.filter((use) => !isShort(use));
    return !hole && loop.length === 4 && long.length === 2 && long[0].next !== long[1] && long[1].next !== long[0] &&
      long.every(({ edge }) => adjacency.uses[edge].length > 1) &&
      distance(shape.along(long[0], 0.5).point, shape.along(long[1], 0.5).point) < least;
  };
  // A face must be left with room, and each of its loops with something to enclose.
  const canLose = (face: number, edge: number): boolean => {
    const loop = adjacency.loops[face].find((uses) => uses.some((use) => use.edge === edge))!;
    const long = loop.filter((use) => !isShort(use));
    return isStrip(face) || (long.length > 2 || long.some((use) => brep.edges[use.edge].curve.kind !== "line")) &&
        2 * shape.area(face) > least * sum(adjacency.around(face), (use) => shape.length(use.edge));
  };
  const corners = new Partition();
  const gone = new Set<number>();
  brep.edges.forEach(({ start, end }, edge) => {
    const [a, b] = [start, end].map((vertex) => corners.find(vertex));
    if (a === b || distance(brep.vertices[a], brep.vertices[b]) > least || shape.length(edge) >= least) return;
    if (!adjacency.uses[edge].every(({ face }) => canLose(face, edge))) return;
    corners.join(a, b);
    gone.add(edge);
  });
  if (!gone.size) return shape;

  const replaced = new Map<number, Coedge>();
  const current = (use: Coedge): Coedge => {
    const other = replaced.get(use.edge);
    return other ? current(use.reversed ? opposite(other) : other) : use;
  };
  const loops = brep.faces.map((face) => face.loops.map((loop) => loop.filter(({ edge }) => !gone.has(edge))));
  for (const face of shape.faces.filter((face) => isStrip(face) && loops[face][0].length === 2)) {
    const [first, second] = loops[face][0].map(current);
    if (first.edge === second.edge) continue;
    replaced.set(second.edge, second.reversed ? first : opposite(first));
    loops[face] = [];
  }
  const edges = brep.edges.map((edge) => ({ ...edge, start: corners.find(edge.start), end: corners.find(edge.end) }));
  const result: Brep = {
    ...brep,
    edges,
    faces: brep.faces.map((face, i) => ({ ...face, loops: loops[i].map((loop) => loop.map(current)) })),
  };
  return new Shape(result, shape.sag);
}
