/**
 * Sorts a sheet's rows into headers, rows of data, labels such as `Unit`, and titles. What a label or title says holds
 * for the rows after it, and one that stands alone at the foot holds for all.
 */
import { labelOf, numberIn, readNumber } from "../cells.ts";
import type { Ledger } from "../ledger.ts";
import { requireUnit, typeNamed } from "../dialects/dialect.ts";
import { NAME } from "../formula.ts";
import type { ValueType } from "../mathematics.ts";
import { broken } from "../table.ts";
import { type Unit, unitNamed } from "../units.ts";
import { type Cells, type Column, type Header, headerAt, isValue, type Written } from "./header.ts";
import { AXES, type Axis, type Qualifier, readStock, readTitle } from "./heading.ts";
import { ALLOY_NUMBER, folded, MATERIALS, pattern, TOTAL } from "./vocabulary.ts";

/** Something that the file says, and where. A `label` says it outright, and a title in passing. */
export interface Said<T> {
  readonly value: T;
  readonly at: string;
  readonly label: boolean;
}

/** What holds for a row of data, beside its own cells. */
export interface ChartContext extends Partial<Record<Axis | "material", Written>> {
  readonly type?: Said<{ readonly type: ValueType; readonly qualifiers: ReadonlySet<Qualifier> }>;
  readonly unit?: Said<Unit>;
  /** The nearest title's own words. */
  readonly title?: Written;
}

export interface ChartSection {
  readonly header: Header;
  readonly rows: { readonly row: number; context: ChartContext }[];
}

interface ConstantCells {
  readonly label: string;
  readonly value: string;
}

/** The cell of a constant's value, if there is one of this name. Both its cells then count as used. */
export function useConstant({ constants }: Layout, ledger: Ledger, name: string): string | undefined {
  const cells = constants.get(name);
  for (const cell of cells ? [cells.label, cells.value] : []) ledger.use(cell);
  return cells?.value;
}

export interface Layout {
  readonly sections: readonly ChartSection[];
  /** The cells of each constant that formulas may name. */
  readonly constants: ReadonlyMap<string, ConstantCells>;
  readonly outside?: Written;
  /** The cells of the labels. */
  readonly labels: readonly string[];
}

type Label = Axis | "material" | "type" | "unit" | "outside";

const LABELS: readonly (readonly [Label, RegExp])[] = [
  ["type", /^((bend|value)?type|tipo|тип|类型|種類)$/],
  ["unit", /^(units?|einheit(en)?|unit[ée]s?|unidad(es)?|unit[àa]|единиц[аы]|单位|単位)$/],
  ["outside", /^outside$/],
];
/** A title with more words than this is a note, and names no material. */
const MOST_WORDS = 5;
/** Only so many titles above a chart are read. */
const MOST_TITLES = 20;
const NOTE = pattern("^(notes?|rev|nb|hinweis|примеч)");

export function layOut(cells: Cells, start: ChartContext): Layout {
  const { rows, at } = cells;
  const sections: ChartSection[] = [];
  const constants = new Map<string, ConstantCells>();
  const labels: string[] = [];
  const claimed = new Set<number>();
  let outside: Written | undefined;
  let context = start;
  /** What has been said since the last row of data, by labels and by the titles in these rows. */
  let stated: ChartContext = {};
  let titles: number[] = [];

  const filledIn = (row: number): Written[] => rows[row].flatMap((text, j) => text ? [{ text, at: at(row, j) }] : []);
  const said = (): ChartContext => ({
    ...fromTitles(titles.filter((row) => !claimed.has(row)).map(filledIn)),
    ...stated,
  });
  for (let row = 0; row < rows.length; row++) {
    const filled = filledIn(row);
    const section = sections.at(-1);
    if (!filled.length) continue;
    if (section && !namesAlloys(filled) && isData(cells, section.header, row)) {
      // An angle heads one grid only.
      if (!section.rows.length && sections.length > 1) context = { ...context, angle: start.angle };
      if (titles.length || Object.keys(stated).length) context = { ...context, ...said() };
      [stated, titles] = [{}, []];
      section.rows.push({ row, context });
      continue;
    }
    const label = labelIn(cells, filled);
    if (label) {
      labels.push(filled[0].at, label.value.at);
      if (label.name === "outside") outside = label.value;
      else stated = { ...stated, ...statementOf(cells, label.name, label.value) };
      continue;
    }
    const isFree = (above: number): boolean => titles.includes(above) && !claimed.has(above);
    const header = headerAt(
      cells,
      row,
      isFree,
      AXES.filter((axis) => context[axis] || axis === "thickness" && said()[axis]),
    );
    if (header) {
      for (let each = header.top; each <= header.bottom; each++) claimed.add(each);
      sections.push({ header, rows: [] });
      row = header.bottom;
    } else if (isConstant(filled)) {
      noteConstant(cells, constants, filled);
    } else {
      if (!namesAlloys(filled)) requireNoData(section?.header, rows[row], filled, (column) => at(row, column));
      titles = [...titles.slice(-MOST_TITLES), row];
    }
  }

  if (stated.angle && sections.length) {
    throw broken(stated.angle.at, "no grid follows this angle; it must stand above its grid");
  }
  const foot = { ...said().unit && { unit: said().unit }, ...stated };
  for (const each of sections.flatMap((section) => section.rows)) each.context = { ...foot, ...each.context };
  return { sections: sections.filter((section) => section.rows.length), constants, outside, labels };
}

/** Whether a row's only numbers are the names of alloys, as in "Steel, 5052". */
function namesAlloys(filled: readonly Written[]): boolean {
  const isMaterial = ({ text }: Written): boolean => MATERIALS.test(folded(text.slice(0, 60)));
  return filled.length === 1 ? ALLOY_NUMBER.test(filled[0].text) : filled.every(isMaterial);
}

