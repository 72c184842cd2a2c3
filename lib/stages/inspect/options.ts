/** The `parameters` and `checks` of `inspect`. */
import { z } from "zod";
import { kOfY } from "../../bend/mathematics.ts";
import type { TableLimits } from "../../bend/table.ts";
import { type Rule, type RuleLimits, RULES } from "../../inspect/checks/rules.ts";
import { compileOption, type Given, type Parameter } from "../../parameters/parameters.ts";
import { Refusal } from "../../refusal.ts";
import { type PartRuleOptions, RULE_KINDS } from "../bend_rule.ts";
import { jsonOption } from "../options.ts";
import { thicknessOption } from "../unfold/options.ts";

const PARAMETERS = 'JSON such as {"SMT_DFLT_BEND_RADIUS":"1.5*T"}, with a number or text for each name';
const CHECKS = `JSON such as {"minFlange":"3*T","holeToHole":2}, with a limit for any of ${
  Object.keys(RULES).join(", ")
}`;

const recordOf = (key: z.ZodString, expected: string): z.ZodType<Given, Given> =>
  z.record(key, z.union([z.number(), z.string()], expected), expected);

export const inspectOptions = {
  thickness: thicknessOption,
  checks: jsonOption(recordOf(z.string().refine((rule) => Object.hasOwn(RULES, rule)), CHECKS)).default({})
    .describe(
      'Limits as lengths, or formulas of T, that replace those of the checks: {"minFlange":"3*T"}. 0 turns one off.',
    ),
  parameters: jsonOption(recordOf(z.string(), PARAMETERS)).default({})
    .describe('Sheet-metal parameters, as numbers or formulas: {"SMT_THICKNESS":2,"preset":"creo"}.'),
};

/** The limits of the checks for each thickness. */
export async function readChecks(given: Given, limits: TableLimits): Promise<(thickness: number) => RuleLimits> {
  const formulas = await Promise.all(
    Object.entries(given).map(async ([rule, source]) =>
      [rule as Rule, await compileOption(String(source), ["checks", rule], (name) => name === "T", limits)] as const
    ),
  );
  return (thickness) =>
    Object.fromEntries(formulas.map(([rule, { evaluate }]) => {
      const limit = evaluate(new Map([["T", thickness]]));
      if (limit >= 0 && limit < Infinity) return [rule, limit];
      throw new Refusal("badOption", `checks: ${rule} must be 0 or more; it comes to ${limit}.`, { option: "checks" });
    }));
}

const FACTOR = "SMT_PART_BEND_ALLOWANCE_FACTOR";
const FACTOR_TYPE = "SMT_PART_BEND_ALLOW_FACTOR_TYPE";
const TABLE = "SMT_PART_BEND_TABLE_NAME";

/** The parameters with what the bend rule's options say of the same things. Refuses what is said twice. */
export function withRuleOptions(
  options: PartRuleOptions & { readonly parameters: Given; readonly thickness?: number },
): Given {
  const { kFactor, yFactor, defaultKFactor, table, dieWidth, thickness, parameters } = options;
  const kind = RULE_KINDS.find((each) => options[each] !== undefined);
  const factor = kFactor ?? yFactor ?? defaultKFactor;
  const clashes = [
    ...kind ? [[TABLE, kind]] : [],
    ...factor === undefined
      ? []
      : [FACTOR, FACTOR_TYPE].map((name) => [name, kind === "kFactor" || kind === "yFactor" ? kind : "defaultKFactor"]),
    ...dieWidth === undefined ? [] : [["dieWidth", "dieWidth"]],
    ...thickness === undefined ? [] : [["SMT_THICKNESS", "thickness"]],
  ];
  const [name, option] = clashes.find(([each]) => Object.hasOwn(parameters, each)) ?? [];
  if (name) throw new Refusal("badOption", `Give the option ${option} or the parameter ${name}, not both.`, { option });
  return {
    ...parameters,
    ...factor !== undefined && { [FACTOR]: factor, [FACTOR_TYPE]: yFactor === undefined ? "k" : "y" },
    ...table !== undefined && { [TABLE]: table },
    ...dieWidth !== undefined && { dieWidth },
    ...thickness !== undefined && { SMT_THICKNESS: thickness },
  };
}

/** The bend rule's options with what the parameters of one part say. */
export function withParameters(options: PartRuleOptions, values: Readonly<Record<string, Parameter>>): PartRuleOptions {
  const factor = values[FACTOR].value as number;
  const k = values[FACTOR_TYPE].value === "y" ? kOfY(factor) : factor;
  if (k > 1) {
    throw new Refusal("badOption", `parameters: ${FACTOR} gives a K of ${k}, and the most is 1.`, {
      option: "parameters",
    });
  }
  const table = values[TABLE].value as string | null ?? undefined;
  const dieWidth = table === undefined ? undefined : values.dieWidth.value as number | null ?? undefined;
  return { ...options, defaultKFactor: k, table, dieWidth };
}
