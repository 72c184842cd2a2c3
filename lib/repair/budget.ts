import { range, sum } from "../collections.ts";
import { nextSide, pointAt, triangleOf } from "../geometry/triangle_mesh.ts";
import type { TriangleTree } from "../geometry/triangle_tree.ts";
import { lerp } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { roundedUp } from "./scale.ts";
import type { MeshSeam } from "./seams.ts";
import type { Sheets } from "./sheets.ts";

/** In cells: the least radius of the critical region round a seam. */
export const NARROW = 0.5;
/** At so many rim edges the gap is measured, to foresee how wide the region must be. */
const SAMPLES = 300;

/** A bound on the cells along a seam, as if no other shared them. Lengths are in cells. */
export function cellsAlong([from, to]: MeshSeam, radius = NARROW): number {
  return sum([0, 1, 2], (k) => Math.abs(to[k] - from[k])) * (2 * radius + 1) ** 2;
}

/** The limit on a grid's cells. Seams lie two or three together, so half of their bound is the estimate. */
export class Budget {
  /** The bound for the rims alone, at a tolerance of 1 and with no gap. */
  readonly #narrow: number;
  readonly #gaps: readonly number[];

  constructor(readonly maxCells: number, sheets: Sheets, tree: TriangleTree, maxGap: number) {
    const { points, triangles, across, sheetOf } = sheets;
    const rims = range(across.length).filter((side) => across[side] < 0);
    const seamOf = (
      side: number,
    ): MeshSeam => [pointAt(points, triangles[side]), pointAt(points, triangles[nextSide(side)])];
    this.#narrow = sum(rims, (side) => cellsAlong(seamOf(side)));
    this.#gaps = rims.filter((_, i) => i % Math.ceil(rims.length / SAMPLES) === 0).map((side) =>
      tree.nearest(lerp(...seamOf(side), 0.5), maxGap, (t) => sheetOf[t] !== sheetOf[triangleOf(side)])?.distance ??
        maxGap
    );
  }

  allows(bound: number): boolean {
    return bound / 2 <= this.maxCells;
  }

  /** The first tolerance from `least` up at which the rims and their gaps fit, with room for seams that are found later. */
  fitting(least: number): number {
    const widening = (cell: number): number =>
      sum(this.#gaps, (gap) => (Math.max(NARROW, gap / cell) + NARROW) ** 2) / (this.#gaps.length || 1);
    let cell = least;
    while (1.5 * this.#narrow / cell * widening(cell) > this.maxCells) cell *= 1.05;
    return roundedUp(cell);
  }

  refusal(bound: number, tolerance: number): Refusal {
    const fits = this.fitting(1.5 * tolerance * Math.max(1, bound / this.maxCells));
    return new Refusal(
      "tooLarge",
      `A tolerance of ${tolerance} mm needs more than the limit of ${this.maxCells} cells round this mesh's defects. Give a tolerance of ${fits} or more, or raise MIDFOLD_MAX_CELLS.`,
      { option: "tolerance" },
    );
  }

  /** With no `bound`, that of the rims, which is known before any work is done. */
  require(tolerance: number, bound = this.#narrow / tolerance): void {
    if (!this.allows(bound)) throw this.refusal(bound, tolerance);
  }
}
