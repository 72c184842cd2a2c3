import { Bvh } from "../geometry/bvh.ts";
import { boxesOf, nextSide, type TriangleMesh } from "../geometry/triangle_mesh.ts";
import { DenseSets, isManifold, isSound } from "./edges.ts";
import { findIntersections } from "./intersections.ts";

export interface Defects {
  /** With one triangle. */
  readonly openEdges: number;
  /** With three or more. */
  readonly nonManifoldEdges: number;
  /** Where surfaces meet in a point alone. */
  readonly nonManifoldVertices: number;
  /** Whose two triangles face opposite ways. */
  readonly misorientedEdges: number;
  /** Pairs of triangles that cross or touch, other than in the corners that they share. */
  readonly intersections: number;
}

export function edgeDefects({ points, triangles }: TriangleMesh, mates: Int32Array): Omit<Defects, "intersections"> {
  let openEdges = 0;
  let nonManifoldEdges = 0;
  let misorientedEdges = 0;
  let nonManifoldVertices = 0;
  const fans = new DenseSets(triangles.length);
  const counted = new Uint8Array(mates.length);
  mates.forEach((mate, side) => {
    fans.join(side, triangles[mate] === triangles[side] ? mate : nextSide(mate));
    fans.join(nextSide(side), triangles[mate] === triangles[side] ? nextSide(mate) : mate);
    if (counted[side]) return;
    for (let at = mate; at !== side; at = mates[at]) counted[at] = 1;
    if (mate === side) openEdges++;
    else if (!isManifold(mates, side)) nonManifoldEdges++;
    else if (!isSound(triangles, mates, side)) misorientedEdges++;
  });
  const fansAt = new Int32Array(points.length / 3);
  triangles.forEach((point, corner) => fans.find(corner) === corner && ++fansAt[point] === 2 && nonManifoldVertices++);
  return { openEdges, nonManifoldEdges, nonManifoldVertices, misorientedEdges };
}

export function defectsOf(mesh: TriangleMesh, mates: Int32Array, tree = new Bvh(boxesOf(mesh))): Defects {
  return { ...edgeDefects(mesh, mates), intersections: findIntersections(mesh, tree).length / 2 };
}
