/**
 * A spreadsheet with a row for each part or bend, as people keep it: under a title, perhaps on a later sheet, with units
 * in its headings, columns of its own, and a total at the foot. It is opened as a bend table is.
 */
import { listed, maxBy, unique } from "../collections.ts";
import type { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { readNumber, type Rows, unitIn } from "./cells.ts";
import { readTitle } from "./chart/heading.ts";
import { folded, TOTAL } from "./chart/vocabulary.ts";
import { toCsv } from "./export/csv.ts";
import { isWorkbook, openSheets, type Worksheet } from "./saved_file.ts";
import type { TableLimits } from "./table.ts";
import { type Unit, unitNamed } from "./units.ts";
import { decodeText } from "../formats/detect.ts";

/** What a kind of row file calls its columns. */
export interface RowFormat {
  /** The field that a heading stands for, if any. It may refuse one that looks misspelt, once the header is `chosen`. */
  fieldOf(heading: string, chosen: boolean): string | undefined;
  /** Whether a field's cells are never numbers. */
  isText(field: string): boolean;
  refuse(cause: string): Refusal;
}

export interface RowColumn {
  readonly field: string;
  readonly heading: string;
  readonly unit?: Unit;
}

/** A number, with the unit that its cell or column names, or else text. */
export type RowCell = { readonly value: number; readonly unit?: Unit } | string;

export interface RowFile {
  readonly columns: readonly RowColumn[];
  /** The unit that a title gives all lengths. */
  readonly unit?: Unit;
  /** Each row's cells that are not blank, by field. */
  readonly rows: readonly ReadonlyMap<string, RowCell>[];
  readonly warnings: readonly string[];
}

/** A line of text that parts one sheet from the next. */
const SHEET_BREAK = "#sheet";
/** The header is among a sheet's first so many rows. */
const LOWEST_HEADER = 50;
/** Such as 1,200 or 1.200, whose mark may be for decimals or for thousands. */
const EITHER = /^[-+]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,])/;

/** A file as text that `readRows` reads as it would the file. A workbook's visible sheets follow one another, as CSV. */
export async function rowsAsText(bytes: Uint8Array, limits: TableLimits): Promise<string> {
  if (!isWorkbook(bytes)) return decodeText(bytes);
  const sheets = (await openSheets(bytes, limits)).filter(({ hidden }) => !hidden);
  return `sep=,\r\n${toCsv(sheets.flatMap(({ rows }) => [...rows, [SHEET_BREAK]]))}`;
}

