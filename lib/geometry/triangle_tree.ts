import { along, clamp, cross, distance, distanceToSegment, dot, lerp, sub, unit, type Vec3 } from "./vec.ts";

export interface Triangle {
  readonly corners: readonly [Vec3, Vec3, Vec3];
  /** What the triangle belongs to, such as a face. */
  readonly owner: number;
}

export interface Hit {
  readonly distance: number;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly owner: number;
}

const LEAF_SIZE = 6;

/** A bounding volume hierarchy in double precision: a thin wall far from the origin is lost in single. */
export class TriangleTree {
  readonly #triangles: readonly Triangle[];
  readonly #order: Uint32Array;
  /** Six bounds for each node. */
  readonly #boxes: number[] = [];
  /** Three numbers for each node: its first and last place in the order, and its second child or 0. */
  readonly #nodes: number[] = [];

  constructor(triangles: readonly Triangle[]) {
    this.#triangles = triangles;
    this.#order = Uint32Array.from(triangles, (_, i) => i);
    const bounds = new Float64Array(6 * triangles.length);
    triangles.forEach(({ corners: [a, b, c] }, i) => {
      for (let k = 0; k < 3; k++) {
        bounds[6 * i + k] = Math.min(a[k], b[k], c[k]) - 1e-9;
        bounds[6 * i + k + 3] = Math.max(a[k], b[k], c[k]) + 1e-9;
      }
    });
    this.#build(0, triangles.length, bounds);
  }

  #build(first: number, last: number, bounds: Float64Array): void {
    const order = this.#order, node = this.#nodes.push(first, last, 0) - 1;
    let axis = 0, widest = -1, middle = 0;
    const box = [0, 0, 0, 0, 0, 0];
    for (let k = 0; k < 3; k++) {
      let low = Infinity, high = -Infinity, least = Infinity, most = -Infinity;
      for (let i = first; i < last; i++) {
        const a = bounds[6 * order[i] + k], b = bounds[6 * order[i] + k + 3];
        if (a < low) low = a;
        if (b > high) high = b;
        if (a + b < least) least = a + b;
        if (a + b > most) most = a + b;
      }
      box[k] = low;
      box[k + 3] = high;
      if (most - least > widest) [axis, widest, middle] = [k, most - least, (most + least) / 2];
    }
    this.#boxes.push(...box);
    if (last - first <= LEAF_SIZE) return;
    let split = first;
    for (let i = first; i < last; i++) {
      const id = order[i];
      if (bounds[6 * id + axis] + bounds[6 * id + axis + 3] >= middle) continue;
      order[i] = order[split];
      order[split++] = id;
    }
    if (split === first || split === last) split = (first + last) >> 1;
    this.#build(first, split, bounds);
    this.#nodes[node] = this.#nodes.length / 3;
    this.#build(split, last, bounds);
  }

  /** Visits the triangles of every node whose `cost` is within the limit that `visit` last returned, cheapest first. */
  #search(cost: (box: number) => number, limit: number, visit: (triangle: Triangle) => number): void {
    const nodes = this.#nodes, stack = [0, cost(0)];
    while (stack.length) {
      const price = stack.pop()!, node = stack.pop()!, second = nodes[3 * node + 2];
      if (!(price <= limit) || price === Infinity) continue;
      if (second) {
        const a = cost(6 * node + 6), b = cost(6 * second);
        if (a < b) stack.push(second, b, node + 1, a);
        else stack.push(node + 1, a, second, b);
      } else {
        for (let i = nodes[3 * node]; i < nodes[3 * node + 1]; i++) limit = visit(this.#triangles[this.#order[i]]);
      }
    }
  }

  #entry(origin: Vec3, direction: Vec3): (box: number) => number {
    const boxes = this.#boxes, inverse = direction.map((x) => 1 / (x || 1e-300));
    return (box) => {
      let enter = 0, leave = Infinity;
      for (let k = 0; k < 3; k++) {
        const a = (boxes[box + k] - origin[k]) * inverse[k], b = (boxes[box + k + 3] - origin[k]) * inverse[k];
        enter = Math.max(enter, a < b ? a : b);
        leave = Math.min(leave, a < b ? b : a);
      }
      return enter <= leave ? enter : Infinity;
    };
  }

  /** The first hit within `reach` of a ray with a unit direction, among those that `accept` takes. */
  cast(origin: Vec3, direction: Vec3, reach: number, accept: (hit: Hit) => boolean = () => true): Hit | undefined {
    let best: Hit | undefined;
    this.#search(this.#entry(origin, direction), reach, (triangle) => {
      const hit = rayHit(triangle, origin, direction, best?.distance ?? reach);
      if (hit && accept(hit)) best = hit;
      return best?.distance ?? reach;
    });
    return best;
  }

  /** Every hit within `reach`, nearest first. */
  castAll(origin: Vec3, direction: Vec3, reach: number): Hit[] {
    const hits: Hit[] = [];
    this.cast(origin, direction, reach, (hit) => !hits.push(hit));
    return hits.sort((a, b) => a.distance - b.distance);
  }

  /** The nearest point within `reach`, on triangles whose owner `accept` takes. */
  nearest(point: Vec3, reach = Infinity, accept: (owner: number) => boolean = () => true): Hit | undefined {
    const boxes = this.#boxes;
    const gap = (box: number): number => {
      let total = 0;
      for (let k = 0; k < 3; k++) total += Math.max(0, boxes[box + k] - point[k], point[k] - boxes[box + k + 3]) ** 2;
      return Math.sqrt(total);
    };
    let best: Hit | undefined;
    this.#search(gap, reach, (triangle) => {
      if (accept(triangle.owner)) best = nearestOn(triangle, point, best?.distance ?? reach) ?? best;
      return best?.distance ?? reach;
    });
    return best;
  }
}

/** Möller and Trumbore's test. The triangle is a hair too large, so that no ray slips between two. */
function rayHit(
  { corners: [a, b, c], owner }: Triangle,
  origin: Vec3,
  direction: Vec3,
  reach: number,
): Hit | undefined {
  const ab = sub(b, a), ac = sub(c, a), p = cross(direction, ac), det = dot(ab, p);
  if (Math.abs(det) < 1e-14) return undefined;
  const s = sub(origin, a), u = dot(s, p) / det;
  if (u < -1e-9 || u > 1 + 1e-9) return undefined;
  const q = cross(s, ab), v = dot(direction, q) / det, t = dot(ac, q) / det;
  if (v < -1e-9 || u + v > 1 + 1e-9 || t < 0 || t > reach) return undefined;
  return { distance: t, point: along(origin, direction, t), normal: unit(cross(ab, ac)), owner };
}

function nearestOn({ corners, owner }: Triangle, point: Vec3, reach: number): Hit | undefined {
  const [a, b, c] = corners, normal = unit(cross(sub(b, a), sub(c, a))), height = dot(sub(point, a), normal);
  if (Math.abs(height) > reach) return undefined;
  let foot = along(point, normal, -height), gap = Infinity, beside = false;
  for (let k = 0; k < 3; k++) {
    const p = corners[k], q = corners[(k + 1) % 3], side = sub(q, p);
    if (dot(cross(side, sub(point, p)), normal) > 0) continue;
    beside = true;
    const toSide = distanceToSegment(point, p, q);
    if (toSide < gap) {
      [gap, foot] = [toSide, lerp(p, q, clamp(dot(sub(point, p), side) / (dot(side, side) || 1), 0, 1))];
    }
  }
  if (!beside) gap = distance(point, foot);
  return gap <= reach ? { distance: gap, point: foot, normal, owner } : undefined;
}
