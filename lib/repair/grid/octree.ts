import { keepTime } from "../../allotment.ts";
import type { Corners } from "../../geometry/triangle_mesh.ts";
import { cross, sub, type Vec3 } from "../../geometry/vec.ts";
import type { MeshSeam } from "../seams.ts";

/** The axes after each, in a right-handed order. */
export const NEXT = [1, 2, 0] as const;
export const LAST = [2, 0, 1] as const;

/** Makes critical every cell within `radius` of a seam, along each axis. */
export interface Tube {
  readonly seam: MeshSeam;
  readonly radius: number;
}

/**
 * A grid of unit cells that exists only near defects. Its leaves are bricks of 4 × 4 × 4. A node is a grid vertex, and
 * also names the cell, the three faces and the three edges that start there: edge `3 * node + axis` runs along the axis,
 * and the face of that number is square to it. Node 0 is the one that does not exist.
 */
export class Octree {
  /** The critical cells, in the order in which they were marked. */
  readonly cells: number[] = [];
  readonly #side: number;
  /** Eight for each branch: branches, or bricks on the last level. */
  readonly #children: number[] = [0, 0, 0, 0, 0, 0, 0, 0];
  readonly #origins: number[] = [-8, -8, -8];
  /** Six bricks for each brick, lower and higher on each axis. */
  readonly #neighbours: Int32Array;
  #critical = new Uint8Array(1 << 12);
  #lastBrick = 0;

