/** From a sheet's layout to its measured bends, each with all that says which bend it is. */
import { unique } from "../../collections.ts";
import type { Entry } from "../block.ts";
import { isNumber, numberIn, readNumber } from "../cells.ts";
import type { DialectReading } from "../dialects/dialect.ts";
import { openSpreadsheet } from "../dialects/spreadsheet.ts";
import type { ValueType } from "../mathematics.ts";
import type { Worksheet } from "../saved_file.ts";
import { broken, figure } from "../table.ts";
import { convert, type Unit } from "../units.ts";
import type { Cells, Column, Header, ValueColumn, Written } from "./header.ts";
import { AXES, type Axis, type Qualifier, readStock } from "./heading.ts";
import { type ChartContext, type ChartSection, type Layout, useConstant } from "./layout.ts";
import { NO_BEND } from "./vocabulary.ts";

/** What may name a bend's material: a column or label that says so, and the words over its column, block and sheet. */
export type Names = Partial<Record<"stated" | "column" | "title" | "sheet", Written>>;

/** A value as the file has it. Its angle may be an opening angle, and its kind may be unsaid. */
export interface Measurement {
  readonly thickness: Entry;
  /** The inside one. */
  readonly radius?: Entry;
  readonly angle: Entry;
  readonly die?: number;
  readonly gauge?: string;
  readonly names: Names;
  /** Its value is NaN where the chart says that there is no such bend. */
  readonly cell: Entry;
  readonly type?: ValueType;
  /** A `Type` label gave its type. */
  readonly labelled: boolean;
  /** Those of its type and of its angle. */
  readonly qualifiers: ReadonlySet<Qualifier>;
}

/** The measurements under one header. */
export interface Series {
  readonly header: Header;
  /** Undefined if the file names none. */
  readonly unit?: Unit;
  /** Only a title names it. */
  readonly unitInTitle?: string;
  readonly measurements: readonly Measurement[];
}

/** A value's cell, and those of its keys. */
interface Place {
  readonly row: number;
  readonly column: ValueColumn;
  readonly context: ChartContext;
  readonly value: Written;
  readonly keys: Partial<Record<Axis | "material" | "gauge", Written>>;
}

const PREFERRED: readonly (ValueType | undefined)[] = ["allowance", "deduction", "k-factor", "y-factor", undefined];

export async function measure(
  sheet: Worksheet,
  cells: Cells,
  layout: Layout,
  reading: DialectReading,
): Promise<{ series: Series[]; valueOf(cell: string): number }> {
  const sections = layout.sections.map((section) => ({ ...section, places: placesIn(cells, section, reading) }));
  const byCell = new Map(sections.flatMap(({ places }) => places.map((place) => [place.value.at, place])));
  const valueOf = await openSpreadsheet(
    sheet,
    unitOf(sections[0].places).unit ?? reading.unit,
    reading.limits,
    (cell, name) => {
      const keys = byCell.get(cell)?.keys;
      const key = keys && { T: keys.thickness, R: keys.radius, ANGLE: keys.angle }[name];
      return useConstant(layout, reading.ledger, name) ??
        (key ? key.text[0] === "=" ? key.at : numberIn(key.text, key.at) : keys && name === "ANGLE" ? 90 : undefined);
    },
  );
  const series = sections.flatMap(({ header, places }) =>
    [...Map.groupBy(places, ({ context }) => context.unit?.value).values()].map((own): Series => {
      const stated = unitOf(own);
      const unit = stated.unit ?? reading.unit;
      return { header, ...stated, measurements: own.map((place) => measurementAt(place, unit, valueOf, reading)) };
    })
  );
  return { series, valueOf };
}

