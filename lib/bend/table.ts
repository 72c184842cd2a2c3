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
  readonly gauges?: readonly { readonly thickness: number; readonly radii: readonly number[] }[];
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

/** A figure for a message or a file, without rounding noise. */
export function figure(value: number, digits = 12): number {
  return Number(value.toPrecision(digits));
}

/** A Creo table that is all formula still has one dummy cell. */
export function isAllFormula({ dialect, program, blocks }: Table): boolean {
  return dialect === "creo" && program !== undefined && blocks[0].cells.flat().length === 1;
}
