/** How the server read a table's file, and the options that settle a file which could be read in two ways. */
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

/** Marks each cell that gave a value, and says in its title what it was taken for. */
export function markCells(grid: Grid, table: Table, reading?: TableReading): void {
  for (const { blocks, by, type, unit, materials, dieWidth } of table.variants ?? [table]) {
    for (const { at, rows, radii, cells } of blocks) {
      cells.forEach((row, i) =>
        row.forEach((cell, j) => {
          const input = cell && !cell.filled && grid.named(cell.at);
          if (!input) return;
          const [thickness, angle] = by === "angle" ? [rows[i], at] : [at, rows[i]];
          const bend = by === "ratio"
            ? [`R/T ${radii[j]}`]
            : [`T ${short(thickness, 4)} ${unit}`, `R ${short(radii[j], 4)}`, `${short(angle)}°`];
          input.classList.add("read");
          input.title = `${type} ${short(cell.value, 4)} for ${
            [...materials.slice(0, 1), ...bend, ...dieWidth ? [`die ${dieWidth}`] : []].join(", ")
          }`;
        })
      );
    }
  }
  for (const { cell } of reading?.ignored ?? []) {
    const input = grid.named(cell);
    input?.classList.add("ignored");
    if (input) input.title = "Not used";
  }
}
