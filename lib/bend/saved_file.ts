/** From a file's bytes to its sheets of cells, however it was saved. */
// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { maxBy, span, sum } from "../collections.ts";
import { decodeText } from "../formats/detect.ts";
import { Refusal } from "../refusal.ts";
import { addressOf, isNumber, type Rows } from "./cells.ts";
import { broken, type TableLimits } from "./table.ts";

/** The first and last row and column of cells that are merged. */
export type Merge = readonly [top: number, left: number, bottom: number, right: number];

export interface Worksheet {
  /** A workbook's sheets have these. */
  readonly name?: string;
  readonly hidden?: boolean;
  readonly merges?: readonly Merge[];
  readonly rows: Rows;
  /** The same as lines, for the dialects that are not spreadsheets. A workbook's cells are joined by tabs. */
  readonly lines: readonly string[];
  /** Whether `1,5` in a formula is one number. */
  readonly decimalComma: boolean;
}

/** A workbook's XML may be this many times the limit on the file. */
const UNPACKED = 10;
/** A sheet's bounding box may hold this many times the limit on cells. */
const SPARSEST = 20;
/** No chart has more merged ranges than this. */
const MOST_MERGES = 5000;

const isZipped = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 8;

export const isWorkbook = (bytes: Uint8Array): boolean => isZipped(bytes) || bytes[0] === 0xd0 && bytes[1] === 0xcf;

function requireCells(count: number, { maxTableCells }: TableLimits): void {
  if (count > maxTableCells) {
    throw new Refusal(
      "tooLarge",
      `The table has over ${maxTableCells} cells. Remove what it does not need, or raise MIDFOLD_MAX_TABLE_CELLS.`,
    );
  }
}

/** From the full-width forms of East Asian keyboards to ASCII. */
const FULL_WIDTH_SHIFT = 0xfee0;

