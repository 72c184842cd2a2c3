import type { Vec3 } from "../../geometry/vec.ts";

/** Each manufacturability rule's least value, in thicknesses, and what it measures. */
export const RULES = {
  minFlange: [4, "The flange's outside height"],
  holeToBend: [2, "The distance from the hole to the bend"],
  holeToEdge: [1, "The distance from the hole to the edge"],
  holeToHole: [2, "The distance between the holes"],
  minHole: [1, "The hole's width"],
  minRadius: [1, "The bend's inside radius"],
  formToHole: [3, "The distance from the form to the hole"],
  missingRelief: [0.5, "The gap beside the bend"],
  hem: [4, "The hem's straight"],
} as const;

export type Rule = keyof typeof RULES;

/** Limits in millimetres that replace the rules' own. A limit of 0 turns a rule off. */
export type RuleLimits = Readonly<Partial<Record<Rule, number>>>;

export interface RuleBreach {
  readonly rule: Rule | "flatOverlap" | "collision";
  readonly features: readonly string[];
  readonly value: number | null;
  readonly limit: number | null;
  /** Where it is on the part. */
  readonly point: Vec3;
  readonly message: string;
}

/** A measurement, which is a finding if it is under its limit. */
export interface Measure extends Pick<RuleBreach, "features" | "point"> {
  readonly rule: Rule;
  readonly value: number;
  readonly limit: number;
}

/** A rule's limit. `extra` is what the feature adds to the rule's own. */
export type LimitOf = (rule: Rule, extra?: number) => number;
