import { Refusal } from "../../refusal.ts";
import type { Rows } from "../cells.ts";
import { readTable } from "../read_table.ts";
import { openSheets } from "../saved_file.ts";
import type { Table, TableLimits } from "../table.ts";
import type { Unit } from "../units.ts";
import { toCsv } from "./csv.ts";
import { exportTable } from "./export_table.ts";

export interface EditableRows {
  readonly rows: Rows;
  /** Whether they are the file's own, so that a cell's place in a report is its place here. If not, they are its CSV export. */
  readonly original: boolean;
  /** To upload them with. */
  readonly unit: Unit;
  readonly warnings: readonly string[];
}

/** Rows of text that, saved as CSV, are this table. The file's own keep their formulas, but serve only if they read back the same. */
export async function editableRows(table: Table, file: Uint8Array, limits: TableLimits): Promise<EditableRows> {
  const { unit } = table;
  for (const { rows } of await openSheets(file, limits)) {
    const again = await readTable(new TextEncoder().encode(toCsv(rows)), unit, limits).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (again && JSON.stringify(again.table) === JSON.stringify(table)) {
      return { rows, original: true, unit, warnings: [] };
    }
  }
  const { bytes, warnings } = await exportTable(table, "csv"), [{ rows }] = await openSheets(bytes, limits);
  return { rows, original: false, unit, warnings };
}
