import { keepTime } from "../allotment.ts";
import type { Vec3 } from "./vec.ts";

const LEAF_SIZE = 6;

/** How far along a ray, given by its origin and the inverse of its direction, a box starts. Infinity for a miss. */
function entry(
  box: Float64Array,
  at: number,
  x: number,
  y: number,
  z: number,
  i: number,
  j: number,
  k: number,
): number {
  const x0 = (box[at + (i < 0 ? 3 : 0)] - x) * i;
  const x1 = (box[at + (i < 0 ? 0 : 3)] - x) * i;
  const y0 = (box[at + (j < 0 ? 4 : 1)] - y) * j;
  const y1 = (box[at + (j < 0 ? 1 : 4)] - y) * j;
  const z0 = (box[at + (k < 0 ? 5 : 2)] - z) * k;
  const z1 = (box[at + (k < 0 ? 2 : 5)] - z) * k;
  const enter = larger(larger(x0, y0), larger(z0, 0));
  return enter <= x1 && enter <= y1 && enter <= z1 ? enter : Infinity;
}

/** How far a point is from a box. */
function gap(box: Float64Array, at: number, x: number, y: number, z: number): number {
  const a = larger(0, larger(box[at] - x, x - box[at + 3]));
  const b = larger(0, larger(box[at + 1] - y, y - box[at + 4]));
  const c = larger(0, larger(box[at + 2] - z, z - box[at + 5]));
  return Math.sqrt(a * a + b * b + c * c);
}

/** `Math.max` is slower, for its care of NaN and −0. */
const larger = (a: number, b: number): number => a > b ? a : b;

/** Whether the boxes that start at two places come within `margin` of each other. */
function meet(a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number, margin: number): boolean {
  return a[i] - margin <= b[j + 3] && b[j] - margin <= a[i + 3] && a[i + 1] - margin <= b[j + 4] &&
    b[j + 1] - margin <= a[i + 4] && a[i + 2] - margin <= b[j + 5] && b[j + 2] - margin <= a[i + 5];
}

/** A bounding volume hierarchy in double precision: a thin wall far from the origin is lost in single. */
export class Bvh {
  readonly #items: Float64Array;
  readonly #order: Int32Array;
  /** Six bounds for each node. */
  #boxes: Float64Array;
  /** Three numbers for each node: its first and last place in the order, and its second child or 0. */
  #nodes: Int32Array;
  #count = 0;

  /** Six bounds for each item: its lowest corner and its highest. */
  constructor(items: Float64Array) {
    const size = items.length / 6;
    const room = (size >> 1) + 1;
    this.#items = items;
    this.#order = new Int32Array(size);
    this.#boxes = new Float64Array(6 * room);
    this.#nodes = new Int32Array(3 * room);
    for (let i = 0; i < size; i++) this.#order[i] = i;
    this.#build(0, size);
  }

