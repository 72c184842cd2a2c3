/**
 * A chart's header, of one to four rows. Lists and grids are the same thing here: some columns are keys, which say what
 * bend a row is for, and each of the others holds values and may fix more of the bend in its heading, as the radii across
 * a grid do.
 */
import { range, span } from "../../collections.ts";
import { isNumber, labelOf, numberIn, requireKnownUnit } from "../cells.ts";
import type { Merge } from "../saved_file.ts";
import { broken } from "../table.ts";
import type { Unit } from "../units.ts";
import { AXES, type Axis, cornerAxes, type Heading, type Key, readStock } from "./heading.ts";
import { folded, MATERIALS, NO_BEND } from "./vocabulary.ts";

/** A sheet's cells, as they are or turned on their side. */
export interface Cells {
  readonly rows: readonly (readonly string[])[];
  readonly merges: readonly Merge[];
  at(row: number, column: number): string;
  headingOf(text: string): Heading;
}

/** A piece of text, with its place in the file. */
export interface Written {
  readonly text: string;
  readonly at: string;
  /** For a length that names none. */
  readonly unit?: Unit;
}

export interface Column {
  readonly index: number;
  readonly heading: Heading;
  /** The header's cells that describe it, the lowest first. */
  readonly cells: readonly string[];
}

export interface ValueColumn extends Column {
  /** The columns that say which bend its values are for. */
  readonly keys: Partial<Record<Key, Column>>;
  readonly fixed: Partial<Record<Axis, Written>>;
  /** What is said of the axis that runs across. */
  readonly across?: Heading;
}

export interface Header {
  readonly top: number;
  readonly bottom: number;
  readonly width: number;
  /** The key that no row of data is without, unless it repeats the one above. */
  readonly lead: Column;
  readonly keys: readonly Column[];
  readonly values: readonly ValueColumn[];
  readonly isGrid: boolean;
  /** It is Midfold's own grid, whose values are allowances unless it says otherwise. */
  readonly hasCorner: boolean;
}

export const isValue = (text = ""): boolean => text[0] === "=" || isNumber(text);

/** The corner of Midfold's own grid. */
export const isOwnCorner = (text: string): boolean => /^thickness\w{0,6}[\\/]+\w*radius/.test(labelOf(text));

/** How many rows a header may have above and below the one that names the thickness. */
const REACH = { above: 2, below: 2 };
/** How many rows are looked at to tell a column of numbers from one of notes. */
const LOOKAHEAD = 50;
/** Longer text is a note, though it may mention a material. */
const LONGEST_NAME = 24;

/**
 * The header whose row `anchor` names the thickness, if there is one. `isFree` says whether a row above it is still
 * unclaimed. `known` are the axes that a label above has fixed.
 */
export function headerAt(
  cells: Cells,
  anchor: number,
  isFree: (row: number) => boolean,
  known: readonly Axis[],
): Header | undefined {
  const { rows, headingOf } = cells;
  const isLead = (text: string): boolean => {
    const { role, fixed } = headingOf(text);
    return cornerAxes(text, headingOf) !== undefined || !Object.keys(fixed).length &&
        (role === "thickness" || role === "gauge" || role === "radius" ||
          role === "angle" && known.includes("thickness"));
  };
  const first = rows[anchor].findIndex((text) => text && !isValue(text) && !text.endsWith(":") && isLead(text));
  if (first < 0) return undefined;

  let top = anchor;
  let bottom = anchor;
  const margin = rows[anchor].findIndex(Boolean);
  while (top > anchor - REACH.above && isFree(top - 1) && headsColumns(cells, top - 1, margin)) top--;
  const hasFigures = (): boolean => rows[bottom].some(isValue);
  while (bottom < anchor + REACH.below && !hasFigures() && continuesHeader(cells, bottom + 1, first)) {
    bottom++;
  }
  const width = span(range(bottom - top + 1), (i) => rows[top + i].findLastIndex(Boolean) + 1)[1];
  const stacks = range(width).map((column) => stackOf(cells, top, bottom, column));
  const corner = stacks.flat().map(({ text }) => cornerAxes(text, headingOf)).find(Boolean);

  const { keys, candidates } = sortColumns(cells, stacks, corner, bottom);
  if (!keys.some(({ heading }) => heading.role === "material")) keys.push(...materialsIn(cells, stacks, bottom));
  const typed = candidates.filter(({ heading, fixed }) => heading.type || Object.keys(fixed).length);
  const chosen = typed.length ? typed : candidates;
  const values = chosen.map((column, i) => ({ ...column, keys: keysFor(keys, chosen, i) }));
  const hasRole = (wanted: Key) => ({ heading }: Column): boolean => heading.role === wanted;
  const isFixed = known.includes("thickness") || values.every(({ fixed }) => fixed.thickness);
  const lead = keys.find(hasRole("thickness")) ??
    (isFixed ? keys.find(hasRole("radius")) ?? keys.find(hasRole("angle")) : keys.find(hasRole("gauge")));
  if (!lead || !values.length) return undefined;
  for (const { cells: [at], index } of [...keys, ...typed]) {
    const isLength = !["material", "gauge", "angle"].includes(
      keys.find((key) => key.index === index)?.heading.role ?? "",
    );
    if (isLength && !values.some((value) => value.index === index && value.heading.type?.endsWith("factor"))) {
      requireKnownUnit(stacks[index][0].text, at);
    }
  }
  const isGrid = values.some(({ fixed }) => fixed.radius || fixed.thickness);
  if (isGrid) requireFiguresAcross(cells, bottom, lead, keys, values);
  return { top, bottom, width, lead, keys, values, isGrid, hasCorner: rows[anchor].some(isOwnCorner) };
}

