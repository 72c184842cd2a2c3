import { type Entry, makeBlock, sortBlocks } from "../block.ts";
import { addressOf, filledCells, isNumber, labelOf, numberIn, type Rows } from "../cells.ts";
import type { Ledger } from "../ledger.ts";
import type { ValueType } from "../mathematics.ts";
import type { Worksheet } from "../saved_file.ts";
import { type Block, broken, type Table } from "../table.ts";
import { requireLikelyUnit } from "../unit_evidence.ts";
import type { Unit } from "../units.ts";
import { type DialectReader, requireType, requireUnit, typeNamed } from "./dialect.ts";
import { readCalculation } from "./solidworks_calculation.ts";

/** A `Label: value` row. */
export interface Labelled {
  readonly label: string;
  readonly text: string;
  readonly at: string;
  readonly row: number;
}

/** The rows of a text file whose fields are separated by spaces are split too. */
function fieldsOf({ rows, lines }: Worksheet): Rows {
  const spaced = !lines.some((line) => line.includes("\t")) &&
    !rows.some((row) => row.length > 1 && row[0].endsWith(":"));
  const split = (line: string): string[] => /^[^:]*:/.test(line) ? [line.trim()] : line.trim().split(/\s+/);
  return (spaced ? lines.map(split) : rows).map((row) => row[0]?.startsWith("#") ? [] : row);
}

function labelsOf(rows: Rows): Labelled[] {
  return [...rows.keys()].flatMap((row) => {
    const [first, second, third] = filledCells(rows, row);
    // The simple gauge table's K is the one label with no colon.
    const isFactor = labelOf(first?.text) === "kfactor" && isNumber(second?.text) && !third;
    const [, label, rest] = /^([^:]{1,40}):(.*)$/s.exec(isFactor ? "kfactor:" : first?.text ?? "") ?? [];
    return label
      ? [{ label: labelOf(label), row, ...rest.trim() || !second ? { text: rest.trim(), at: first.at } : second }]
      : [];
  });
}

/** Whether a sheet has blocks that are headed as SolidWorks heads them. */
export function hasThicknessLabels(sheet: Worksheet): boolean {
  return labelsOf(fieldsOf(sheet)).some(({ label }) => label === "thickness" || label === "materialthickness");
}

const KNOWN_LABELS = /^(type|bendtype|units?|material|thickness|kfactor|process)$/;

/** SolidWorks's bend tables, gauge tables and bend calculation tables. */
export const readSolidworks: DialectReader = (sheet, reading) => {
  const rows = fieldsOf(sheet);
  const labels = labelsOf(rows);
  const find = (...names: string[]): Labelled | undefined => labels.find(({ label }) => names.includes(label));
  if (!find("type", "bendtype", "unit", "units")) return undefined;
  const unitLabel = find("unit", "units");
  const unit = unitLabel ? requireUnit(unitLabel.text, unitLabel.at) : reading.unit;
  for (const { label, row } of labels) if (KNOWN_LABELS.test(label)) reading.ledger.useRow(row);
  const common = {
    unit,
    by: "thickness",
    outside: "refuse",
    materials: [find("material")?.text ?? ""].filter(Boolean),
    blocks: [],
  } as const;
  if (find("materialthickness")) {
    for (const i of rows.keys()) {
      if (filledCells(rows, i).length > 1 || rows[i][0]?.includes(":")) reading.ledger.useRow(i);
    }
    reading.note("deduction", "opening");
    return {
      ...common,
      dialect: "solidworks-calculation",
      type: "allowance",
      program: readCalculation({ ...sheet, rows }),
    };
  }

  const heads = labels.filter(({ label }) => label === "thickness");
  const factor = find("kfactor");
  if (!heads.length && factor) {
    const program = [{
      at: factor.at,
      name: "L",
      formula: `ANGLE*PI/180 * (R + ${numberIn(factor.text, factor.at)}*T)`,
    }];
    reading.note("k-factor");
    return {
      ...common,
      dialect: "solidworks-gauge",
      type: "k-factor",
      program,
      gauges: readGauges(rows, unit, reading.ledger),
    };
  }
  const typeLabel = labels.find(({ label, text }) => label.endsWith("type") && typeNamed(text)) ??
    find("bendtype", "type");
  if (!typeLabel || !heads.length) {
    throw broken(`Missing ${typeLabel ? "Thickness:" : "Type:"}`, "a SolidWorks table needs it");
  }
  const type = requireType(typeLabel.text, typeLabel.at);
  const labelled = new Set(labels.map(({ row }) => row));
  const blocks = heads.map((head, k) => {
    const lines = Array.from({ length: (heads[k + 1]?.row ?? rows.length) - head.row }, (_, i) => head.row + i)
      .filter((i) => !labelled.has(i) && rows[i].some(isNumber) && !/^gauge/.test(labelOf(rows[i].find(Boolean))));
    for (const i of lines) reading.ledger.useRow(i);
    return readBlock(rows, lines, { value: numberIn(head.text, head.at, unit), at: head.at }, unit);
  });
  const saysOpening = sheet.lines.some((line) => /opening\s+angle/i.test(line));
  const { angles } = reading.options;
  const opening = angles ? angles === "opening" : saysOpening && !allowancesGrow(type, blocks);
  reading.note(type, opening ? "opening" : "turned");
  const stocks = heads.map((head) => {
    const above = filledCells(rows, Math.max(0, head.row - 1));
    const gauge = /^gauge/.test(labelOf(above[0]?.text)) ? above[1]?.text : undefined;
    if (gauge) reading.ledger.useRow(head.row - 1);
    return { thickness: numberIn(head.text, head.at, unit), ...gauge && { gauge } };
  });
  if (!unitLabel) {
    requireLikelyUnit(
      {},
      stocks.map(({ thickness }, k) => ({ thickness: { value: thickness, at: heads[k].at } })),
      reading,
    );
  }
  if (saysOpening && !opening && !angles) {
    reading.warn(
      "The angles are headed as opening angles, but the allowances grow with them, so they are read as turned from flat.",
    );
  }
  const turned = (block: Block): Block =>
    opening
      ? { ...block, rows: block.rows.map((angle) => 180 - angle).reverse(), cells: block.cells.toReversed() }
      : block;
  return {
    ...common,
    dialect: find("process") ? "solidworks-gauge" : "solidworks",
    type,
    blocks: sortBlocks(blocks.map(turned), "thickness"),
    ...stocks.some(({ gauge }) => gauge) && { stocks },
  } satisfies Table;
};

