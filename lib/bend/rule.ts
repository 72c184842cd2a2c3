import { unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { chooseVariant, isSameDie, variantsFor } from "./choice.ts";
import { loadCompiler } from "./formula.ts";
import { blocksForDie, compileLookup, type Lookup } from "./lookup.ts";
import {
  type BendFigures,
  type BendShape,
  DEFAULT_K,
  figuresOf,
  isPlausible,
  kOfY,
  toAllowance,
} from "./mathematics.ts";
import { radiiOf, stockNear } from "./stock.ts";
import { figure, type NamedTable, type Table, type TableLimits } from "./table.ts";
import { convert, type Unit, UNITS } from "./units.ts";
import type { Working } from "./working.ts";

/** At most one of the first four. With none, the K is `defaultKFactor`. */
export interface RuleSpec {
  readonly kFactor?: number;
  readonly yFactor?: number;
  /** Gives K from T, R and ANGLE. */
  readonly formula?: string;
  readonly table?: NamedTable;
  readonly material?: string;
  readonly dieWidth?: number;
  /** The K wherever a table or formula does not apply. */
  readonly defaultKFactor?: number;
  /** Refuse a bend in place of using that K. */
  readonly strict?: boolean;
}

export interface Answer extends BendFigures, Readonly<Working> {
  readonly table?: Omit<NamedTable, "table"> & Pick<Table, "unit" | "type">;
  /** The table's name for this stock. */
  readonly gauge?: string;
}

/** All that geometry code knows of tables. */
export interface BendRule {
  /** The length of the bend in the flat. */
  allowance(thickness: number, radius: number, angle: number): number;
  /** The same, with every figure that follows from it and how it was reached. */
  explain(bend: BendShape): Answer;
  /** The K of a bend whose radius varies, to which no table or formula applies. */
  readonly constantK: number;
  /** Whether that is a stand-in for a table or formula. */
  readonly varies: boolean;
  readonly strict: boolean;
  readonly table: Answer["table"];
  /** The table's name for a thickness. */
  gaugeOf(thickness: number): string | undefined;
  /** The inside radii that the table has for a stock. */
  radiiFor(thickness: number): number[];
  /** The die that the table's values for a thickness are for, or else the one asked for, and all that it has for it. */
  diesFor(thickness: number): { used: number | undefined; all: number[] };
}

type Find = (bend: BendShape, working?: Working) => number;

/** The rule for bends whose lengths are in `unit`. */
export async function makeRule(spec: RuleSpec, unit: Unit = "mm", limits?: TableLimits): Promise<BendRule> {
  const { formula, table: named, defaultKFactor = DEFAULT_K } = spec;
  let find: Find | undefined;
  if (named) {
    const { table } = named;
    const lookups = new Map<Table, Lookup>();
    const dieIn = (own: Unit): number | undefined => spec.dieWidth && convert(spec.dieWidth, unit, own);
    const variants = variantsFor(table, { material: spec.material, dieWidth: dieIn(table.unit) });
    for (const variant of variants) {
      const options = { dieWidth: dieIn(variant.unit), defaultK: defaultKFactor, limits, strict: spec.strict };
      lookups.set(variant, await compileLookup(variant, options));
    }
    find = ({ thickness, radius, angle }, working) => {
      const variant = chooseVariant(table, variants, convert(thickness, unit, table.unit));
      const ratio = UNITS[unit] / UNITS[variant.unit];
      const bend = { thickness: thickness * ratio, radius: radius * ratio, angle };
      const material = table.variants && table.materials.length > 1 ? undefined : spec.material;
      working?.warnings.push(...mismatches(variant, bend, material, dieIn(variant.unit)));
      return lookups.get(variant)!(bend, working) / ratio;
    };
  } else if (formula !== undefined) {
    const { evaluate } = (await loadCompiler(limits))(
      formula.replace(/^\s*=/, ""),
      "formula",
      (name) => ["T", "R", "ANGLE"].includes(name),
    );
    find = (bend, working) => {
      if (working) Object.assign(working, { method: "formula", formula: `K = ${formula}` });
      return toAllowance(
        "k-factor",
        evaluate(new Map<string, number>().set("T", bend.thickness).set("R", bend.radius).set("ANGLE", bend.angle)),
        bend,
      );
    };
  }

  return ruleWith(spec, unit, find);
}

/** The rule of one K or Y, which needs nothing loaded. */
export const factorRule = (factor: Pick<RuleSpec, "kFactor" | "yFactor">): BendRule => ruleWith(factor, "mm");

function ruleWith(spec: RuleSpec, unit: Unit, find?: Find): BendRule {
  const { kFactor, yFactor, formula, table: named, defaultKFactor = DEFAULT_K } = spec;
  const constantK = kFactor ?? (yFactor === undefined ? defaultKFactor : kOfY(yFactor));
  const checked = (bend: BendShape, working?: Working): number => {
    const allowance = find ? find(bend, working) : toAllowance("k-factor", constantK, bend);
    // A deduction that takes the whole setback leaves 0, give or take rounding.
    if (allowance > -1e-12 && allowance < Infinity) return Math.max(0, allowance);
    const where = `T ${figure(bend.thickness, 6)}, R ${figure(bend.radius, 6)} at ${figure(bend.angle, 6)}°`;
    throw new Refusal(
      "badAllowance",
      `For ${where} the bend rule gives an allowance of ${
        figure(allowance, 6)
      }, which no bend has. Check its cells or formula.`,
    );
  };
  const table = named && { name: named.name, version: named.version, unit: named.table.unit, type: named.table.type };
  const left = named
    ? variantsFor(named.table, {
      material: spec.material,
      dieWidth: spec.dieWidth && convert(spec.dieWidth, unit, named.table.unit),
    })
    : [];
  const gaugeOf = (thickness: number): string | undefined => {
    const gauges = unique(
      left.flatMap((variant) => stockNear(variant, convert(thickness, unit, variant.unit))?.gauge ?? []),
    );
    return gauges.length === 1 ? gauges[0] : undefined;
  };
  return {
    table,
    constantK,
    strict: spec.strict ?? false,
    gaugeOf,
    radiiFor(thickness) {
      if (!named) return [];
      const variant = chooseVariant(named.table, left, convert(thickness, unit, named.table.unit));
      return radiiOf(variant, convert(thickness, unit, variant.unit)).map((radius) =>
        convert(radius, variant.unit, unit)
      );
    },
    diesFor(thickness) {
      if (!named) return { used: undefined, all: [] };
      const diesIn = (variants: readonly Table[], die?: number): number[] =>
        variants.flatMap((own) => {
          const ratio = UNITS[unit] / UNITS[own.unit];
          const blocks = die === undefined ? own.blocks : blocksForDie(own, die * ratio);
          const ofStock = stockNear(own, thickness * ratio)?.dieWidth ??
            (named.table.variants ? undefined : own.dieWidth);
          return blocks.flatMap(({ at, dieWidth }) =>
            (near(at, thickness * ratio) ? dieWidth : undefined) ?? ofStock ?? []
          )
            .map((width) => width / ratio);
        });
      return {
        used: diesIn(left, spec.dieWidth ?? 0)[0] ?? spec.dieWidth,
        all: diesIn(variantsFor(named.table, { material: spec.material })),
      };
    },
    varies: named !== undefined || formula !== undefined,
    allowance: (thickness, radius, angle) => checked({ thickness, radius, angle }),
    explain(bend) {
      const working: Working = { method: yFactor === undefined ? "kFactor" : "yFactor", cells: [], warnings: [] };

      const gauge = gaugeOf(bend.thickness);
      return { ...answerOf(checked(bend, working), bend, working), ...table && { table }, ...gauge && { gauge } };
    },
  };
}

const near = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-4 * Math.max(a, b);

export function answerOf(allowance: number, bend: BendShape, working: Working): Answer {
  const figures = figuresOf(allowance, bend);
  const doubt = isPlausible(figures.kFactor) ? [] : [
    `K comes to ${
      figure(figures.kFactor, 4)
    }, which puts the neutral layer outside the sheet. Check the figures and their unit.`,
  ];
  return { ...figures, ...working, warnings: [...working.warnings, ...doubt] };
}

/** Where the request is not what the table was made for. None of this changes a number. */
function mismatches(table: Table, { thickness, radius }: BendShape, material?: string, dieWidth?: number): string[] {
  const warnings: string[] = [];
  const fold = (name: string): string => table.dialect === "creo" ? name : name.trim().toLowerCase();
  const names = [...table.materials, ...table.stocks?.flatMap(({ gauge }) => gauge ?? []) ?? []];
  if (
    material !== undefined && table.materials.length && !names.some((name) => fold(name) === fold(material))
  ) {
    warnings.push(`The table is for ${table.materials.slice(0, 10).join(", ")}, not for ${material}.`);
  }
  const die = table.dieWidth ?? stockNear(table, thickness)?.dieWidth ??
    (dieWidth === undefined
      ? undefined
      : blocksForDie(table, dieWidth).find(({ at }) => near(at, thickness))?.dieWidth);
  if (dieWidth !== undefined && die !== undefined && !isSameDie(dieWidth, die)) {
    warnings.push(
      `The table's values are for a die width of ${figure(die, 6)} ${table.unit}, not ${figure(dieWidth, 6)}.`,
    );
  }
  const gauge = table.gauges?.find((each) => near(each.thickness, thickness));
  if (table.gauges && !gauge) {
    warnings.push(`The gauge table lists no thickness of ${figure(thickness, 6)} ${table.unit}.`);
  }
  if (gauge && !gauge.radii.some((each) => near(each, radius))) {
    warnings.push(`The gauge table lists no radius of ${figure(radius, 6)} ${table.unit} for this thickness.`);
  }
  return warnings;
}

/** The rules of one part. */
export interface PartRules {
  /** The ids of the bends that have a rule of their own. */
  readonly overridden: readonly string[];
  readonly tables: readonly BendRule["table"][];
  ruleFor(id?: string): BendRule;
}
