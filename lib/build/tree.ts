/** Reads a feature tree, and refuses one of the wrong form. */
import type { z } from "zod";
import { maxBy } from "../collections.ts";
import type { Given } from "../parameters/parameters.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { TREE, type TreeFeatureType } from "./schema.ts";

export interface TreeFeature {
  readonly id: string;
  readonly type: TreeFeatureType;
  readonly on?: string;
  readonly of?: readonly string[];
  readonly bendTable?: string;
  readonly [field: string]: unknown;
}

export interface Tree {
  readonly $schema?: string;
  readonly name?: string;
  readonly parameters?: Given;
  readonly features: readonly TreeFeature[];
}

/** Why a feature cannot be built. */
export function fault(feature: string, field: string | undefined, cause: string): Refusal {
  return new Refusal("badTree", `${feature}${field ? `.${field}` : ""}: ${cause}.`, { features: [feature], field });
}

/** The id of the feature that made a wall or copy of this name. */
export const ownerOf = (name: string): string => name.split(/[.@#]/)[0];

export function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce(
    (value, key) =>
      value && typeof value === "object" && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    root,
  );
}

/** Of the ways in which a value fits no choice of a union, the one that got furthest. */
function deepest(issue: z.core.$ZodIssue): z.core.$ZodIssue {
  const inner = issue.code === "invalid_union" ? issue.errors.flat().map(deepest) : [];
  const best = maxBy(inner, ({ path, code }) => path.length + Number(code === "unrecognized_keys"));
  return best && (best.path.length || best.code === "unrecognized_keys")
    ? { ...best, path: [...issue.path, ...best.path] }
    : issue;
}

export function parseTree(value: unknown, maxFeatures: number): Tree {
  const entries = valueAt(value, ["features"]);
  if (Array.isArray(entries) && entries.length > maxFeatures) {
    throw new Refusal(
      "tooLarge",
      `The tree has ${entries.length} features, and the limit is ${maxFeatures}. A pattern counts as one.`,
    );
  }
  const { error } = TREE.safeParse(value);
  if (error) {
    const issue = deepest(error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0]);
    const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0].slice(0, 60)] : issue.path;
    const found = valueAt(value, path);
    const id = valueAt(value, [...path.slice(0, 2), "id"]);
    const inFeature = path[0] === "features" && path.length > 1;
    const feature = inFeature && (typeof id === "string" ? id.slice(0, 64) : `features[${String(path[1])}]`);
    const field = path.slice(inFeature ? 2 : 0).join(".").slice(0, 120);
    const cause = issue.code === "unrecognized_keys"
      ? "there is no such field"
      : found === undefined
      ? "it is needed"
      : `it must be ${issue.message}; found ${quoted(found)}`;
    throw new Refusal("malformedTree", `${[feature, field].filter(Boolean).join(".") || "The tree"}: ${cause}.`, {
      ...feature && { features: [feature] },
      field,
    });
  }
  const tree = value as Tree;
  const all = new Set(tree.features.map(({ id }) => id));
  const earlier = new Set<string>();
  for (const { id, on, of = [] } of tree.features) {
    if (earlier.has(id)) throw fault(id, "id", "an earlier feature has the same id");
    for (const [field, name] of [...on === undefined ? [] : [["on", ownerOf(on)]], ...of.map((each) => ["of", each])]) {
      if (earlier.has(name)) continue;
      throw fault(
        id,
        field,
        all.has(name)
          ? `${name} does not come before it. A feature may refer only to earlier ones, so that there is no cycle`
          : `there is no feature ${quoted(name)}`,
      );
    }
    earlier.add(id);
  }
  return tree;
}
