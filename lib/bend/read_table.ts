/** From a file to a table, with an account of how it was read. */
import { listed, span, unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { labelOf } from "./cells.ts";
import { readChart, sheetWords } from "./chart/chart.ts";
import { isOwnCorner } from "./chart/header.ts";
import type { Names } from "./chart/measure.ts";
import { type Charted, materialOf, nameKey, namingLevels, pivot } from "./chart/pivot.ts";
import { diesOf } from "./choice.ts";
import { readBricscad } from "./dialects/bricscad.ts";
import { readCreo } from "./dialects/creo.ts";
import type { DialectReading } from "./dialects/dialect.ts";
import { readInventor } from "./dialects/inventor.ts";
import { readRatio } from "./dialects/ratio.ts";
import { hasThicknessLabels, readSolidworks } from "./dialects/solidworks.ts";
import { type Ignored, Ledger } from "./ledger.ts";
import { axesOf, compileLookup } from "./lookup.ts";
import { cellWarnings, reviewCells } from "./review.ts";
import { openSheets, requireOneDecimalMark, type Worksheet } from "./saved_file.ts";
import {
  ambiguous,
  figure,
  type Table,
  TABLE_LIMITS,
  type TableLimits,
  type UploadOptions,
  variantsOf,
} from "./table.ts";
import type { Unit } from "./units.ts";

type Range = readonly [least: number, most: number] | null;

/** How a file was read. */
export interface Account {
  readonly unit: Unit;
  /** What the file's values are. There are several where its columns differ. */
  readonly types: readonly NonNullable<UploadOptions["type"]>[];
  /** Null if all its angles are 90°, or it has none. */
  readonly angles: UploadOptions["angles"] | "both" | null;
  /** The sheets of a workbook that were read. */
  readonly sheets: readonly string[];
  readonly materials: readonly string[];
  readonly dieWidths: readonly number[];
  readonly thickness: Range;
  readonly radius: Range;
  /** Turned from flat. */
  readonly angle: Range;
  /** What its cells come to. */
  readonly kFactor: Range;
  /** No source confirms the layout of this vendor's files. */
  readonly unconfirmed: boolean;
  /** The first of the cells that were not used, and how many there are. */
  readonly ignored: readonly Ignored[];
  readonly ignoredCount: number;
}

export interface TableRead {
  readonly table: Table;
  readonly reading: Account;
  readonly warnings: string[];
}

const MOST_IGNORED = 500;
/** The marks of NX, CATIA and Solid Edge, whose tables are lists. */
const VENDOR_LISTS = /^(materialtable|sheetmetalstandard|sheetmetalgage)$/;

export function requireTableSize(bytes: number, { maxTableBytes }: TableLimits): void {
  if (bytes > maxTableBytes) {
    throw new Refusal(
      "tooLarge",
      `The table is over the limit of ${
        maxTableBytes / 1e6
      } MB. Remove what it does not need, or raise MIDFOLD_MAX_TABLE_MB.`,
    );
  }
}

/** Reads a bend table in any dialect, as text, xlsx or xls. */
export async function readTable(
  bytes: Uint8Array,
  options: UploadOptions = {},
  limits: TableLimits = TABLE_LIMITS,
): Promise<TableRead> {
  requireTableSize(bytes.length, limits);
  const all = await openSheets(bytes, limits);
  if (all.every(isEmpty)) throw new Refusal("emptyFile", "The file is empty. Send a bend table.");
  const sheets = chosenAmong(all, options.sheet);
  const hidden = options.sheet === undefined ? all.filter((sheet) => sheet.hidden && !isEmpty(sheet)) : [];
  const warnings = hidden.length
    ? [`Hidden sheets were left out: ${listed(hidden.map(({ name }) => quoted(name)))}.`]
    : [];
  const types: Account["types"][number][] = [];
  const angles: UploadOptions["angles"][] = [];

  const ledgers = sheets.map((sheet) => new Ledger(sheet));
  const found: Found[] = [];
  for (const ledger of ledgers) {
    const { sheet } = ledger;
    const where = sheets.length > 1 ? `${sheet.name}!` : "";
    const content = await readSheet(sheet, {
      unit: options.unit ?? "mm",
      options,
      limits,
      ledger,
      warn: (message) => warnings.push(where + message),
      note: (type, way) => void [types.push(type!), angles.push(way)],
    }).catch((error) => {
      throw where && error instanceof Refusal && error.data.cell
        ? Refusal.from({ ...error.data, detail: where + error.message })
        : error;
    });
    if (content) found.push({ ledger, content });
  }
  if (!found.length) throw noDialect(hidden.length > 0);

  const table = combined(tablesIn(found, limits));
  for (const variant of variantsOf(table)) await compileLookup(variant, { limits });
  if (options.unit && options.unit !== table.unit) {
    warnings.push(
      `The table is in ${table.unit}, by its own word or its dialect's default, so the unit ${options.unit} was not used.`,
    );
  }
  if (options.type && !types.includes(options.type)) {
    warnings.push(`This dialect fixes what its values are, so type=${options.type} was not used.`);
  }
  const points = await reviewCells(table);
  const axes = axesOf(table);
  const ignored = ledgers.flatMap((ledger) => ledger.ignored());
  const ways = unique(angles).filter((way) => way !== undefined);
  const reading: Account = {
    unit: table.unit,
    types: unique(types),
    angles: ways.length > 1 ? "both" : ways[0] ?? null,
    sheets: found.flatMap(({ ledger }) => ledger.sheet.name ?? []),
    materials: table.materials,
    dieWidths: diesOf(table),
    thickness: rangeOf([...axes.thicknesses, ...table.gauges?.map(({ thickness }) => thickness) ?? []]),
    radius: variantsOf(table).every(({ tool }) => tool === "noRadius") ? null : rangeOf(axes.radii),
    angle: rangeOf(axes.angles),
    kFactor: rangeOf(points.map(({ k }) => figure(k, 4))),
    unconfirmed: /^(solidworks|bricscad)/.test(table.dialect) ||
      sheets.some(({ rows }) => rows.slice(0, 20).some((row) => VENDOR_LISTS.test(labelOf(row[0])))),
    ignored: ignored.slice(0, MOST_IGNORED),
    ignoredCount: ignored.length,
  };
  return { table, reading, warnings: [...unique(warnings), ...cellWarnings(points)] };
}

const isEmpty = ({ lines }: Worksheet): boolean => !lines.some((line) => line.trim());
const rangeOf = (values: readonly number[]): Range => values.length ? span(values, (value) => value) : null;

/** The visible sheets, or the one that is asked for. */
function chosenAmong(sheets: readonly Worksheet[], wanted?: string): Worksheet[] {
  if (wanted === undefined) return sheets.filter((sheet) => !sheet.hidden && !isEmpty(sheet));
  const sheet = sheets.find(({ name }) => name !== undefined && nameKey(name) === nameKey(wanted)) ??
    sheets[Number(wanted) - 1];
  if (sheet) return [sheet];
  const names = sheets.flatMap(({ name }) => name === undefined ? [] : [quoted(name)]);
  const has = names.length ? `It has ${listed(names, 20)}.` : "It is no workbook, so leave sheet out.";
  throw new Refusal("badOption", `The file has no sheet ${quoted(wanted)}. ${has}`, { option: "sheet" });
}

/** What a sheet holds: a vendor's table, or the bends of a chart. */
interface Found {
  readonly ledger: Ledger;
  readonly content: Table | Charted[];
}

async function readSheet(sheet: Worksheet, reading: DialectReading): Promise<Found["content"] | undefined> {
  const hasCorner = sheet.rows.some((row) => row.some(isOwnCorner));
  // A grid's title may be any word, so it comes before the dialects that are known by a word.
  const readers = hasCorner ? [readChart] : [
    readCreo,
    readInventor,
    readBricscad,
    readRatio,
    ...hasThicknessLabels(sheet) ? [readSolidworks, readChart] : [readChart, readSolidworks],
  ];
  for (const read of readers) {
    const content = await read(sheet, reading);
    if (!content) continue;
    requireOneDecimalMark(sheet.rows);
    return content;
  }
  return undefined;
}

/** A table for each material and die in the file. */
function tablesIn(found: readonly Found[], limits: TableLimits): Table[] {
  const sheetOf = ({ sheet }: Ledger): string | undefined => found.length > 1 ? sheet.name : undefined;
  const bends = found.flatMap(({ ledger, content }) =>
    Array.isArray(content) ? content.map((bend) => ({ ledger, bend: onSheet(bend, sheetOf(ledger)) })) : []
  );
  const vendors = found.flatMap(({ ledger, content }) => {
    if (Array.isArray(content)) return [];
    const stated = content.materials.length === 1 ? { text: content.materials[0], at: "" } : undefined;
    return [{
      table: content,
      sheet: ledger.sheet.name!,
      names: { stated, sheet: sheetWords(ledger.sheet) } satisfies Names,
    }];
  });
  if (found.length === 1 && vendors.length) return [vendors[0].table];

  const levels = namingLevels([...bends.map(({ bend }) => bend.names), ...vendors.map(({ names }) => names)]);
  if (levels.includes("title")) { for (const { ledger, bend } of bends) ledger.use(bend.names.title?.at ?? ""); }
  const keyOf = (names: Names): string => nameKey(materialOf(names, levels) ?? "");
  const charted = Map.groupBy(bends.map(({ bend }) => bend), ({ names }) => keyOf(names));
  for (const vendor of vendors) {
    const twin = vendors.find((other) => other !== vendor && keyOf(other.names) === keyOf(vendor.names))?.sheet ??
      charted.get(keyOf(vendor.names))?.[0].sheet;
    if (twin) {
      throw ambiguous(vendor.sheet, `this sheet and ${quoted(twin)} are tables for the same material`, "sheet", [
        vendor.sheet,
        twin,
      ]);
    }
  }
  return [
    ...[...charted.values()].flatMap((own) => pivot(own, materialOf(own[0].names, levels), limits)),
    ...vendors.map(({ table, names }) => ({ ...table, materials: [materialOf(names, levels)!] })),
  ];
}

function onSheet(bend: Charted, sheet?: string): Charted {
  return sheet === undefined ? bend : { ...bend, sheet, cell: { ...bend.cell, at: `${sheet}!${bend.cell.at}` } };
}

function combined(variants: readonly Table[]): Table {
  const [{ dialect, unit, type, by }] = variants;
  const materials = unique(variants.flatMap((variant) => variant.materials));
  return variants.length > 1
    ? { dialect, unit, type, by, blocks: [], outside: "refuse", materials, variants }
    : variants[0];
}

function noDialect(hasHidden: boolean): Refusal {
  return new Refusal(
    "badTable",
    'The file is in no dialect that Midfold knows. Give it a "Thickness \\ Radius" cell with radii to its right and thicknesses below, or columns ' +
      'headed "Thickness", "Radius" and "Bend allowance". Creo, Inventor, SolidWorks, BricsCAD and FreeCAD tables are read as they are.' +
      (hasHidden ? " A hidden sheet is read only if the option sheet names it." : ""),
  );
}
