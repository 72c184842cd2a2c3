import { type Entry, makeBlock, sortBlocks } from "../block.ts";
import { addressOf, filledCells, labelOf, numberIn } from "../cells.ts";
import { broken } from "../table.ts";
import { requireLikelyUnit } from "../unit_evidence.ts";
import type { DialectReader } from "./dialect.ts";

const HEADERS = new Map([["version", "1"], ["angletype", "Internal"], ["lengthtype", "BendDeductionTangent"]]);
/** 4/π − 1, as BricsCAD rounds it. */
const FALLBACK_K = 0.27324;

/** BricsCAD's bend table: for each thickness and die, deductions by radius and opening angle. */
export const readBricscad: DialectReader = ({ rows }, reading) => {
  const { unit, ledger } = reading;
  const top = rows.findIndex((row) => labelOf(row[0]) === "bricscad");
  if (top < 0) return undefined;
  ledger.useRow(top);
  reading.note("deduction", "opening");
  const parts: {
    head: Entry;
    dieWidth?: number;
    angles: (Entry & { column: number })[];
    radii: Entry[];
    lines: (Entry | null)[][];
  }[] = [];
  const seen = new Set<string>();
  let head: Entry | undefined;
  let dieWidth: number | undefined;
  for (let i = top + 1; i < rows.length; i++) {
    const label = labelOf(rows[i][0]);
    const cells = filledCells(rows, i).filter(({ column }) => column > 0);
    const part = parts.at(-1);
    const at = addressOf(i, 0);
    const entry = (j: number): Entry => ({ value: numberIn(rows[i][j], addressOf(i, j), unit), at: addressOf(i, j) });
    const expected = HEADERS.get(label);
    if (!cells.length && !expected) continue;
    ledger.useRow(i);
    if (expected) {
      if (labelOf(rows[i][1]?.replace(/[.,]0$/, "")) !== labelOf(expected)) {
        throw broken(addressOf(i, 1), `Midfold reads only ${rows[i][0]} ${expected}`);
      }
      seen.add(label);
    } else if (label === "thickness") [head, dieWidth] = [entry(1), undefined];
    else if (label === "diewidth") dieWidth = entry(1).value;
    else if (label === "anglevalues" && head) {
      parts.push({
        head,
        dieWidth,
        angles: cells.map(({ column }) => ({ ...entry(column), value: 180 - entry(column).value, column })),
        radii: [],
        lines: [],
      });
    } else if ((label === "radius" || !label) && part) {
      const stray = cells.find(({ column }) => column > 1 && !part.angles.some((angle) => angle.column === column));
      if (stray || part.angles[0].column < 2) {
        throw broken(stray?.at ?? part.angles[0].at, "angles must stand above their values, from column C on");
      }
      part.radii.push(entry(1));
      part.lines.push(part.angles.map(({ column }) => rows[i][column] ? entry(column) : null));
    } else throw broken(at, "expected Thickness, DieWidth, AngleValues and Radius, in that order");
  }
  const missing = ["AngleType", "LengthType"].find((name) => !seen.has(labelOf(name)));
  if (missing || !parts.length) throw broken(`Missing ${missing ?? "AngleValues"}`, "a BricsCAD table needs it");
  const blocks = parts.map((part) => ({
    ...makeBlock(
      part.head,
      "angle",
      part.angles,
      part.radii,
      part.angles.map((_, j) => part.lines.map((line) => line[j])),
    ),
    dieWidth: part.dieWidth,
  }));
  const tolerances = { thickness: 0.0001, radius: 0, angle: 0.01 };
  return {
    dialect: "bricscad",
    unit: requireLikelyUnit({}, parts.map((part) => ({ thickness: part.head })), reading),
    type: "deduction",
    by: "thickness",
    blocks: sortBlocks(blocks, "thickness"),
    tolerances,
    outside: FALLBACK_K,
    materials: [],
  };
};
