/** `bend-allowance` for many rows, from JSON or CSV. */
import { labelOf } from "../../bend/cells.ts";
import { readHeading } from "../../bend/chart/heading.ts";
import { toCsv } from "../../bend/export/csv.ts";
import { readRows, type RowCell, type RowFormat } from "../../bend/row_file.ts";
import type { TableLimits } from "../../bend/table.ts";
import { Refusal, type RefusalData } from "../../refusal.ts";
import { RULE_KINDS } from "../bend_rule.ts";
import { type AllowanceReport, bendAllowance, FIGURES, type RuleSource, tableLabel } from "./calculators.ts";
import { parseOptions } from "../options.ts";
import { quoted, slipFor } from "../../words.ts";
import { tidy } from "../run_stage.ts";

type Fields = Readonly<Record<string, unknown>>;

/** A row's options. `id` is the caller's own, and is handed back. */
export type RowResult = { readonly id?: unknown } & (AllowanceReport | { readonly error: RefusalData });

const NAMES = Object.keys(bendAllowance.options.shape).filter((name) => name !== "format" && name !== "field");
const SOURCES = [...RULE_KINDS, "deduction", "allowance"];
const TEXT = ["id", "unit", "formula", "table", "material"];

/** The option that each kind of heading gives. */
const OPTIONS: Readonly<Record<string, string>> = {
  thickness: "thickness",
  radius: "radius",
  angle: "angle",
  die: "dieWidth",
  material: "material",
  allowance: "allowance",
  deduction: "deduction",
  "k-factor": "kFactor",
  "y-factor": "yFactor",
};
const LENGTHS = ["thickness", "radius", "dieWidth", "allowance", "deduction"];

const bad = (cause: string, hint = ""): Refusal =>
  new Refusal("badRequest", `The rows cannot be read: ${cause}.${hint}`);

const FORMAT: RowFormat = {
  fieldOf(heading, chosen) {
    const { role, type, name, qualifiers, fixed } = readHeading(heading);
    const named = ["id", ...NAMES].find((each) => labelOf(each) === labelOf(heading));
    const field = named ?? (name && !qualifiers.size ? undefined : OPTIONS[type ?? role ?? ""]);
    const slip = chosen && !field && slipFor(labelOf(heading), NAMES);
    if (slip) throw bad(`there is no option ${quoted(heading)}`, ` Did you mean "${slip}"?`);
    const isOdd = field === "radius" && qualifiers.has("outside") ||
      type && (qualifiers.has("din") || qualifiers.has("apex") || fixed.angle);
    if (chosen && isOdd) {
      throw bad(
        `${quoted(heading)} must be an inside radius, a plain K or a deduction to the tangent, with angles in a column`,
      );
    }
    return field;
  },
  isText: (field) => TEXT.includes(field),
  refuse: bad,
};

/** The rows of a spreadsheet whose header names options. */
export async function rowsIn(
  bytes: Uint8Array,
  limits: TableLimits,
): Promise<{ rows: Fields[]; warnings: readonly string[] }> {
  const file = await readRows(bytes, FORMAT, limits);
  if (!file) {
    throw new Refusal(
      "badRequest",
      "The rows have no header. Start them with a line such as thickness,radius,angle, or send JSON.",
    );
  }
  const unit = file.columns.find((column) => LENGTHS.includes(column.field) && column.unit)?.unit ?? file.unit;
  const isOpening = file.columns.some(({ field, heading }) =>
    field === "angle" && readHeading(heading).qualifiers.has("opening")
  );
  const valueOf = (field: string, cell: RowCell): unknown =>
    typeof cell === "string"
      ? cell
      : cell.unit && LENGTHS.includes(field)
      ? `${cell.value} ${cell.unit}`
      : field === "angle" && isOpening
      ? 180 - cell.value
      : cell.value;
  const rows = file.rows.map((row) => ({
    unit,
    ...Object.fromEntries([...row].map(([field, cell]) => [field, valueOf(field, cell)])),
  }));
  return { rows, warnings: file.warnings };
}

/** Each row with `shared` as its defaults. A row that is refused does not lose the others. */
export async function allowanceRows(rows: readonly unknown[], shared: Fields, rules: RuleSource): Promise<RowResult[]> {
  const results: RowResult[] = [];
  for (const row of rows) {
    if (typeof row !== "object" || !row || Array.isArray(row)) {
      throw new Refusal("badRequest", `Each row must be an object of options; found ${quoted(row)}.`);
    }
    const { id, ...own } = Object.fromEntries(Object.entries(row).filter(([, value]) => (value ?? "") !== ""));
    const hasRule = SOURCES.some((name) => name in own);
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
