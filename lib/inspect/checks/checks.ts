import { maxBy } from "../../collections.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { Refusal } from "../../refusal.ts";
import type { Sheet } from "../../sheet/sheet.ts";
import type { Flat } from "../../unfold/flat.ts";
import { measureBends } from "./bends.ts";
import { findCollisions } from "./collisions.ts";
import { measureHoles } from "./holes.ts";
import { type LimitOf, type RuleBreach, type RuleLimits, RULES } from "./rules.ts";

/** The manufacturability rules that a sheet breaks. Holes are measured in the flat, so only if there is one. */
export function checkSheet(
  sheet: Sheet,
  flat: Flat | Refusal,
  limits: RuleLimits,
  collisions: readonly RuleBreach[] = findCollisions(sheet),
): RuleBreach[] {
  const limitOf: LimitOf = (rule, extra = 0) => limits[rule] ?? RULES[rule][0] * sheet.thickness + extra;
  const byId = new Map(sheet.features.map((feature) => [feature.id, feature]));
  const broken = [...measureBends(sheet, limitOf), ...flat instanceof Refusal ? [] : measureHoles(sheet, flat, limitOf)]
    .filter(({ value, limit }) => value < limit - SAME);
  // A pattern's worst case stands for all of it, or a perforated panel would give thousands.
  const groups = Map.groupBy(
    broken,
    ({ rule, features }) => `${rule} ${features.map((id) => byId.get(id)?.pattern ?? id).sort()}`,
  );
  const findings = [...groups.values()].map((group): RuleBreach => {
    const { rule, features, value, limit, point } = maxBy(group, (each) => -each.value)!;
    const [found, least] = [value, limit].map((x) => Number(x.toFixed(3)));
    const patterns = [...new Set(features.flatMap((id) => byId.get(id)?.pattern ?? []))];
    const alike = patterns.length ? ` It is the worst in ${patterns.join(" and ")}.` : "";
    return {
      rule,
      features,
      value,
      limit,
      point,
      message: `${features.join(", ")}: ${RULES[rule][1]} is ${found} mm, under ${least} mm.${alike}`,
    };
  });
  const overlapping = flat instanceof Refusal && flat.code === "flatOverlap" ? [flat] : [];
  return [
    ...overlapping.map(({ data: { features = [] }, message }): RuleBreach => (
      { rule: "flatOverlap", features, value: null, limit: null, point: byId.get(features[0])!.centre, message }
    )),
    ...collisions,
    ...findings,
  ];
}
