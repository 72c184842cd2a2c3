/** Between bend rules, which work in degrees, and a part's bends. */
import type { Answer, BendRule, PartRules } from "../bend/rule.ts";
import { listed, unique } from "../collections.ts";
import { degrees } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type Bend, type BySide, facesOf, type Sheet, type Side } from "./sheet.ts";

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
export function allowancesOf({ bends, thickness }: Pick<Sheet, "bends" | "thickness">, rules: PartRules): Allowances {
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
  const answer = askRule(rule, thickness, radius, angle);
  if (answer instanceof Refusal) {
    throw Refusal.from({ ...answer.data, detail: `${id}: ${answer.message}`, faces: facesOf({ faces }) });
  }
  const { setback: _setback, yFactor: _yFactor, gauge: _gauge, ...figures } = answer;
  return figures;
}

/** What the rule says of a bend as it was measured, with its angle in radians. */
export function askRule(rule: BendRule, thickness: number, radius: number, angle: number): Answer | Refusal {
  return orRefusal(() =>
    rule.explain({ thickness: asDrawn(thickness), radius: asDrawn(radius), angle: asDrawn(degrees(angle)) })
  );
}

/** A measured figure without the noise that would put it just outside a table whose edge it is on. */
function asDrawn(value: number): number {
  const round = Number(value.toFixed(5));
  return Math.abs(round - value) < 2e-6 ? round : value;
}
