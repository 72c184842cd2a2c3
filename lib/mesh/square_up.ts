/** Makes paired triangles squarer. Only nodes whose elements lie nearly in one plane move, and only within it. */
import { keepTime } from "../allotment.ts";
import { cyclic, sum } from "../collections.ts";
import {
  add,
  along,
  angleBetween,
  centroid,
  cross,
  dot,
  radians,
  reject,
  sub,
  unit,
  type Vec3,
  ZERO,
} from "../geometry/vec.ts";
import { areaVector, type Facet, sideKey, sidesOf, type SurfaceMesh, usersOfSides } from "./model.ts";
import { cornerSkew } from "./pairing.ts";

const ROUNDS = 6;
/** The most by which the elements round a node that moves may differ from their mean normal. */
const MOST_TILT = radians(12);

/** `settle` puts a moved node back on the surface. */
export function squaredUp(
  mesh: SurfaceMesh,
  settle: (point: Vec3, normal: Vec3, node: number) => Vec3 | undefined,
): SurfaceMesh {
  const nodes = [...mesh.nodes];
  const users = usersOfSides(mesh);
  const fixed = new Set(
    mesh.elements.flatMap(sidesOf).filter((side) => users.get(sideKey(...side))!.length !== 2).flat(),
  );
  const around = nodes.map((): Facet[] => []);
  for (const element of mesh.elements) for (const node of element.nodes) around[node].push(element);
  const cornersOf = (element: Facet): Vec3[] => element.nodes.map((node) => nodes[node]);
  const normals = around.map((own, node) => {
    const each = own.map((element) => areaVector(cornersOf(element)));
    const mean = unit(each.reduce(add, ZERO));
    return fixed.has(node) || each.some((normal) => angleBetween(normal, mean) > MOST_TILT) ? undefined : mean;
  });
  const skewAt = (node: number): number => sum(around[node], (element) => skewOf(cornersOf(element), normals[node]!));
  for (let round = 0; round < ROUNDS; round++) {
    normals.forEach((normal, node) => {
      if (!normal) return;
      keepTime(20);
      const here = nodes[node];
      const before = skewAt(node);
      const middle = centroid(around[node].map((element) => centroid(cornersOf(element))));
      const step = reject(sub(middle, here), normal);
      const isBetter = [1.5, 0.6].some((share) => (nodes[node] = along(here, step, share), skewAt(node) < before));
      if (!isBetter) nodes[node] = here;
    });
  }
  return { ...mesh, nodes: nodes.map((point, node) => normals[node] && settle(point, normals[node], node) || point) };
}

/** The sum of the corners' skews to the fourth power, so that the worst counts most. */
function skewOf(corners: readonly Vec3[], normal: Vec3): number {
  return sum(corners.keys(), (i) => {
    const [next, last] = [1, -1].map((way) => sub(cyclic(corners, i + way), corners[i]));
    return cornerSkew(Math.atan2(dot(cross(next, last), normal), dot(next, last)), corners.length) ** 4;
  });
}
