/** `bend-allowance` for many rows, from JSON or CSV. */
import { labelOf, readNumber, unitIn } from "../bend/cells.ts";
import { columnOf } from "../bend/dialects/list.ts";
import { toCsv } from "../bend/export/csv.ts";
import { openSheets } from "../bend/saved_file.ts";
import type { TableLimits } from "../bend/table.ts";
import { unique } from "../collections.ts";
import { Refusal, type RefusalData } from "../refusal.ts";
import { RULE_KINDS } from "./bend_rule.ts";
import { type AllowanceReport, bendAllowance, FIGURES, type Rules, tableLabel } from "./calculators.ts";
import { parseOptions } from "./options.ts";
import { quoted } from "../words.ts";
import { tidy } from "./run_stage.ts";

type Fields = Readonly<Record<string, unknown>>;

/** A row's options. `id` is the caller's own, and is handed back. */
export type RowResult = { readonly id?: unknown } & (AllowanceReport | { readonly error: RefusalData });

const NAMES = Object.keys(bendAllowance.options.shape).filter((name) => name !== "format" && name !== "field");
const SOURCES = [...RULE_KINDS, "deduction", "allowance"];
const TEXT = ["id", "unit", "formula", "table", "material"];

/** The rows of a spreadsheet whose header names options. */
export async function rowsIn(bytes: Uint8Array, limits: TableLimits): Promise<Fields[]> {
  const [{ rows }] = await openSheets(bytes, limits),
    top = rows.findIndex((row) =>
      columnOf(row, "thickness") >= 0 || columnOf(row, "radius") >= 0 || columnOf(row, "angle") >= 0
    );
  if (top < 0) {
    throw new Refusal(
      "badRequest",
      "The rows have no header. Start them with a line such as thickness,radius,angle, or send JSON.",
    );
  }
  const header = rows[top], units = unique(header.flatMap((text) => unitIn(text) ?? []));
  if (units.length > 1 || header.some((text) => /opening|included/i.test(text))) {
    throw new Refusal("badRequest", "The columns must be in one unit, with angles turned from flat.");
  }
  const names = header.map((text, j) =>
    (["thickness", "radius", "angle"] as const).find((name) => columnOf(header, name) === j) ??
      ["id", ...NAMES].find((name) => labelOf(name) === labelOf(text).replace(/^bend/, "")) ?? text
  );
  return rows.slice(top + 1).filter((row) => row.some(Boolean)).map((row) => {
    const valueOf = (text: string, name: string): unknown =>
      TEXT.includes(name) || readNumber(text)?.unit ? text : readNumber(text)?.value ?? text;
    return {
      unit: units[0],
      ...Object.fromEntries(
        row.flatMap((text, j) => text ? [[names[j] || `column ${j + 1}`, valueOf(text, names[j])]] : []),
      ),
    };
  });
}

/** Each row with `shared` as its defaults. A row that is refused does not lose the others. */
export async function allowanceRows(rows: readonly unknown[], shared: Fields, rules: Rules): Promise<RowResult[]> {
  const results: RowResult[] = [];
  for (const row of rows) {
    if (typeof row !== "object" || !row || Array.isArray(row)) {
      throw new Refusal("badRequest", `Each row must be an object of options; found ${quoted(row)}.`);
    }
    const { id, ...own } = Object.fromEntries(Object.entries(row).filter(([, value]) => (value ?? "") !== "")),
      hasRule = SOURCES.some((name) => name in own);
    const defaults = Object.entries(shared).filter(([name]) =>
      !hasRule || !(SOURCES.includes(name) || (!own.table && ["material", "dieWidth"].includes(name)))
    );
    try {
      results.push({
        id,
        ...await bendAllowance.run(
          parseOptions(bendAllowance.options, { ...Object.fromEntries(defaults), ...own }),
          rules,
        ),
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      results.push({ id, error: error.data });
    }
  }
  const [first] = results;
  if (!first) throw new Refusal("badRequest", "There are no rows.");
  if ("error" in first && results.every((result) => "error" in result)) {
    throw Refusal.from({ ...first.error, detail: `Row 1: ${first.error.detail}` });
  }
  return tidy(results);
}

/** A line for each row, in order. With `field`, just that column. */
export function rowsAsCsv(results: readonly RowResult[], field?: string): string {
  const columns = field ? [field] : ["thickness", "radius", "angle", "unit", ...FIGURES, "method"];
  return toCsv([
    ["id", ...columns, "table", "warnings", "error"],
    ...results.map((row, i) => [
      String(row.id ?? i + 1),
      ...columns.map((name) => Reflect.get(row, name) ?? null),
      ..."error" in row ? [null, null, row.error.detail] : [tableLabel(row), row.warnings.join(" "), null],
    ]),
  ]);
}

export function warningsOfRows(rows: readonly object[]): string[] {
  const refused = rows.filter((row) => "error" in row).length;
  return refused ? [`${refused} of ${rows.length} rows were refused; each has its error.`] : [];
}
