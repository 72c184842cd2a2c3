import { lastSide, nextSide, triangleOf } from "../geometry/triangle_mesh.ts";

/** A closed manifold whose edges can be collapsed. Indices never change. */
export class ClosedMesh {
  /** For each point, a side that starts there, or −1 if it is not in use. */
  readonly #leaving: Int32Array;
  readonly #marks: Int32Array;
  #mark = 0;

  /** `across` has each side's mate. A removed triangle's corners become −1. */
  constructor(readonly points: Float64Array, readonly triangles: Int32Array, readonly across: Int32Array) {
    this.#leaving = new Int32Array(points.length / 3).fill(-1);
    this.#marks = new Int32Array(points.length / 3);
    for (let side = 0; side < triangles.length; side++) this.#leaving[triangles[side]] = side;
  }

  isUsed(point: number): boolean {
    return this.#leaving[point] >= 0;
  }

  endOf(side: number): number {
    return this.triangles[nextSide(side)];
  }

  /** The sides that start at a point, in turn. */
  fan(point: number): number[] {
    const first = this.#leaving[point];
    const sides = [first];
    for (let side = first; (side = this.across[lastSide(side)]) !== first;) sides.push(side);
    return sides;
  }

  /** Dey's link condition: whether a side of this fan can be collapsed with no change of topology. */
  canCollapse(fan: readonly number[], side: number): boolean {
    const mark = ++this.#mark;
    const first = this.across[side];
    for (const each of fan) this.#marks[this.endOf(each)] = mark;
    let shared = 0;
    let count = 0;
    let at = first;
    do {
      if (this.#marks[this.endOf(at)] === mark) shared++;
      count++;
    } while ((at = this.across[lastSide(at)]) !== first);
    return shared === 2 && count + fan.length > 6;
  }

  /** Merges a side's start into its end. */
  collapse(fan: readonly number[], side: number): void {
    const { triangles, across } = this;
    const to = this.endOf(side);
    this.#leaving[triangles[side]] = -1;
    for (const each of fan) triangles[each] = to;
    for (const gone of [side, across[side]]) {
      const back = across[nextSide(gone)];
      const out = across[lastSide(gone)];
      across[back] = out;
      across[out] = back;
      this.#leaving[triangles[back]] = back;
      this.#leaving[to] = out;
    }
    for (const gone of [side, across[side]]) triangles.fill(-1, 3 * triangleOf(gone), 3 * triangleOf(gone) + 3);
  }

  /** The triangles that are left. */
  remaining(): Int32Array {
    const list: number[] = [];
    for (let t = 0; 3 * t < this.triangles.length; t++) if (this.triangles[3 * t] >= 0) list.push(t);
    return Int32Array.from(list);
  }
}
