import { makeBlock } from "../block.ts";
import { addressOf, isNumber, labelOf, numberIn } from "../cells.ts";
import { ambiguous, broken } from "../table.ts";
import type { DialectReader } from "./dialect.ts";

const isRatio = (text: string): boolean => /^(radius\/thickness|r\/t)$/.test(labelOf(text));
const isFactor = (text: string): boolean => /^kfactor(ansi|din)?$/.test(labelOf(text));

/** K against R/T, as FreeCAD's SheetMetal workbench keeps it. */
export const readRatio: DialectReader = ({ rows }, { unit, options, ledger, note }) => {
  const top = rows.findIndex((row) => row.some(isRatio) && row.some(isFactor));
  if (top < 0) return undefined;
  const ratio = rows[top].findIndex(isRatio);
  const factor = rows[top].findIndex(isFactor);
  const option = rows.flatMap((row, i) =>
    row.flatMap((text, j) => labelOf(text) === "kfactorstandard" ? [{ text: row[j + 1] ?? "", i, j }] : [])
  );
  const chosen = options.type && { "k-factor": "ANSI", "din-k-factor": "DIN" }[options.type as string];
  const standards = new Set(
    chosen ? [chosen] : [rows[top][factor], ...option.map(({ text }) => text)]
      .flatMap((text) => /ansi|din/i.exec(text)?.[0].toUpperCase() ?? []),
  );
  if (standards.size !== 1) {
    const cause = 'say once whether this is "K-factor (ANSI)" or "K-factor (DIN)", which is twice as large';
    throw ambiguous(addressOf(top, factor), cause, "type", ["k-factor", "din-k-factor"]);
  }
  note(standards.has("DIN") ? "din-k-factor" : "k-factor");

  const lines = [...rows.keys()].filter((i) => i > top && (isNumber(rows[i][ratio]) || isNumber(rows[i][factor])));
  const stray = lines.find((i) => isNumber(rows[i][factor + 1]) && !rows[top][factor + 1]);
  if (stray !== undefined) {
    throw broken(
      addressOf(stray, factor + 1),
      "this value has no header above it; with decimal commas, separate the cells by semicolons",
    );
  }
  for (const i of [top, ...lines]) for (const j of [ratio, factor]) ledger.use(addressOf(i, j));
  for (const { i, j } of option) for (const k of [j, j + 1]) ledger.use(addressOf(i, k));
  const column = (j: number, scale: number): { value: number; at: string }[] =>
    lines.map((i) => ({ value: numberIn(rows[i][j], addressOf(i, j)) * scale, at: addressOf(i, j) }));
  const head = { value: 1, at: addressOf(top, factor) };
  const block = makeBlock(head, "thickness", [head], column(ratio, 1), [
    column(factor, standards.has("DIN") ? 0.5 : 1),
  ]);
  return { dialect: "ratio", unit, type: "k-factor", by: "ratio", blocks: [block], outside: "hold", materials: [] };
};