  /** All tubes must lie between 1 and `size` − 2. `checkCount` stops the work by throwing. */
  constructor(size: number, tubes: readonly Tube[], readonly checkCount: (cells: number) => void) {
    this.#side = 2 ** Math.max(3, Math.ceil(Math.log2(size)));
    for (const { seam, radius } of tubes) this.#markAlong(seam, radius);
    for (const cell of this.cells) {
      const [x, y, z] = this.position(cell);
      if ((x & 3) < 3 && (y & 3) < 3 && (z & 3) < 3) continue;
      for (let k = 1; k < 8; k++) this.#find(x + (k & 1), y + (k >> 1 & 1), z + (k >> 2), true);
    }
    this.#neighbours = new Int32Array(2 * this.#origins.length).map((_, i) => {
      const at = [...this.position((i / 6 | 0) << 6)];
      at[i % 6 >> 1] += i & 1 ? 4 : -4;
      return i < 6 ? 0 : this.#find(at[0], at[1], at[2], false) >> 6;
    });
  }

  /** One more than the highest node. */
  get size(): number {
    return 64 * this.#origins.length / 3;
  }

  #markAlong([from, to]: MeshSeam, radius: number): void {
    const run = sub(to, from);
    const steps = Math.ceil(2 * Math.max(...run.map(Math.abs))) || 1;
    const low = [0, 0, 0];
    const high = [-1, -1, -1];
    for (let i = 0; i < steps; i++) {
      const [x0, y0, z0] = low;
      const [x1, y1, z1] = high;
      for (let k = 0; k < 3; k++) {
        const a = from[k] + run[k] * i / steps;
        const b = a + run[k] / steps;
        low[k] = Math.floor(Math.min(a, b) - radius);
        high[k] = Math.floor(Math.max(a, b) + radius);
      }
      for (let x = low[0]; x <= high[0]; x++) {
        for (let y = low[1]; y <= high[1]; y++) {
          for (let z = low[2]; z <= high[2]; z++) {
            if (x >= x0 && x <= x1 && y >= y0 && y <= y1 && z >= z0 && z <= z1) z = z1;
            else this.#mark(this.#find(x, y, z, true));
          }
        }
      }
    }
  }

  #mark(cell: number): void {
    if (!this.#critical[cell]) this.checkCount(this.cells.push(cell));
    this.#critical[cell] = 1;
  }

  #find(x: number, y: number, z: number, make: boolean): number {
    const origins = this.#origins;
    const children = this.#children;
    const within = (x & 3) | (y & 3) << 2 | (z & 3) << 4;
    let at = this.#lastBrick;
    if (origins[3 * at] === (x & ~3) && origins[3 * at + 1] === (y & ~3) && origins[3 * at + 2] === (z & ~3)) {
      return at << 6 | within;
    }
    if ((x | y | z) >>> 0 >= this.#side) return 0;
    at = 0;
    for (let half = this.#side >> 1; half >= 4; half >>= 1) {
      const slot = 8 * at + (x & half ? 1 : 0) + (y & half ? 2 : 0) + (z & half ? 4 : 0);
      if (!children[slot] && !make) return 0;
      at = children[slot] ||= half > 4 ? children.push(0, 0, 0, 0, 0, 0, 0, 0) / 8 - 1 : this.#addBrick(x, y, z);
    }
    return (this.#lastBrick = at) << 6 | within;
  }

  #addBrick(x: number, y: number, z: number): number {
    keepTime(20);
    const brick = this.#origins.push(x & ~3, y & ~3, z & ~3) / 3 - 1;
    const old = this.#critical;
    if (this.size > old.length) (this.#critical = new Uint8Array(2 * old.length)).set(old);
    return brick;
  }

  /** The cell that holds a point. */
  cellAt([x, y, z]: Vec3): number {
    return this.#find(Math.floor(x), Math.floor(y), Math.floor(z), false);
  }

  position(node: number): Vec3 {
    const at = 3 * (node >> 6);
    const origins = this.#origins;
    return [origins[at] + (node & 3), origins[at + 1] + (node >> 2 & 3), origins[at + 2] + (node >> 4 & 3)];
  }

  isCritical(cell: number): boolean {
    return this.#critical[cell] === 1;
  }

  up(node: number, axis: number): number {
    const step = 1 << 2 * axis;
    if (node && (node & 3 * step) !== 3 * step) return node + step;
    const brick = this.#neighbours[6 * (node >> 6) + 2 * axis + 1];
    return brick && brick << 6 | (node & 63) - 3 * step;
  }

  down(node: number, axis: number): number {
    const step = 1 << 2 * axis;
    if (node & 3 * step) return node - step;
    const brick = this.#neighbours[6 * (node >> 6) + 2 * axis];
    return brick && brick << 6 | (node & 63) + 3 * step;
  }

  /** A cell's nodes. Bit k of the index says that it is the higher one on axis k. */
  corners(cell: number): number[] {
    const x = this.up(cell, 0);
    const y = this.up(cell, 1);
    const xy = this.up(x, 1);
    return [cell, x, y, xy, this.up(cell, 2), this.up(x, 2), this.up(y, 2), this.up(xy, 2)];
  }

  /** The critical cells that a triangle meets, and some that it misses by a hair. */
  cellsMeeting(corners: Corners): number[] {
    const meets = cubeTest(corners);
    const found: number[] = [];
    const children = this.#children;
    const visit = (at: number, x: number, y: number, z: number, side: number): void => {
      const half = side >> 1;
      for (let k = 0; k < 8; k++) {
        const a = k & 1 ? x + half : x;
        const b = k & 2 ? y + half : y;
        const c = k & 4 ? z + half : z;
        const child = side > 4 ? children[8 * at + k] : at << 6 | (a & 3) | (b & 3) << 2 | (c & 3) << 4;
        if (!child || half === 1 && !this.#critical[child] || !meets(a, b, c, half)) continue;
        if (half === 1) found.push(child);
        else visit(side > 4 ? child : at, a, b, c, half);
      }
    };
    visit(0, 0, 0, 0, this.#side);
    return found;
  }
}

/** Akenine-Möller's separating axes, for cubes given by their lowest corner and their side. */
function cubeTest(corners: Corners): (x: number, y: number, z: number, side: number) => boolean {
  const spans: number[] = [];
  const addAxis = ([x, y, z]: Vec3): void => {
    const [a, b, c] = corners.map((p) => p[0] * x + p[1] * y + p[2] * z);
    spans.push(x, y, z, Math.min(a, b, c), Math.max(a, b, c), Math.abs(x) + Math.abs(y) + Math.abs(z));
  };
  const axes: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  axes.forEach(addAxis);
  const small = Math.max(4, spans[4] - spans[3], spans[10] - spans[9], spans[16] - spans[15]) / 2;
  return (x, y, z, side) => {
    // Most triangles are never near a small cube, and need no more than their box.
    if (spans.length === 18 && side < small) {
      const sides = corners.map((corner, k) => sub(corners[(k + 1) % 3], corner));
      addAxis(cross(sides[0], sides[1]));
      for (const each of sides) for (const axis of axes) addAxis(cross(each, axis));
    }
    const half = side / 2;
    for (let i = 0; i < spans.length; i += 6) {
      const middle = (x + half) * spans[i] + (y + half) * spans[i + 1] + (z + half) * spans[i + 2];
      const reach = (half + 1e-6) * spans[i + 5];
      if (middle + reach < spans[i + 3] || middle - reach > spans[i + 4]) return false;
    }
    return true;
  };
}