/** The values of a section. Where a row has several for one bend, the most direct one counts. */
function placesIn(cells: Cells, { header, rows }: ChartSection, { options }: DialectReading): Place[] {
  const above = new Map<Column, Written>();
  const wanted = options.type?.replace(/^(apex|din)-/, "");
  const rankOf = ({ heading, keys, fixed }: ValueColumn): number =>
    // With no radius a length says less than a K does.
    heading.type === wanted && wanted
      ? -2
      : heading.type === "k-factor" && !keys.radius && !fixed.radius
      ? -1
      : PREFERRED.indexOf(heading.type);
  const bendOf = ({ heading, keys, fixed }: ValueColumn): string =>
    JSON.stringify([
      heading.name,
      keys.thickness?.index,
      AXES.map((axis) => fixed[axis]?.text ?? (axis === "angle" && !keys.angle ? "90" : "")),
    ]);
  const groups = [...Map.groupBy(header.values, bendOf).values()].map((group) =>
    group.sort((a, b) => rankOf(a) - rankOf(b))
  );
  return rows.flatMap(({ row, context }) => {
    const texts = cells.rows[row];
    if (isNumber(texts[header.width])) {
      const cause = `this value has no ${
        header.isGrid ? "radius" : "header"
      } above it; with decimal commas, separate the cells by semicolons`;
      throw broken(cells.at(row, header.width), cause);
    }
    const keyed = new Map(header.keys.map((key) => [key, keyCell(cells, header, row, key, above.get(key))]));
    for (const [key, written] of keyed) if (written) above.set(key, written);
    return groups.flatMap((group) => {
      const filled = group.filter(({ index }) => texts[index]);
      const best = filled.find(({ index }) => !NO_BEND.test(texts[index])) ?? filled[0];
      // Two columns of one kind and unit must agree, so both are read.
      const alike = filled.filter((each) =>
        each === best || rankOf(each) === rankOf(best) && each.heading.unit === best.heading.unit
      );
      return alike.map((column): Place => {
        const keys: Place["keys"] = {};
        for (const role of [...AXES, "material", "gauge"] as const) {
          const key = column.keys[role];
          const fixed = role === "material" || role === "gauge" ? undefined : column.fixed[role];
          keys[role] = fixed ??
            (key ? keyed.get(key) ?? blankKey(cells, row, key, role) : role === "gauge" ? undefined : context[role]);
        }
        const value = { text: texts[column.index], at: cells.at(row, column.index), unit: column.heading.unit };
        return { row, column, context, value, keys };
      });
    });
  });
}

/**
 * A key's cell, or the one above that a blank repeats. It does so in merged cells, and in a CSV file where the row
 * starts with such blanks, or its thickness is one.
 */
