import { nextSide, type TriangleMesh } from "../geometry/triangle_mesh.ts";

/**
 * For each side of a triangle, the next side on the same edge, round and round. An open edge's side gives itself, and
 * a manifold edge's two give each other.
 */
export function matchSides({ points, triangles }: TriangleMesh): Int32Array {
  const count = points.length / 3;
  const mates = new Int32Array(triangles.length);
  const first = new Int32Array(count).fill(-1);
  const then = new Int32Array(triangles.length);
  for (let side = 0; side < triangles.length; side++) {
    const low = Math.min(triangles[side], triangles[nextSide(side)]);
    then[side] = first[low];
    first[low] = side;
  }
  const seenFrom = new Int32Array(count).fill(-1);
  const seenAs = new Int32Array(count);
  for (let low = 0; low < count; low++) {
    for (let side = first[low]; side >= 0; side = then[side]) {
      const high = Math.max(triangles[side], triangles[nextSide(side)]);
      if (seenFrom[high] === low) {
        mates[side] = mates[seenAs[high]];
        mates[seenAs[high]] = side;
      } else {
        seenFrom[high] = low;
        mates[side] = seenAs[high] = side;
      }
    }
  }
  return mates;
}

export const isManifold = (mates: Int32Array, side: number): boolean =>
  mates[side] !== side && mates[mates[side]] === side;

/** Whether a side has one mate, which runs against it. */
export const isSound = (triangles: Int32Array, mates: Int32Array, side: number): boolean =>
  isManifold(mates, side) && triangles[side] !== triangles[mates[side]];

/** Disjoint sets of the integers below a count. It takes the millions that `Partition`, on a map, cannot. */
export class DenseSets {
  readonly #parent: Int32Array;

  constructor(count: number) {
    this.#parent = new Int32Array(count);
    for (let i = 0; i < count; i++) this.#parent[i] = i;
  }

  find(item: number): number {
    const parent = this.#parent;
    while (parent[item] !== item) item = parent[item] = parent[parent[item]];
    return item;
  }

  /** Gives the name of the union, which is its smallest member. */
  join(a: number, b: number): number {
    const first = this.find(a);
    const second = this.find(b);
    return this.#parent[Math.max(first, second)] = Math.min(first, second);
  }
}

/** For each triangle, the number of the group that it is in when joined across the sides that `joins` takes. */
export function groupTriangles(mates: Int32Array, joins: (side: number) => boolean): { of: Int32Array; count: number } {
  const of = new Int32Array(mates.length / 3);
  const sets = new DenseSets(of.length);
  for (let side = 0; side < mates.length; side++) if (joins(side)) sets.join(side / 3 | 0, mates[side] / 3 | 0);
  let count = 0;
  for (let t = 0; t < of.length; t++) of[t] = sets.find(t) === t ? count++ : of[sets.find(t)];
  return { of, count };
}