/** The rows under the header that names the most fields, or undefined if no row names any. */
export async function readRows(
  bytes: Uint8Array,
  format: RowFormat,
  limits: TableLimits,
): Promise<RowFile | undefined> {
  const sheets = (await openSheets(bytes, limits)).filter(({ hidden }) => !hidden).flatMap(parted);
  const headers = sheets.flatMap((sheet) => {
    const counts = sheet.rows.slice(0, LOWEST_HEADER).map((row) =>
      unique(row.flatMap((text) => format.fieldOf(text, false) ?? [])).length
    );
    const count = Math.max(0, ...counts);
    return count ? [{ sheet, count, top: counts.indexOf(count) }] : [];
  });
  const best = maxBy(headers, ({ count }) => count);
  if (!best) return undefined;
  const { sheet: { rows, lines }, top } = best;
  const header = rows[top];
  const hasUnitRow = rows[top + 1]?.some(Boolean) &&
    rows[top + 1].every((text) => unitOf(text) || /^\W*(deg\w*)?\W*$/i.test(text));
  const columns = header.map((heading, j) => {
    const field = heading ? format.fieldOf(heading, true) : undefined;
    return field === undefined
      ? undefined
      : { field, heading, unit: hasUnitRow && unitOf(rows[top + 1][j] ?? "") || unitIn(heading) };
  });
  const known = columns.filter((column) => column !== undefined);
  const twice = known.find((column, j) => known.findIndex(({ field }) => field === column.field) < j);
  if (twice) throw format.refuse(`two columns are called ${quoted(twice.heading)}`);

  const { data, asides } = sortRows(rows.slice(top + (hasUnitRow ? 2 : 1)), header, columns);
  const numbers = data.flatMap((row) => row.filter((_, j) => columns[j] && !format.isText(columns[j].field)));
  const mark = decimalMarkOf(
    numbers,
    lines.some((line) => line.includes(`${header[0]};`) || line.includes(`${header[0]}";`)),
  );
  const cellsOf = (row: readonly string[], i: number): [string, RowCell][] =>
    row.flatMap((text, j): [string, RowCell][] => {
      if (text && j >= header.length && readNumber(text) && row[j - 1]) {
        throw format.refuse(`row ${i + 1} has a value in column ${j + 1}, which has no name`);
      }
      if (!text || !columns[j]) return [];
      const number = format.isText(columns[j].field) ? undefined : readNumber(text);
      if (number && (EITHER.exec(text)?.[1] ?? mark) !== mark) {
        throw format.refuse(
          `${text} in row ${
            i + 1
          } may be a decimal or thousands. Write it with no mark for thousands, or a fourth decimal`,
        );
      }
      return [[columns[j].field, number ? { value: number.value, unit: number.unit ?? columns[j].unit } : text]];
    });
  const ignored = header.filter((heading, j) => heading && !columns[j]);
  const others = headers.filter((each) => each !== best && each.count === best.count).length;
  return {
    columns: known,
    unit: rows.slice(0, top).flat().map((text) => readTitle(text).unit ?? unitNamed(text)).findLast(Boolean),
    rows: data.map((row, i) => new Map(cellsOf(row, i))),
    warnings: [
      ignored.length && `These columns were ignored: ${listed(ignored.map(quoted))}.`,
      asides.length && `These rows were taken for totals or notes: ${listed(asides.map(quoted))}.`,
      others && `Only the first of ${others + 1} sheets that have these columns was read.`,
    ].filter((warning) => typeof warning === "string"),
  };
}

const unitOf = (text: string): Unit | undefined => unitNamed(text.replace(/[()[\]]/g, ""));

function parted(sheet: Worksheet): Worksheet[] {
  const parts: (readonly string[])[][] = [[]];
  for (const row of sheet.rows) {
    if (row[0] === SHEET_BREAK && row.length === 1) parts.push([]);
    else parts[parts.length - 1].push(row);
  }
  return parts.map((rows) => ({ ...sheet, rows }));
}

/** Parts the rows of data from totals, repeated headers, and notes that stand alone after a blank row. */
function sortRows(
  rows: Rows,
  header: readonly string[],
  columns: readonly unknown[],
): { data: Rows; asides: string[] } {
  const data: (readonly string[])[] = [];
  const asides: string[] = [];
  let isAfterGap = false;
  for (const row of rows) {
    const filled = row.filter(Boolean);
    const isTotal = filled.some((text) => !folded(text.slice(0, 40)).replace(TOTAL, "").replace(/[\s:]/g, ""));
    const isNote = filled.length === 1 && header.filter(Boolean).length > 1 && !readNumber(filled[0]) &&
      (isAfterGap && /\s/.test(filled[0]) || /^[^:]{1,20}: /.test(filled[0]));
    if (!filled.length) isAfterGap = data.length > 0;
    else if (isTotal || isNote || !row.some((text, j) => text && columns[j])) asides.push(filled[0]);
    else if (!header.every((heading, j) => heading === (row[j] ?? ""))) {
      data.push(row);
      isAfterGap = false;
    }
  }
  return { data, asides };
}

/** The one decimal mark that the other numbers show, or else that which goes with the delimiter. */
function decimalMarkOf(cells: readonly string[], hasSemicolons: boolean): string | undefined {
  const marks = unique(cells.flatMap((cell) => !EITHER.test(cell) && readNumber(cell) && /[.,]/.exec(cell)?.[0] || []));
  return marks.length > 1 ? undefined : marks[0] ?? (hasSemicolons ? "," : ".");
}