/** Whether a row above the headings is part of them. A title starts at the chart's margin, or is one name alone. */
function headsColumns({ rows, headingOf }: Cells, row: number, margin: number): boolean {
  const [first, second] = rows[row].filter(Boolean);
  return rows[row].findLastIndex(Boolean) > margin && (second !== undefined || headingOf(first).role !== undefined);
}

/** Refuses a grid's column of values whose figure is missing or mistyped, which would otherwise pass for a note. */
function requireFiguresAcross(
  { rows, at, headingOf }: Cells,
  bottom: number,
  lead: Column,
  keys: readonly Column[],
  values: readonly Column[],
): void {
  const taken = new Set([...keys, ...values].map(({ index }) => index));
  const last = values[values.length - 1].index;
  for (let column = lead.index + 1; column < rows[bottom].length; column++) {
    const text = rows[bottom][column];
    const isAmongValues = column < last || /^#|\d/.test(text);
    if (!taken.has(column) && isAmongValues && !headingOf(text).role && isValue(rows[bottom + 1]?.[column])) {
      numberIn(text, at(bottom, column));
    }
  }
}

/** Whether a row under the headings holds their units, their second lines, or the figures across a grid. */
function continuesHeader({ rows, headingOf }: Cells, index: number, lead: number): boolean {
  const row = rows[index] ?? [];
  const filled = row.filter(Boolean);
  if (!row[lead]) {
    // Figures under headings of different things are a list's first row, whose thickness is missing.
    const roles = row.flatMap((text, j) => isValue(text) && headingOf(rows[index - 1][j] ?? "").role || []);
    return row.findIndex(Boolean) > lead && new Set(roles).size < 2;
  }
  const { thickness, gauge } = readStock(row[lead]);
  return filled.length > 1 && !isValue(row[lead]) && !thickness && !gauge && !filled.some(isValue) &&
    filled.some((text) => headingOf(text).unit || headingOf(text).role);
}

/** A column's header cells from the lowest up. `own` is false for one that is further left, and spans this column too. */
function stackOf(
  { rows, merges, at }: Cells,
  top: number,
  bottom: number,
  column: number,
): (Written & { own: boolean })[] {
  const stack: (Written & { own: boolean })[] = [];
  for (let row = bottom; row >= top; row--) {
    const inRow = merges.filter(([first, left, last, right]) => first <= row && row <= last && right > left);
    // A CSV file has lost its merges, so there a heading spans the blanks after it.
    const from = rows[row][column] || !stack.length
      ? column
      : inRow.length
      ? inRow.find(([, left, , right]) => left <= column && column <= right)?.[1] ?? column
      : rows[row].findLastIndex((text, j) => j < column && text !== "");
    if (rows[row][from]) stack.push({ text: rows[row][from], at: at(row, from), own: from === column });
  }
  return stack;
}

type Candidate = Omit<ValueColumn, "keys">;

