import { addressOf } from "./cells.ts";
import type { Worksheet } from "./saved_file.ts";

/** A cell that has no part in a table. */
export interface Ignored {
  readonly sheet?: string;
  readonly cell: string;
  readonly text: string;
}

const LONGEST_TEXT = 80;

/** Accounts for a sheet's cells, so that none is passed over in silence. */
export class Ledger {
  readonly #rows = new Set<number>();
  readonly #cells = new Set<string>();

  constructor(readonly sheet: Worksheet) {}

  use(cell: string): void {
    this.#cells.add(cell);
  }

  useRow(row: number): void {
    this.#rows.add(row);
  }

  ignored(): Ignored[] {
    const { name, rows } = this.sheet;
    return rows.flatMap((row, i) =>
      this.#rows.has(i) ? [] : row.flatMap((text, j) => {
        const cell = text && addressOf(i, j);
        return cell && !this.#cells.has(cell) ? [{ sheet: name, cell, text: text.slice(0, LONGEST_TEXT) }] : [];
      })
    );
  }
}
