import { Refusal } from "../../refusal.ts";
import type { Rows } from "../cells.ts";
import { readTable } from "../read_table.ts";
import { openSheets } from "../saved_file.ts";
import { type Table, type TableLimits, variantsOf } from "../table.ts";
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
    const again = await readTable(new TextEncoder().encode(toCsv(rows)), { unit }, limits).catch((error) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (again && numbersOf(again.table) === numbersOf(table)) {
      return { rows, original: true, unit, warnings: [] };
    }
  }
  const { bytes, warnings } = await exportTable(table, "csv");
  const [{ rows }] = await openSheets(bytes, limits);
  return { rows, original: false, unit, warnings };
}

/** What decides a table's cells, in a fixed order. A model that an earlier release stored lacks the rest. */
function numbersOf(table: Table): string {
  return JSON.stringify(
    variantsOf(table).map(({ unit, type, by, blocks, tolerances, conversion, program, outside, gauges }) => [
      table.variants && table.materials,
      [
        unit,
        type,
        by,
        blocks,
        tolerances,
        conversion,
        program,
        outside,
        gauges?.map(({ thickness, radii }) => [thickness, radii]),
      ],
    ]),
  );
}
