/** The seven operators that build any sheet part's counts from nothing, and their inverses. Each keeps the invariant. */
import { Refusal } from "../refusal.ts";
import type { Counts } from "./invariant.ts";

/** M is make and K kill; C component, V vertex, E free edge, F facet, G genus, B bend, W weld and U volume. */
const OPERATORS = {
  MCV: ["KCV", { s: 1, v: 1 }],
  MEV: ["KEV", { e: 1, v: 1 }],
  MEF: ["KEF", { e: 1, f: 1 }],
  MGB: ["KGB", { b: 1, g: 1 }],
  MBKE: ["KBME", { b: 1, e: -1 }],
  MUKE: ["KUME", { m: 1, e: -1 }],
  MWKB: ["KWMB", { w: 1, b: -1 }],
} as const;

type Maker = keyof typeof OPERATORS;
export type Operator = Maker | typeof OPERATORS[Maker][0];

/** The counts of no part at all. */
export const NOTHING: Counts = { f: 0, s: 0, b: 0, w: 0, e: 0, v: 0, g: 0, m: 0 };

function by(name: Operator, changes: Partial<Counts>, way: number): (counts: Counts, times?: number) => Counts {
  return (counts, times = 1) => {
    const changed = Object.entries(changes).map(([key, change]) =>
      [key, counts[key as keyof Counts]! + way * times * change] as const
    );
    const short = changed.find(([, count]) => count < 0);
    if (short) {
      throw new Refusal("badOption", `${name} would leave ${short[0]} at ${short[1]}. No count can be under 0.`);
    }
    return { ...counts, ...Object.fromEntries(changed) };
  };
}

/** Each gives the counts after it has been applied once, or `times` times. */
export const operators = Object.fromEntries(
  Object.entries(OPERATORS).flatMap((
    [name, [inverse, changes]],
  ) => [[name, by(name as Maker, changes, 1)], [inverse, by(inverse, changes, -1)]]),
) as Readonly<Record<Operator, (counts: Counts, times?: number) => Counts>>;

/** The net number of each operator that builds these counts, which says nothing of their order. */
export function operatorCounts({ f, s, b, w, v, g, m, r = 0 }: Counts): Record<Maker, number> {
  return { MCV: s, MEV: v - s, MEF: f - r, MGB: g, MBKE: b + w - g, MUKE: m, MWKB: w };
}
