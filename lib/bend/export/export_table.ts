import { rising, unique } from "../../collections.ts";
import { orRefusal, Refusal } from "../../refusal.ts";
import { chooseVariant } from "../choice.ts";
import { axesOf, blocksForDie, compileLookup } from "../lookup.ts";
import { type BendShape, fromAllowance, type ValueType } from "../mathematics.ts";
import { programLines } from "../program.ts";
import { figure, isAllFormula, type Table, variantsOf } from "../table.ts";
import { convert } from "../units.ts";
import type { Working } from "../working.ts";
import { type Row, toCsv } from "./csv.ts";

export type ExportTarget = "csv" | "xlsx" | "creo" | "inventor";

/** Where a table with no axes of its own is sampled, in millimetres and degrees. */
const USUAL = {
  thicknesses: [0.5, 0.8, 1, 1.5, 2, 2.5, 3, 4, 5, 6],
  radii: [0.5, 1, 1.5, 2, 3, 4, 6, 10],
  angles: [15, 30, 45, 60, 75, 90, 105, 120, 135, 150, 165, 180],
};
const MOST_VALUES = 1_000_000;

interface Source {
  readonly table: Table;
  readonly thicknesses: readonly number[];
  readonly radii: readonly number[];
  readonly angles: readonly number[];
  /** Whether the axes are the table's own. */
  readonly hasCells: boolean;
  /** The table's own value for a bend, or null where it has only a fall-back. */
  valueAt(type: ValueType, bend: BendShape): number | null;
  warn(message: string): void;
}

/** A table in another dialect, with a warning for whatever that cannot hold. The warnings head the file too. */
export async function exportTable(
  table: Table,
  target: ExportTarget,
): Promise<{ bytes: Uint8Array<ArrayBuffer>; warnings: string[] }> {
  const said = new Set<string>();
  const isGrid = target === "csv" || target === "xlsx";
  // Only Midfold's own dialect holds several materials and dies.
  const parts = isGrid ? variantsOf(table) : [chooseVariant(table, variantsOf(table))];
  const rows: Row[] = [];
  for (const part of parts) rows.push(...await rowsOf(part, target, (message) => said.add(message)));
  const warnings = [...said];
  const notes = warnings.map((
    warning,
  ) => [`${target === "creo" ? "!" : target === "inventor" ? ";" : "Note:"} ${warning}`]);
  const all = [...notes, ...rows];
  if (target === "xlsx") {
    // Text goes in as text cells, which no spreadsheet evaluates.
    const { utils, write } = await import("@e965/xlsx");
    return {
      bytes: new Uint8Array(
        write(utils.book_new(utils.aoa_to_sheet(all.map((row) => [...row])), "Bend table"), {
          type: "array",
          bookType: "xlsx",
        }),
      ),
      warnings,
    };
  }
  const text = target === "csv"
    ? toCsv(all)
    : all.map((row) => `${row.map((field) => String(field ?? "").replace(/\p{Cc}/gu, " ")).join("\t")}\r\n`).join("");
  return { bytes: new TextEncoder().encode(text), warnings };
}

async function rowsOf(table: Table, target: ExportTarget, warn: (message: string) => void): Promise<Row[]> {
  if (table.blocks.length > blocksForDie(table).length) warn("Only the first die of each thickness is exported.");
  if (table.gauges) warn("The list of gauges is not exported.");
  if (target === "creo") return creoRows(await sourceOf(table, warn));
  if (target === "inventor") return inventorRows(await sourceOf(table, warn));
  if (table.by === "ratio") return ratioRows(table);
  const isList = table.tool === "noRadius" ||
    table.by === "angle" && table.stocks?.some(({ gauge, dieWidth }) => gauge ?? (!table.dieWidth && dieWidth));
  return isList ? listRows(table) : gridRows(await sourceOf({ ...table, stocks: undefined }, warn));
}

/** A row for each cell, since a grid has no place for gauges, or for a die that goes with each thickness. */
function listRows({ type, unit, materials, blocks, stocks, tool }: Table): Row[] {
  const hasRadius = tool !== "noRadius";
  const heads = [
    "Gauge",
    "Thickness",
    ...hasRadius ? ["Radius"] : [],
    "Die width",
    "Angle turned",
    type === "k-factor" ? "K-factor (ANSI)" : type,
  ];
  const lines = blocks.flatMap(({ at, rows, radii, cells }) =>
    rows.flatMap((thickness, i) => {
      const { gauge = null, dieWidth = null } = stocks!.find((stock) => stock.thickness === thickness)!;
      return cells[i].flatMap((cell, j) =>
        cell && !cell.filled ? [[gauge, thickness, ...hasRadius ? [radii[j]] : [], dieWidth, at, cell.value]] : []
      );
    })
  );
  return [["Unit", unit], ...materials.map((material) => ["Material", material]), heads, ...lines];
}

