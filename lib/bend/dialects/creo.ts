import { type Entry, fillBlanks, makeBlock } from "../block.ts";
import { isNumber, numberIn } from "../cells.ts";
import { NAME } from "../formula.ts";
import { kOfY } from "../mathematics.ts";
import { broken, type Statement } from "../table.ts";
import { requireLikelyUnit } from "../unit_evidence.ts";
import type { DialectReader, DialectReading } from "./dialect.ts";

interface Line {
  readonly text: string;
  /** The text in capitals, with single spaces. */
  readonly words: string;
  readonly at: string;
  readonly row: number;
}

const ENDS = new Map([["FORMULA", "END FORMULA"], ["CONVERSION", "END CONVERSION"], [
  "START MATERIALS",
  "END MATERIALS",
]]);

/** Creo's bend table: values at 90°, with FORMULA, CONVERSION and MATERIALS blocks. */
export const readCreo: DialectReader = (sheet, reading) => {
  const lines = sheet.lines.map((text, i) => ({
    text,
    words: text.trim().replace(/\s+/g, " ").toUpperCase(),
    at: `Line ${i + 1}`,
    row: i,
  })).filter(({ words }) => words && words[0] !== "!");
  if (!lines.some(({ words }) => ["TABLE", "FORMULA", "CONVERSION"].includes(words))) return undefined;
  const blocks = new Map<string, Line[]>();
  let open: Line | undefined;
  for (const line of lines) {
    if (open?.words !== "TABLE" && open || ENDS.has(line.words) || line.words === "TABLE") {
      reading.ledger.useRow(line.row);
    }
    const starts = ENDS.has(line.words) || line.words === "TABLE";
    const end = open && ENDS.get(open.words);
    if (end && line.words.replace(" ", "") === end.replace(" ", "")) open = undefined;
    else if (starts && end) break;
    else if (starts && blocks.has(line.words)) throw broken(line.at, `this is the second ${line.words}`);
    else if (starts) blocks.set((open = line).words, []);
    else if (open) blocks.get(open.words)!.push(line);
  }
  if (open && ENDS.has(open.words)) {
    throw broken(`Missing ${ENDS.get(open.words)}`, `${open.at.toLowerCase()} opens a block that is never closed`);
  }
  const [program, conversion] = ["FORMULA", "CONVERSION"].map((name) =>
    blocks.has(name) ? readStatements(blocks.get(name)!, reading) : undefined
  );
  if (!blocks.has("TABLE")) throw broken("Missing TABLE", "a Creo file needs one, if only with a single cell");
  const materials = blocks.get("START MATERIALS")?.map(({ text }) => text.trim()) ?? [];
  const block = readCells(blocks.get("TABLE")!, reading);
  const stocks = block.rows.map((value) => ({ thickness: { value, at: "TABLE" } }));
  reading.note("allowance");
  return {
    dialect: "creo",
    unit: requireLikelyUnit({}, stocks, reading),
    type: "allowance",
    by: "angle",
    blocks: [block],
    program,
    conversion,
    outside: kOfY(0.5),
    materials,
  };
};

function readStatements(lines: readonly Line[], { limits }: DialectReading): Statement[] {
  const top: Statement[] = [];
  const stack: { at: string; into: Statement[]; otherwise: Statement[] }[] = [];
  for (const { text, words, at } of lines) {
    const current = stack.at(-1);
    const into = current?.into ?? top;
    const source = text.trim().replace(/\s+/g, " ");
    const [, name = "", formula] = /^(\S+?) ?=(?!=) ?(.*)$/.exec(source) ?? [];
    if (/^IF[ (]/.test(words)) {
      const then: Statement[] = [];
      const otherwise: Statement[] = [];
      into.push({ at, condition: source.slice(2).replace(/ THEN$/i, "").trim(), then, otherwise });
      if (stack.push({ at, into: then, otherwise }) > limits.maxFormulaDepth) {
        throw broken(at, `IF is nested more than ${limits.maxFormulaDepth} deep`);
      }
    } else if (words === "ELSE" && current && current.into !== current.otherwise) current.into = current.otherwise;
    else if (/^END ?IF$/.test(words) && current) stack.pop();
    else if (NAME.test(name)) into.push({ at, name, formula });
    else {throw broken(
        at,
        /^(ELSE|END ?IF)$/.test(words)
          ? `this ${words} has no IF`
          : `expected an assignment, IF, ELSE or ENDIF, found ${JSON.stringify(source.slice(0, 40))}`,
      );}
  }
  if (stack.length) {
    throw broken("Missing ENDIF", `the IF on ${stack[stack.length - 1].at.toLowerCase()} is never closed`);
  }
  return top;
}

function readCells(lines: readonly Line[], { unit, ledger }: DialectReading): ReturnType<typeof makeBlock> {
  const rows = lines.map(({ text, at, row }) => ({
    at,
    row,
    tabbed: text.includes("\t"),
    fields: (text.includes("\t") ? text.split("\t") : text.trim().split(/ +/)).map((field) => field.trim()),
  }))
    .filter(({ fields }) => fields.some(isNumber));
  if (!rows.length) throw broken("TABLE", "no values follow");
  const entry = (text: string, at: string, field: number): Entry => ({
    value: numberIn(text, `${at}, field ${field + 1}`, unit),
    at: `${at}, field ${field + 1}`,
  });
  for (const { row } of rows) ledger.useRow(row);
  const [header, ...body] = rows;
  // The thicknesses' caption may stand beside the radii.
  const first = header.fields.findIndex(isNumber);
  const radii = header.fields.flatMap((text, j) => text && j >= first ? [entry(text, header.at, j)] : []);
  const cells = body.map(({ at, fields, tabbed }) => {
    const count = fields.findLastIndex(Boolean);
    // Without tabs, nothing says which value of a short row is the missing one.
    if (count > radii.length || (count < radii.length && !tabbed)) {
      throw broken(at, `it has ${count} values for ${radii.length} radii; to leave one blank, separate them by tabs`);
    }
    return radii.map((_, j) => fields[j + 1] ? entry(fields[j + 1], at, j + 1) : null);
  });
  return fillBlanks(
    makeBlock(
      { value: 90, at: header.at },
      "thickness",
      body.map(({ at, fields }) => entry(fields[0], at, 0)),
      radii,
      cells,
    ),
  );
}
