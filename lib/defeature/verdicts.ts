import type { Feature, Sheet } from "../sheet/sheet.ts";
import { roughly } from "../words.ts";

export interface DefeatureRule {
  /** Percent of the part's face area. */
  readonly threshold: number;
  /** Millimetres. Replaces the threshold. */
  readonly maxSize?: number;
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

/** What the rule says of each feature, before anything is tried. */
export function judgeFeatures(sheet: Sheet, rule: DefeatureRule): Map<Feature, Verdict> {
  const byId = new Map(sheet.features.map((feature) => [feature.id, feature])),
    limit = rule.threshold / 100 * sheet.shape.area();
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
    const { size } = pattern ?? feature, goes = size < limit;
    const subject = pattern ? `the size of ${pattern.id}` : "its size";
    return {
      goes,
      phase: "remnant",
      reason: `${subject}, ${roughly(size)} mm², is ${goes ? "under" : "not under"} ${roughly(limit)} mm²`,
    };
  };
  return new Map(sheet.features.map((feature) => [feature, verdictOn(feature)]));
}