function keyCell(
  { rows, merges, at }: Cells,
  { keys, lead }: Header,
  row: number,
  key: Column,
  above?: Written,
): Written | undefined {
  const isBlank = ({ index }: Column): boolean => !rows[row][index] || /^("|〃|''|ditto)$/i.test(rows[row][index]);
  if (!isBlank(key)) return { text: rows[row][key.index], at: at(row, key.index), unit: key.heading.unit };
  const repeats = rows[row][key.index] || isBlank(lead) ||
    keys.every((other) => other.index > key.index || isBlank(other)) ||
    merges.some(([top, left, bottom]) => left === key.index && top < row && row <= bottom);
  return repeats ? above : undefined;
}

/** A bend may have no die or gauge. Any other blank key is reported when it is read. */
function blankKey({ at }: Cells, row: number, { index }: Column, role: string): Written | undefined {
  return role === "die" || role === "gauge" || role === "material" ? undefined : { text: "", at: at(row, index) };
}

/** The unit of lengths that name none: that of the values, or else of the thicknesses, radii, a label or a title. */
function unitOf(places: readonly Place[]): Pick<Series, "unit" | "unitInTitle"> {
  const [first] = places;
  if (!first) return {};
  const isLength = !first.column.heading.type?.endsWith("factor");
  const written = [...isLength ? [first.value] : [], first.keys.thickness ?? first.keys.gauge, first.keys.radius];
  const named = written.map((each) => each?.unit).find(Boolean);
  const said = first.context.unit;
  if (named && said?.label && named !== said.value && written.every((each) => !each?.unit || each.unit === named)) {
    throw broken(said.at, `the table names more than one unit: ${unique([said.value, named]).join(" and ")}`);
  }
  const inCells = written.map((each) => readNumber(readStock(each?.text ?? "").thickness)?.unit).find(Boolean);
  const unit = named ?? (said?.label ? said.value : inCells);
  return unit ? { unit } : { unit: said?.value, unitInTitle: said?.at };
}

function measurementAt(
  place: Place,
  unit: Unit,
  valueOf: (cell: string) => number,
  { ledger }: DialectReading,
): Measurement {
  const { column, context, keys, value } = place;
  const plain = ({ text, at }: Written): Entry => ({ value: text[0] === "=" ? valueOf(at) : numberIn(text, at), at });
  const length = (written: Written): Entry => {
    const { text, at, unit: own = unit } = written;
    const found = text[0] === "=" ? valueOf(at) : numberIn(text, at, own);
    return { value: own === unit ? found : figure(convert(found, own, unit), 14), at };
  };
  const used = [column, ...Object.values(column.keys)].flatMap((each) => each.cells);
  for (const at of [...used, value.at, ...Object.values(keys).flatMap((key) => key?.at ?? [])]) ledger.use(at);

  const stockCell = keys.thickness ?? keys.gauge!;
  const stock = stockCell.text[0] === "=" ? { thickness: stockCell.text } : readStock(stockCell.text);
  if (!keys.thickness && (!stock.thickness || /^\d+$/.test(stock.thickness)) || stock.gauge && !stock.thickness) {
    throw broken(stockCell.at, "a gauge's thickness depends on the material, so give the thickness too");
  }
  const thickness = length({ ...stockCell, text: stock.thickness ?? stockCell.text });
  const radius = keys.radius && length(keys.radius);
  const isOutside = (column.keys.radius?.heading ?? column.across)?.qualifiers.has("outside");
  const said = column.heading.type ? undefined : context.type;
  const type = column.heading.type ?? said?.value.type;
  for (const each of [said, context.unit?.value === unit ? context.unit : undefined]) if (each) ledger.use(each.at);
  const ofAngle = (column.keys.angle?.heading ?? (column.fixed.angle && column.heading))?.qualifiers ?? [];
  const ofType = said?.value.qualifiers ?? column.heading.qualifiers;
  const gauge = keys.thickness && keys.gauge ? keys.gauge.text.replace(/^\d{1,2}$/, "$& ga") : stock.gauge;
  const die = keys.die && !NO_BEND.test(keys.die.text)
    ? length({ ...keys.die, text: keys.die.text.replace(/^v[ =-]*/i, "") })
    : undefined;
  return {
    thickness,
    radius: radius && isOutside ? { ...radius, value: figure(radius.value - thickness.value) } : radius,
    angle: keys.angle ? plain(keys.angle) : { value: 90, at: value.at },
    die: die?.value,
    ...stockNames(keys.material, gauge, thickness, place),
    cell: NO_BEND.test(value.text)
      ? { value: NaN, at: value.at }
      : type?.endsWith("factor")
      ? plain(value)
      : length(value),
    type,
    labelled: said?.label ?? false,
    qualifiers: new Set([
      ...[...ofAngle].filter((each) => each === "opening" || each === "turned"),
      ...[...ofType].filter((each) => each === "apex" || each === "din" || each === "ansi"),
    ]),
  };
}

/** NX names each stock after its material and thickness, as in Steel_0.059. */
function stockNames(
  material: Written | undefined,
  gauge: string | undefined,
  thickness: Entry,
  { column, context }: Place,
): Pick<Measurement, "names" | "gauge"> {
  const [, stem, size] = /^(.{1,100}?)[ _-]+(\d*[.,]?\d+) ?(?:mm|in)?$/i.exec(material?.text ?? "") ?? [];
  const isStock = stem !== undefined && readNumber(size)!.value === thickness.value;
  return {
    gauge: gauge ?? (isStock ? material!.text : undefined),
    names: {
      stated: isStock ? { ...material!, text: stem } : material,
      column: column.heading.name ? { text: column.heading.name, at: column.cells[0] } : undefined,
      title: context.title,
    },
  };
}
