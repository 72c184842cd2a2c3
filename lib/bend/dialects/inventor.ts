import { type Entry, makeBlock, sortBlocks } from "../block.ts";
import { numberIn } from "../cells.ts";
import { broken } from "../table.ts";
import type { Unit } from "../units.ts";
import { type DialectReader, requireUnit } from "./dialect.ts";

const TOLERANCES = new Map<string, "thickness" | "radius" | "angle">([["/T1", "thickness"], ["/T2", "radius"], [
  "/T3",
  "angle",
]]);

/** Inventor's bend table: for each thickness, deductions by opening angle and radius. */
export const readInventor: DialectReader = ({ lines, rows }, { ledger, note }) => {
  // Saved from a spreadsheet, its fields are separated as the other dialects' are.
  const split = (line: string, i: number): readonly string[] =>
    /^"?\/\w+"?[,;]/.test(line)
      ? rows[i] ?? []
      : line.includes("\t")
      ? line.replace(/^(\/\w+) /, "$1\t").split("\t").map((field) => field.trim())
      : line.split(/\s+/);
  const records = lines.map((line, i) => ({
    fields: split(line.trim(), i).filter(Boolean),
    at: `Line ${i + 1}`,
    row: i,
  }))
    .filter(({ fields }) => fields[0]?.[0] === "/");
  const keyOf = ({ fields }: typeof records[number]): string => fields[0].toUpperCase();
  if (!records.some((record) => ["/S", "/R", "/A"].includes(keyOf(record)))) return undefined;

  for (const { row } of records) ledger.useRow(row);
  note("deduction", "opening");
  const unitLine = records.find((record) => keyOf(record) === "/U");
  const unit: Unit = unitLine ? requireUnit(unitLine.fields[1] ?? "", unitLine.at) : "cm";
  const tolerances = { thickness: 0.0001, radius: 0.01, angle: 0.01 };
  const tables: { head: Entry; radii: Entry[]; angles: Entry[]; cells: Entry[][] }[] = [];
  for (const record of records.filter((each) => keyOf(each) !== "/U")) {
    const { fields, at } = record;
    const key = keyOf(record);
    const table = tables.at(-1);
    const tolerance = TOLERANCES.get(key);
    const [first, ...rest] = [fields[1], ...fields.slice(2)].map((text, j) => ({
      value: numberIn(text, `${at}, field ${j + 2}`, unit),
      at: `${at}, field ${j + 2}`,
    }));
    if (tolerance) tolerances[tolerance] = Math.abs(first.value);
    else if (key === "/S") tables.push({ head: first, radii: [], angles: [], cells: [] });
    else if (key === "/R" && table && !table.radii.length) table.radii = [first, ...rest];
    else if (key === "/A" && table?.radii.length) {
      if (rest.length !== table.radii.length) {
        throw broken(at, `it has ${rest.length} values for ${table.radii.length} radii, and Inventor needs every one`);
      }
      table.angles.push({ ...first, value: 180 - first.value });
      table.cells.push(rest);
    } else {throw broken(
        at,
        `${fields[0].slice(0, 20)} is out of place; each table is one /S line, one /R line, and then /A lines`,
      );}
  }
  const blocks = sortBlocks(
    tables.map(({ head, radii, angles, cells }) => makeBlock(head, "angle", angles, radii, cells)),
    "thickness",
  );
  return {
    dialect: "inventor",
    unit,
    type: "deduction",
    by: "thickness",
    blocks,
    tolerances,
    outside: "refuse",
    materials: [],
  };
};
