/** The `parameters` of `build`: one set, or a row for each variant. */
import { z } from "zod";
import { readHeading } from "../../bend/chart/heading.ts";
import { requireTableSize } from "../../bend/read_table.ts";
import { readRows, type RowCell, type RowFormat, rowsAsText } from "../../bend/row_file.ts";
import type { TableLimits } from "../../bend/table.ts";
import type { Tree } from "../../build/tree.ts";
import { decodeText } from "../../formats/detect.ts";
import { type Definition, DEFINITIONS, type ParameterName } from "../../parameters/definitions.ts";
import type { Given } from "../../parameters/parameters.ts";
import { Refusal } from "../../refusal.ts";
import { didYouMean, quoted, slipFor } from "../../words.ts";
import { lengthsIn } from "../inches.ts";
import { jsonOption } from "../options.ts";

const MOST_VARIANTS = 1000;
const EXPECTED =
  'JSON such as {"SMT_THICKNESS":2,"length":120}, a list of such, or CSV with a header and a row for each variant';

const one = z.record(z.string(), z.union([z.number(), z.string()], EXPECTED), EXPECTED);

export const variantsOption = jsonOption(
  z.union([one, z.array(one), z.string().regex(/^(?!\s*[[{])[^]*[\r\n]/, EXPECTED)], EXPECTED),
).default({}).describe(`Replaces the tree's own: ${EXPECTED}. Rows give a zip, and a column "name" names them.`);

export interface Variant {
  readonly name: string;
  readonly parameters: Given;
  /** Its row's, which chooses among a table's materials. */
  readonly material?: string;
}

const bad = (cause: string, hint = ""): Refusal =>
  new Refusal("badOption", `parameters: ${cause}.${hint}`, { option: "parameters" });

/** The text of a file of parameters, or a workbook as such a text. */
export function textOf(bytes: Uint8Array, limits: TableLimits): Promise<string> {
  requireTableSize(bytes.length, limits);
  if (!decodeText(bytes).trim()) throw bad("the file is empty");
  return rowsAsText(bytes, limits);
}

const noSuchColumn = (column: string, names: readonly string[]): Refusal =>
  bad(`the tree has no ${quoted(column)}`, didYouMean(column, names));

/** The rows of a spreadsheet. `known` gives each name that a row may set, by that name in lower case. */
async function rowsOf(
  text: string,
  tree: Tree,
  known: ReadonlyMap<string, string>,
  limits: TableLimits,
): Promise<{ rows: Given[]; warnings: readonly string[] }> {
  const names = [...known.values()];
  const format: RowFormat = {
    fieldOf(heading, chosen) {
      const bare = heading.replace(/\s*([([].*[)\]]|[ ,/](mm|in|inch(es)?))$/i, "").trim();
      const spelt = [heading, bare, bare.replace(/\s+/g, "_"), bare.replace(/\s+/g, "")].map((each) =>
        known.get(each.toLowerCase())
      );
      const isThickness = (): boolean => readHeading(heading).role === "thickness" && !readHeading(heading).name;
      const field = spelt.find(Boolean) ??
        (/^part( name)?$/i.test(bare) ? "name" : isThickness() ? "SMT_THICKNESS" : undefined);
      if (!field && chosen && slipFor(bare, names)) throw noSuchColumn(heading, names);
      return field;
    },
    isText: (field) => /(^|_)name$|^material$/i.test(field),
    refuse: bad,
  };
  const file = await readRows(new TextEncoder().encode(text), format, limits);
  const first = text.trim().split(/[\r\n,;\t]/, 1)[0];
  if (!file) throw noSuchColumn(first, names);
  if (file.warnings.length && file.columns.every(({ field }) => format.isText(field))) {
    throw bad(`no column is a parameter of the tree. ${file.warnings[0].slice(0, -1)}`);
  }
  const isLength = lengthsIn(tree);
  const valueOf = (field: string, cell: RowCell): number | string => {
    if (typeof cell === "string") return cell;
    if (!cell.unit && file.unit && file.unit !== "mm" && isLength(field) === undefined) {
      throw bad(
        `the title says ${file.unit}, but the tree does not show whether ${field} is a length. Put the unit in its heading`,
      );
    }
    const unit = cell.unit ?? (isLength(field) ? file.unit : undefined);
    return unit ? `${cell.value} ${unit}` : cell.value;
  };
  const rows = file.rows.map((row) =>
    Object.fromEntries([...row].map(([field, cell]) => [field, valueOf(field, cell)]))
  );
  return { rows, warnings: file.warnings };
}

function choiceOf(name: string, value: Given[string]): Given[string] {
  const definition: Definition | undefined = DEFINITIONS[name as ParameterName];
  const choices = definition?.kind === "choice" ? definition.choices : [];
  return choices.find((choice) => choice.toLowerCase() === String(value).toLowerCase()) ?? value;
}

/** A blank cell keeps the tree's value. Columns and choices may be in any case. */
export async function variantsOf(
  given: string | readonly Given[],
  tree: Tree,
  limits: TableLimits,
): Promise<{ variants: Variant[]; warnings: readonly string[] }> {
  const own = Object.keys({ ...DEFINITIONS, ...tree.parameters });
  const known = new Map(["name", "material", ...own].map((name) => [name.toLowerCase(), name]));
  const { rows, warnings } = typeof given === "string"
    ? await rowsOf(given, tree, known, limits)
    : { rows: given, warnings: [] };
  if (!rows.length) throw bad("there are no rows");
  if (rows.length > MOST_VARIANTS) {
    throw new Refusal("tooLarge", `There are ${rows.length} rows of parameters, and the limit is ${MOST_VARIANTS}.`);
  }
  const nameOf = (column: string): string => {
    const name = known.get(column.toLowerCase());
    if (name) return name;
    throw noSuchColumn(column, [...known.values()]);
  };
  const variants = rows.map((row, i): Variant => {
    const { name, ...fields } = Object.fromEntries(
      Object.entries(row).map(([column, value]) => [nameOf(column), choiceOf(nameOf(column), value)]),
    );
    const { material, ...parameters } = fields;
    const label = String(name ?? `${tree.name || "part"}-${i + 1}`).replace(/\s*[\r\n]\s*/g, " ").slice(0, 200);
    return own.includes("material")
      ? { name: label, parameters: fields }
      : { name: label, parameters, material: material?.toString() };
  });
  return { variants, warnings };
}
