/** Bend calculations that need no geometry. Like a stage, each is one definition for the route, the command line and the library. */
import { z } from "zod";
import { toCsv } from "../../bend/export/csv.ts";
import { layFlat, type StripBend } from "../../bend/flat_length.ts";
import { type BendShape, toAllowance } from "../../bend/mathematics.ts";
import { type Answer, answerOf, type BendRule } from "../../bend/rule.ts";
import type { TableLimits, Tables } from "../../bend/table.ts";
import type { Unit } from "../../bend/units.ts";
import { range, unique } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { RULE_KINDS, ruleOf, type RuleOptions, ruleOptions, unitOption } from "../bend_rule.ts";
import { asSent, lengthOption, listOption, numberOption, parseOptions } from "../options.ts";
import type { Report } from "../stage.ts";

/** Gives the rule that options name. */
export type RuleSource = (options: RuleOptions, unit: Unit) => Promise<BendRule>;

/** Each rule is compiled once, however many rows use it. */
export function rulesFrom(find: (options: RuleOptions) => Tables | Promise<Tables>, limits: TableLimits): RuleSource {
  const known = new Map<string, Promise<BendRule>>();
  const names = Object.keys(ruleOptions) as (keyof RuleOptions)[];
  return (options, unit) => {
    const key = JSON.stringify([unit, ...names.map((name) => options[name])]);
    if (!known.has(key)) known.set(key, Promise.try(async () => ruleOf(options, await find(options), limits, unit)));
    return known.get(key)!;
  };
}

export interface Calculator<Schema extends z.ZodObject = z.ZodObject, R extends Report = Report> {
  readonly name: string;
  readonly description: string;
  readonly options: Schema;
  run(options: z.output<Schema>, rules: RuleSource): Promise<R>;
  /** The result as rows under a header. */
  tabulate(report: R): (string | number | null)[][];
}

const thickness = lengthOption("a length above 0", (length) => length > 0).describe("The sheet's thickness.");
const radius = lengthOption("a length, 0 or more", (length) => length >= 0);
const unit = unitOption.default("mm").describe("The unit of every length in and out (default mm).");

function outputOptions<Field extends string>(
  fields: readonly [Field, ...Field[]],
): { format: z.ZodDefault<z.ZodType<"json" | "csv">>; field: z.ZodOptional<z.ZodType<Field>> } {
  return {
    format: (z.enum(["json", "csv"], "json or csv") as z.ZodType<"json" | "csv">).default("json").describe(
      "csv gives a header and rows.",
    ),
    field: (z.enum(fields, `one of ${fields.join(", ")}`) as z.ZodType<Field>).optional().describe(
      "Give just this number, as plain text.",
    ),
  };
}

export const FIGURES = ["allowance", "deduction", "setback", "kFactor", "yFactor", "neutralRadius"] as const;

export type AllowanceReport = BendShape & { readonly unit: Unit } & Answer;

const allowanceOptions = z.object({
  thickness,
  radius: radius.describe("The inside radius."),
  angle: numberOption("an angle above 0 and up to 360", (angle) => angle > 0 && angle <= 360, "angle").default(90)
    .describe(
      "Degrees turned from flat (default 90).",
    ),
  unit,
  ...ruleOptions,
  deduction: lengthOption("a length", () => true).optional().describe("A measured deduction, in place of a bend rule."),
  allowance: radius.optional().describe("A measured allowance, in place of a bend rule."),
  ...outputOptions(FIGURES),
});

export const bendAllowance: Calculator<typeof allowanceOptions, AllowanceReport> = {
  name: "bend-allowance",
  description: "Gives a bend's allowance, deduction and K from a bend rule or a measured test bend.",
  options: allowanceOptions,
  async run(options, rules) {
    const { thickness, radius, angle, unit } = options;
    const bend = { thickness, radius, angle };
    const [measured, second] = (["deduction", "allowance"] as const).filter((name) => options[name] !== undefined);
    if (!measured) return { ...bend, unit, ...(await rules(options, unit)).explain(bend) };
    const other = second ?? RULE_KINDS.find((kind) => options[kind] !== undefined);
    if (other) throw new Refusal("badOption", `Give ${measured} or ${other}, not both.`, { option: other });
    const allowance = toAllowance(measured, options[measured]!, bend);
    if (allowance < 0) {
      throw new Refusal(
        "badAllowance",
        "That deduction is more than both setbacks, so the bend would have a negative length. Check it and its unit.",
      );
    }
    return { ...bend, unit, ...answerOf(allowance, bend, { method: "measured", cells: [], warnings: [] }) };
  },
  tabulate: (report) => [
    ["thickness", "radius", "angle", "unit", ...FIGURES, "method", "table", "warnings"],
    [
      report.thickness,
      report.radius,
      report.angle,
      report.unit,
      ...FIGURES.map((name) => report[name]),
      report.method,
      tableLabel(report),
      report.warnings.join(" "),
    ],
  ],
};

