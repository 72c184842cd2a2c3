import { type Block, broken, type Cell, figure } from "./table.ts";

/** A number from a file, with its place there. */
export interface Entry {
  readonly value: number;
  readonly at: string;
}

export type Quantity = "thickness" | "radius" | "angle" | "ratio";

function requireSensible({ value, at }: Entry, quantity: Quantity): number {
  const sensible = quantity === "thickness" ? value > 0 : value >= 0 && (quantity !== "angle" || value <= 360);
  if (!sensible) throw broken(at, `${figure(value)} is no ${quantity} that a bend can have`);
  return value;
}

/** The axis sorted, and for each of its entries the index that it had. */
function sortAxis(entries: readonly Entry[], quantity: Quantity): { values: number[]; order: number[] } {
  const order = [...entries.keys()].sort((a, b) => entries[a].value - entries[b].value);
  const values = order.map((i) => requireSensible(entries[i], quantity));
  const twice = values.findIndex((value, i) => i > 0 && value - values[i - 1] <= 1e-9 * value);
  if (twice > 0) {
    throw broken(entries[order[twice]].at, `this ${quantity} also stands in ${entries[order[twice - 1]].at}`);
  }
  return { values, order };
}

/** A block with its axes sorted and checked. `head` is its angle or thickness, and `down` says what its rows are. */
export function makeBlock(
  head: Entry,
  down: "thickness" | "angle",
  rows: readonly Entry[],
  radii: readonly Entry[],
  cells: Block["cells"],
): Block {
  if (!cells.some((row) => row.some(Boolean))) throw broken(head.at, "no values follow");
  if (!(head.value > 0)) throw broken(head.at, `the ${down === "angle" ? "thickness" : "angle"} must be above 0`);
  const r = sortAxis(rows, down);
  const c = sortAxis(radii, "radius");
  const at = requireSensible(head, down === "angle" ? "thickness" : "angle");
  return { at, rows: r.values, radii: c.values, cells: r.order.map((i) => c.order.map((j) => cells[i][j] ?? null)) };
}

/** Blocks in rising order. Two may be for the same angle or thickness only if their dies differ. */
export function sortBlocks(blocks: readonly Block[], quantity: Quantity): Block[] {
  const seen = new Set<string>();
  for (const { at, dieWidth, cells } of blocks) {
    if (seen.has(`${at} ${dieWidth}`)) {
      throw broken(cells.flat().find(Boolean)!.at, `this is the second grid for the ${quantity} ${figure(at)}`);
    }
    seen.add(`${at} ${dieWidth}`);
  }
  return blocks.toSorted((a, b) => a.at - b.at);
}

/** Fills each blank from the nearest values on both sides along radius, and failing that down the rows. */
export function fillBlanks(block: Block): Block {
  const along = (line: readonly (Cell | null)[], axis: readonly number[]): (Cell | null)[] => {
    const filled = [...line];
    let last = -1;
    line.forEach((cell, i) => {
      if (!cell) return;
      const before = line[last];
      for (let k = last + 1; before && k < i; k++) {
        const value = before.value + (cell.value - before.value) * (axis[k] - axis[last]) / (axis[i] - axis[last]);
        filled[k] = { value, at: `between ${before.at} and ${cell.at}`, filled: true };
      }
      last = i;
    });
    return filled;
  };
  const columns = block.radii.map((_, j) => along(block.cells.map((row) => row[j]), block.rows));
  return {
    ...block,
    cells: block.cells.map((row, i) => along(row, block.radii).map((cell, j) => cell ?? columns[j][i])),
  };
}
