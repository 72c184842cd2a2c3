import { z } from "zod";
import type { BodyName } from "../assembly/parts.ts";
import { nameKey } from "../bend/chart/pivot.ts";
import { type BendRule, makeRule, type PartRules } from "../bend/rule.ts";
import { shippedNames, shippedTable } from "../bend/shipped.ts";
import { ANGLES, type TableLimits, type Tables, TYPES } from "../bend/table.ts";
import { type Unit, unitNamed, UNITS } from "../bend/units.ts";
import { listed, unique } from "../collections.ts";
import type { Given } from "../parameters/parameters.ts";
import { Refusal } from "../refusal.ts";
import { didYouMean, quoted } from "../words.ts";
import { choiceOption, flagOption, jsonOption, lengthOption, numberOption } from "./options.ts";
import type { Context } from "./stage.ts";

const kOption = numberOption("a K-factor from 0 to 1", (k) => k >= 0 && k <= 1);
const textOption = z.union([z.string(), z.number().transform(String)], "text").optional();

export const unitOption = z.preprocess(
  (name: string) => unitNamed(String(name)) ?? name,
  z.enum(Object.keys(UNITS) as [Unit], `one of ${Object.keys(UNITS).join(", ")}`),
);

export const ruleOptions = {
  kFactor: kOption.optional().describe(
    "The neutral layer's depth from the inside, as a share of the thickness (default 0.44).",
  ),
  yFactor: numberOption("a Y-factor from 0 to π/2", (y) => y >= 0 && y <= Math.PI / 2).optional().describe("K × π/2."),
  formula: textOption.describe("A formula that gives K from T, R and ANGLE."),
  table: textOption.describe("A bend table's name, or name@version. On the command line, also a file's path."),
  material: textOption.describe("Picks a table's values for this material, or warns if it is for another."),
  dieWidth: lengthOption("a width above 0", (width) => width > 0).optional().describe(
    "Picks a table's values for this die, or warns if it is for another.",
  ),
  defaultKFactor: kOption.optional().describe("The K where a table or formula does not apply (default 0.44)."),
  strict: flagOption().optional().describe("Refuse a bend that the table does not cover, in place of using that K."),
};

/** What settles a table's file that could be read in two ways. */
export const uploadOptions = z.object({
  unit: unitOption.optional().describe("The unit of a file that names none."),
  type: choiceOption(TYPES).optional().describe(`What its values are: ${TYPES.join(", ")}.`),
  angles: choiceOption(ANGLES).optional().describe("Whether its angles are turned from flat, or opening angles."),
  sheet: textOption.describe("The one sheet of a workbook to read, by its name or its number from 1."),
});

/**
 * Does `work`, and renames the upload option in its refusal, as `unit` to `tableUnit`, for where a table comes with
 * other options. `spell` gives what is typed before a value.
 */
export async function namingTableOptions<T>(spell: (name: string) => string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Refusal) || !error.data.option) throw error;
    const { option } = error.data;
    const name = `table${option[0].toUpperCase()}${option.slice(1)}`;
    const detail = error.message.replace("Upload it with", "Give").replace(`The option ${option} `, spell(name))
      .replaceAll(` ${option}=`, ` ${spell(name)}`);
    throw Refusal.from({ ...error.data, detail, option: name });
  }
}

export type RuleOptions = z.output<z.ZodObject<typeof ruleOptions>>;

const MATERIALS = 'JSON such as {"Lid":"Steel"}, with a material for each body';
const BEND_RULES = 'JSON such as {"bend3":{"kFactor":0.4}}, with a bend rule for each id';

/** The options of a stage that works on a part's bends. */
export const partRuleOptions = {
  ...ruleOptions,
  bendRules: jsonOption(
    z.record(z.string().regex(/^bend\d+$/, BEND_RULES), z.strictObject(ruleOptions, BEND_RULES), BEND_RULES),
  ).default({})
    .describe('Rules for single bends, which beat the part\'s: {"bend3":{"kFactor":0.4}}.'),
  materials: jsonOption(z.record(z.string(), z.union([z.string(), z.number().transform(String)], MATERIALS), MATERIALS))
    .optional().describe('The table\'s material for bodies, by name or index, which beats material: {"Lid":"Steel"}.'),
};

export type PartRuleOptions = RuleOptions & {
  readonly bendRules: Readonly<Record<string, RuleOptions>>;
  readonly materials?: Readonly<Record<string, string>>;
  /** It is for a deck or a title block as well. */
  readonly materialNeedsNoTable?: boolean;
};

export const RULE_KINDS = ["kFactor", "yFactor", "formula", "table"] as const;

/** The words by which parsed options name tables. */
export function tablesNamed(options: Partial<PartRuleOptions> & { readonly parameters?: Given }): string[] {
  const named = [options, ...Object.values(options.bendRules ?? {})].map(({ table }) => table);
  return [...named, options.parameters?.SMT_PART_BEND_TABLE_NAME?.toString()].flatMap((name) => name ?? []);
}