/** A name and its value, for formulas to use. */
function isConstant(filled: readonly Written[]): boolean {
  const [name, value, next] = filled;
  return NAME.test(name.text) && isValue(value?.text) && !isValue(next?.text) && !namesAlloys(filled);
}

function isData({ rows }: Cells, { lead, keys, values }: Header, row: number): boolean {
  const textIn = ({ index }: Column): string => rows[row][index] ?? "";
  const isStock = (column: Column): boolean => {
    const { thickness, gauge } = readStock(textIn(column));
    return textIn(column) !== "" && (textIn(column)[0] === "=" || thickness !== undefined || gauge !== undefined);
  };
  if (TOTAL.test(folded(rows[row].find(Boolean)!.slice(0, 40)))) return false;
  if (keys.some((key) => key.heading.role === lead.heading.role && isStock(key))) return true;
  return !textIn(lead) && keys.some((key) => isValue(textIn(key))) && values.some((value) => isValue(textIn(value)));
}

/** A row of a label and its value, in two cells or in one with a colon. */
function labelIn(
  { headingOf }: Cells,
  [first, second, third]: readonly Written[],
): { name: Label; value: Written } | undefined {
  const [, before, after] = /^([^:：=]{1,40})[:：=]\s*(\S.*)$/s.exec(first.text) ?? [];
  const words = before ?? first.text;
  const { role, name: rest, fixed, unit } = headingOf(words.replace(/[:：]$/, ""));
  const isBare = !rest && !Object.keys(fixed).length;
  const name = LABELS.find(([, spelling]) => spelling.test(labelOf(words)))?.[0] ??
    [...AXES, "material" as const].find((key) => isBare && key === role);
  const value = before ? { text: after, at: first.at } : second;
  if (name === "angle" && !value) throw broken(first.at, "no angle follows");
  if (!name || !value || /[\\/]/.test(words)) return undefined;
  const isHeader = headingOf(value.text).role !== undefined && !before && (third !== undefined || name === "material");
  if (name === "material") return isHeader || third && headingOf(third.text).role ? undefined : { name, value };
  if (name === "type" || name === "unit" || name === "outside") {
    return third && isHeader && name !== "outside" && headingOf(third.text).role ? undefined : { name, value };
  }
  return isValue(value.text) && !isValue(third?.text) ? { name, value: { ...value, unit } } : undefined;
}

function statementOf({ headingOf }: Cells, name: Exclude<Label, "outside">, value: Written): ChartContext {
  const { text, at } = value;
  if (name === "unit") return { unit: { value: readTitle(text).unit ?? requireUnit(text, at), at, label: true } };
  if (name !== "type") return { [name]: value };
  const { type, qualifiers } = headingOf(text);
  if (type) return { type: { value: { type, qualifiers }, at, label: true } };
  // "Type: Steel gauge table" names the chart, but one word is a kind of value that is misspelt.
  if (/\s/.test(text)) return {};
  throw broken(at, `expected allowance, deduction, k-factor or y-factor, found ${JSON.stringify(text.slice(0, 40))}`);
}

/** What the titles above a row say. The nearer one wins, but one that names a known material beats any other name. */
export function fromTitles(titles: readonly (readonly Written[])[]): ChartContext {
  let context: ChartContext = {};
  for (const { text, at } of titles.filter(({ length }) => length <= 2).flat()) {
    const { type, unit, fixed, qualifiers, name } = readTitle(text);
    const isMaterial = (words = ""): boolean => MATERIALS.test(folded(words));
    const isName = name && name.split(" ").length <= MOST_WORDS && !NOTE.test(folded(text)) &&
      !readNumber(text)?.unit &&
      (isMaterial(name) || !isMaterial(context.title?.text));
    context = {
      ...context,
      ...type && { type: { value: { type, qualifiers }, at, label: false } },
      ...unit && { unit: { value: unit, at, label: false } },
      ...Object.fromEntries(Object.entries(fixed).map(([axis, figure]) => [axis, { text: figure, at }])),
      ...isName && { title: { text: name, at } },
    };
  }
  return context;
}

function noteConstant(
  { rows }: Cells,
  constants: Map<string, ConstantCells>,
  [first, value]: readonly Written[],
): void {
  const name = first.text.toUpperCase();
  const isTaken = constants.has(name) || ["T", "R", "PI", "L"].includes(name);
  if (isTaken && rows.some((row) => row.some((text) => text[0] === "="))) {
    throw broken(first.at, `the name ${first.text} is taken`);
  }
  constants.set(name, { label: first.at, value: value.at });
}

/** Refuses a row that is no title or note: one of values whose thickness is no number, or a misspelt label. */
function requireNoData(
  header: Header | undefined,
  row: readonly string[],
  filled: readonly Written[],
  at: (column: number) => string,
): void {
  const [first, second] = filled;
  if (
    filled.length === 2 && NAME.test(first.text) && first.text.length > 2 && /^(ty|un)/i.test(first.text) &&
    (typeNamed(second.text) || unitNamed(second.text))
  ) {
    const cause = "is no label; the labels are Type, Unit, Material, Die width, Outside and Angle";
    throw broken(first.at, `${JSON.stringify(first.text.slice(0, 40))} ${cause}`);
  }
  const values = header?.values.filter(({ index }) => isValue(row[index])) ?? [];
  const isAside = TOTAL.test(folded(first.text.slice(0, 40))) || first.text.endsWith(":") ||
    NOTE.test(folded(first.text.slice(0, 40)));
  if (header && values.length && !isAside) numberIn(row[header.lead.index], at(header.lead.index));
}