async function sourceOf(table: Table, warn: (message: string) => void): Promise<Source> {
  const lookup = await compileLookup(table);
  const own = axesOf(table);
  const inUnit = (lengths: number[]): number[] => lengths.map((length) => figure(convert(length, "mm", table.unit), 4));
  const hasCells = own.radii.length * own.thicknesses.length > Number(isAllFormula(table));
  const gauges = table.gauges ?? [];
  const axes = hasCells ? { ...own, angles: own.angles.filter(Boolean) } : {
    thicknesses: gauges.length ? rising(gauges.map(({ thickness }) => thickness)) : inUnit(USUAL.thicknesses),
    radii: gauges.length ? rising(gauges.flatMap(({ radii }) => radii)) : inUnit(USUAL.radii),
    angles: USUAL.angles,
  };
  if (axes.thicknesses.length * axes.radii.length * Math.max(axes.angles.length, USUAL.angles.length) > MOST_VALUES) {
    throw new Refusal(
      "tooLarge",
      "The table has too many different thicknesses, radii and angles to export. Use format=original.",
    );
  }
  const valueAt: Source["valueAt"] = (type, bend) => {
    const working: Working = { method: "table", cells: [], warnings: [] };
    const allowance = orRefusal(() => lookup(bend, working));
    const isOwn = working.method === "table" || (!hasCells && working.method === "formula");
    return typeof allowance === "number" && isOwn && Number.isFinite(allowance)
      ? figure(fromAllowance(type, allowance, bend))
      : null;
  };
  return { table, ...axes, hasCells, valueAt, warn };
}

const SAMPLED = "The table is a rule and not a grid, so it is sampled at usual thicknesses and radii.";

function ratioRows({ blocks: [{ radii, cells }] }: Table): Row[] {
  return [["Radius / Thickness", "K-factor (ANSI)"], ...radii.map((ratio, j) => [ratio, cells[0][j]!.value])];
}

function gridRows({ table, thicknesses, radii, angles, hasCells, valueAt, warn }: Source): Row[] {
  const { program, outside, materials, dieWidth, unit } = table;
  const [only] = program?.length === 1 ? program : [];
  const type = !hasCells ? "k-factor" : table.type;
  const formula = only && "formula" in only && only.name.toUpperCase() === "L" ? `=${only.formula}` : undefined;
  if (!hasCells) warn(SAMPLED);
  if (table.conversion) {
    warn("The conversion is applied to the values at 90 degrees; other angles now scale from those.");
  }
  if (hasCells && table.by === "thickness") {
    warn(
      "A grid interpolates between thicknesses and scales beyond its angles, and values between angles may differ slightly.",
    );
  }
  const policy = formula ??
    (typeof outside === "number"
      ? `=ANGLE*PI/180*(R+${figure(outside)}*T)`
      : outside === "default"
      ? undefined
      : outside);
  if (program && !formula) warn("The formula for bends outside the table has several steps, and is not exported.");
  if (materials.length > 1) warn("Only the first material is exported.");
  const grids = angles.flatMap((angle): Row[] => {
    const own = table.by === "angle" && hasCells ? table.blocks.find(({ at }) => at === angle) : undefined;
    const across = own?.radii ?? radii;
    const lines = (own?.rows ?? thicknesses).map((
      thickness,
    ) => [thickness, ...across.map((radius) => valueAt(type, { thickness, radius, angle }))]);
    return lines.some((line) => line.slice(1).some((value) => value !== null))
      ? [["Angle", angle], ["Thickness \\ Radius", ...across], ...lines]
      : [];
  });
  const labels = [["Type", type], ["Unit", unit], ["Material", materials[0]], ["Die width", dieWidth], [
    "Outside",
    program && !formula ? "refuse" : policy,
  ]];
  return [...labels.filter((row): row is (string | number)[] => row[1] !== undefined), ...grids];
}

