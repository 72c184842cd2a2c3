import { List } from "./grid/list.ts";
import type { Planes } from "./planes.ts";

/** The planes that each point must stay near, as linked lists. */
export class Tethers {
  readonly #first: Int32Array;
  readonly #planes = new List(Int32Array, [-1]);
  readonly #next = new List(Int32Array, [0]);

  constructor(count: number, readonly planes: Planes) {
    this.#first = new Int32Array(count);
  }

  add(point: number, plane: number): void {
    for (let at = this.#first[point]; at; at = this.#next.items[at]) if (this.#planes.items[at] === plane) return;
    this.#next.add(this.#first[point]);
    this.#first[point] = this.#planes.add(plane);
  }

  isFree(point: number): boolean {
    return !this.#first[point];
  }

  of(point: number): number[] {
    const list: number[] = [];
    for (let at = this.#first[point]; at; at = this.#next.items[at]) list.push(this.#planes.items[at]);
    return list;
  }

  hand(from: number, to: number): void {
    for (let at = this.#first[from]; at; at = this.#next.items[at]) this.add(to, this.#planes.items[at]);
  }

  /** Whether `other` of the points is within `slack` of all of a point's planes. */
  allow(point: number, points: Float64Array, other: number, slack: number): boolean {
    for (let at = this.#first[point]; at; at = this.#next.items[at]) {
      const plane = this.#planes.items[at];
      if (Math.abs(this.planes.height(plane, points, other)) > Math.min(slack, this.planes.room[plane])) return false;
    }
    return true;
  }

  /** Whether one of the planes of `a` has `b` and `c` within `slack` too. */
  holdsAll(a: number, b: number, c: number, points: Float64Array, slack: number): boolean {
    for (let at = this.#first[a]; at; at = this.#next.items[at]) {
      const plane = this.#planes.items[at];
      if (
        Math.abs(this.planes.height(plane, points, b)) <= slack &&
        Math.abs(this.planes.height(plane, points, c)) <= slack
      ) return true;
    }
    return false;
  }

  /** The distance from a place to the nearest of a point's planes. */
  distance(point: number, place: Float64Array): number {
    let least = Infinity;
    for (let at = this.#first[point]; at; at = this.#next.items[at]) {
      least = Math.min(least, Math.abs(this.planes.height(this.#planes.items[at], place)));
    }
    return least;
  }

  /** The cosine between a unit normal and the nearest to it of a point's planes. */
  fit(point: number, normal: Float64Array): number {
    let best = 0;
    for (let at = this.#first[point]; at; at = this.#next.items[at]) {
      best = Math.max(best, Math.abs(this.planes.cosine(this.#planes.items[at], normal)));
    }
    return best;
  }
}