/** A cell with plain spaces and digits, and without the mark that makes a spreadsheet keep it as text. */
function clean(cell: string): string {
  return cell.replace(/[\u00a0\u2009\u202f]/g, " ")
    .replace(/[０-９．－／]/g, (digit) => String.fromCharCode(digit.charCodeAt(0) - FULL_WIDTH_SHIFT))
    .trim().replace(/^'(?=[-=+@\d])/, "");
}

export async function openSheets(bytes: Uint8Array, limits: TableLimits): Promise<Worksheet[]> {
  const sheets = isWorkbook(bytes)
    ? await openWorkbook(bytes, isZipped(bytes), limits)
    : [openText(decodeText(bytes), limits)];
  // One long header over many short rows is a huge grid of blanks.
  for (const { lines } of sheets) {
    const widths = lines.map((line) => line.split(/[\s,;]+/).filter(Boolean).length).filter(Boolean);
    requireCells(widths.length * span([0, ...widths], (width) => width)[1] / SPARSEST, limits);
  }
  return sheets;
}

function openText(source: string, limits: TableLimits): Worksheet {
  // Text from a chat or a language model comes between Markdown's fences.
  const all = source.split(/\r\n|\r|\n/).map((line) => /^```\w*\s*$/.test(line) ? "" : line);
  const declared = /^"?sep=(.)"?\s*$/i.exec(all[0])?.[1];
  const lines = declared ? all.slice(1) : all;
  const text = lines.join("\n");
  requireCells(lines.length - 1, limits);
  const split = (delimiter: string, preview = 0): string[][] =>
    Papa.parse<string[]>(text, { delimiter, newline: "\n", preview }).data.map((row) => row.map(clean));
  // Titles hold any punctuation, so the separator is the one that ends labels and makes rows of numbers.
  const score = (rows: Rows): number =>
    sum(rows.filter((row) => row.length > 1), (row) => /^[^,;\t]+:$/.test(row[0]) ? 1000 : 0.01) + sum(
      rows.filter((row) => row.length > 1 && row.some(isNumber)),
      (row) => sum(row, (cell) => isNumber(cell) ? 1 : /\d[;\t,]|[;\t]\d/.test(cell) && cell[0] !== "=" ? -2 : 0),
    );
  const delimiter = declared ?? maxBy(["\t", ";", ","], (each) => score(split(each, 500)))!;
  const rows = split(delimiter);
  requireCells(sum(rows, (row) => row.findLastIndex(Boolean) + 1), limits);
  return {
    rows,
    lines,
    decimalComma: delimiter === ";" || rows.some((row) => row.some((cell) => cell.includes(",") && isNumber(cell))),
  };
}

/** Refuses 1,234 among decimal points, or 1.234 among decimal commas: either could be a thousand times as much. */
export function requireOneDecimalMark(rows: Rows): void {
  const cells = rows.flatMap((row, i) =>
    row.flatMap((text, j) => /[.,]/.test(text) && isNumber(text) ? [{ text, i, j }] : [])
  );
  const marked = [".", ","].map((mark) => cells.filter(({ text }) => text.includes(mark))).sort((a, b) =>
    a.length - b.length
  );
  const odd = marked[0].find(({ text }) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(text));
  if (odd) {
    throw broken(
      addressOf(odd.i, odd.j),
      `${odd.text} is ambiguous, for other cells have the other decimal mark, as in ${
        marked[1][0].text
      }. Use one mark throughout`,
    );
  }
}

async function openWorkbook(bytes: Uint8Array, isZip: boolean, limits: TableLimits): Promise<Worksheet[]> {
  const [{ read, utils }, { Unzip, UnzipInflate }] = await Promise.all([import("@e965/xlsx"), import("fflate")]);
  let book: ReturnType<typeof read>;
  try {
    if (isZip) {
      // An archive's own sizes may be false, so it is unpacked a little at a time and counted.
      let unpacked = 0;
      const unzip = new Unzip((file) => {
        file.ondata = (_, chunk) => unpacked += chunk?.length ?? 0;
        file.start();
      });
      unzip.register(UnzipInflate);
      for (let at = 0; at < bytes.length; at += 4096) {
        unzip.push(bytes.subarray(at, at + 4096));
        if (unpacked > UNPACKED * limits.maxTableBytes) {
          throw new Refusal(
            "tooLarge",
            "The workbook is too large once unpacked. Save the table's sheet alone, as CSV.",
          );
        }
      }
    }
    book = read(bytes, { type: "array", cellDates: true, cellFormula: true, sheetStubs: true });
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Refusal("badTable", "The workbook cannot be read. Save it as xlsx or CSV, with no password.");
  }
  return book.SheetNames.map((name, index) => {
    const sparse: string[][] = [];
    let count = 0;
    for (const [address, cell] of Object.entries(book.Sheets[name] ?? {}).filter(([key]) => key[0] !== "!")) {
      const { r, c } = utils.decode_cell(address);
      // A formula counts by its saved result, since Excel's trigonometry is in radians.
      const text = cell.t === "z"
        ? cell.f ? "a formula with no saved result" : ""
        : cell.t === "e"
        ? cell.w ?? "#ERROR"
        : cell.t === "d"
        ? cell.v.toISOString().slice(0, 10)
        : String(cell.v ?? "");
      if (!text) continue;
      requireCells(Math.max(r, count += Math.max(0, c + 1 - (sparse[r]?.length ?? 0))), limits);
      (sparse[r] ??= [])[c] = clean(text);
    }
    const rows = Array.from(sparse, (row) => Array.from(row ?? [], (cell) => cell ?? ""));
    return {
      name,
      hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
      merges: (book.Sheets[name]?.["!merges"] ?? []).slice(0, MOST_MERGES).map((
        { s, e },
      ): Merge => [s.r, s.c, e.r, e.c]),
      rows,
      lines: rows.map((row) => row.join("\t").replace(/[\r\n]/g, " ")),
      decimalComma: false,
    };
  });
}
