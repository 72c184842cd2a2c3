/** What a column's heading, a title or a sheet's name says. */
import { memo } from "../../collections.ts";
import { readNumber, unitIn } from "../cells.ts";
import type { ValueType } from "../mathematics.ts";
import type { Unit } from "../units.ts";
import { EXTRAS, FILLER, folded, KEYS, KINDS, LIMITS, pattern, QUALIFIERS, UNIT_WORDS } from "./vocabulary.ts";

export type Key = keyof typeof KEYS;
/** The keys that are numbers. */
export type Axis = "thickness" | "radius" | "angle" | "die";
export type Qualifier = keyof typeof QUALIFIERS;

export const AXES: readonly Axis[] = ["thickness", "radius", "angle", "die"];

export interface Heading {
  /** `extra` is a column that is known to be of no use, and undefined one that is not known. */
  readonly role?: Key | "value" | "extra";
  readonly type?: ValueType;
  readonly unit?: Unit;
  /** Figures that it fixes, as written: the 45° of "Deduction (45°)". */
  readonly fixed: Partial<Record<Axis, string>>;
  readonly qualifiers: ReadonlySet<Qualifier>;
  /** The words that are left, which may name a material. */
  readonly name: string;
}

const LONGEST = 200;
const NUMBER = String.raw`(?:\d+ )?\d+/\d+|\d*[.,]?\d+`;
const LENGTH = String.raw`((?:${NUMBER})(?: ?(?:mm|in>|inch>|"))?)(?![\p{L}\d°]|[.,]\d| ?(?:°|deg))`;
const FIXED: Record<Axis, readonly RegExp[]> = {
  die: [
    pattern(`<(?:v[ -]?die|die width|die|v[ -]?opening|matri[zc]e?|cava|матрица|v)[ :=-]*${LENGTH}`),
    pattern(`(?<![\\p{L}\\d.,])${LENGTH} ?(?:v[ -]?)?(?:die|opening)>`),
  ],
  angle: [pattern(`(${NUMBER}) ?(?:°|º|deg(?:rees?)?>|grad>|度|град\\p{L}*)`), pattern(`@ ?(${NUMBER})(?! ?[\\d"m])`)],
  radius: [pattern(`<(?:(?:inside |bend )*radius|ir|ri?)[ :=]*${LENGTH}`)],
  thickness: [pattern(`(?:^t|<thickness|<thk)[ :=]*${LENGTH}`)],
};
const BRACKETS = /[([][^)\]]*[)\]]/g;
const WORD = String.raw`[\p{Script=Latin}\p{Script=Cyrillic}]*`;
/** All that is understood, with the rest of each word that it is part of. */
const KNOWN = new RegExp(
  [...Object.values(KINDS), ...Object.values(KEYS), ...Object.values(UNIT_WORDS), QUALIFIERS.apex, FILLER]
    .map(({ source }) => `${WORD}(?:${source})${WORD}`).join("|"),
  "gu",
);

const keysOf = <T extends object>(record: T): (keyof T)[] => Object.keys(record) as (keyof T)[];
const blanked = (text: string): string => " ".repeat(text.length);

export function readHeading(written: string): Heading {
  const original = written.slice(0, LONGEST).normalize("NFKC").replace(/\s+/g, " ").trim();
  let text = folded(original);
  const fixed: Heading["fixed"] = {};
  for (const axis of keysOf(FIXED)) {
    const match = FIXED[axis].map((each) => each.exec(text)).find((each) => each && readNumber(each[1]));
    if (!match) continue;
    fixed[axis] = match[1];
    text = text.replace(match[0], blanked);
  }
  const bare = text.replace(BRACKETS, " ").replace(UNIT_WORDS.mm, " ").replace(UNIT_WORDS.in, " ")
    .replace(/^[ ,:]+|[ .,:/°]+$/g, "");
  const says = (words: RegExp): boolean => words.test(bare) || words.test(text);
  const types = keysOf(KINDS).filter((type) => says(KINDS[type]));
  // "BD (K = 0.44)" is a deduction.
  const type = types.find((each) => KINDS[each].test(bare)) ?? types[0];
  const key = keysOf(KEYS).find((each) => says(KEYS[each]));
  const isExtra = LIMITS.test(bare) || !type && EXTRAS.test(bare) && key !== "gauge" && key !== "material" &&
      key !== "die";
  const left = text.replace(KNOWN, blanked);
  return {
    role: isExtra ? "extra" : type ? "value" : key,
    type: isExtra ? undefined : type,
    unit: unitIn(original) ?? keysOf(UNIT_WORDS).find((unit) => UNIT_WORDS[unit].test(text.trimEnd())),
    fixed,
    qualifiers: new Set(keysOf(QUALIFIERS).filter((each) => QUALIFIERS[each].test(text))),
    name: original.replace(/[^]/g, (letter, i) => left[i] === " " && letter !== "_" ? " " : letter)
      .replace(/[([]\W*[)\]]/g, " ").replace(/\s+/g, " ").replace(/^[^\p{L}\d]+|[^\p{L}\d)\]]+$/gu, ""),
  };
}

