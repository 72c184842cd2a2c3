/** The text of a saved file, cell by cell, and the numbers and labels that people write in cells. */
import { broken } from "./table.ts";
import { convert, type Unit, unitNamed } from "./units.ts";

/** Trimmed text. Blank rows are kept, so that a row's index is its place in the file. */
export type Rows = readonly (readonly string[])[];

export function addressOf(row: number, column: number): string {
  let letters = "";
  for (let n = column + 1; n > 0; n = Math.floor((n - 1) / 26)) {
    letters = String.fromCharCode(65 + (n - 1) % 26) + letters;
  }
  return `${letters}${row + 1}`;
}

const BRACKETS = /[([]([^)\]]*)[)\]]/g;

/** A label without its case, spacing, punctuation or anything in brackets. */
export function labelOf(text = ""): string {
  return text.slice(0, 200).normalize("NFKC").toLowerCase().replace(BRACKETS, "").replace(/[\s_.:\-–]/g, "");
}

/** The unit that a header names, in brackets or as its last word. */
export function unitIn(header: string): Unit | undefined {
  const text = header.slice(0, 200).normalize("NFKC");
  const candidates = [
    ...[...text.matchAll(BRACKETS)].map(([, inside]) => inside),
    /[\s_/,](\S{2,})$/.exec(text)?.[1] ?? "",
  ];
  return candidates.map(unitNamed).find(Boolean);
}

/** Throws if a header's brackets hold what looks like a unit and is none, since the default would then be used in silence. */
export function requireKnownUnit(header: string, at: string): Unit | undefined {
  const [, inside] = /[([]\s*([a-z]{2,4})\s*[)\]]/i.exec(header) ?? [];
  if (
    inside && !unitIn(header) &&
    !/^(ba|bd|ir|ri|ansi|din|deg|ga|thk|apex|inch|zoll|calc|act|nom|air|alu|al|ss|crs|ms|inox)$/i.test(inside)
  ) {
    throw broken(at, `${JSON.stringify(inside)} is not a unit that Midfold knows`);
  }
  return unitIn(header);
}

const DECIMAL = /^([-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?)\s*(\D*)$/i;
const FRACTION = /^(?:(\d+)[ -])?(\d+)\/(\d+)\s*(\D*)$/;

/** Thousands whose mark cannot be a decimal one: 1,200.25 or 1.200,25 or 1 200. */
const GROUPED = /^[-+−]?[1-9]\d{0,2}(?:(?:,\d{3})+(?=\.\d)|(?:\.\d{3})+(?=,\d)|(?:[ ']\d{3})+(?![\d/]))/;

/** A number as people type it: with a point or a comma, as a fraction such as 1 1/16, and perhaps with a unit or °. */
export function readNumber(text = ""): { value: number; unit?: Unit } | undefined {
  if (text.length > 60) return undefined;
  const fraction = FRACTION.exec(text);
  const decimal = fraction ? undefined : DECIMAL.exec(text.replace(GROUPED, (whole) => whole.replace(/[,. ']/g, "")));
  const suffix = fraction?.[4] ?? decimal?.[2];
  if (suffix === undefined || (suffix && !unitNamed(suffix) && !/^(°|deg(rees)?)$/i.test(suffix))) return undefined;
  const value = fraction
    ? Number(fraction[1] ?? 0) + Number(fraction[2]) / Number(fraction[3])
    : Number(decimal![1].replace(",", ".").replace("−", "-"));
  return Number.isFinite(value) ? { value, unit: unitNamed(suffix) } : undefined;
}

export const isNumber = (text?: string): boolean => readNumber(text) !== undefined;

const DATE = /^\d{1,4}[-./ ](\d{1,2}[-./]\d{2,4}|[a-zä]{3}\b)|^[a-z]{3}[- ]\d\d$/i;

/** The number in a cell. One that names its own unit is converted to `unit`. */
export function numberIn(text: string | undefined, at: string, unit?: Unit): number {
  const found = readNumber(text);
  if (found) return found.unit && unit ? convert(found.value, found.unit, unit) : found.value;
  const hint = DATE.test(text ?? "") ? "; a spreadsheet may have turned a number or fraction into a date" : "";
  throw broken(at, `expected a number, found ${text ? JSON.stringify(text.slice(0, 40)) : "nothing"}${hint}`);
}

/** The cells of a row that are not blank, each with its column and address. */
export function filledCells(rows: Rows, row: number): { text: string; column: number; at: string }[] {
  return rows[row].flatMap((text, column) => text ? [{ text, column, at: addressOf(row, column) }] : []);
}
