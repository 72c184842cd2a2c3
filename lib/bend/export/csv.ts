// @ts-types="@types/papaparse"
import Papa from "papaparse";

export type Row = readonly (string | number | null)[];

/** CSV in which text that a spreadsheet would evaluate starts with an apostrophe. */
export function toCsv(rows: readonly Row[]): string {
  // A spreadsheet may split on semicolons or tabs instead, so text that holds them is quoted.
  return `${
    Papa.unparse(rows as Row[], {
      escapeFormulae: /^\s*[-=+@]|^[\t\r]/,
      quotes: (value: unknown) => typeof value === "string" && /[;\t]/.test(value),
    })
  }\r\n`;
}