/** The axes of a corner such as "Thickness \ Radius": that which runs down, and that which runs across. */
export function cornerAxes(text: string, headingOf: (text: string) => Heading): readonly [Axis, Axis] | undefined {
  const sides = text.length > LONGEST ? [] : text.replace(BRACKETS, " ").split(/[\\/＼／]+/);
  const [down, across] = sides.length === 2
    ? sides.map((side) => AXES.find((axis) => headingOf(side).role === axis))
    : [];
  return down && across && down !== across ? [down, across] : undefined;
}

/** A reader of headings that remembers them, for charts repeat theirs. */
export const headingReader = (): (text: string) => Heading => memo(readHeading);

/** What a title says of the values under it. It is prose, so it counts only where it is plain. */
export function readTitle(written: string): Pick<Heading, "type" | "unit" | "fixed" | "qualifiers" | "name"> {
  const heading = readHeading(written);
  const text = folded(written.slice(0, LONGEST).normalize("NFKC")).trim();
  const types = Object.values(KINDS).filter((words) => words.test(text));
  const isFigure = (words: RegExp): boolean =>
    new RegExp(`(?:${words.source})[ :=of]*[.\\d]+(?![\\d°]| ?deg)`, "u").test(text);
  const units = keysOf(UNIT_WORDS).filter((unit) =>
    UNIT_WORDS[unit].test(text.replace(/[\d.]+ ?(mm|inch(es)?|in)(?!\p{L})/gu, ""))
  );
  const isOfTool = QUALIFIERS.punch.test(text) || /\d ?(°|deg\w*) ?(v|die|tool)/.test(text);
  const { angle, ...others } = heading.fixed;
  return {
    ...heading,
    type: types.length === 1 && !isFigure(types[0]) ? heading.type : undefined,
    unit: units.length === 1 && !/(per|\/) ?(inch|mm)/.test(text) && !(KEYS.die.test(text) && !others.die)
      ? units[0]
      : undefined,
    fixed: angle && !isOfTool ? heading.fixed : others,
  };
}

const GAUGE = /(?<![\d.,/])#?(\d{1,2}) ?-?(?:ga(?:u?ge)?|g)(?!\p{L})\.?|(?:ga(?:u?ge)?\.? ?|#)(\d{1,2})(?![\d.,])/iu;

/** A thickness as charts write it, perhaps with its gauge or in a second unit: "20 ga (0.036)". */
export function readStock(text: string): { thickness?: string; gauge?: string } {
  if (text.length > 60 || readNumber(text)) return { thickness: text };
  const named = GAUGE.exec(text) ?? /^(\d{1,2}) ?(?=[([]0?[.,]\d+\s*"?[)\]])/.exec(text);
  const parts = text.replace(named?.[0] ?? "", " ").split(/[()[\]=]| [-–/] /).map((part) =>
    part.replace(/^[ /:–-]+|[ /,:–-]+$/g, "")
  )
    .filter(Boolean);
  const thickness = parts.length && parts.every((part) => readNumber(part)) ? parts[0] : undefined;
  return { thickness, gauge: named && (thickness || !parts.length) ? `${named[1] ?? named[2]} ga` : undefined };
}
