import { Refusal } from "../refusal.ts";
import type { ValueType } from "./mathematics.ts";
import type { Unit } from "./units.ts";

/** A line of a program over T, R and ANGLE that sets the allowance L. `at` is its place in the file. */
export type Statement =
  | { readonly at: string; readonly name: string; readonly formula: string }
  | {
    readonly at: string;
    readonly condition: string;
    readonly then: readonly Statement[];
    readonly otherwise: readonly Statement[];
  };

export interface Cell {
  readonly value: number;
  /** Its place in the file, such as C4. */
  readonly at: string;
  /** It was blank, and lies on the line between its neighbours. */
  readonly filled?: boolean;
}

/** A grid of cells, with radii across. Both axes rise. */
export interface Block {
  /** The angle or thickness that the whole block is for. */
  readonly at: number;
  readonly dieWidth?: number;
  readonly rows: readonly number[];
  readonly radii: readonly number[];
  readonly cells: readonly (readonly (Cell | null)[])[];
}

export type Dialect =
  | "grid"
  | "list"
  | "ratio"
  | "creo"
  | "inventor"
  | "solidworks"
  | "solidworks-gauge"
  | "solidworks-calculation"
  | "bricscad";

/** A thickness that a chart lists. */
export interface Stock {
  readonly thickness: number;
  /** Its name there, such as 16 ga. */
  readonly gauge?: string;
  readonly dieWidth?: number;
}

/** What every dialect is read into: plain data, with lengths in `unit` and angles turned from flat. The store keeps it as JSON. */
export interface Table {
  readonly dialect: Dialect;
  readonly unit: Unit;
  readonly type: ValueType;
  /**
   * `angle`: a block for each angle, with thickness down. `thickness`: a block for each thickness, with angles down.
   * `ratio`: one row, with R/T across.
   */
  readonly by: "angle" | "thickness" | "ratio";
  readonly blocks: readonly Block[];
  /** By thickness: how far a query may miss the table. With `thickness`, blocks are never interpolated between. */
  readonly tolerances?: { readonly thickness: number; readonly radius: number; readonly angle: number };
  /** Turns the looked-up value A into the allowance. */
  readonly conversion?: readonly Statement[];
  /** Gives the allowance outside the cells. */
  readonly program?: readonly Statement[];
  /** What happens outside the cells if no program answers. A number is a K, and `default` the request's. */
  readonly outside: "refuse" | "hold" | "default" | number;
  readonly materials: readonly string[];
  readonly dieWidth?: number;
  /** The thicknesses and radii that the shop has tools for. */
  readonly gauges?: readonly (Stock & { readonly radii: readonly number[] })[];
  /** A bend outside the cells takes the K of the stock that it is near. A model without them keeps to its cells. */
  readonly stocks?: readonly Stock[];
  /** There is one tool for each stock. A chart with no radius has its cells at R = T. */
  readonly tool?: "oneRadius" | "noRadius";
  /** A table for each material and die, of which a request must choose one. This one then has no cells of its own. */
  readonly variants?: readonly Table[];
}

/** The tables that hold the cells. */
export const variantsOf = (table: Table): readonly Table[] => table.variants ?? [table];

export const TYPES = ["allowance", "deduction", "apex-deduction", "k-factor", "din-k-factor", "y-factor"] as const;
export const ANGLES = ["turned", "opening"] as const;

/** What settles a file that could be read in two ways. */
export interface UploadOptions {
  /** For a file that names none. */
  readonly unit?: Unit;
  readonly type?: typeof TYPES[number];
  readonly angles?: typeof ANGLES[number];
  /** The one sheet of a workbook to read, by its name or its number from 1. */
  readonly sheet?: string;
}

/** A table as a request names it. */
export interface NamedTable {
  readonly name: string;
  /** Null for one that was read from a file and not stored. */
  readonly version: number | null;
  readonly table: Table;
}

export interface TableLimits {
  readonly maxTableBytes: number;
  readonly maxTableCells: number;
  readonly maxFormulaLength: number;
  readonly maxFormulaDepth: number;
}

export const TABLE_LIMITS: TableLimits = {
  maxTableBytes: 5_000_000,
  maxTableCells: 100_000,
  maxFormulaLength: 2000,
  maxFormulaDepth: 64,
};

/** A broken table. The message leads with the culprit. */
export function broken(at: string, cause: string): Refusal {
  return new Refusal("badTable", `${at}: ${cause}.`, { cell: at });
}

/** A file that could be read in two ways, with the upload option that settles it. */
export function ambiguous(at: string, cause: string, option: keyof UploadOptions, values: readonly string[]): Refusal {
  const choices = values.map((value) => `${option}=${value}`).join(" or ");
  return new Refusal("badTable", `${at}: ${cause}. Upload it with ${choices}.`, { cell: at, option });
}

/** A figure for a message or a file, without rounding noise. */
export function figure(value: number, digits = 12): number {
  return Number(value.toPrecision(digits));
}

/** A Creo table that is all formula still has one dummy cell. */
export function isAllFormula({ dialect, program, blocks }: Table): boolean {
  return dialect === "creo" && program !== undefined && blocks[0].cells.flat().length === 1;
}

/** The tables that a request names, by the words that name them. Shipped ones need not be among them. */
export type Tables = Readonly<Record<string, NamedTable>>;
