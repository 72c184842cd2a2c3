/** The `parameters` of `build`: one set, or a row for each variant. */
import { z } from "zod";
import { readNumber } from "../bend/cells.ts";
import { requireTableSize } from "../bend/read_table.ts";
import { isWorkbook, openSheets } from "../bend/saved_file.ts";
import type { TableLimits } from "../bend/table.ts";
import { convert } from "../bend/units.ts";
import type { Tree } from "../build/tree.ts";
import { unique } from "../collections.ts";
import { decodeText } from "../formats/detect.ts";
import { type Definition, DEFINITIONS, type ParameterName } from "../parameters/definitions.ts";
import type { Given } from "../parameters/parameters.ts";
import { Refusal } from "../refusal.ts";
import { nearestWord, quoted } from "../words.ts";
import { jsonOption } from "./options.ts";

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
}

const bad = (cause: string): Refusal => new Refusal("badOption", `parameters: ${cause}.`, { option: "parameters" });

/** The text of a file of parameters, or the first sheet of a workbook as such a text. */
export async function textOf(bytes: Uint8Array, limits: TableLimits): Promise<string> {
  requireTableSize(bytes.length, limits);
  if (!decodeText(bytes).trim()) throw bad("the file is empty");
  return isWorkbook(bytes) ? (await openSheets(bytes, limits))[0].lines.join("\n") + "\n" : decodeText(bytes);
}

/** Such as 1,200 or 1.200, whose mark may be for decimals or for thousands. */
const EITHER = /^[-+]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,])/;

/** The one decimal mark that the other numbers show, or else that which goes with the delimiter. */
function decimalMarkOf(cells: readonly string[], header: string): string | undefined {
  const marks = unique(cells.flatMap((cell) => !EITHER.test(cell) && readNumber(cell) && /[.,]/.exec(cell)?.[0] || []));
  return marks.length > 1 ? undefined : marks[0] ?? (header.includes(";") ? "," : ".");
}

async function rowsOf(text: string, limits: TableLimits): Promise<Given[]> {
  const [{ rows, lines }] = await openSheets(new TextEncoder().encode(text), limits);
  const [header = [], ...rest] = rows.filter((row) => row.some(Boolean));
  const twice = header.find((name, j) =>
    name && header.findIndex((each) => each.toLowerCase() === name.toLowerCase()) < j
  );
  if (twice) throw bad(`two columns are called ${quoted(twice)}`);
  const isText = (j: number): boolean => /(^|_)name$/i.test(header[j]);
  const mark = decimalMarkOf(rest.flatMap((row) => row.filter((_, j) => !isText(j))), lines.find(Boolean) ?? "");
  return rest.map((row, i) =>
    Object.fromEntries(row.flatMap((cell, j) => {
      if (!cell) return [];
      if (!header[j]) throw bad(`row ${i + 1} has a value in column ${j + 1}, which has no name`);
      const number = isText(j) ? undefined : readNumber(cell);
      if (number && (EITHER.exec(cell)?.[1] ?? mark) !== mark) {
        throw bad(
          `${cell} in row ${
            i + 1
          } may be a decimal or thousands. Write it with no mark for thousands, or a fourth decimal`,
        );
      }
      return [[header[j], number ? convert(number.value, number.unit ?? "mm", "mm") : cell]];
    }))
  );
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
): Promise<Variant[]> {
  const rows = typeof given === "string" ? await rowsOf(given, limits) : given;
  if (!rows.length) throw bad("there are no rows");
  if (rows.length > MOST_VARIANTS) {
    throw new Refusal("tooLarge", `There are ${rows.length} rows of parameters, and the limit is ${MOST_VARIANTS}.`);
  }
  const known = new Map(
    ["name", ...Object.keys({ ...DEFINITIONS, ...tree.parameters })].map((name) => [name.toLowerCase(), name]),
  );
  const nameOf = (column: string): string => {
    const name = known.get(column.toLowerCase());
    if (name) return name;
    throw bad(`the tree has no ${quoted(column)}. Did you mean "${nearestWord(column, [...known.values()])}"`);
  };
  return rows.map((row, i) => {
    const { name, ...parameters } = Object.fromEntries(
      Object.entries(row).map(([column, value]) => [nameOf(column), choiceOf(nameOf(column), value)]),
    );
    return { name: String(name ?? `${tree.name || "part"}-${i + 1}`).slice(0, 200), parameters };
  });
}
