import { Refusal } from "../refusal.ts";
import { readBricscad } from "./dialects/bricscad.ts";
import { readCreo } from "./dialects/creo.ts";
import { readGrid } from "./dialects/grid.ts";
import { readInventor } from "./dialects/inventor.ts";
import { readList } from "./dialects/list.ts";
import { readRatio } from "./dialects/ratio.ts";
import { readSolidworks } from "./dialects/solidworks.ts";
import { compileLookup } from "./lookup.ts";
import { cellWarnings, reviewCells } from "./review.ts";
import { openSheets, requireOneDecimalMark } from "./saved_file.ts";
import { type Table, TABLE_LIMITS, type TableLimits } from "./table.ts";
import type { Unit } from "./units.ts";

/** A grid comes first, since its title may be any word; then those with marks that no other dialect has. */
const READERS = [readGrid, readCreo, readInventor, readBricscad, readRatio, readList, readSolidworks];

export function requireTableSize(bytes: number, { maxTableBytes }: TableLimits): void {
  if (bytes > maxTableBytes) {
    throw new Refusal(
      "tooLarge",
      `The table is over the limit of ${
        maxTableBytes / 1e6
      } MB. Remove what it does not need, or raise MIDFOLD_MAX_TABLE_MB.`,
    );
  }
}

/** Reads a bend table in any dialect, as text, xlsx or xls. `unit` is for a file that names none. */
export async function readTable(
  bytes: Uint8Array,
  unit?: Unit,
  limits: TableLimits = TABLE_LIMITS,
): Promise<{ table: Table; warnings: string[] }> {
  requireTableSize(bytes.length, limits);
  const sheets = await openSheets(bytes, limits), warnings: string[] = [];
  if (!sheets.some(({ lines }) => lines.some((line) => line.trim()))) {
    throw new Refusal("emptyFile", "The file is empty. Send a bend table.");
  }
  for (const sheet of sheets) {
    for (const read of READERS) {
      const table = await read(sheet, { unit: unit ?? "mm", limits, warn: (message) => warnings.push(message) });
      if (!table) continue;
      requireOneDecimalMark(sheet.rows);
      await compileLookup(table, { limits });
      if (unit && unit !== table.unit) {
        warnings.push(
          `The table is in ${table.unit}, by its own word or its dialect's default, so the unit ${unit} was not used.`,
        );
      }
      return { table, warnings: [...warnings, ...cellWarnings(await reviewCells(table))] };
    }
  }
  throw new Refusal(
    "badTable",
    'The file is in no dialect that Midfold knows. Give it a "Thickness \\ Radius" cell with radii to its right and thicknesses below, or columns ' +
      'headed "Thickness", "Radius" and "Bend allowance". Creo, Inventor, SolidWorks, BricsCAD and FreeCAD tables are read as they are.',
  );
}