  #build(first: number, last: number): void {
    if (3 * this.#count === this.#nodes.length) {
      const boxes = new Float64Array(12 * this.#count);
      const nodes = new Int32Array(6 * this.#count);
      boxes.set(this.#boxes);
      nodes.set(this.#nodes);
      [this.#boxes, this.#nodes] = [boxes, nodes];
    }
    const order = this.#order;
    const items = this.#items;
    const node = this.#count++;
    const box = 6 * node;
    this.#nodes[3 * node] = first;
    this.#nodes[3 * node + 1] = last;
    let axis = 0;
    let widest = -1;
    let middle = 0;
    for (let k = 0; k < 3; k++) {
      let low = Infinity;
      let high = -Infinity;
      let least = Infinity;
      let most = -Infinity;
      for (let i = first; i < last; i++) {
        const a = items[6 * order[i] + k];
        const b = items[6 * order[i] + k + 3];
        if (a < low) low = a;
        if (b > high) high = b;
        if (a + b < least) least = a + b;
        if (a + b > most) most = a + b;
      }
      this.#boxes[box + k] = low;
      this.#boxes[box + k + 3] = high;
      if (!(most - least > widest)) continue;
      axis = k;
      widest = most - least;
      middle = (most + least) / 2;
    }
    if (last - first <= LEAF_SIZE) return;
    let split = first;
    for (let i = first; i < last; i++) {
      const id = order[i];
      if (items[6 * id + axis] + items[6 * id + axis + 3] >= middle) continue;
      order[i] = order[split];
      order[split++] = id;
    }
    if (split === first || split === last) split = (first + last) >> 1;
    this.#build(first, split);
    this.#nodes[3 * node + 2] = this.#count;
    this.#build(split, last);
  }

  /** Visits the items whose boxes a ray enters within the `reach` that `visit` last returned, the nearer ones first. */
  alongRay(origin: Vec3, direction: Vec3, reach: number, visit: (item: number) => number): void {
    keepTime(5);
    const inverse = (k: number): number => 1 / (direction[k] || 1e-300);
    this.#search(true, origin[0], origin[1], origin[2], inverse(0), inverse(1), inverse(2), reach, visit);
  }

  /** The same for boxes within `reach` of a point. */
  fromPoint(point: Vec3, reach: number, visit: (item: number) => number): void {
    keepTime(5);
    this.#search(false, point[0], point[1], point[2], 0, 0, 0, reach, visit);
  }

  /** Plain numbers and one loop for both kinds of query, since most of validation's time is spent here. */
  #search(
    isRay: boolean,
    x: number,
    y: number,
    z: number,
    i: number,
    j: number,
    k: number,
    reach: number,
    visit: (item: number) => number,
  ): void {
    const nodes = this.#nodes;
    const boxes = this.#boxes;
    const items = this.#items;
    const order = this.#order;
    const waiting: number[] = [];
    const prices: number[] = [];
    for (let node = 0;;) {
      const second = nodes[3 * node + 2];
      if (second) {
        const a = isRay ? entry(boxes, 6 * node + 6, x, y, z, i, j, k) : gap(boxes, 6 * node + 6, x, y, z);
        const b = isRay ? entry(boxes, 6 * second, x, y, z, i, j, k) : gap(boxes, 6 * second, x, y, z);
        const near = a < b ? a : b;
        const far = a < b ? b : a;
        if (far <= reach && far < Infinity) waiting.push(a < b ? second : node + 1), prices.push(far);
        if (near <= reach && near < Infinity) {
          node = a < b ? node + 1 : second;
          continue;
        }
      } else {
        for (let at = nodes[3 * node]; at < nodes[3 * node + 1]; at++) {
          if (isRay || gap(items, 6 * order[at], x, y, z) <= reach) reach = visit(order[at]);
        }
      }
      do {
        if (!waiting.length) return;
        node = waiting.pop()!;
      } while (prices.pop()! > reach);
    }
  }

  /** The items whose boxes come within `margin` of this one. */
  around(box: ArrayLike<number>, margin: number): number[] {
    keepTime(5);
    const nodes = this.#nodes;
    const found: number[] = [];
    for (const stack = [0]; stack.length;) {
      const node = stack.pop()!;
      const second = nodes[3 * node + 2];
      if (!meet(box, 0, this.#boxes, 6 * node, margin)) continue;
      if (second) stack.push(node + 1, second);
      else {
        for (let at = nodes[3 * node]; at < nodes[3 * node + 1]; at++) {
          if (meet(box, 0, this.#items, 6 * this.#order[at], margin)) found.push(this.#order[at]);
        }
      }
    }
    return found;
  }

  /** Visits every two items whose boxes come within `margin`, once. */
  pairs(margin: number, visit: (a: number, b: number) => void): void {
    const nodes = this.#nodes;
    const boxes = this.#boxes;
    const items = this.#items;
    const order = this.#order;
    const stack = [0, 0];
    while (stack.length) {
      keepTime(1);
      const b = stack.pop()!;
      const a = stack.pop()!;
      const nextA = nodes[3 * a + 2];
      const nextB = nodes[3 * b + 2];
      if (a !== b && !meet(boxes, 6 * a, boxes, 6 * b, margin)) continue;
      if (a === b && nextA) stack.push(a + 1, a + 1, nextA, nextA, a + 1, nextA);
      else if (nextA && (!nextB || nodes[3 * a + 1] - nodes[3 * a] > nodes[3 * b + 1] - nodes[3 * b])) {
        stack.push(a + 1, b, nextA, b);
      } else if (nextB) stack.push(a, b + 1, a, nextB);
      else {
        for (let i = nodes[3 * a]; i < nodes[3 * a + 1]; i++) {
          for (let j = a === b ? i + 1 : nodes[3 * b]; j < nodes[3 * b + 1]; j++) {
            if (meet(items, 6 * order[i], items, 6 * order[j], margin)) visit(order[i], order[j]);
          }
        }
      }
    }
  }
}
