/**
 * `unit=in`. Stages work in millimetres, so their options are converted on the way in, and their reports, lists and
 * drawings on the way out. A feature tree, like a CAD file, is the same part in either unit.
 */
import { z } from "zod";
import { readNumber } from "../bend/cells.ts";
import { figure } from "../bend/table.ts";
import { convert, unitNamed, UNITS } from "../bend/units.ts";
import type { Tree } from "../build/tree.ts";
import { type Definition, DEFINITIONS } from "../parameters/definitions.ts";
import type { Given, Parameter } from "../parameters/parameters.ts";
import { Refusal } from "../refusal.ts";
import type { PartRuleOptions, RuleOptions } from "./bend_rule.ts";

export type ShopUnit = "mm" | "in";

export const shopUnitOption = z.preprocess(
  (name: string) => unitNamed(String(name)) ?? name,
  z.enum(["mm", "in"], "mm or in"),
)
  .default("mm").describe("The unit of the options, the report, lists and drawings: mm (default) or in.");

/** Whether a name stands for a length, or undefined if that cannot be told. */
export type IsLength = (name: string) => boolean | undefined;

const NAMES = /(?<![\d.\p{L}_])[\p{L}_][\p{L}\d_]*(?![\p{L}\d_]|\s*\()/gu;
/** The fields of a tree that are no lengths, and those that are no formulas. */
const UNITLESS = /angle|rotation|count|copies|samples|factor|^edge$/i;
const TEXTS = /^(id|type|on|of|name|kind|\$schema)$/;

/** Tells a tree's own parameters by the fields that they are a term of, as in "length / 2 - gap". */
export function lengthsIn(tree?: Tree): IsLength {
  const known = new Map<string, boolean | undefined>([["T", true], ["R", true], ["PI", false], ["ANGLE", false]]);
  for (const [name, { kind }] of Object.entries<Definition>(DEFINITIONS)) {
    known.set(name.toUpperCase(), kind === "length");
  }
  const learn = (value: unknown, isLength: boolean | undefined): void => {
    if (typeof value === "object" && value) {
      for (const [key, each] of Object.entries(value)) {
        if (!TEXTS.test(key)) learn(each, isLength && !UNITLESS.test(key));
      }
    } else if (typeof value === "string" && isLength !== undefined) {
      for (const term of value.toUpperCase().split(/[-+]/)) {
        const [name, other] = term.match(NAMES) ?? [];
        if (name && !other && !/[(]|\/\s*\p{L}/u.test(term) && !known.has(name)) known.set(name, isLength);
      }
    }
  };
  learn(tree?.features, true);
  for (let size = -1; size !== known.size;) {
    size = known.size;
    for (const [name, value] of Object.entries(tree?.parameters ?? {})) learn(value, known.get(name.toUpperCase()));
  }
  const own = new Set(Object.keys(tree?.parameters ?? {}).map((name) => name.toUpperCase()));
  return (name) => known.get(name.toUpperCase()) ?? (own.has(name.toUpperCase()) ? undefined : !tree);
}

/** A formula that was written for lengths in `unit`, for lengths in millimetres. */
function forMillimetres(formula: string, unit: ShopUnit, isLength: IsLength): string {
  return unit === "mm"
    ? formula
    : formula.replace(/^\s*=/, "").replace(NAMES, (name) => isLength(name) ? `(${name}/${UNITS[unit]})` : name);
}

/** Numbers and formulas by name, in millimetres. A number may name its own unit. `option` is where they stand. */
export function valuesInMillimetres(given: Given, unit: ShopUnit, option: string, isLength: IsLength): Given {
  const definitions: Partial<Record<string, Definition>> = DEFINITIONS;
  return Object.fromEntries(
    Object.entries(given).map(([name, value]) => {
      if (["choice", "text"].includes(definitions[name]?.kind ?? "")) return [name, value];
      const isThousands = /^\s*[-+]?[1-9]\d{0,2},\d{3}(?![\d.])/.test(String(value));
      const number = typeof value === "number" ? { value } : isThousands ? undefined : readNumber(value.trim());
      if (number?.unit) return [name, figure(convert(number.value, number.unit, "mm"), 14)];
      const scales = unit !== "mm" && !/°|deg/.test(String(value)) && isLength(name);
      if (scales === undefined) {
        const detail =
          `${option}: the tree does not show whether ${name} is a length. Write its unit after it, or leave unit out.`;
        throw new Refusal("badOption", detail, { option });
      }
      if (number) return [name, scales ? figure(number.value * UNITS[unit], 14) : number.value];
      const formula = forMillimetres(String(value), unit, isLength);
      return [name, scales ? `${UNITS[unit]}*(${formula})` : formula];
    }),
  );
}

interface ShopOptions extends PartRuleOptions {
  readonly unit: ShopUnit;
  readonly thickness?: number;
  readonly bendLineExtent?: number;
  readonly bendRadius?: number | "table";
  readonly ripGap?: number;
  readonly foldMarkSize?: number;
  readonly checks?: Given;
}

/** The options with every length in millimetres. A stage converts its `parameters` itself. */
export function inMillimetres<Options extends ShopOptions>(options: Options): Options {
  const { unit, checks } = options;
  const length = (value?: number): number | undefined => value && figure(value * UNITS[unit], 14);
  const rule = ({ dieWidth, formula }: RuleOptions): RuleOptions => ({
    ...dieWidth !== undefined && { dieWidth: length(dieWidth) },
    ...formula !== undefined && { formula: forMillimetres(formula, unit, (name) => /^[TR]$/i.test(name)) },
  });
  return {
    ...options,
    ...rule(options),
    bendRules: Object.fromEntries(
      Object.entries(options.bendRules).map(([id, each]) => [id, { ...each, ...rule(each) }]),
    ),
    thickness: length(options.thickness),
    bendLineExtent: length(options.bendLineExtent),
    bendRadius: options.bendRadius === "table" ? "table" : length(options.bendRadius),
    ripGap: length(options.ripGap),
    foldMarkSize: length(options.foldMarkSize),
    checks: checks && valuesInMillimetres(checks, unit, "checks", lengthsIn()),
  };
}

/** The power of length in each field of a report that has one. */
const POWERS = new Map<string, number>([
  ...[
    "thickness",
    "thicknessRange",
    "size",
    "flatSize",
    "cutLength",
    "length",
    "extent",
    "diameter",
    "dieWidth",
    "dieWidths",
    "section",
    "wall",
  ].map((
    key,
  ) => [key, 1] as const),
  ...["radius", "neutralRadius", "profileRadius", "roundRadius", "allowance", "deduction"].map((key) =>
    [key, 1] as const
  ),
  ...["point", "start", "end", "curve", "lines", "value", "limit"].map((key) => [key, 1] as const),
  ["area", 2],
  ["flatArea", 2],
  ["volume", 3],
]);
/** These are in a table's own unit, or hold indices. */
const AS_THEY_ARE = ["cells", "table", "faces", "error", "reason", "able"];

/** A report's figures in `unit`. */
export function inUnit<Figures>(figures: Figures, unit: ShopUnit, isLength: IsLength = lengthsIn()): Figures {
  const scaled = (value: unknown, key: string): unknown => {
    if (AS_THEY_ARE.includes(key) || value === null) return value;
    if (typeof value === "number") return value / UNITS[unit] ** (POWERS.get(key) ?? 0);
    if (typeof value === "string") return key === "message" ? saidIn(value, unit) : value;
    if (Array.isArray(value)) return value.map((each) => scaled(each, key));
    if (typeof value !== "object") return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, each]) => [
        name,
        key !== "parameters"
          ? scaled(each, name)
          : (each as Parameter).type && isLength(name)
          ? scaled(each, name)
          : each,
      ]),
    );
  };
  return unit === "mm" ? figures : scaled(figures, "") as Figures;
}

/** One of Midfold's own sentences, with its lengths and areas in `unit`. */
export function saidIn(text: string, unit: ShopUnit): string {
  return unit === "mm" ? text : text.replace(
    /(\d+(?:\.\d+)?) mm(²?)/g,
    (_, number, square) => `${figure(Number(number) / UNITS[unit] ** (square ? 2 : 1), 4)} ${unit}${square}`,
  );
}

/** Lengths that are in `unit` already, for a summary. Inches get one more decimal. */
export function withUnit(lengths: readonly number[], unit: ShopUnit, digits = 2): string {
  return `${lengths.map((length) => Number(length.toFixed(unit === "mm" ? digits : digits + 1))).join(" × ")} ${unit}`;
}
