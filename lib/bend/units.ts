/** Millimetres in each unit. */
export const UNITS = { mm: 1, cm: 10, m: 1000, micron: 0.001, in: 25.4, ft: 304.8, yd: 914.4 } as const;

export type Unit = keyof typeof UNITS;

const SPELLINGS: readonly (readonly [RegExp, Unit])[] = [
  [/^(mm|millimet(er|re)s?)$/, "mm"],
  [/^(cm|centimet(er|re)s?)$/, "cm"],
  [/^(m|met(er|re)s?)$/, "m"],
  [/^(microns?|[uµμ]m)$/, "micron"],
  [/^(in\.?|inch(es)?|["″])$/, "in"],
  [/^(ft|foot|feet)$/, "ft"],
  [/^(yd|yards?)$/, "yd"],
];

export function unitNamed(name: string): Unit | undefined {
  const word = name.trim().toLowerCase();
  return SPELLINGS.find(([spelling]) => spelling.test(word))?.[1];
}

export function convert(length: number, from: Unit, to: Unit): number {
  return from === to ? length : length * UNITS[from] / UNITS[to];
}
