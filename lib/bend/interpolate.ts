import type { Block, Cell } from "./table.ts";

/** A place on an axis: a share `weight` of the way from entry `index` to the next. */
export interface Place {
  readonly index: number;
  readonly weight: number;
}

const SLACK = 1e-9;

/** Where `x` lies on a rising axis. Up to `overshoot` beyond an end counts as on it; further gives undefined. */
export function locate(axis: readonly number[], x: number, overshoot = 0): Place | undefined {
  const slack = SLACK * Math.abs(x);
  let low = 0;
  let high = axis.length - 1;
  if (!(x >= axis[0] - overshoot - slack && x <= axis[high] + overshoot + slack)) return undefined;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (axis[middle] <= x + slack) low = middle;
    else high = middle - 1;
  }
  const onEntry = low === axis.length - 1 || x <= axis[low] + slack;
  return { index: low, weight: onEntry ? 0 : (x - axis[low]) / (axis[low + 1] - axis[low]) };
}

export type Witness = (block: Block, row: number, column: number, cell: Cell, weight: number) => void;

/** The bilinear value at a place in a block, or undefined if it needs a blank cell. `witness` is told of each cell used. */
export function bilinear(
  block: Block,
  row: Place | undefined,
  column: Place | undefined,
  witness?: Witness,
): number | undefined {
  if (!row || !column) return undefined;
  let value = 0;
  for (let corner = 0; corner < 4; corner++) {
    const down = corner >> 1;
    const across = corner & 1;
    const weight = (down ? row.weight : 1 - row.weight) * (across ? column.weight : 1 - column.weight);
    if (!weight) continue;
    const cell = block.cells[row.index + down][column.index + across];
    if (!cell) return undefined;
    value += weight * cell.value;
    witness?.(block, row.index + down, column.index + across, cell, weight);
  }
  return value;
}
