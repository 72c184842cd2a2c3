/** Triangles that can be changed one side at a time. Any number may share a side, and they need not face one way. */
import { components, flood, memo } from "../collections.ts";
import type { Corners } from "../geometry/triangle_mesh.ts";
import { angleBetween, cross, dot, lerp, norm, sub, type Vec3 } from "../geometry/vec.ts";
import { compacted, type Facet, sidesOf, type SurfaceMesh, trianglesOf } from "./model.ts";
import { cornerSkew, pairTriangles, type Polygon } from "./pairing.ts";

export interface MeshTriangle {
  readonly nodes: number[];
  patch: number;
}

export class TriangleComplex {
  readonly points: Vec3[];
  readonly triangles: Set<MeshTriangle> = new Set();
  /** For each node. A node that has been collapsed has none. */
  readonly around: MeshTriangle[][];

  constructor({ nodes, elements }: SurfaceMesh) {
    this.points = [...nodes];
    this.around = nodes.map(() => []);
    for (const element of elements) {
      for (const corners of trianglesOf(element)) this.add(corners.map((i) => element.nodes[i]), element.patch);
    }
  }

  addNode(point: Vec3): number {
    this.around.push([]);
    return this.points.push(point) - 1;
  }

  add(nodes: number[], patch: number): MeshTriangle {
    const triangle = { nodes, patch };
    this.triangles.add(triangle);
    for (const node of nodes) this.around[node].push(triangle);
    return triangle;
  }

  remove(triangle: MeshTriangle): void {
    this.triangles.delete(triangle);
    for (const node of triangle.nodes) this.around[node].splice(this.around[node].indexOf(triangle), 1);
  }

  on(a: number, b: number): MeshTriangle[] {
    return this.around[a].filter(({ nodes }) => nodes.includes(b));
  }

  countOn(a: number, b: number): number {
    let count = 0;
    for (const { nodes } of this.around[a]) if (nodes[0] === b || nodes[1] === b || nodes[2] === b) count++;
    return count;
  }

  cornersOf({ nodes }: MeshTriangle): Corners {
    return [this.points[nodes[0]], this.points[nodes[1]], this.points[nodes[2]]];
  }

  neighbours(node: number): number[] {
    const found: number[] = [];
    for (const { nodes } of this.around[node]) {
      for (const other of nodes) if (other !== node && !found.includes(other)) found.push(other);
    }
    return found;
  }

  /** Each side once. */
  sides(): [number, number][] {
    const sides: [number, number][] = [];
    this.around.forEach((_, a) => this.neighbours(a).forEach((b) => a < b && sides.push([a, b])));
    return sides;
  }

  isFree(a: number, b: number): boolean {
    return this.countOn(a, b) === 1;
  }

  /** Whether a side is on a rim, on a junction, or between two patches. */
  isFeature(a: number, b: number): boolean {
    const [first, second, third] = this.on(a, b);
    return !second || third !== undefined || first.patch !== second.patch;
  }

  /** The nodes that feature sides lead to. */
  featureNeighbours(node: number): number[] {
    return this.neighbours(node).filter((other) => this.isFeature(node, other));
  }

  /**
   * Whether collapsing a side keeps the topology. This is the link condition of Dey, Edelsbrunner, Guha and Nekhayev,
   * and also no web between two rims may be pinched to a point.
   */
  canCollapse(a: number, b: number): boolean {
    const shared = this.on(a, b);
    const apexes = shared.map((triangle) => apexOf(triangle, a, b));
    const [ofA, ofB] = [this.neighbours(a), this.neighbours(b)];
    if (!shared.length || ofA.some((node) => ofB.includes(node) && !apexes.includes(node))) return false;
    const wouldDouble = apexes.some((c, i) =>
      apexes.slice(0, i).some((d) => [a, b].every((end) => this.on(c, d).some(({ nodes }) => nodes.includes(end))))
    );
    const wouldPinch = shared.length > 1 && ofA.some((node) => this.isFree(a, node)) &&
      ofB.some((node) => this.isFree(b, node));
    const wouldPart = shared.length > 2 && !this.#linksUp(a, b, apexes);
    return !wouldDouble && !wouldPinch && !wouldPart &&
      this.around[a].length + this.around[b].length > 2 * shared.length;
  }

