import { unique } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { type Entry, fillBlanks, makeBlock, sortBlocks } from "../block.ts";
import { addressOf, isNumber, labelOf, numberIn, requireKnownUnit } from "../cells.ts";
import { broken, figure } from "../table.ts";
import { convert } from "../units.ts";
import { type DialectReader, typeNamed } from "./dialect.ts";

const SUFFIX = "(mm|cm|in|inch|inches|deg|degrees|°)?$";
const COLUMNS = {
  thickness: new RegExp(`^(t|(material|sheet)?thickness)${SUFFIX}`),
  radius: new RegExp(`^(r|(inside|inner|internal)?(bend)?radius)${SUFFIX}`),
  angle: new RegExp(`^((bend|opening|included)?angle)${SUFFIX}`),
  material: /^material$/,
  die: /^(diewidth|die|vdie)(mm|in)?$/,
};

export function columnOf(header: readonly string[], name: keyof typeof COLUMNS): number {
  return header.findIndex((text) => COLUMNS[name].test(labelOf(text)));
}

const PREFERRED = ["allowance", "deduction", "k-factor", "y-factor"];

/** A row for each measured bend. It is pivoted into a grid for each angle. */
export const readList: DialectReader = ({ rows }, reading) => {
  const top = rows.findIndex((row) =>
    columnOf(row, "thickness") >= 0 && columnOf(row, "radius") >= 0 && row.some(typeNamed)
  );
  if (top < 0) return undefined;
  const header = rows[top],
    [thickness, radius, angle, material, die] = (["thickness", "radius", "angle", "material", "die"] as const).map((
      name,
    ) => columnOf(header, name));
  const valued = [...header.keys()].filter((j) => typeNamed(header[j])).sort((a, b) =>
    PREFERRED.indexOf(typeNamed(header[a])!) - PREFERRED.indexOf(typeNamed(header[b])!)
  );
  const [value] = valued, type = typeNamed(header[value])!, isLength = type === "allowance" || type === "deduction";
  if (valued.length > 1) {
    reading.warn(`The list has ${valued.length} columns of values. Only ${JSON.stringify(header[value])} is used.`);
  }
  if (/outside|outer/i.test(header[radius])) throw broken(addressOf(top, radius), "the radius must be the inside one");
  const unknown = header.findIndex((text, j) => j !== angle && /angle/i.test(text));
  if (unknown >= 0) {
    throw broken(addressOf(top, unknown), 'name one column "Angle", turned from flat, or "Opening angle"');
  }

  const unitOf = (j: number): ReturnType<typeof requireKnownUnit> => requireKnownUnit(header[j], addressOf(top, j));
  const unit = (isLength ? unitOf(value) : undefined) ?? unitOf(thickness) ?? unitOf(radius) ?? reading.unit;
  const length = (i: number, j: number): Entry => {
    const at = addressOf(i, j), own = unitOf(j) ?? unit;
    return { value: figure(convert(numberIn(rows[i][j], at, own), own, unit), 14), at };
  };
  const plain = (i: number, j: number): Entry => ({
    value: numberIn(rows[i][j], addressOf(i, j)),
    at: addressOf(i, j),
  });
  const lines = [...rows.keys()].filter((i) => i > top && [thickness, radius, value].some((j) => isNumber(rows[i][j])));
  const width = header.findLastIndex(Boolean) + 1, long = lines.find((i) => rows[i].slice(width).some(isNumber));
  if (long !== undefined) {
    throw broken(
      addressOf(long, width),
      "this value has no header above it; with decimal commas, separate the cells by semicolons",
    );
  }
  const records = lines.filter((i) => rows[i][value]).map((i) => {
    const turned = angle < 0 ? { value: 90, at: addressOf(i, value) } : plain(i, angle),
      opening = /opening|included/i.test(header[angle] ?? "");
    return {
      t: length(i, thickness),
      r: length(i, radius),
      a: opening ? { ...turned, value: 180 - turned.value } : turned,
      cell: isLength ? length(i, value) : plain(i, value),
    };
  });
  if (!records.length) throw broken(addressOf(top, value), "no values follow");

  const [materials, dies] = [material, die].map((j) => unique(lines.map((i) => rows[i][j]).filter(Boolean)));
  let size = 0;
  const blocks = [...Map.groupBy(records, ({ a }) => a.value).values()].map((own) => {
    const axis = (
      pick: (record: typeof own[number]) => Entry,
    ): Entry[] => [...new Map(own.map((record) => [pick(record).value, pick(record)])).values()];
    const ts = axis(({ t }) => t), rs = axis(({ r }) => r), cells = new Map<string, Entry>();
    if ((size += ts.length * rs.length) > reading.limits.maxTableCells) {
      throw new Refusal("tooLarge", `As grids, the list has over ${reading.limits.maxTableCells} cells.`);
    }
    for (const { t, r, cell } of own) {
      const earlier = cells.get(`${t.value} ${r.value}`),
        hint = materials.length > 1 || dies.length > 1 ? "; upload a table for each material and die" : "";
      if (earlier && earlier.value !== cell.value) {
        throw broken(
          cell.at,
          `it gives ${cell.value} for the bend that ${earlier.at} gives ${earlier.value} for${hint}`,
        );
      }
      cells.set(`${t.value} ${r.value}`, cell);
    }
    return fillBlanks(
      makeBlock(
        own[0].a,
        "thickness",
        ts,
        rs,
        ts.map((t) => rs.map((r) => cells.get(`${t.value} ${r.value}`) ?? null)),
      ),
    );
  });
  if (materials.length > 1) {
    reading.warn(
      `The list mixes ${materials.length} materials, and lookups interpolate between them. Upload a table for each.`,
    );
  }
  const dieWidth = dies.length === 1 && isNumber(dies[0]) &&
    { dieWidth: length(lines.find((i) => rows[i][die])!, die).value };
  return {
    dialect: "list",
    unit,
    type,
    by: "angle",
    blocks: sortBlocks(blocks, "angle"),
    outside: "default",
    materials,
    ...dieWidth,
  };
};
