import { labelOf } from "../cells.ts";
import type { Ledger } from "../ledger.ts";
import type { ValueType } from "../mathematics.ts";
import type { Worksheet } from "../saved_file.ts";
import { broken, type Table, type TableLimits, type UploadOptions } from "../table.ts";
import { type Unit, unitNamed } from "../units.ts";

/** One sheet's reading. */
export interface DialectReading {
  /** For a file that names no unit. */
  readonly unit: Unit;
  readonly options: UploadOptions;
  readonly limits: TableLimits;
  readonly ledger: Ledger;
  warn(message: string): void;
  /** Notes what the file's values are, and which way its angles run if any is not 90°. */
  note(type: UploadOptions["type"], angles?: UploadOptions["angles"]): void;
}

/** Reads a sheet, or gives undefined if it is not in this dialect. */
export type DialectReader = (
  sheet: Worksheet,
  reading: DialectReading,
) => Table | undefined | Promise<Table | undefined>;

export function typeNamed(text: string): ValueType | undefined {
  const label = labelOf(text).replace(/^bend|(mm|cm|in|inch|inches)$/g, "");
  if (/^(allowance|ba)$/.test(label)) return "allowance";
  if (/^(deduction|bd)$/.test(label)) return "deduction";
  return /^k(factor)?$/.test(label) ? "k-factor" : /^y(factor)?$/.test(label) ? "y-factor" : undefined;
}

export function requireType(text: string, at: string): ValueType {
  const type = typeNamed(text);
  if (!type) {
    throw broken(at, `expected allowance, deduction, k-factor or y-factor, found ${JSON.stringify(text.slice(0, 40))}`);
  }
  return type;
}

export function requireUnit(text: string, at: string): Unit {
  const unit = unitNamed(text);
  if (!unit) throw broken(at, `expected a unit such as mm or in, found ${JSON.stringify(text.slice(0, 40))}`);
  return unit;
}

/** A formula with decimal points, and commas between arguments. */
export function plainFormula(source: string, { decimalComma }: Worksheet): string {
  const text = source.replace(/^=/, "").replace(/\s+/g, " ").trim();
  return decimalComma || text.includes(";")
    ? text.replace(/(?<![\p{L}\d_$.])(\d+),(?=\d)/gu, "$1.").replaceAll(";", ",")
    : text;
}