  /** Whether the other triangles round a side lead from each of its apexes to the rest. */
  #linksUp(a: number, b: number, apexes: readonly number[]): boolean {
    const others = [...this.around[a], ...this.around[b]].filter(({ nodes }) =>
      !nodes.includes(a) || !nodes.includes(b)
    );
    const onward = (node: number): number[] =>
      others.filter(({ nodes }) => nodes.includes(node)).flatMap(({ nodes }) => nodes).filter((each) =>
        each !== a && each !== b
      );
    const inUse = apexes.filter((apex) => onward(apex).length);
    const reached = flood(inUse.slice(0, 1), onward);
    return inUse.every((apex) => reached.includes(apex));
  }

  /** Whether a triangle can go with no change of topology: it is an ear, or has one free side and an inner node opposite. */
  isSimple(triangle: MeshTriangle): boolean {
    const free = sidesOf(triangle).filter((side) => this.isFree(...side));
    if (free.length !== 1) return free.length === 2;
    const apex = apexOf(triangle, ...free[0]);
    const onward = (node: number): number[] =>
      this.on(apex, node).filter((other) => other !== triangle).map((other) => apexOf(other, apex, node));
    return flood([free[0][0]], onward).includes(free[0][1]);
  }

  /** The rings of free sides that have no more than so many nodes, and pass each only once. */
  smallOpenings(mostNodes: number): number[][] {
    const along = memo((node: number) => this.neighbours(node).filter((other) => this.isFree(node, other)));
    const groups = components([...this.around.keys()].filter((node) => along(node).length), along);
    return groups.filter((group) => group.length <= mostNodes && group.every((node) => along(node).length === 2)).map(
      ([first]) => {
        const ring = [first, along(first)[0]];
        for (let next; (next = along(ring.at(-1)!).find((node) => !ring.includes(node))) !== undefined;) {
          ring.push(next);
        }
        return ring;
      },
    );
  }

  /** The least quality of the triangles round these nodes, were all of them at one point. It is −1 if one would turn over. */
  qualityWith(moved: readonly number[], point: Vec3): number {
    let least = 1;
    for (const node of moved) {
      for (const { nodes } of this.around[node]) {
        const at = nodes.indexOf(node);
        const [next, last] = [nodes[(at + 1) % 3], nodes[(at + 2) % 3]];
        if (moved.includes(next) || moved.includes(last)) continue;
        const [b, c] = [this.points[next], this.points[last]];
        const turnsOver = dot(areaNormal(this.points[node], b, c), areaNormal(point, b, c)) < 0;
        least = Math.min(least, turnsOver ? -1 : triangleQuality(point, b, c));
      }
    }
    return least;
  }

  /** Merges `gone` into `kept`, which moves to the point. */
  collapse(gone: number, kept: number, point: Vec3): void {
    for (const triangle of this.on(gone, kept)) this.remove(triangle);
    for (const triangle of this.around[gone].splice(0)) {
      triangle.nodes[triangle.nodes.indexOf(gone)] = kept;
      this.around[kept].push(triangle);
    }
    this.points[kept] = point;
  }

  /** Gives the new node, in the middle of the side. */
  split(a: number, b: number): number {
    const middle = this.addNode(lerp(this.points[a], this.points[b], 0.5));
    for (const triangle of this.on(a, b)) {
      this.remove(triangle);
      for (const end of [a, b]) this.add(triangle.nodes.map((node) => node === end ? middle : node), triangle.patch);
    }
    return middle;
  }

  /** Swaps the diagonal of two triangles, if that makes the worse of them better and they fold by under `mostFold`. */
  flipIfBetter(a: number, b: number, mostFold: number): boolean {
    if (this.isFeature(a, b)) return false;
    const [first, second] = this.on(a, b);
    const [c, d] = [apexOf(first, a, b), apexOf(second, a, b)];
    const [p, q, r, s] = [a, b, c, d].map((node) => this.points[node]);
    const before = Math.min(triangleQuality(p, q, r), triangleQuality(q, p, s));
    if (Math.min(triangleQuality(p, s, r), triangleQuality(s, q, r)) <= before + LEAST_GAIN) return false;
    const folds = [
      angleBetween(areaNormal(p, s, r), areaNormal(s, q, r)),
      before > CREASE_QUALITY ? angleBetween(areaNormal(p, q, r), areaNormal(q, p, s)) : 0,
    ];
    if (Math.max(...folds) > mostFold || this.countOn(c, d)) return false;
    this.flip(a, b);
    return true;
  }

  flip(a: number, b: number): void {
    const [first, second] = this.on(a, b);
    this.remove(first);
    this.remove(second);
    this.add(first.nodes.map((node) => node === b ? apexOf(second, a, b) : node), first.patch);
    this.add(second.nodes.map((node) => node === a ? apexOf(first, a, b) : node), second.patch);
  }

  /** Turns triangles over until those that alone share a side agree, as far as they can. */
  orient(): void {
    const left = new Set(this.triangles);
    for (const first of left) {
      const reached = [first];
      left.delete(first);
      for (const triangle of reached) {
        for (const [a, b] of sidesOf(triangle)) {
          const [other, third] = this.on(a, b).filter((each) => each !== triangle);
          if (third || !left.delete(other)) continue;
          if (sidesOf(other).some(([from, to]) => from === a && to === b)) other.nodes.reverse();
          reached.push(other);
        }
      }
    }
  }

  /** As elements, with the triangles paired if `quads`. */
  toMesh(quads: boolean): SurfaceMesh {
    const triangles = [...this.triangles];
    return compacted(this.points, quads ? this.paired(triangles) : triangles);
  }

  /** These triangles, joined into quadrilaterals where they make fair ones. */
  paired(triangles: readonly MeshTriangle[]): Facet[] {
    const skewOf = (quad: Polygon): number => skewInSpace(quad.map((node) => this.points[node]));
    return pairTriangles(triangles.map(({ nodes }) => nodes), (a, b) => this.isFeature(a, b), skewOf, true)
      .map(({ corners, from }) => ({ nodes: corners, patch: triangles[from].patch }));
  }
}

