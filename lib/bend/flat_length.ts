import { Refusal } from "../refusal.ts";
import type { Answer, BendRule } from "./rule.ts";
import { figure } from "./table.ts";

/** A bend of a strip. `start`, `line` and `end` are measured in the flat from the first leg's free end. */
export interface StripBend extends Omit<Answer, "warnings" | "table"> {
  readonly angle: number;
  readonly radius: number;
  readonly start: number;
  readonly line: number;
  readonly end: number;
}

/** Lays a strip flat. `legs` are outside lengths, and an angle's sign, which is the bend's direction, changes no length. */
export function layFlat(
  rule: BendRule,
  thickness: number,
  legs: readonly number[],
  bends: readonly { angle: number; radius: number }[],
): { length: number; bends: StripBend[]; answers: Answer[] } {
  const answers = bends.map(({ angle, radius }) => rule.explain({ thickness, radius, angle: Math.abs(angle) }));
  const placed: StripBend[] = [];
  let length = 0;
  legs.forEach((leg, i) => {
    const least = (answers[i - 1]?.setback ?? 0) + (answers[i]?.setback ?? 0);
    if (leg < least * (1 - 1e-9)) {
      throw new Refusal(
        "shortLeg",
        `Leg ${i + 1} is ${leg} long, and its bends take ${figure(least, 6)}. Lengthen it, or use a smaller radius.`,
        { option: "legs" },
      );
    }
    length += leg - least;
    if (i === bends.length) return;
    const { warnings: _warnings, table: _table, ...figures } = answers[i];
    placed.push({
      ...bends[i],
      start: length,
      line: length + figures.allowance / 2,
      end: length += figures.allowance,
      ...figures,
    });
  });
  return { length, bends: placed, answers };
}
