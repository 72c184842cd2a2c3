/**
 * Bends that a chart's cells do not cover, though its stock does. A shop bends each stock with the tools that it has, so
 * the row's K is a better answer than any default: 1.5 mm is its 0.059 in, whatever radius was drawn.
 */
import { maxBy, unique } from "../collections.ts";
import { locate } from "./interpolate.ts";
import { type BendShape, fromAllowance, isPlausible, toAllowance } from "./mathematics.ts";
import { type Block, figure, type Stock, type Table } from "./table.ts";
import type { CellUsed, Working } from "./working.ts";

/** The share by which a sheet may differ from a listed stock and still be it. */
const NEAR_STOCK = 0.03;
/** The share by which a drawn radius may differ from the tool's before that is worth a warning. */
const NEAR_RADIUS = 0.1;
/** Thicknesses this close are the same figure. */
const EXACT = 1e-6;

/** The listed stock that a thickness is, if any. */
export function stockNear({ stocks, gauges }: Table, thickness: number): Stock | undefined {
  const nearest = maxBy<Stock>(stocks ?? gauges ?? [], (stock) => -Math.abs(stock.thickness - thickness));
  return nearest && Math.abs(thickness / nearest.thickness - 1) <= NEAR_STOCK + EXACT ? nearest : undefined;
}

/** The radii of the tools that a table has for a stock. One by R/T, or with no radius, has none. */
export function radiiOf(table: Table, thickness: number): number[] {
  const { gauges, blocks, by, tool } = table;
  const stock = stockNear(table, thickness)?.thickness ?? thickness;
  const isStock = (listed: number): boolean => Math.abs(listed / stock - 1) <= EXACT;
  const given = gauges?.find((gauge) => isStock(gauge.thickness))?.radii ?? [];
  if (given.length || by === "ratio" || tool === "noRadius") return [...given];
  return unique(blocks.flatMap(({ at, rows, radii, cells }) => {
    const own = cells.filter((_, row) => isStock(by === "angle" ? rows[row] : at));
    return radii.filter((_, column) => own.some((row) => row[column] && !row[column].filled));
  }));
}

/** A K, with the cells that gave it. */
interface Factor {
  readonly k: number;
  readonly cells: readonly CellUsed[];
}

function blend(
  at: (index: number) => Factor | undefined,
  { index, weight }: { index: number; weight: number },
): Factor | undefined {
  const parts = [[at(index), 1 - weight] as const, ...weight ? [[at(index + 1), weight] as const] : []];
  if (!parts.every(([factor]) => factor)) return undefined;
  return {
    k: parts.reduce((k, [factor, share]) => k + factor!.k * share, 0),
    cells: parts.flatMap(([factor, share]) => factor!.cells.map((cell) => ({ ...cell, weight: cell.weight * share }))),
  };
}

/** A row's K at a radius, between its cells or at the nearest. With no radius in the chart, the deduction is what holds. */
function factorIn({ type, tool }: Table, block: Block, thickness: number, radius: number): Factor | undefined {
  const row = block.cells[block.rows.indexOf(thickness)].flatMap((cell, j) =>
    cell && !cell.filled ? [{ ...cell, radius: block.radii[j] }] : []
  );
  const place = row.length ? locate(row.map((cell) => cell.radius), radius, Infinity) : undefined;
  return place && blend((index) => {
    const { at, value, radius: own } = row[index];
    const kAt = (each: number): number => {
      const bend = { thickness, radius: each, angle: block.at };
      return fromAllowance("k-factor", toAllowance(type, value, bend), bend);
    };
    const keepsDeduction = tool === "noRadius" && type === "deduction" && isPlausible(kAt(radius));
    const cell = { cell: at, weight: 1, value, thickness, ...tool !== "noRadius" && { radius: own }, angle: block.at };
    return { k: kAt(keepsDeduction ? radius : own), cells: [cell] };
  }, place);
}

function factorOf(table: Table, { thickness }: Stock, { radius, angle }: BendShape): Factor | undefined {
  const blocks = table.blocks.filter((block) =>
    block.cells[block.rows.indexOf(thickness)]?.some((cell) => cell && !cell.filled)
  );
  const place = blocks.length ? locate(blocks.map(({ at }) => at), angle, Infinity) : undefined;
  return place && blend((index) => factorIn(table, blocks[index], thickness, radius), place);
}

/** The allowance by the stock's own K. With one tool for each stock, K is also interpolated between stocks. */
export function byStock(table: Table, bend: BendShape, working?: Working): number | undefined {
  const { stocks, tool, unit } = table;
  if (!stocks || table.by !== "angle") return undefined;
  const stock = stockNear(table, bend.thickness);
  const between = tool && locate(stocks.map(({ thickness }) => thickness), bend.thickness);
  const factor = stock
    ? factorOf(table, stock, bend)
    : between && blend((index) => factorOf(table, stocks[index], bend), between);
  if (!factor) return undefined;

  const isListed = !stock || Math.abs(bend.thickness / stock.thickness - 1) <= EXACT;
  const made = factor.cells[0].radius;
  const isOtherRadius = stock && made !== undefined && factor.cells.every(({ radius }) => radius === made) &&
    Math.abs(bend.radius - made) > (tool ? NEAR_RADIUS : EXACT) * made;
  const name = stock && `${figure(stock.thickness, 6)} ${unit}${stock.gauge ? ` (${stock.gauge})` : ""}`;
  const causes = [
    ...isListed ? [] : [`T ${figure(bend.thickness, 6)} is taken for the table's stock of ${name}`],
    ...isOtherRadius
      ? [`the table's nearest radius to ${figure(bend.radius, 6)} for that stock is ${figure(made, 6)} ${unit}`]
      : [],
  ];
  if (working) {
    Object.assign(working, { method: isListed && tool ? "table" : "stock", cells: [...factor.cells] });
    const cause = causes.join(", and ") || `T ${figure(bend.thickness, 6)} has no cell at this radius and angle`;
    if (causes.length || !tool) {
      working.warnings.push(
        `${cause[0].toUpperCase()}${cause.slice(1)}, so that row's K, ${figure(factor.k, 4)}, was used.`,
      );
    }
  }
  return toAllowance("k-factor", factor.k, bend);
}