function creoRows({ table, thicknesses, radii, angles, hasCells, valueAt, warn }: Source): Row[] {
  const { program, conversion, outside, materials, unit, dialect } = table;
  const isOwn = dialect === "creo";
  const isRule = !hasCells && program && !isOwn;
  warn(`Lengths are in ${unit}. Creo's format names no unit.`);
  if (!hasCells && !program) warn(SAMPLED);
  if (hasCells && angles.some((angle) => angle !== 90)) {
    warn("Creo holds values at 90 degrees only, and scales them to other angles.");
  }
  if (hasCells && table.type.endsWith("factor")) {
    warn("Factors are exported as allowances, so values between cells may differ slightly.");
  }
  if (!isOwn && (!program || dialect === "solidworks-calculation")) {
    warn(
      `Outside its values Creo uses Y 0.5, where this table ${outside === "refuse" ? "refuses" : "does otherwise"}.`,
    );
  }
  const block = (name: string, lines: readonly string[] | undefined, start = name): Row[] =>
    lines?.length ? [start, ...lines, `END ${name}`].map((line) => [line]) : [];
  const lines = isOwn
    ? table.blocks[0].cells.map((
      row,
      i,
    ) => [table.blocks[0].rows[i], ...row.map((cell) => cell && !cell.filled ? cell.value : null)])
    : thicknesses.map((
      thickness,
    ) => [thickness, ...radii.map((radius) => valueAt("allowance", { thickness, radius, angle: 90 }))]);
  if (!isRule && lines.every((line) => line.slice(1).every((value) => value === null))) {
    throw new Refusal("outsideTable", "Creo holds values at 90°, and the table has none there.");
  }
  const names = materials.map((name) => name.toUpperCase()).filter((name) =>
    /^[\p{L}\d]/u.test(name) && !/^(END|START|TABLE|FORMULA|CONVERSION)\b/.test(name)
  );
  if (names.length < materials.length) warn("A material whose name Creo would misread is left out.");
  return [
    ...block("FORMULA", program && programLines(program)),
    ...block("CONVERSION", conversion && programLines(conversion)),
    ...block("MATERIALS", names, "START MATERIALS"),
    ["TABLE"],
    ...isRule ? [[null, 1000], [1000, 1]] : [[null, ...isOwn ? table.blocks[0].radii : radii], ...lines],
  ];
}

function inventorRows({ table, thicknesses, radii, angles: own, hasCells, valueAt, warn }: Source): Row[] {
  const { tolerances, by, dialect } = table;
  const first = blocksForDie(table);
  if (!hasCells) warn(SAMPLED);
  if (dialect !== "inventor") {
    warn("Inventor refuses other thicknesses and bends outside the table, and interpolates deductions between angles.");
  }
  if (table.materials.length || table.dieWidth) warn("The material and die width are not exported.");
  let dropped = false;
  const tables = thicknesses.flatMap((thickness, i): Row[] => {
    const block = by === "thickness" && hasCells ? first[i] : undefined;
    const angles =
      (block && (block.rows.length > 1 || dialect !== "bricscad") ? block.rows : unique([...own, ...USUAL.angles]))
        .filter((angle) => angle > 0 && angle <= 180).sort((a, b) => b - a);
    const columns = (block?.radii ?? radii).map((radius) => ({
      radius,
      values: angles.map((angle) => valueAt("deduction", { thickness, radius, angle })),
    }));
    const whole = columns.filter(({ values }) => !values.includes(null));
    dropped ||= whole.length < columns.length;
    const lines = angles.map((angle, k) => ["/A", figure(180 - angle), ...whole.map(({ values }) => values[k])]);
    return whole.length && angles.length
      ? [[`*** TABLE ${i + 1}`], ["/S", thickness], ["/R", null, ...whole.map(({ radius }) => radius)], ...lines]
      : [];
  });
  if (!tables.length) {
    throw new Refusal(
      "outsideTable",
      "Inventor needs a value for every angle of a radius, and the table has no such radius.",
    );
  }
  if (dropped) warn("Inventor needs every cell, so radii with blanks are left out.");
  const slack: Row[] = dialect === "inventor" && tolerances
    ? [["/T1", tolerances.thickness], ["/T2", tolerances.radius], ["/T3", tolerances.angle]]
    : [];
  return [["/U", table.unit === "in" ? "inch" : table.unit], ...slack, ...tables];
}
