/** The consistent systems of units in which a deck can be written. */

export interface UnitSystem {
  /** Length, force, mass and time, for a deck's heading. */
  readonly words: string;
  /** The size of its units, in millimetres, kilograms and seconds. */
  readonly length: number;
  readonly mass: number;
  readonly time: number;
}

const INCH = 25.4;
/** The mass in kilograms that a pound of force speeds up by an inch per second squared. */
const SLINCH = 0.45359237 * 9806.65 / INCH;

export const UNIT_SYSTEMS = {
  "mm-t-s": { words: "mm, N, t, s", length: 1, mass: 1000, time: 1 },
  "m-kg-s": { words: "m, N, kg, s", length: 1000, mass: 1, time: 1 },
  "mm-kg-ms": { words: "mm, kN, kg, ms", length: 1, mass: 1, time: 1e-3 },
  "mm-g-ms": { words: "mm, N, g, ms", length: 1, mass: 1e-3, time: 1e-3 },
  "in-lbf-s": { words: "in, lbf, lbf s2/in, s", length: INCH, mass: SLINCH, time: 1 },
} as const satisfies Record<string, UnitSystem>;

export type DeckUnits = keyof typeof UNIT_SYSTEMS;

/** From megapascals, which are 1000 kg per millimetre and second squared. */
export const stressIn = ({ length, mass, time }: UnitSystem, stress: number): number =>
  1000 * stress * length * time ** 2 / mass;

/** From kilograms per cubic metre. */
export const densityIn = ({ length, mass }: UnitSystem, density: number): number => density * 1e-9 * length ** 3 / mass;

/** The millimetres in a unit of length, if a deck's heading says that Midfold wrote it. */
export function lengthUnitOf(head: string): number {
  return Object.values(UNIT_SYSTEMS).find(({ words }) => head.includes(headingOf(words)))?.length ?? 1;
}

export const headingOf = (words: string): string => `Midfold shell mesh. Units: ${words}.`;