function allowancesGrow(type: ValueType, blocks: readonly Block[]): boolean {
  const column = blocks.map(({ cells }) => cells.flatMap((row) => row[0] ?? [])).find((each) => each.length > 1);
  return type === "allowance" && column !== undefined && column[column.length - 1].value > column[0].value;
}

/** The first of `lines` holds the radii, and each of the others an angle and its values. */
function readBlock(rows: Rows, lines: readonly number[], head: Entry, unit: Unit): Block {
  const entry = ({ text, at }: { text: string; at: string }): Entry => ({ value: numberIn(text, at, unit), at });
  const header = lines.length ? filledCells(rows, lines[0]) : [];
  const radii = header.slice(header.findIndex(({ text }) => isNumber(text)));
  // A row with only its angle has not been measured.
  const body = lines.slice(1).map((i) => filledCells(rows, i)).filter((cells) => cells.length > 1);
  const cells = body.map(([angle, ...values]) => {
    if (values.length === radii.length) return values.map(entry);
    const columns = radii.map(({ column }) => values.find((value) => value.column === column));
    if (
      rows[lines[0]].filter(Boolean).length > radii.length + 1 || columns.filter(Boolean).length < values.length ||
      angle.column !== radii[0].column - 1
    ) {
      throw broken(angle.at, `this row has ${values.length} values for ${radii.length} radii`);
    }
    return columns.map((cell) => cell ? entry(cell) : null);
  });
  return makeBlock(head, "angle", body.map(([angle]) => entry(angle)), radii.map(entry), cells);
}

function readGauges(rows: Rows, unit: Unit, ledger: Ledger): Table["gauges"] {
  const columnOf = (row: readonly string[], word: string): number =>
    row.findIndex((text) => text.toLowerCase().includes(word));
  const top = rows.findIndex((row) =>
    columnOf(row, "thickness") >= 0 && ![-1, columnOf(row, "thickness")].includes(columnOf(row, "radi"))
  );
  if (top < 0) {
    throw broken(
      "Missing header",
      "a gauge table needs a row that heads its gauges, thicknesses and radii, separated by tabs or commas",
    );
  }
  const [thickness, radius] = ["thickness", "radi"].map((word) => columnOf(rows[top], word));
  const name = rows[top].findIndex((text, j) => j !== thickness && /^ga/.test(labelOf(text)));
  const lines = [...rows.keys()].filter((i) => i > top && rows[i][thickness]);
  for (const i of [top, ...lines]) ledger.useRow(i);
  return lines.map((i) => ({
    ...rows[i][name] && { gauge: rows[i][name] },
    thickness: numberIn(rows[i][thickness], addressOf(i, thickness), unit),
    radii: rows[i].filter((_, j) => j === radius || j >= rows[top].findLastIndex(Boolean) + 1).flatMap((text) =>
      text.split(";")
    ).filter((text) => text.trim()).map((text) => numberIn(text.trim(), addressOf(i, radius), unit)),
  }));
}
