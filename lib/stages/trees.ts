/** Feature trees as the input of a stage. */
import { z } from "zod";
import type { NamedSolid } from "../assembly/parts.ts";
import { loadCompiler } from "../bend/formula.ts";
import { type BendRule, factorRule, type PartRules } from "../bend/rule.ts";
import type { Tables } from "../bend/table.ts";
import { build, type Built, checkFields, checkPinches } from "../build/build.ts";
import { NoCompiler, Scope, type Values } from "../build/fields.ts";
import { flatOf } from "../build/flat.ts";
import type { Rules } from "../build/model.ts";
import { sheetOf } from "../build/sheet.ts";
import { parseTree, type Tree } from "../build/tree.ts";
import { unique } from "../collections.ts";
import { decodeText, detectFlatFormat } from "../formats/detect.ts";
import { parseJson } from "../formats/json.ts";
import { type Study, type UnfoldModes, unfoldRule } from "../inspect/study.ts";
import type { CadFile, Labels } from "../kernel/read_cad.ts";
import { DEFINITIONS } from "../parameters/definitions.ts";
import { type Given, readParameters } from "../parameters/parameters.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { allowancesOf } from "../sheet/allowances.ts";
import type { Sheet } from "../sheet/sheet.ts";
import type { FormMode } from "../unfold/flat.ts";
import { didYouMean, quoted } from "../words.ts";
import { materialsOf, type PartRuleOptions, partRulesOf, RULE_KINDS, ruleOf, tablesNamed } from "./bend_rule.ts";
import { type BodyOptions, picked, readBodies } from "./bodies.ts";
import { withParameters, withRuleOptions } from "./inspect/options.ts";
import type { Context, Limits } from "./stage.ts";

/** The fields of a JSON body that are a tree. */
export const TREE_FIELDS = ["features", "parameters", "name", "$schema"];

/** A part that was built from a tree. */
export interface TreePart {
  readonly built: Built;
  readonly values: Values;
  /** With each feature's own rule for its bends. */
  readonly rules: PartRules;
  sheet(): Sheet;
  /** The part that another tree gives with the same parameters and rules. */
  rebuild(tree: Tree): TreePart;
}

export interface PartBody extends NamedSolid {
  readonly tree?: TreePart;
}

export type TreeOptions = Partial<PartRuleOptions> & { readonly parameters?: Given };

export function isTree({ bytes }: CadFile): boolean {
  return detectFlatFormat(decodeText(bytes.subarray(0, 256))) === "json" &&
    /"features"|"parameters"/.test(decodeText(bytes));
}

export function treeIn(file: CadFile, { maxFeatures }: Limits): Tree | undefined {
  return isTree(file) ? parseTree(parseJson(decodeText(file.bytes), z.unknown()), maxFeatures) : undefined;
}

/** The tree's parameters under those of the request, whose bend rule replaces the tree's. */
function parametersOf(tree: Tree, options: PartRuleOptions & { readonly parameters: Given }): Given {
  const { SMT_PART_BEND_TABLE_NAME: _, ...withoutTable } = tree.parameters ?? {};
  const known = Object.keys({ ...DEFINITIONS, ...tree.parameters });
  const unknown = Object.keys(options.parameters).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const detail = `parameters: the tree has no ${quoted(unknown)}.${didYouMean(unknown, known)}`;
    throw new Refusal("badOption", detail, { option: "parameters" });
  }
  const hasRule = RULE_KINDS.some((kind) => options[kind] !== undefined);
  return { ...hasRule ? withoutTable : tree.parameters, ...withRuleOptions(options) };
}

/** The tables that the request has brought, and those that only the tree names. */
async function tablesFor(tree: Tree, parameters: Given, { tables, findTable }: Context): Promise<Tables> {
  const named = [...tablesNamed({ parameters }), ...tree.features.flatMap(({ bendTable }) => bendTable ?? [])];
  let all = tables;
  for (const name of findTable ? unique(named).filter((each) => !Object.hasOwn(tables, each)) : []) {
    all = { ...all, [name]: await findTable!(name) };
  }
  return all;
}

