import { make } from "./dom.ts";

const letters = (column: number): string =>
  (column < 26 ? "" : letters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + column % 26);

/** A small spreadsheet of text. */
export class Grid {
  readonly #element: HTMLTableElement;
  #inputs = new Map<string, HTMLInputElement>();
  rows: string[][] = [];

  constructor(element: HTMLTableElement) {
    this.#element = element;
  }

  show(rows: readonly (readonly string[])[], extraColumns = 0): void {
    const width = rows.reduce((most, { length }) => Math.max(most, length), 1) + extraColumns;
    this.rows = rows.map((row) => Array.from({ length: width }, (_, j) => row[j] ?? ""));
    this.#inputs = new Map();
    const head = make("tr", {}, make("th"), ...this.rows[0].map((_, j) => make("th", { scope: "col" }, letters(j))));
    const body = make("tbody");
    for (const [i, row] of this.rows.entries()) {
      // A title spills over the blank cells beside it.
      const isTitle = row[0].length > 30 && !row.slice(1).some(Boolean);
      const cells = (isTitle ? [row[0]] : row).map((_, j) =>
        make("td", { colSpan: isTitle ? width : 1 }, this.#input(i, j))
      );
      body.append(make("tr", {}, make("th", { scope: "row" }, String(i + 1)), ...cells));
    }
    this.#element.replaceChildren(make("thead", {}, head), body);
  }

  #input(i: number, j: number): HTMLInputElement {
    const value = this.rows[i][j];
    const address = letters(j) + (i + 1);
    const input = make("input", {
      value,
      size: 8,
      ariaLabel: address,
      spellcheck: false,
      className: /^-?[\d.,]+$/.test(value) ? "number" : "",
    });
    input.oninput = () => this.rows[i][j] = input.value;
    input.onkeydown = ({ key }) =>
      this.at(i + (key === "ArrowUp" ? -1 : Number(key === "ArrowDown" || key === "Enter")), j)?.focus();
    this.#inputs.set(address, input);
    return input;
  }

  at(row: number, column: number): HTMLInputElement | undefined {
    return this.#inputs.get(letters(column) + (row + 1));
  }

  /** By its place as the server gives it: C4, or Line 4, field 3. */
  named(place: string): HTMLInputElement | undefined {
    const [, line, field] = /^Line (\d+), field (\d+)$/.exec(place) ?? [];
    return line ? this.at(Number(line) - 1, Number(field) - 1) : this.#inputs.get(place);
  }

  csv(): string {
    const field = (text: string): string => /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    return this.rows.map((row) => `${row.slice(0, row.findLastIndex(Boolean) + 1).map(field).join(",")}\r\n`).join("");
  }
}
