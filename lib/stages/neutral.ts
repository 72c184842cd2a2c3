/** Between bend rules, which work in degrees, and a part's bends. */
import type { Brep } from "../brep/brep.ts";
import type { Answer, BendRule } from "../bend/rule.ts";
import { clamp, degrees } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { recognise } from "../sheet/recognise.ts";
import { type Bend, type BySide, facesOf, type Sheet, type Side } from "../sheet/sheet.ts";
import type { KFactorOf } from "../validate/neutral_depth.ts";
import type { PartRules } from "./bend_rule.ts";
import { listed, unique } from "../collections.ts";

/** What the bend rule says of a bend. One whose radius varies has only a K. */
export interface BendAllowance extends Pick<Answer, "kFactor" | "method" | "cells" | "formula" | "table"> {
  readonly allowance: number | null;
  readonly deduction: number | null;
  readonly neutralRadius: number | null;
}

export interface BendEntry extends BendAllowance {
  readonly id: string;
  readonly kind: Bend["kind"];
  readonly angle: number;
  /** The inside radius, or null where it varies. */
  readonly radius: number | null;
  readonly inside: Side;
  readonly faces: BySide<readonly number[]>;
}

export interface Allowances {
  /** In the order of the sheet's bends. */
  readonly bends: readonly BendEntry[];
  readonly warnings: readonly string[];
  /** The table's name for the stock. */
  readonly gauge: string | null;
}

/** Each bend of a sheet as reports list it, and the rule's doubts, each said once. */
export function allowancesOf({ bends, thickness }: Sheet, rules: PartRules): Allowances {
  const doubts: { id: string; text: string }[] = [];
  const entries = bends.map((bend) => {
    const { id, kind, angle, radius = null, inside, faces } = bend;
    const { warnings, ...figures } = allowanceOf(bend, thickness, rules);
    doubts.push(...unique(warnings).map((text) => ({ id, text })));
    return { id, kind, angle: degrees(angle), radius, inside, ...figures, faces };
  });
  const warnings = [...Map.groupBy(doubts, ({ text }) => text)].map(([text, list]) =>
    `${listed(list.map(({ id }) => id))}: ${text}`
  );
  return { bends: entries, warnings, gauge: rules.ruleFor().gaugeOf(asDrawn(thickness)) ?? null };
}

/** For a cut file or a parts list: the bends that the rule did not cover. */
export function fallbacksOf(bends: readonly Pick<BendEntry, "id" | "method" | "kFactor">[]): string[] {
  const byFactor = Map.groupBy(
    bends.filter(({ method }) => method === "fallback"),
    ({ kFactor }) => Number(kFactor.toFixed(3)),
  );
  return [...byFactor].map(([k, own]) =>
    `NOT IN THE BEND RULE: ${listed(own.map(({ id }) => id))} fell back to K ${k}.`
  );
}

function allowanceOf(
  { id, radius, angle, faces }: Bend,
  thickness: number,
  rules: PartRules,
): BendAllowance & { warnings: string[] } {
  const rule = rules.ruleFor(id);
  if (radius === undefined) {
    if (rule.varies && rule.strict) {
      const detail = `${id}: Its radius varies, so no table or formula applies. Give this bend a kFactor in bendRules.`;
      throw new Refusal("outsideTable", detail, { faces: facesOf({ faces }) });
    }
    const warnings = rule.varies
      ? [`Its radius varies, so K ${rule.constantK} was used in place of the table or formula.`]
      : [];
    return {
      kFactor: rule.constantK,
      allowance: null,
      deduction: null,
      neutralRadius: null,
      method: rule.varies ? "fallback" : "kFactor",
      cells: [],
      warnings,
    };
  }
  const answer = ask(rule, thickness, radius, angle);
  if (answer instanceof Refusal) {
    throw Refusal.from({ ...answer.data, detail: `${id}: ${answer.message}`, faces: facesOf({ faces }) });
  }
  const { setback: _setback, yFactor: _yFactor, gauge: _gauge, ...figures } = answer;
  return figures;
}

/** What the rule says of a bend as it was measured, with its angle in radians. */
function ask(rule: BendRule, thickness: number, radius: number, angle: number): Answer | Refusal {
  return orRefusal(() =>
    rule.explain({ thickness: asDrawn(thickness), radius: asDrawn(radius), angle: asDrawn(degrees(angle)) })
  );
}

/** A measured figure without the noise that would put it just outside a table whose edge it is on. */
function asDrawn(value: number): number {
  const round = Number(value.toFixed(5));
  return Math.abs(round - value) < 2e-6 ? round : value;
}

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
    const answer = ask(rule, thickness, radius, angle);
    return answer instanceof Refusal ? rule.constantK : clamp(answer.kFactor, 0, 1);
  };
}