export async function buildPart(
  tree: Tree,
  given: TreeOptions,
  context: Context,
): Promise<[TreePart, warnings: string[]]> {
  const { limits } = context;
  const options = { bendRules: {}, parameters: {}, ...given };
  const all = parametersOf(tree, options);
  const parameters = await readParameters(all, limits);
  const { thickness = 0 } = parameters;
  if (!(thickness >= 0.01 && thickness <= 1000)) {
    const cause = thickness ? `it must be from 0.01 to 1000, and comes to ${thickness}` : "it is needed";
    throw new Refusal("malformedTree", `parameters.SMT_THICKNESS: ${cause}.`, { field: "parameters.SMT_THICKNESS" });
  }
  const values = parameters.at(thickness);
  const tables = await tablesFor(tree, all, context);
  const merged = withParameters(options, values);
  // A material may be meant for the tables that features name.
  const isForFeatures = merged.table === undefined && tree.features.some(({ bendTable }) => bendTable);
  const part = await partRulesOf(isForFeatures ? { ...merged, material: undefined } : merged, tables, limits);
  const byTable = new Map<string, BendRule>();
  for (const table of unique(tree.features.flatMap(({ bendTable }) => bendTable ?? []))) {
    const dieWidth = values.dieWidth.value as number | null ?? undefined;
    byTable.set(
      table,
      await ruleOf(
        { table, dieWidth, defaultKFactor: merged.defaultKFactor, material: merged.material, strict: merged.strict },
        tables,
        limits,
      ),
    );
  }
  const rules: Rules = (id, { table, ...factor }) =>
    part.overridden.includes(id) || table === undefined && !Object.keys(factor).length
      ? part.ruleFor(id)
      : table === undefined
      ? factorRule(factor)
      : byTable.get(table)!;

  const partOf = (each: Tree, scope: Scope): TreePart => {
    const built = build(each, { scope, rules, maxFaces: limits.maxFaces, name: tree.name || "part" });
    const { bends, loft } = built.model;
    const own = new Map(bends.map(({ id, rule }) => [id, rule]));
    let sheet: Sheet;
    return {
      built,
      values,
      rules: { ...part, ruleFor: (id = "") => own.get(id) ?? rules(id, loft?.rule ?? {}) },
      sheet: () => sheet ??= sheetOf(built),
      rebuild: (other) => partOf(other, scope),
    };
  };
  // Only a tree that has a formula waits for the parser.
  const result = await Promise.try(() => partOf(tree, new Scope(values))).catch(async (error) => {
    if (!(error instanceof NoCompiler)) throw error;
    return partOf(tree, new Scope(values, await loadCompiler(limits)));
  });
  await checkPinches(result.built);
  return [result, checkFields(result.built)];
}

/** The solids of a CAD file, or the one that a tree builds. */
export async function readParts(
  file: CadFile,
  options: TreeOptions & BodyOptions,
  context: Context,
): Promise<{ all: PartBody[]; bodies: PartBody[]; warnings: string[]; labels: Labels }> {
  const given = treeIn(file, context.limits);
  if (!given) return readBodies(file, options, context);
  context.progress("building the tree");
  const body = { index: 0, name: given.name || "part" };
  const [tree, warnings] = await buildPart(
    given,
    { ...options, material: materialsOf(options, [body])(body) },
    context,
  );
  const all = [{ ...body, brep: tree.built.shape.brep, tree }];
  return { all, bodies: picked(all, options.body), warnings, labels: () => [] };
}

/** The study of a part that has a tree. Modes that are not given follow its parameters. */
export function studyTree(part: TreePart, modes: UnfoldModes): Study {
  const { built, rules, values } = part;
  const sheet = orRefusal(part.sheet);
  const found = { shape: built.shape, probes: () => [], thickness: built.model.thickness, sheet, linear: null };
  if (sheet instanceof Refusal) return { ...found, class: "poorSheet", flat: sheet };
  const { formMode = values.formUnfoldMode.value as FormMode, bendLineExtent = values.bendLineExtent.value as number } =
    modes;
  const allowances = allowancesOf(sheet, rules);
  const rule = unfoldRule(allowances, { ...modes, formMode, bendLineExtent });
  const flat = orRefusal(() => flatOf(built, sheet, rule));
  return { ...found, class: flat instanceof Refusal ? "poorSheet" : "sheet", flat, allowances, rule };
}
