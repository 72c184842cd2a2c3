import { filledCells, labelOf } from "../cells.ts";
import { NAME } from "../formula.ts";
import type { Worksheet } from "../saved_file.ts";
import { broken, type Statement } from "../table.ts";
import { plainFormula } from "./dialect.ts";

const VARIABLES = new Map([["materialthickness", "T"], ["radius", "R"], ["bendangle", "(180 - ANGLE)"]]);
const RANGE = /^(?:([-\d.]+)°?\s*(<=?|≤)\s*)?([\p{L}_]+)\s*(?:(<=?|≤|>=?|≥)\s*([-\d.]+)°?)?$/u;

/** A bend calculation table as a program: each range of the opening angle has an equation for v, the negative deduction. */
export function readCalculation(sheet: Worksheet): Statement[] {
  const { rows } = sheet;
  const names = new Map<string, string>();
  const factors: Statement[] = [];
  const ranges: Statement[] = [];
  const inOurTerms = (source: string): string =>
    plainFormula(source, sheet).replace(/^[\p{L}_]+ ?=(?!=) ?/u, "").replace(
      /(?<![\d.])[\p{L}_][\p{L}\d_]*/gu,
      (word) => names.get(word.toUpperCase()) ?? (word === "π" ? "PI" : word),
    );
  const all = [...rows.keys()].map((i) =>
    filledCells(rows, i).flatMap((cell) =>
      /^[^:]+:\s*\S/.test(cell.text)
        ? cell.text.split(/:(.*)/s, 2).map((text) => ({ ...cell, text: text.trim() }))
        : [cell]
    )
  );
  for (const [first, second] of all.filter((cells) => cells.length > 1)) {
    const variable = VARIABLES.get(labelOf(first.text));
    if (variable && !NAME.test(second.text)) {
      throw broken(second.at, `expected the name of a variable, found ${JSON.stringify(second.text.slice(0, 40))}`);
    }
    if (variable) names.set(second.text.toUpperCase(), variable);
  }
  for (const [first, second, third] of all.filter((cells) => cells.length > 1)) {
    if (labelOf(first.text) === "kfactor") {
      const name = /^([\p{L}_]+)\s*=/u.exec(second.text)?.[1] ?? (third && NAME.test(second.text) ? second.text : "k");
      const source = NAME.test(second.text) && third ? third : second;
      factors.push({ at: source.at, name, formula: inOurTerms(source.text) });
    }
    if (!/[<>≤≥]/.test(first.text)) continue;
    const [, low, above, angle, below, high] = RANGE.exec(plainFormula(first.text, sheet)) ?? [];
    const opening = names.get(angle?.toUpperCase());
    if (opening !== VARIABLES.get("bendangle")) {
      throw broken(first.at, "expected a range of the bend angle, such as 90<β<=165");
    }
    if (!/^(yes|no)$/i.test(third?.text ?? "")) {
      throw broken(third?.at ?? second.at, "expected yes or no, for whether lengths run to the tangent");
    }
    const setbacks = /^y/i.test(third.text) ? "2*(R + T)" : "2*(R + T)*TAN(ANGLE/2)";
    const condition = [low && `${low} ${above} ${opening}`, high && `${opening} ${below} ${high}`].filter(Boolean).join(
      " & ",
    );
    // Later statements overwrite earlier ones, and the first range that fits should win.
    ranges.unshift({
      at: first.at,
      condition,
      then: [{ at: second.at, name: "L", formula: `(${inOurTerms(second.text)}) + ${setbacks}` }],
      otherwise: [],
    });
  }
  if (!ranges.length) {
    throw broken(
      "Missing ranges",
      "a calculation table needs rows with a range of the angle, an equation, and yes or no",
    );
  }
  return [...factors, ...ranges];
}
