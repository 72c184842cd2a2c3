/** K is a ratio, and so says nothing of a table's unit. Its thicknesses do. */
import { span } from "../collections.ts";
import type { Entry } from "./block.ts";
import type { DialectReading } from "./dialects/dialect.ts";
import { ambiguous, figure } from "./table.ts";
import type { Unit } from "./units.ts";

/** A chart in inches starts under the first figure and ends under the second. So does one of foils, in millimetres. */
const INCHES = { least: 0.26, most: 1.01 };
/** In inches: a steel gauge's thickness is about this, times this ratio for each number. Other metals differ by under 40%. */
const GAUGE = { zero: 0.338, ratio: 0.896, slack: 0.4 };

interface Stated {
  readonly unit?: Unit;
  /** The place of a title that is all that names it. */
  readonly unitInTitle?: string;
}

/** The unit of a table's lengths. Refuses one that does not say, where millimetres would be a guess. */
export function requireLikelyUnit(
  { unit, unitInTitle }: Stated,
  stocks: readonly { readonly thickness: Entry; readonly gauge?: string }[],
  { options }: DialectReading,
): Unit {
  if (unit && !unitInTitle) return unit;
  const [least, most] = span(stocks, ({ thickness }) => thickness.value);
  const inEighths = stocks.some(({ thickness }) => thickness.value * 8 % 2 === 1);
  const mayBeInches = most < INCHES.most && (least < INCHES.least || inEighths);
  const isLikely = unit === "in" ? least < INCHES.most : !mayBeInches || least > 0.1 && !inEighths;
  if (unit && isLikely) return unit;
  if (options.unit) return options.unit;
  if (!unit && !mayBeInches) return "mm";
  if (!unit && stocks.some(isGaugeInInches)) return "in";
  const sizes = `thicknesses from ${figure(least, 4)} to ${figure(most, 4)}`;
  const cause = unit
    ? `this says ${unit}, which is odd for ${sizes}`
    : `the file names no unit, and ${sizes} may be inches or millimetres`;
  throw ambiguous(unitInTitle ?? stocks[0].thickness.at, cause, "unit", ["in", "mm"]);
}

function isGaugeInInches({ thickness, gauge = "" }: { readonly thickness: Entry; readonly gauge?: string }): boolean {
  const number = Number(/^#?(\d{1,2}) ?g/i.exec(gauge)?.[1]);
  return Math.abs(thickness.value / (GAUGE.zero * GAUGE.ratio ** number) - 1) < GAUGE.slack;
}
