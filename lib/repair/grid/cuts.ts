import { pointAt } from "../../geometry/triangle_mesh.ts";
import type { Vec3 } from "../../geometry/vec.ts";
import { List } from "./list.ts";
import type { Octree } from "./octree.ts";
import type { RawMesh } from "./raw_mesh.ts";

const NEXT = 0;
const TRIANGLE = 1;
const EDGE = 2;
const POINT = 3;
const RISING = 4;
const FIELDS = 5;

/** Where triangles cut the grid's edges, in order along each. Cut 0 is the end of an edge's list. */
export class Cuts {
  readonly #first: Int32Array;
  readonly #fields = new List(Int32Array, [0, 0, 0, 0, 0]);
  readonly #shares = new List(Float64Array, [0]);

  constructor(readonly grid: Octree, readonly mesh: RawMesh) {
    this.#first = new Int32Array(3 * grid.size);
  }

  #get(cut: number, field: number): number {
    return this.#fields.items[FIELDS * cut + field];
  }

  /** The input triangle, or −1 where a gap is bridged. */
  triangle(cut: number): number {
    return this.#get(cut, TRIANGLE);
  }

  /** From 0 to 1 along the edge. */
  share(cut: number): number {
    return this.#shares.items[cut];
  }

  /** 1 if the triangle's front faces the edge's higher end, and otherwise 0. */
  rising(cut: number): number {
    return this.#get(cut, RISING);
  }

  /** A triangle cuts an edge once, however often it is added. */
  add(edge: number, triangle: number, share: number, rising: boolean): number {
    let before = 0;
    for (let cut = this.#first[edge]; cut; cut = this.#get(cut, NEXT)) {
      if (triangle >= 0 && this.triangle(cut) === triangle) return cut;
      if (this.share(cut) <= share) before = cut;
    }
    const cut = this.#shares.add(share);
    const next = before ? this.#get(before, NEXT) : this.#first[edge];
    for (const field of [next, triangle, edge, -1, Number(rising)]) this.#fields.add(field);
    if (before) this.#fields.items[FIELDS * before + NEXT] = cut;
    else this.#first[edge] = cut;
    return cut;
  }

  has(edge: number): boolean {
    return this.#first[edge] !== 0;
  }

  on(edge: number): number[] {
    const list: number[] = [];
    for (let cut = this.#first[edge]; cut; cut = this.#get(cut, NEXT)) list.push(cut);
    return list;
  }

  /** Leaves an edge with these cuts alone, in this order. */
  keep(edge: number, cuts: readonly number[]): void {
    this.#first[edge] = cuts[0] ?? 0;
    cuts.forEach((cut, i) => this.#fields.items[FIELDS * cut + NEXT] = cuts[i + 1] ?? 0);
  }

  positionOn(edge: number, share: number): Vec3 {
    const start = this.grid.position(edge / 3 | 0);
    return pointAt(start.with(edge % 3, start[edge % 3] + share), 0);
  }

  /** The cut's point in the mesh, which is made when first asked for. */
  pointOf(cut: number): number {
    if (this.#get(cut, POINT) >= 0) return this.#get(cut, POINT);
    const point = this.mesh.addPoint(this.positionOn(this.#get(cut, EDGE), this.share(cut)), this.triangle(cut));
    return this.#fields.items[FIELDS * cut + POINT] = point;
  }
}
