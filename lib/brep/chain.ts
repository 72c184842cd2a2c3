import { type Coedge, type Edge, endOf, type Loop, startOf } from "./brep.ts";

/**
 * Puts coedges end to end, or gives undefined if they do not close. They may come in any order, and may pass a vertex
 * twice, as at a seam or a slit.
 */
export function chain(edges: readonly Edge[], coedges: readonly Coedge[]): Loop[] | undefined {
  const brep = { edges };
  const isInOrder = coedges.every((coedge, i) =>
    endOf(brep, coedge) === startOf(brep, coedges[(i + 1) % coedges.length])
  );
  if (isInOrder && coedges.length && new Set(coedges.map((coedge) => startOf(brep, coedge))).size === coedges.length) {
    return [coedges];
  }
  const leaving = Map.groupBy(coedges, (coedge) => startOf(brep, coedge));
  const loops: Coedge[][] = [];
  const walk = (vertex: number, arrivedBy: number): Coedge[] => {
    const path: Coedge[] = [];
    for (let options = leaving.get(vertex); options?.length; options = leaving.get(vertex)) {
      const rank = ({ edge }: Coedge): number => edge === arrivedBy ? 2 : edges[edge].start === edges[edge].end ? 0 : 1;
      const [next] = options.splice(options.map(rank).indexOf(Math.min(...options.map(rank))), 1);
      path.push(next);
      [vertex, arrivedBy] = [endOf(brep, next), next.edge];
    }
    return path;
  };
  for (const vertex of leaving.keys()) {
    const loop = walk(vertex, -1);
    for (let i = 0; i < loop.length; i++) loop.splice(i + 1, 0, ...walk(endOf(brep, loop[i]), loop[i].edge));
    if (loop.some((coedge, i) => endOf(brep, coedge) !== startOf(brep, loop[(i + 1) % loop.length]))) {
      return undefined;
    }
    if (loop.length) loops.push(loop);
  }
  return loops;
}
