import { type Entry, fillBlanks, makeBlock, sortBlocks } from "../block.ts";
import { addressOf, filledCells, isNumber, labelOf, numberIn, readNumber, requireKnownUnit } from "../cells.ts";
import { NAME } from "../formula.ts";
import type { Sheet } from "../saved_file.ts";
import { broken, type Statement, type Table } from "../table.ts";
import { type Unit, unitNamed } from "../units.ts";
import { type DialectReader, plainFormula, requireType, requireUnit, typeNamed } from "./dialect.ts";
import { openSpreadsheet } from "./spreadsheet.ts";

type Filled = ReturnType<typeof filledCells>[number];

interface Grid {
  readonly corner: Filled;
  readonly angle?: string;
  readonly radii: readonly Filled[];
  readonly rows: { readonly head: string; readonly row: number }[];
}

const isCorner = (text: string): boolean => /^thickness\w{0,6}[\\/]+(inside|inner|bend)?radius/.test(labelOf(text));
const isValue = (text = ""): boolean => text[0] === "=" || isNumber(text);
const LABELS = new Map([["type", "type"], ["unit", "unit"], ["units", "unit"], ["material", "material"], [
  "diewidth",
  "die",
], ["outside", "outside"]]);

/** Sorts the rows into labels, constants and grids. */
function layOut({ rows }: Sheet): { labels: Map<string, Filled>; constants: Map<string, string>; grids: Grid[] } {
  const labels = new Map<string, Filled>(), constants = new Map<string, string>(), grids: Grid[] = [];
  let grid: Grid | undefined, angle: string | undefined;
  for (const row of rows.keys()) {
    const [first, ...rest] = filledCells(rows, row), label = labelOf(first?.text), known = LABELS.get(label);
    if (!first) continue;
    if (isCorner(first.text)) {
      grids.push(grid = { corner: first, angle, radii: rest, rows: [] });
      angle = undefined;
    } else if (/^(bend)?angle$/.test(label)) {
      if (!rest.length) throw broken(first.at, "no angle follows");
      [angle, grid] = [rest[0].at, undefined];
    } else if (known) {
      if (rest.length && labels.has(known) && labels.get(known)!.text !== rest[0].text) {
        throw broken(rest[0].at, `a table has one ${first.text}, and ${labels.get(known)!.at} gives another`);
      }
      if (rest.length) labels.set(known, rest[0]);
    } else if (NAME.test(first.text) && isValue(rest[0]?.text) && !isValue(rest[1]?.text)) {
      const name = first.text.toUpperCase();
      if (constants.has(name) || ["T", "R", "PI", "L"].includes(name)) {
        throw broken(first.at, `the name ${first.text} is taken`);
      }
      constants.set(name, rest[0].at);
    } else if (grid && (isValue(first.text) || rest.some(({ text }) => isValue(text)))) {
      const { radii, corner } = grid,
        stray = [first, ...rest].find(({ column }) =>
          column !== corner.column && !radii.some((radius) => radius.column === column)
        );
      if (stray && isValue(stray.text)) {
        throw broken(
          stray.at,
          "this value has no radius above it; with decimal commas, separate the cells by semicolons",
        );
      }
      grid.rows.push({ head: addressOf(row, corner.column), row });
    } else if (rest.length === 1 && (typeNamed(rest[0].text) || unitNamed(rest[0].text))) {
      throw broken(
        first.at,
        `${
          JSON.stringify(first.text.slice(0, 40))
        } is no label; the labels are Type, Unit, Material, Die width, Outside and Angle`,
      );
    }
  }
  if (angle) throw broken(angle, "no grid follows this angle; it must stand above its grid");
  return { labels, constants, grids };
}

/** Midfold's own dialect: grids of thickness against radius, whose cells may be formulas. */
export const readGrid: DialectReader = async (sheet, reading) => {
  if (!sheet.rows.some((row) => row.some(isCorner))) return undefined;
  const { labels, constants, grids } = layOut(sheet),
    [type, unitCell, material, die, outside] = ["type", "unit", "material", "die", "outside"].map((name) =>
      labels.get(name)
    );
  if (!grids.length) throw broken("Thickness \\ Radius", "this cell must be the first of its row");
  const named = [
    unitCell && requireUnit(unitCell.text, unitCell.at),
    ...grids.map(({ corner }) => requireKnownUnit(corner.text, corner.at)),
  ].filter(Boolean);
  if (new Set(named).size > 1) {
    throw broken(grids[0].corner.at, `the table names more than one unit: ${[...new Set(named)].join(" and ")}`);
  }
  const unit: Unit = named[0] ?? readNumber(grids[0].radii[0]?.text)?.unit ?? reading.unit;

  const headers = new Map<string, Record<string, string | number>>();
  for (const { angle = 90, radii, rows } of grids) {
    for (const { head, row } of rows) {
      for (const radius of radii) headers.set(addressOf(row, radius.column), { T: head, R: radius.at, ANGLE: angle });
    }
  }
  const valueOf = await openSpreadsheet(
    sheet,
    unit,
    reading.limits,
    (cell, name) => constants.get(name) ?? headers.get(cell)?.[name],
  );
  const entry = (at: string): Entry => ({ value: valueOf(at), at });
  const blocks = grids.map(({ corner, angle, radii, rows }) => {
    const across = radii.map(({ at }) => entry(at));
    const cells = rows.map(({ row }) =>
      radii.map(({ column }) => sheet.rows[row][column] ? entry(addressOf(row, column)) : null)
    );
    return fillBlanks(
      makeBlock(
        angle ? entry(angle) : { value: 90, at: corner.at },
        "thickness",
        rows.map(({ head }) => entry(head)),
        across,
        cells,
      ),
    );
  });
  for (const at of constants.values()) valueOf(at);

  const policy = outside?.text[0] === "=" ? "refuse" : labelOf(outside?.text) || "default";
  if (policy !== "refuse" && policy !== "hold" && policy !== "default") {
    throw broken(outside!.at, "expected hold, refuse or a formula that starts with =");
  }
  return {
    dialect: "grid",
    unit,
    type: type ? requireType(type.text, type.at) : "allowance",
    by: "angle",
    blocks: sortBlocks(blocks, "angle"),
    outside: policy,
    ...outside?.text[0] === "=" &&
      { program: outsideProgram(plainFormula(outside.text, sheet), outside.at, constants, valueOf) },
    materials: material ? [material.text] : [],
    ...die && { dieWidth: numberIn(die.text, die.at, unit) },
  } satisfies Table;
};

/** The formula for queries outside the grids, with the constants and cells that it names written into it. */
function outsideProgram(
  source: string,
  at: string,
  constants: ReadonlyMap<string, string>,
  valueOf: (cell: string) => number,
): Statement[] {
  const formula = source.replace(/(?<![\d.])\$?[\p{L}_][\p{L}\d_$]*(?![\p{L}\d_$]|\s*\()/gu, (word) => {
    const name = word.replaceAll("$", "").toUpperCase(),
      cell = constants.get(name) ?? (/^[A-Z]{1,3}\d+$/.test(name) ? name : undefined);
    return cell ? `(${valueOf(cell)})` : word;
  });
  return [{ at, name: "L", formula }];
}