/** A flip must gain this much quality, or rounding could swap a square's diagonals for ever. */
const LEAST_GAIN = 1e-3;
/** The normal of a poorer triangle than this says nothing of a crease. */
const CREASE_QUALITY = 0.2;
/** A quadrilateral's warp counts as so many times as much skew. */
const WARP_WEIGHT = 2;

export const apexOf = ({ nodes }: MeshTriangle, a: number, b: number): number => nodes[0] + nodes[1] + nodes[2] - a - b;

const areaNormal = (a: Vec3, b: Vec3, c: Vec3): Vec3 => cross(sub(b, a), sub(c, a));

/** From 0 for a triangle with no area to 1 for an equilateral one. */
export function triangleQuality(a: Vec3, b: Vec3, c: Vec3): number {
  const [p, q, r] = [sub(b, a), sub(c, b), sub(a, c)];
  return 2 * Math.sqrt(3) * norm(cross(p, q)) / (dot(p, p) + dot(q, q) + dot(r, r)) || 0;
}

function skewInSpace(corners: readonly Vec3[]): number {
  const normals = corners.map((corner, i) => areaNormal(corner, corners[(i + 1) % 4], corners[(i + 3) % 4]));
  const warp = Math.max(angleBetween(normals[0], normals[2]), angleBetween(normals[1], normals[3]));
  const skews = corners.map((corner, i) =>
    cornerSkew(angleBetween(sub(corners[(i + 1) % 4], corner), sub(corners[(i + 3) % 4], corner)), 4)
  );
  return Math.max(WARP_WEIGHT * warp, ...skews);
}
