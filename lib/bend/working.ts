/** A cell that went into an answer, in the table's unit. */
export interface CellUsed {
  readonly cell: string;
  readonly weight: number;
  readonly value: number;
  readonly thickness?: number;
  readonly radius?: number;
  readonly ratio?: number;
  readonly angle?: number;
  readonly filled?: boolean;
}

/** How an answer was reached. */
export interface Working {
  method: "kFactor" | "yFactor" | "formula" | "measured" | "table" | "stock" | "hold" | "fallback";
  cells: CellUsed[];
  /** The formula that gave the answer, with its place in the file. */
  formula?: string;
  warnings: string[];
}
