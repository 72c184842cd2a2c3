import { sum } from "../collections.ts";
import type { Feature, Featured } from "../sheet/sheet.ts";
import { roughly } from "../words.ts";
import { materialMoved, shareBudget } from "./budget.ts";

export interface DefeatureRule {
  /** Percent of the part's face area. */
  readonly threshold?: number;
  /** Millimetres. Replaces the threshold. */
  readonly maxSize?: number;
  /** Percent of the part's mass. */
  readonly maxMassChange?: number;
  /** Ids or types. */
  readonly keep: readonly string[];
  readonly remove: readonly string[];
}

export interface Verdict {
  readonly goes: boolean;
  /** `taxonomy`: by its class. `remnant`: by the size of what shows of it. `request`: by `keep` or `remove`. */
  readonly phase: "taxonomy" | "remnant" | "request";
  readonly reason: string;
}

/** In percent: the default budget, and the change of mass that is worth a warning. */
export const USUAL_MASS_CHANGE = 2;

/** The percentage of the mass that may move. A rule of size has no budget unless it is given one. */
export function budgetOf({ threshold, maxSize, maxMassChange }: DefeatureRule): number | undefined {
  return maxMassChange ?? (threshold === undefined && maxSize === undefined ? USUAL_MASS_CHANGE : undefined);
}

/** What the rule says of each feature, before anything is tried. */
export function judgeFeatures(part: Featured, rule: DefeatureRule): Map<Feature, Verdict> {
  const verdicts = judgeBySize(part, rule);
  const budget = budgetOf(rule);
  return budget === undefined ? verdicts : withinBudget(part, verdicts, budget);
}

/** The same verdicts, but that what is over the budget stays. A pattern's members go or stay as one. */
function withinBudget(part: Featured, verdicts: ReadonlyMap<Feature, Verdict>, budget: number): Map<Feature, Verdict> {
  const isRequested = (feature: Feature): boolean => verdicts.get(feature)!.phase === "request";
  const going = part.features.filter((feature) => verdicts.get(feature)!.goes);
  const groups = Map.groupBy(going, (feature) => (!isRequested(feature) && feature.pattern) || feature.id);
  const materialOf = materialMoved(part);
  const claims = [...groups.values()].map((features) => ({
    features,
    forced: isRequested(features[0]),
    material: sum(features, (feature) => feature.members || feature.removal.by === "nothing" ? 0 : materialOf(feature)),
  }));
  const limited = new Map(verdicts);
  for (const [{ features, forced }, { goes, reason }] of shareBudget(claims, budget, part.shape.volume())) {
    for (const feature of forced ? [] : features) {
      const isTertiary = goes && feature.rank === "tertiary";
      const whole = feature.pattern ? `with all of ${feature.pattern} ` : "";
      limited.set(feature, { goes, phase: isTertiary ? "taxonomy" : "remnant", reason: whole + reason });
    }
  }
  return limited;
}

function judgeBySize(part: Featured, rule: DefeatureRule): Map<Feature, Verdict> {
  const byId = new Map(part.features.map((feature) => [feature.id, feature]));
  const limit = (rule.threshold ?? Infinity) / 100 * part.shape.area();
  const verdictOn = (feature: Feature): Verdict => {
    if (feature.rank === "primary") return { goes: false, phase: "taxonomy", reason: "walls and bends always stay" };
    const pattern = byId.get(feature.pattern ?? "");
    // The more particular name wins.
    for (const name of [feature.id, pattern?.id, feature.type, pattern?.type]) {
      if (name && rule.keep.includes(name)) return { goes: false, phase: "request", reason: `keep names ${name}` };
      if (name && rule.remove.includes(name)) return { goes: true, phase: "request", reason: `remove names ${name}` };
    }
    if (feature.rank === "tertiary") {
      return { goes: true, phase: "taxonomy", reason: "tertiary features go at any size" };
    }
    if (rule.maxSize !== undefined) {
      const goes = feature.extent <= rule.maxSize * (1 + 1e-6);
      return {
        goes,
        phase: "remnant",
        reason: `its extent, ${roughly(feature.extent)} mm, is ${goes ? "within" : "over"} ${rule.maxSize} mm`,
      };
    }
    const { size } = pattern ?? feature;
    const goes = size < limit;
    const subject = pattern ? `the size of ${pattern.id}` : "its size";
    return {
      goes,
      phase: "remnant",
      reason: `${subject}, ${roughly(size)} mm², is ${goes ? "under" : "not under"} ${roughly(limit)} mm²`,
    };
  };
  return new Map(part.features.map((feature) => [feature, verdictOn(feature)]));
}
