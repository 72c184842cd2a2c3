/** The K of each bend, for the neutral layer and its check. */
import type { PartRules } from "../../bend/rule.ts";
import type { Brep } from "../../brep/brep.ts";
import { clamp } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import { askRule } from "../../sheet/allowances.ts";
import { recognise } from "../../sheet/recognise.ts";
import { facesOf, type Sheet } from "../../sheet/sheet.ts";
import type { KFactorOf } from "../../validate/neutral_depth.ts";

const K_SLACK = 0.05;

export function requireInSheet(id: string, k: number): number {
  // DIN 6935 gives shallow bends a K just over 1, since it deducts nothing from them.
  if (Math.abs(k - 0.5) <= 0.5 + K_SLACK) return clamp(k, 0, 1);
  throw new Refusal(
    "badAllowance",
    `${id}: the bend rule gives K ${
      k.toFixed(3)
    }, which puts the neutral layer outside the sheet. Check the table, or give this bend a kFactor.`,
  );
}

/**
 * The K of each bend that validation finds for itself. Recognition only lends its ids, and only if rules may name some. A
 * face that the rule has no answer for, as a form's may be, takes the rule's plain K.
 */
export function kFactorsIn(brep: Brep, rules: PartRules, known?: Sheet): KFactorOf {
  const bends = known?.bends ?? (rules.overridden.length ? recognise(brep).bends : []);
  const ids = new Map(
    bends.flatMap((bend) => facesOf(bend).map((face) => [face, bend.id] as const)),
  );
  return ({ face, thickness, radius, angle }) => {
    const rule = rules.ruleFor(ids.get(face));
    if (radius === undefined) return rule.constantK;
    const answer = askRule(rule, thickness, radius, angle);
    return answer instanceof Refusal ? rule.constantK : clamp(answer.kFactor, 0, 1);
  };
}