export function tableLabel({ table }: Pick<Answer, "table">): string {
  return !table ? "" : table.version ? `${table.name}@${table.version}` : table.name;
}

export interface FlatLengthReport extends Report, Pick<Answer, "table"> {
  readonly length: number;
  readonly unit: Unit;
  readonly bends: readonly StripBend[];
}

const flatOptions = z.object({
  legs: listOption(lengthOption("lengths above 0, such as 30,50,30", (length) => length > 0)).describe(
    "The outside lengths of the legs, in order.",
  ),
  angles: listOption(
    numberOption("angles up to 360 and not 0", (angle) => angle !== 0 && Math.abs(angle) <= 360, "angle"),
  )
    .default([90])
    .describe("Degrees turned from flat: one for each bend, or one for all (default 90)."),
  radius: listOption(radius).describe("The inside radius: one for each bend, or one for all."),
  thickness,
  unit,
  ...ruleOptions,
  ...outputOptions(["length"]),
});

/** What could be one number with a decimal comma. Nobody writes an angle to two decimals, so 90,45 is always a list. */
const DECIMAL_COMMA = { angles: /^\s*-?\d+,\d\D*$/, radius: /^\s*\d+,\d+\D*$/ };

/** An option's value for each bend. 2,5 is a list for two bends and otherwise a decimal. With several, a warning says so. */
function perBend(
  options: z.output<typeof flatOptions>,
  option: "angles" | "radius",
  count: number,
): { values: number[]; warnings: string[] } {
  const sent = asSent.get(options)?.[option];
  const decimal = typeof sent === "string" && DECIMAL_COMMA[option].test(sent) ? sent.trim().replace(",", ".") : "";
  const given = decimal && count !== 2
    ? parseOptions(flatOptions.partial(), { unit: options.unit, [option]: decimal })[option]!
    : options[option];
  if (given.length !== 1 && given.length !== count) {
    throw new Refusal("badOption", `${count + 1} legs have ${count} bends, but ${option} has ${given.length} values.`, {
      option,
    });
  }
  const values = range(count).map((i) => given[i] ?? given[0]);
  const [first, second] = given;
  if (!decimal || count === 1 || first === second) return { values, warnings: [] };
  const read = count === 2
    ? `${first} for the first bend and ${second} for the second. For one value, write ${decimal}`
    : `${first} for every bend`;
  return { values, warnings: [`${option}=${sent} was read as ${read}.`] };
}

export const flatLength: Calculator<typeof flatOptions, FlatLengthReport> = {
  name: "flat-length",
  description: "Gives the flat length and bend lines of a folded strip, from its outside legs.",
  options: flatOptions,
  async run(options, rules) {
    const { legs, unit } = options;
    const count = legs.length - 1;
    if (count < 1) {
      throw new Refusal("badOption", "legs needs at least two lengths, as in legs=30,50,30.", { option: "legs" });
    }
    const [angles, radii] = (["angles", "radius"] as const).map((option) => perBend(options, option, count));
    const shapes = legs.slice(1).map((_, i) => ({ angle: angles.values[i], radius: radii.values[i] }));
    const { length, bends, answers } = layFlat(await rules(options, unit), options.thickness, legs, shapes);
    return {
      length,
      unit,
      bends,
      table: answers[0].table,
      warnings: unique([angles, radii, ...answers].flatMap(({ warnings }) => warnings)),
    };
  },
  tabulate: (report) => [
    [
      "bend",
      "angle",
      "radius",
      "start",
      "line",
      "end",
      "allowance",
      "deduction",
      "kFactor",
      "length",
      "unit",
      "table",
      "warnings",
    ],
    ...report.bends.map((bend, i) => [
      i + 1,
      bend.angle,
      bend.radius,
      bend.start,
      bend.line,
      bend.end,
      bend.allowance,
      bend.deduction,
      bend.kFactor,
      report.length,
      report.unit,
      tableLabel(report),
      report.warnings.join(" "),
    ]),
  ],
};

export const CALCULATORS: ReadonlyMap<string, Calculator> = new Map(
  [bendAllowance, flatLength].map((each): [string, Calculator] => [each.name, each]),
);

/** A report as the text that `field` or `format=csv` asks for, or undefined for JSON. */
export function asText(
  calculator: Calculator,
  report: Report,
  { field, format }: Record<string, unknown>,
): string | undefined {
  if (typeof field === "string") return String(Reflect.get(report, field));
  return format === "csv" ? toCsv(calculator.tabulate(report)) : undefined;
}
