import { Bvh } from "../geometry/bvh.ts";
import { nextSide, pointAt, type TriangleMesh } from "../geometry/triangle_mesh.ts";
import { distance } from "../geometry/vec.ts";
import { matchSides } from "./edges.ts";
import { isFlat } from "./intersections.ts";

/** A mesh that is made from another. */
export interface Derived extends TriangleMesh {
  /** For each triangle, the other mesh's that it is or is a piece of, or −1. */
  readonly origins: Int32Array;
}

/** For each three 32-bit words, the index of the first three that are equal to them. */
function firstAlike(words: Int32Array): Int32Array {
  const first = new Int32Array(words.length / 3);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * first.length + 2)));
  for (let i = 0; i < first.length; i++) {
    const a = words[3 * i];
    const b = words[3 * i + 1];
    const c = words[3 * i + 2];
    let slot = stir(stir(stir(a) ^ b) ^ c) & slots.length - 1;
    for (let at; (at = 3 * slots[slot]) && (words[at - 3] !== a || words[at - 2] !== b || words[at - 1] !== c);) {
      slot = slot + 1 & slots.length - 1;
    }
    first[i] = (slots[slot] ||= i + 1) - 1;
  }
  return first;
}

function stir(word: number): number {
  word = Math.imul(word ^ word >>> 16, 0x45d9f3b);
  return Math.imul(word ^ word >>> 16, 0x45d9f3b) ^ word >>> 15;
}

/** With each point replaced as `to` says, and without the triangles that are then doubled or have no area. */
function joined(mesh: TriangleMesh, to: Int32Array): Derived {
  const all = { points: mesh.points, triangles: mesh.triangles.map((point) => to[point]) };
  const sorted = all.triangles.slice();
  for (let i = 0; i < sorted.length; i += 3) {
    const a = sorted[i];
    const b = sorted[i + 1];
    const c = sorted[i + 2];
    sorted[i] = Math.min(a, b, c);
    sorted[i + 2] = Math.max(a, b, c);
    sorted[i + 1] = a + b + c - sorted[i] - sorted[i + 2];
  }
  const origins = firstAlike(sorted).filter((first, t) => first === t && !isFlat(all, t));
  const triangles = new Int32Array(3 * origins.length).map((_, i) => all.triangles[3 * origins[i / 3 | 0] + i % 3]);
  return { points: mesh.points, triangles, origins };
}

/** Rounds points to single precision, as the output formats will, and joins those that are then equal. */
export function weld({ points, triangles }: TriangleMesh): Derived {
  // Adding zero makes one number of 0 and −0.
  const singles = new Float32Array(points).map((x) => x + 0);
  return joined({ points: new Float64Array(singles), triangles }, firstAlike(new Int32Array(singles.buffer)));
}

/** Moves each point of an open edge to an earlier one within `reach`. Gives nothing unless that closes them all. */
export function weldWithin(mesh: TriangleMesh, mates: Int32Array, reach: number): Derived | undefined {
  const { points, triangles } = mesh;
  const onEdge = new Set<number>();
  mates.forEach((mate, side) => mate === side && onEdge.add(triangles[side]).add(triangles[nextSide(side)]));
  const open = [...onEdge];
  const boxes = new Float64Array(6 * open.length);
  boxes.forEach((_, i) => boxes[i] = points[3 * open[i / 6 | 0] + i % 3]);
  const tree = new Bvh(boxes);
  const to = new Int32Array(points.length / 3).map((_, i) => i);
  const taken = new Set<number>();
  open.forEach((point, i) => {
    if (taken.has(point)) return;
    for (const other of tree.around(boxes.subarray(6 * i, 6 * i + 6), reach).map((j) => open[j])) {
      if (taken.has(other) || distance(pointAt(points, point), pointAt(points, other)) > reach) continue;
      taken.add(other);
      to[other] = point;
    }
  });
  const result = joined(mesh, to);
  return matchSides(result).some((mate, side) => mate === side) ? undefined : result;
}
