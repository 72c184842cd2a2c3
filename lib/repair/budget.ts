import { sum } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { roundedUp } from "./scale.ts";
import type { Seam } from "./seams.ts";

/** In cells: the least radius of the critical region round a seam. */
export const NARROW = 0.5;

/** A bound on the cells along a seam, as if no other shared them. Lengths are in cells, or `cell` to one. */
export function cellsAlong([from, to]: Seam, radius = NARROW, cell = 1): number {
  return sum([0, 1, 2], (k) => Math.abs(to[k] - from[k])) / cell * (2 * radius + 1) ** 2;
}

/** The limit on a grid's cells. Seams lie two or three together, so that share of their bound is the estimate. */
export class Budget {
  constructor(readonly maxCells: number) {}

  allows(bound: number): boolean {
    return bound / 2 <= this.maxCells;
  }

  /** The tolerance at which a `bound` found at this `tolerance` fits, with room for seams that are found later. */
  fitting(bound: number, tolerance: number): number {
    return roundedUp(tolerance * 1.5 * bound / this.maxCells);
  }

  refusal(bound: number, tolerance: number): Refusal {
    const fits = this.fitting(Math.max(bound, this.maxCells), tolerance);
    return new Refusal(
      "tooLarge",
      `A tolerance of ${tolerance} mm needs more than the limit of ${this.maxCells} cells round this mesh's defects. Give a tolerance of ${fits} or more, or raise MIDFOLD_MAX_CELLS.`,
      { option: "tolerance" },
    );
  }

  require(bound: number, tolerance: number): void {
    if (!this.allows(bound)) throw this.refusal(bound, tolerance);
  }
}
