/**
 * The Delaunay tetrahedra of points in space, by Bowyer and Watson's insertion with Shewchuk's exact predicates. Points go
 * in by rounds of growing size, each along a space-filling curve, so that the walk to each is short.
 */
import { insphere, orient3d } from "robust-predicates";
import { keepTime } from "../allotment.ts";
import { extentOf } from "./triangle_mesh.ts";
import { distance, lerp } from "./vec.ts";

export interface Tetrahedra {
  /** The given points, and then four far ones that enclose them. */
  readonly points: Float64Array;
  /** Four points each. A place that is not in use starts with −1. */
  readonly corners: Int32Array;
  /** For each corner, the tetrahedron beyond the face opposite it, or −1. */
  readonly neighbours: Int32Array;
}

/** In sizes of the cloud, how far off the enclosing points are. */
const ENCLOSURE = 20;
const FAR_CORNERS = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]];
/** Each round has one in so many of the next one's points. */
const ROUND_RATIO = 8;
const CURVE_BITS = 10;

export function delaunay(given: Float64Array): Tetrahedra {
  const builder = new Builder(given);
  for (const point of insertionOrder(given)) {
    keepTime(10);
    builder.insert(point);
  }
  return builder.result();
}

function insertionOrder(points: Float64Array): Int32Array {
  const [low, high] = extentOf(points);
  const scale = (2 ** CURVE_BITS - 1) / (distance(low, high) || 1);
  const keys = new Float64Array(points.length / 3);
  keys.forEach((_, point) => {
    let key = 0;
    for (let bit = CURVE_BITS - 1; bit >= 0; bit--) {
      for (let k = 0; k < 3; k++) key = 2 * key + ((points[3 * point + k] - low[k]) * scale >> bit & 1);
    }
    let round = 0;
    for (let rest = point + 1; rest % ROUND_RATIO === 0; rest /= ROUND_RATIO) round++;
    keys[point] = key - round * 2 ** (3 * CURVE_BITS);
  });
  return Int32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
}

class Builder {
  readonly #points: Float64Array;
  #corners = new Int32Array(1024);
  #neighbours = new Int32Array(1024);
  /** The last point in whose cavity each tetrahedron was. */
  #marks = new Int32Array(256);
  readonly #spare: number[] = [];
  #count = 1;
  #last = 0;

  constructor(given: Float64Array) {
    const [low, high] = extentOf(given);
    const reach = ENCLOSURE * (distance(low, high) || 1);
    const centre = lerp(low, high, 0.5);
    this.#points = new Float64Array(given.length + 12);
    this.#points.set(given);
    this.#points.set(FAR_CORNERS.flatMap((corner) => corner.map((each, k) => centre[k] + reach * each)), given.length);
    this.#corners.set([0, 1, 2, 3].map((i) => given.length / 3 + i));
    this.#neighbours.fill(-1, 0, 4);
  }

  result(): Tetrahedra {
    for (const tetrahedron of this.#spare) this.#corners[4 * tetrahedron] = -1;
    const end = 4 * this.#count;
    return {
      points: this.#points,
      corners: this.#corners.subarray(0, end),
      neighbours: this.#neighbours.subarray(0, end),
    };
  }

  /** The orientation of a tetrahedron with one corner replaced by a point. It is under 0 if that lies beyond the face. */
  #sideOf(tetrahedron: number, corner: number, point: number): number {
    const p = this.#points;
    const at = 4 * tetrahedron;
    const a = 3 * (corner === 0 ? point : this.#corners[at]);
    const b = 3 * (corner === 1 ? point : this.#corners[at + 1]);
    const c = 3 * (corner === 2 ? point : this.#corners[at + 2]);
    const d = 3 * (corner === 3 ? point : this.#corners[at + 3]);
    return orient3d(
      p[a],
      p[a + 1],
      p[a + 2],
      p[b],
      p[b + 1],
      p[b + 2],
      p[c],
      p[c + 1],
      p[c + 2],
      p[d],
      p[d + 1],
      p[d + 2],
    );
  }

  #encloses(tetrahedron: number, point: number): boolean {
    const p = this.#points;
    const at = 4 * tetrahedron;
    const a = 3 * this.#corners[at];
    const b = 3 * this.#corners[at + 1];
    const c = 3 * this.#corners[at + 2];
    const d = 3 * this.#corners[at + 3];
    const e = 3 * point;
    // deno-fmt-ignore
    return insphere(
      p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2],
      p[d], p[d + 1], p[d + 2], p[e], p[e + 1], p[e + 2],
    ) < 0;
  }

  #locate(point: number): number {
    let here = this.#last;
    for (let corner = 0; corner < 4; corner++) {
      if (this.#sideOf(here, corner, point) >= 0) continue;
      here = this.#neighbours[4 * here + corner];
      corner = -1;
    }
    return here;
  }

  #allocate(): number {
    if (this.#spare.length) return this.#spare.pop()!;
    if (this.#count === this.#marks.length) {
      [this.#corners, this.#neighbours, this.#marks] = [this.#corners, this.#neighbours, this.#marks].map((old) => {
        const larger = new Int32Array(2 * old.length);
        larger.set(old);
        return larger;
      });
    }
    return this.#count++;
  }

  /** Takes out the tetrahedra whose spheres hold the point, and joins the point to the faces round that cavity. */
  insert(point: number): void {
    const first = this.#locate(point);
    // A point that is given twice lies on the sphere, and is left out.
    if (!this.#encloses(first, point)) return;
    const cavity = [first];
    const walls: number[] = [];
    this.#marks[first] = point + 1;
    for (const tetrahedron of cavity) {
      for (let face = 4 * tetrahedron; face < 4 * tetrahedron + 4; face++) {
        const beyond = this.#neighbours[face];
        if (beyond >= 0 && this.#marks[beyond] === point + 1) continue;
        if (beyond < 0 || !this.#encloses(beyond, point)) walls.push(face);
        else {
          this.#marks[beyond] = point + 1;
          cavity.push(beyond);
        }
      }
    }
    const open: number[] = [];
    for (const face of walls) this.#raise(face, point, open);
    for (const tetrahedron of cavity) this.#spare.push(tetrahedron);
  }

  /** Makes the tetrahedron on one face of a cavity. `open` holds each edge that awaits its second one, and the face there. */
  #raise(face: number, point: number, open: number[]): void {
    const fresh = this.#last = this.#allocate();
    const corners = this.#corners;
    const neighbours = this.#neighbours;
    const apex = face & 3;
    const at = 4 * fresh;
    for (let k = 0; k < 4; k++) corners[at + k] = k === apex ? point : corners[face - apex + k];
    const beyond = neighbours[at + apex] = neighbours[face];
    if (beyond >= 0) neighbours[neighbours.indexOf(face >> 2, 4 * beyond)] = fresh;
    for (let k = 1; k < 4; k++) {
      const a = corners[at + (apex + 1 + k % 3 & 3)];
      const b = corners[at + (apex + 1 + (k + 1) % 3 & 3)];
      const key = a < b ? a * this.#points.length + b : b * this.#points.length + a;
      const own = at + (apex + k & 3);
      let place = 0;
      while (place < open.length && open[place] !== key) place += 2;
      if (place === open.length) open.push(key, own);
      else {
        neighbours[own] = open[place + 1] >> 2;
        neighbours[open[place + 1]] = fresh;
      }
    }
  }
}