export function noSuchTable(name: string, stored: readonly string[] = [], remedy = ""): Refusal {
  const hint = didYouMean(name, [...stored, ...shippedNames().keys()]);
  return new Refusal("notFound", `There is no bend table ${quoted(name)}.${hint}${remedy}`, { option: "table" });
}

/** The rule that options give, for bends measured in `unit`. */
export async function ruleOf(
  options: RuleOptions,
  tables: Tables,
  limits: TableLimits,
  unit: Unit = "mm",
): Promise<BendRule> {
  const given = RULE_KINDS.filter((kind) => options[kind] !== undefined);
  const name = options.table;
  if (given.length > 1) {
    const hint = name === undefined ? "" : " For a K to fall back on, use defaultKFactor.";
    throw new Refusal("badOption", `Give one bend rule, not ${given.join(" and ")}.${hint}`, { option: given[1] });
  }
  const qualifier = (["material", "dieWidth"] as const).find((each) => options[each] !== undefined);
  if (qualifier && name === undefined) {
    throw new Refusal("badOption", `${qualifier} qualifies a table. Give table too, or leave it out.`, {
      option: qualifier,
    });
  }
  const table = name === undefined
    ? undefined
    : Object.hasOwn(tables, name)
    ? tables[name]
    : await shippedTable(name.replace(/@1$/, ""));
  if (name !== undefined && !table) throw noSuchTable(name, Object.keys(tables));
  try {
    return await makeRule({ ...options, table }, unit, limits);
  } catch (error) {
    throw error instanceof Refusal && error.code === "badTable" && !table
      ? new Refusal("badOption", error.message, { option: "formula" })
      : error;
  }
}

export async function partRulesOf(options: PartRuleOptions, tables: Tables, limits: TableLimits): Promise<PartRules> {
  const base = options.materialNeedsNoTable && options.table === undefined
    ? { ...options, material: undefined }
    : options;
  const part = await ruleOf(base, tables, limits);
  const own = new Map<string | undefined, BendRule>();
  for (const [id, rule] of Object.entries(options.bendRules)) {
    // A bend that names only a die or material keeps the part's rule, and one that names a table keeps the part's die and material.
    const inherited = RULE_KINDS.every((kind) => rule[kind] === undefined)
      ? base
      : rule.table === undefined
      ? {}
      : { material: options.material, dieWidth: options.dieWidth };
    own.set(
      id,
      await ruleOf(
        { defaultKFactor: options.defaultKFactor, strict: options.strict, ...inherited, ...rule },
        tables,
        limits,
      ),
    );
  }
  return {
    tables: [part, ...own.values()].flatMap(({ table }) => table ?? []),
    overridden: Object.keys(options.bendRules),
    ruleFor: (id) => own.get(id) ?? part,
  };
}

/** What `materials` gives each body. Refuses a name that no body has, which would otherwise be ignored in silence. */
export function byBody<Value>(
  materials: Readonly<Record<string, Value>>,
  bodies: readonly BodyName[],
): (body: BodyName) => Value | undefined {
  const byKey = new Map(Object.entries(materials).map(([name, each]) => [nameKey(name), each]));
  const keys = new Set(bodies.flatMap(({ index, name }) => [String(index), nameKey(name)]));
  const unknown = Object.keys(materials).find((name) => !keys.has(nameKey(name)));
  if (unknown !== undefined) {
    const names = unique(bodies.map(({ name }) => name));
    const hint = didYouMean(unknown, names) || ` The bodies are ${listed(names.map(quoted))}.`;
    throw new Refusal("badOption", `materials: there is no body ${quoted(unknown)}.${hint}`, { option: "materials" });
  }
  return ({ index, name }) => byKey.get(String(index)) ?? byKey.get(nameKey(name));
}

export function materialsOf(
  { material, materials = {} }: Pick<PartRuleOptions, "material" | "materials">,
  bodies: readonly BodyName[],
): (body: BodyName) => string | undefined {
  const own = byBody(materials, bodies);
  return (body) => own(body) ?? material;
}

/** The rules of each body. `all` are the file's bodies. */
export async function bodyRulesOf(
  options: PartRuleOptions,
  all: readonly BodyName[],
  { tables, limits }: Pick<Context, "tables" | "limits">,
): Promise<(body: BodyName) => PartRules> {
  const materialOf = materialsOf(options, all);
  const rules = new Map<string | undefined, PartRules>();
  for (const material of unique(all.map(materialOf))) {
    rules.set(material, await partRulesOf({ ...options, material }, tables, limits));
  }
  return (body) => rules.get(materialOf(body))!;
}

/** Refuses a rule for a bend that no body has, which would otherwise be ignored in silence. */
export function requireBends({ bendRules }: Pick<PartRuleOptions, "bendRules">, ids: readonly string[]): void {
  const unknown = Object.keys(bendRules).find((id) => !ids.includes(id));
  if (unknown) {
    throw new Refusal("badOption", `The part has no ${unknown}. The report of inspect lists its bends.`, {
      option: "bendRules",
    });
  }
}
