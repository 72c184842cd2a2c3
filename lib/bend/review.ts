import { compileLookup } from "./lookup.ts";
import { type BendShape, fromAllowance, isPlausible, toAllowance } from "./mathematics.ts";
import { figure, isAllFormula, type Table } from "./table.ts";

/** A cell seen as a K, which makes cells of every type and size comparable. */
export interface Point extends BendShape {
  readonly cell: string;
  readonly value: number;
  readonly k: number;
  /** Cells of one series should lie on one smooth curve of K against R/T. */
  readonly series: string;
  readonly fault?: string;
}

/** How far a K may lie from the line through its nearest neighbours, and how many of those there are. */
const TREND = { slack: 0.06, neighbours: 6 };

const median = (values: number[]): number =>
  values.sort((a, b) => a - b)[values.length >> 1] / 2 + values[(values.length - 1) >> 1] / 2;
/** A radius of 0 has a place on this scale too. */
export const logRatio = ({ radius, thickness }: BendShape): number => Math.log10(radius / thickness + 0.1);

/** Every cell that the file gives, by rising R/T, with what looks wrong about it. */
export async function reviewCells(table: Table): Promise<Point[]> {
  if (table.variants) {
    const points = await Promise.all(table.variants.map(async (variant) => {
      const name = [...variant.materials, ...variant.dieWidth ? [`die ${figure(variant.dieWidth)}`] : []].join(", ");
      return (await reviewCells(variant)).map((point) => ({ ...point, series: `${name}, ${point.series}` }));
    }));
    return points.flat().sort((a, b) => logRatio(a) - logRatio(b));
  }
  const { by, type } = table;
  const converted = table.conversion && await compileLookup(table);
  const blocks = isAllFormula(table) ? [] : table.blocks;
  const points = blocks.flatMap(({ at, dieWidth, rows, radii, cells }) =>
    cells.flatMap((row, i) =>
      row.flatMap((cell, j): Point[] => {
        const bend = {
          thickness: by === "thickness" ? at : rows[i],
          radius: radii[j],
          angle: by === "ratio" ? 90 : by === "angle" ? at : rows[i],
        };
        if (!cell || cell.filled || !bend.angle) return [];
        const k = fromAllowance("k-factor", converted ? converted(bend) : toAllowance(type, cell.value, bend), bend);
        return [{
          ...bend,
          cell: cell.at,
          value: cell.value,
          k,
          series: `${figure(bend.angle)}°${dieWidth ? `, die ${figure(dieWidth)}` : ""}`,
        }];
      })
    )
  ).sort((a, b) => logRatio(a) - logRatio(b));

  const faults = new Map<Point, string>(
    points.filter(({ k }) => !isPlausible(k)).map((point) => [point, "which is outside 0 to 1"]),
  );
  for (const series of Map.groupBy(points.filter((point) => !faults.has(point)), (point) => point.series).values()) {
    series.forEach((point, i) => {
      const start = Math.max(0, Math.min(i - TREND.neighbours / 2, series.length - TREND.neighbours - 1));
      const others = series.slice(start, start + TREND.neighbours + 1).filter((other) => other !== point);
      if (others.length < 4) return;
      // The Theil–Sen line, which one wrong neighbour does not move.
      const slopes = others.flatMap((a, n) =>
        others.slice(n + 1).filter((b) => logRatio(b) - logRatio(a) > 0.05).map((b) =>
          (b.k - a.k) / (logRatio(b) - logRatio(a))
        )
      );
      const slope = slopes.length ? median(slopes) : 0;
      const expected = median(others.map((other) => other.k + slope * (logRatio(point) - logRatio(other))));
      if (Math.abs(point.k - expected) > TREND.slack) {
        faults.set(point, `where cells of like R/T give about ${expected.toFixed(2)}`);
      }
    });
  }
  return points.map((point) =>
    faults.has(point) && !followsDin(point) ? { ...point, fault: faults.get(point) } : point
  );
}

/** In thicknesses: how closely a cell that is rounded to three decimals follows its formula. */
const ROUNDED = 0.002;

/**
 * Whether a cell is what DIN 6935 gives, with or without its bounds on k, as in Inventor's stock tables. The standard
 * deducts nothing from a bend of 15° or less, which is a K over 1, and its k is negative for very tight bends.
 */
function followsDin(point: Point): boolean {
  const { thickness, radius, angle, k } = point;
  const din = (0.65 + 0.5 * Math.log10(radius / thickness)) / 2;
  const allowance = toAllowance("k-factor", k, point);
  const expected = [
    ...[din, Math.min(Math.max(din, 0), 0.5)].map((each) => toAllowance("k-factor", each, point)),
    ...angle <= 15 ? [toAllowance("deduction", 0, point)] : [],
  ];
  return expected.some((each) => Math.abs(each - allowance) <= ROUNDED * thickness);
}

const MOST_WARNINGS = 20;

export function cellWarnings(points: readonly Point[]): string[] {
  const faulty = points.filter(({ fault }) => fault);
  const more = faulty.length - MOST_WARNINGS;
  const warnings = faulty.slice(0, MOST_WARNINGS).map(({ cell, value, k, fault }) =>
    `${cell}: ${figure(value, 6)} means K ${k.toFixed(2)}, ${fault}.`
  );
  return more > 0 ? [...warnings, `${more} more cells look wrong. Check the table's type and unit.`] : warnings;
}
