/** How the server read a table's file, and the options that settle a file which could be read in two ways. */
import type { Rows } from "../lib/bend/cells.ts";
import type { Table } from "../lib/bend/table.ts";
import type { TableRead } from "../lib/bend/read_table.ts";
import { figures, make, note, short } from "./dom.ts";
import type { Grid } from "./grid.ts";

export type TableReading = TableRead["reading"];

const SETTLERS = {
  unit: ["Unit", "mm", "in"],
  type: ["The values are", "allowance", "deduction", "apex-deduction", "k-factor", "din-k-factor", "y-factor"],
  angles: ["The angles are", "turned", "opening"],
};

export function settlingFields(): HTMLElement[] {
  const lists = Object.entries(SETTLERS).map(([name, [label, ...choices]]) =>
    make(
      "label",
      { className: "field" },
      label,
      make("select", { name }, new Option("as the file says", ""), ...choices.map((each) => new Option(each))),
    )
  );
  return [...lists, make("label", { className: "field" }, "Only this sheet", make("input", { name: "sheet" }))];
}

export function describeReading(
  { unit, types, angles, materials, thickness, kFactor, ignored }: TableReading,
): HTMLElement[] {
  const range = (ends: readonly number[] | null): string =>
    [...new Set(ends?.map((each) => short(each, 3)))].join(" to ");
  const entries = {
    "Unit": unit,
    "Values": types.join(", "),
    "Angles": angles,
    "Materials": materials.join(", "),
    "Thickness": range(thickness),
    "K": range(kFactor),
  };
  const unused = ignored.map(({ cell, text }) => `${cell} (${text})`);
  return [
    figures(Object.fromEntries(Object.entries(entries).filter(([, value]) => value)) as Record<string, string>),
    ...unused.length ? [note("warning", `Not used: ${unused.join(", ")}.`)] : [],
  ];
}

/** An export has other places than the file. A cell is found in its variant's section, by its headers. */
function exported(
  grid: Grid,
  rows: Rows,
  variant: number,
  [thickness, radius, angle]: number[],
): HTMLInputElement | undefined {
  const is = (text: string, value: number): boolean => Math.abs(Number(text) - value) < 1e-5;
  const [start, end = rows.length] = rows.flatMap(([label], i) => label === "Unit" ? [i] : []).slice(variant);
  const block = rows.findIndex(([label, value], i) => i > start && i < end && label === "Angle" && is(value, angle));
  const row = rows.findIndex(([label], i) => i > block && is(label, thickness));
  return block < 0 ? undefined : grid.at(row, rows[block + 1].findIndex((text) => is(text, radius)));
}

/**
 * Marks each cell that gave a value, and says in its title what it was taken for. Gives them by their places in the file.
 * Unless the grid `isOriginal`, it is the table's export.
 */
export function markCells(
  grid: Grid,
  table: Table,
  isOriginal: boolean,
  reading?: TableReading,
): Map<string, HTMLInputElement> {
  const marked = new Map<string, HTMLInputElement>();
  const texts = grid.rows;
  for (const [variant, { blocks, by, type, unit, materials, dieWidth }] of (table.variants ?? [table]).entries()) {
    for (const { at, rows, radii, cells } of blocks) {
      cells.forEach((row, i) =>
        row.forEach((cell, j) => {
          if (!cell || cell.filled && isOriginal) return;
          const [thickness, angle] = by === "angle" ? [rows[i], at] : [at, rows[i]];
          const input = isOriginal ? grid.named(cell.at) : exported(grid, texts, variant, [thickness, radii[j], angle]);
          if (!input) return;
          const bend = by === "ratio"
            ? [`R/T ${radii[j]}`]
            : [`T ${short(thickness, 4)} ${unit}`, `R ${short(radii[j], 4)}`, `${short(angle)}°`];
          const keys = [...materials.slice(0, 1), ...bend, ...dieWidth ? [`die ${dieWidth}`] : []];
          marked.set(cell.at, input);
          input.classList.add("read");
          input.title = `${type} ${short(cell.value, 4)} for ${keys.join(", ")}${
            isOriginal ? "" : `, from the file's ${cell.at}`
          }`;
        })
      );
    }
  }
  for (const { cell } of isOriginal && reading?.ignored || []) {
    const input = grid.named(cell);
    input?.classList.add("ignored");
    if (input) input.title = "Not used";
  }
  return marked;
}
