const LEAF_SIZE = 6;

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
  readonly #boxes: number[] = [];
  /** Three numbers for each node: its first and last place in the order, and its second child or 0. */
  readonly #nodes: number[] = [];

  /** Six bounds for each item: its lowest corner and its highest. */
  constructor(items: Float64Array) {
    this.#items = items;
    this.#order = new Int32Array(items.length / 6);
    for (let i = 0; i < this.#order.length; i++) this.#order[i] = i;
    this.#build(0, this.#order.length);
  }

  #build(first: number, last: number): void {
    const order = this.#order, items = this.#items, node = this.#nodes.push(first, last, 0) - 1;
    const box = this.#boxes.push(0, 0, 0, 0, 0, 0) - 6;
    let axis = 0, widest = -1, middle = 0;
    for (let k = 0; k < 3; k++) {
      let low = Infinity, high = -Infinity, least = Infinity, most = -Infinity;
      for (let i = first; i < last; i++) {
        const a = items[6 * order[i] + k], b = items[6 * order[i] + k + 3];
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
    this.#nodes[node] = this.#nodes.length / 3;
    this.#build(split, last);
  }

  /**
   * Visits the items whose box has a `cost` within the limit that `visit` last returned, cheapest first. A box is
   * given as a list and the place where it starts.
   */
  search(
    cost: (boxes: ArrayLike<number>, at: number) => number,
    limit: number,
    visit: (item: number) => number,
  ): void {
    const nodes = this.#nodes, boxes = this.#boxes, stack = [0, cost(boxes, 0)];
    while (stack.length) {
      const price = stack.pop()!, node = stack.pop()!, second = nodes[3 * node + 2];
      if (!(price <= limit) || price === Infinity) continue;
      if (second) {
        const a = cost(boxes, 6 * node + 6), b = cost(boxes, 6 * second);
        if (a < b) stack.push(second, b, node + 1, a);
        else stack.push(node + 1, a, second, b);
      } else for (let i = nodes[3 * node]; i < nodes[3 * node + 1]; i++) limit = visit(this.#order[i]);
    }
  }

  /** The items whose boxes come within `margin` of this one. */
  around(box: ArrayLike<number>, margin: number): number[] {
    const found: number[] = [];
    this.search((boxes, at) => meet(box, 0, boxes, at, margin) ? 0 : Infinity, 0, (item) => {
      if (meet(box, 0, this.#items, 6 * item, margin)) found.push(item);
      return 0;
    });
    return found;
  }

  /** Visits every two items whose boxes come within `margin`, once. */
  pairs(margin: number, visit: (a: number, b: number) => void): void {
    const nodes = this.#nodes, boxes = this.#boxes, items = this.#items, order = this.#order, stack = [0, 0];
    while (stack.length) {
      const b = stack.pop()!, a = stack.pop()!, nextA = nodes[3 * a + 2], nextB = nodes[3 * b + 2];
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
