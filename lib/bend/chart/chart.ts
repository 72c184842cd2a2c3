/**
 * A shop's own chart: any list or grid of bends, Midfold's own dialect among them. It is read in four steps. `layOut`
 * finds the headers and what the titles say, `measure` gives each value its bend, `settle` decides what the chart leaves
 * unsaid, and `pivot`, once all sheets are read, makes the tables.
 */
import { range, span } from "../../collections.ts";
import { addressOf, isNumber, labelOf } from "../cells.ts";
import { type DialectReading, plainFormula } from "../dialects/dialect.ts";
import type { Merge, Worksheet } from "../saved_file.ts";
import { broken, type Statement } from "../table.ts";
import { requireLikelyUnit } from "../unit_evidence.ts";
import type { Cells } from "./header.ts";
import { headingReader, readTitle } from "./heading.ts";
import { type ChartContext, fromTitles, type Layout, layOut, useConstant } from "./layout.ts";
import { measure } from "./measure.ts";
import type { Charted, Traits } from "./pivot.ts";
import { settle } from "./settle.ts";
import { folded, UNNAMED_SHEET } from "./vocabulary.ts";

/** A chart with its headings down the side has no more columns than this. */
const WIDEST_TURNED = 500;

/** The bends of a sheet, or undefined if it has no chart. */
export async function readChart(sheet: Worksheet, reading: DialectReading): Promise<Charted[] | undefined> {
  const { title: _, ...named }: ChartContext = fromTitles([[{ text: sheet.name ?? "", at: "the sheet's name" }]]);
  const upright: Cells = { rows: sheet.rows, merges: sheet.merges ?? [], at: addressOf, headingOf: headingReader() };
  const cells = isOnItsSide(upright) ? turned(upright) : upright;
  const layout = layOut(cells, named);
  if (!layout.sections.length) return undefined;
  for (const at of layout.labels) reading.ledger.use(at);

  const { series, valueOf } = await measure(sheet, cells, layout, reading);
  if (!series.length) throw broken(layout.sections[0].header.values[0].cells[0], "no values follow");
  const outside = outsideOf(sheet, layout, (name) => useConstant(layout, reading.ledger, name), valueOf);
  const name = sheetWords(sheet);
  return series.flatMap((each) => {
    const unit = requireLikelyUnit(each, each.measurements, reading);
    const traits: Traits = { dialect: each.header.isGrid ? "grid" : "list", unit, ...outside };
    return settle(each, reading).map((bend) => ({ ...bend, traits, names: { ...bend.names, sheet: name } }));
  });
}

/** The words of a sheet's name that may name a material. */
export function sheetWords({ name = "" }: Worksheet): { text: string; at: string } | undefined {
  const text = UNNAMED_SHEET.test(folded(name).trim()) ? "" : readTitle(name).name;
  return text ? { text, at: "" } : undefined;
}

/** Whether the headings of the thickness, and of the values or radii, each start a row of numbers. */
function isOnItsSide({ rows, headingOf }: Cells): boolean {
  const headings = rows.filter((row) => row.filter(isNumber).length > 1).slice(0, 50).map((row) => row.find(Boolean)!);
  const roles = headings.filter((text) => !/[\\/:]/.test(text)).map((text) => headingOf(text).role);
  const hasOthers = roles.includes("value") || roles.includes("radius");
  return roles.includes("thickness") && hasOthers && rows.every(({ length }) => length <= WIDEST_TURNED);
}

function turned({ rows, merges, at, headingOf }: Cells): Cells {
  // Titles and labels stand in the column of the headings, and stay as they are.
  const isUpright = (row: readonly string[]): boolean => row.filter(Boolean).length <= 2;
  const upright = [...rows.keys()].filter((i) => rows[i].some(Boolean) && isUpright(rows[i]));
  const kept = rows.map((row) => isUpright(row) ? [] : row);
  const columns = range(span(rows, ({ length }) => length)[1]).map((j) => kept.map((row) => row[j] ?? ""));
  const first = upright.length;
  return {
    rows: [...upright.map((i) => rows[i]), ...columns],
    merges: merges.map(([top, left, bottom, right]): Merge => [left + first, top, right + first, bottom]),
    at: (row, column) => row < first ? at(upright[row], column) : at(column, row - first),
    headingOf,
  };
}

function outsideOf(
  sheet: Worksheet,
  { outside }: Layout,
  constantAt: (name: string) => string | undefined,
  valueOf: (cell: string) => number,
): Pick<Traits, "outside" | "program"> {
  if (outside?.text[0] === "=") {
    return {
      outside: "refuse",
      program: outsideProgram(plainFormula(outside.text, sheet), outside.at, constantAt, valueOf),
    };
  }
  const policy = labelOf(outside?.text) || "default";
  if (policy === "refuse" || policy === "hold" || policy === "default") return { outside: policy };
  throw broken(outside!.at, "expected hold, refuse or a formula that starts with =");
}

/** The formula for queries outside the grids, with the constants and cells that it names written into it. */
function outsideProgram(
  source: string,
  at: string,
  constantAt: (name: string) => string | undefined,
  valueOf: (cell: string) => number,
): Statement[] {
  const formula = source.replace(/(?<![\d.])\$?[\p{L}_][\p{L}\d_$]*(?![\p{L}\d_$]|\s*\()/gu, (word) => {
    const name = word.replaceAll("$", "").toUpperCase();
    const cell = constantAt(name) ?? (/^[A-Z]{1,3}\d+$/.test(name) ? name : undefined);
    return cell ? `(${valueOf(cell)})` : word;
  });
  return [{ at, name: "L", formula }];
}