function sortColumns(
  { rows, headingOf }: Cells,
  stacks: readonly (readonly (Written & { own: boolean })[])[],
  corner: readonly [Axis, Axis] | undefined,
  bottom: number,
): { keys: Column[]; candidates: Candidate[] } {
  const keys: Column[] = [];
  const candidates: Candidate[] = [];
  const joined = (stack: readonly Written[]): Heading => headingOf(stack.map(({ text }) => text).reverse().join(" "));
  const isKey = ({ role }: Heading): boolean => role !== undefined && role !== "value" && role !== "extra";
  const body = rows.slice(bottom + 1, bottom + 1 + LOOKAHEAD);
  for (const [index, stack] of stacks.entries()) {
    if (!stack.length) continue;
    const [lowest, ...above] = stack;
    const cells = stack.map(({ at }) => at);
    const alone = headingOf(lowest.text);
    const own = joined(stack.filter((cell) => cell.own));
    if (stack.some((cell) => cell.own && cornerAxes(cell.text, headingOf)) && !isValue(lowest.text)) {
      keys.push({ index, cells, heading: { ...own, role: corner![0] } });
    } else if (isValue(lowest.text)) {
      const across = joined(above);
      const axis = corner?.[1] ?? AXES.find((each) => above.some(({ text }) => headingOf(text).role === each)) ??
        AXES.find((each) => each === "angle" && alone.fixed.angle);
      if (!axis) {
        if (
          candidates.length || !keys.length || !isValue(rows[bottom][index + 1]) ||
          !body.some((row) => isValue(row[index]))
        ) continue;
        throw broken(lowest.at, 'say what the figures across are, as in "Thickness \\ Radius"');
      }
      const cornerCell = stacks.flat().find(({ text }) => cornerAxes(text, headingOf));
      const said = cornerCell && !above.length ? headingOf(cornerCell.text) : across;
      const heading = {
        ...said,
        role: "value" as const,
        unit: across.type && across.unit,
        name: cornerCell ? "" : across.name,
      };
      const fixed = { ...fixedBy(across, cells.at(-1)!), [axis]: { ...lowest, unit: said.unit } };
      candidates.push({ index, cells, heading, fixed, across: said });
    } else if (isKey(alone) || !alone.role && !alone.name && !Object.keys(alone.fixed).length && isKey(own)) {
      const role = isKey(alone) ? alone.role : own.role;
      if (own.role !== "extra") {
        keys.push({ index, cells, heading: { ...own, role, unit: own.unit ?? joined(stack).unit } });
      }
    } else if (alone.role !== "extra" && own.role !== "extra") {
      const heading = joined(
        stack.filter((cell) => cell.own || !isKey(headingOf(cell.text)) || Object.keys(alone.fixed).length),
      );
      const hasNumbers = body.some((row) => isValue(row[index]) || NO_BEND.test(row[index] ?? ""));
      if (hasNumbers || alone.type) {
        candidates.push({
          index,
          cells,
          heading: { ...heading, type: alone.type ?? heading.type },
          fixed: fixedBy(heading, lowest.at),
        });
      }
    }
  }
  // The punch's radius stands for the bend's only if the chart has no other.
  const isPunch = ({ heading }: Column): boolean => heading.role === "radius" && heading.qualifiers.has("punch");
  const hasRadius = keys.some((key) => key.heading.role === "radius" && !isPunch(key));
  return { keys: keys.filter((key) => !hasRadius || !isPunch(key)), candidates };
}

/** The columns that hold nothing but the names of materials, whatever their headings say. */
function materialsIn({ rows, headingOf }: Cells, stacks: readonly (readonly Written[])[], bottom: number): Column[] {
  const body = rows.slice(bottom + 1, bottom + 1 + LOOKAHEAD).filter((row) => row.filter(isValue).length > 1);
  const isMaterial = (text: string): boolean => text.length <= LONGEST_NAME && MATERIALS.test(folded(text));
  return stacks.flatMap((stack, index) => {
    const texts = body.flatMap((row) => row[index] || []);
    return texts.every(isMaterial) && !texts.every(isValue)
      ? [{ index, cells: stack.map(({ at }) => at), heading: headingOf("material") }]
      : [];
  });
}

function fixedBy({ fixed, unit }: Heading, at: string): ValueColumn["fixed"] {
  return Object.fromEntries(Object.entries(fixed).map(([axis, text]) => [axis, { text, at, unit }]));
}

/** Of several key columns of one kind, each serves the value columns of its name, or else its share of them, or those in its unit. */
function keysFor(keys: readonly Column[], values: readonly Candidate[], place: number): ValueColumn["keys"] {
  const { index, heading } = values[place];
  return Object.fromEntries([...Map.groupBy(keys, (key) => key.heading.role)].map(([role, own]) => {
    const areApart = values.some((value) => value.index > own[0].index && value.index < own.at(-1)!.index);
    const byPlace = values.length % own.length === 0
      ? own[Math.floor(place * own.length / values.length)]
      : own.findLast((each) => each.index < index);
    const byUnit = own.find((each) => each.heading.unit === heading.unit);
    const namesakes = own.filter((each) => heading.name && each.heading.name === heading.name);
    const key = namesakes.length === 1 ? namesakes[0] : (areApart ? byPlace : byUnit) ?? own[0];
    return [role, key];
  }));
}
