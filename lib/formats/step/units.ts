import type { ExchangeFile } from "./exchange_file.ts";
import { instanceAt, listIn, sizeIn, unknown } from "./expect.ts";
import type { Value } from "./parameters.ts";

/** The millimetres and radians in one of a representation's units. */
export interface Units {
  readonly length: number;
  readonly angle: number;
}

const PREFIXES = new Map<Value, number>([["$", 1], [".KILO.", 1e3], [".DECI.", 0.1], [".CENTI.", 0.01], [
  ".MILLI.",
  1e-3,
], [".MICRO.", 1e-6]]);
/** The SI unit of each kind, and its size. */
export const UNIT_KINDS = { LENGTH_UNIT: [".METRE.", 1000], PLANE_ANGLE_UNIT: [".RADIAN.", 1] } as const;
/** A foot may be given in inches, and those in millimetres. */
const MOST_CONVERSIONS = 4;

/** The factor and the unit of a measure, which may be an instance of several types. */
export function conversionOf(file: ExchangeFile, measure: Value | undefined): readonly Value[] {
  return [...file.parts(instanceAt(file, measure)).values()].find(({ length }) => length === 2) ?? [];
}

export function sizeOf(file: ExchangeFile, unit: Value, kind: keyof typeof UNIT_KINDS, depth = 0): number {
  const parts = file.parts(instanceAt(file, unit));
  const si = parts.get("SI_UNIT");
  const [name, size] = UNIT_KINDS[kind];
  if (si) return si.at(-1) === name ? size * (PREFIXES.get(si.at(-2)!) ?? unknown("a prefix")) : unknown("a unit");
  const [factor, base] = conversionOf(file, parts.get("CONVERSION_BASED_UNIT")?.[1]);
  return depth < MOST_CONVERSIONS ? sizeIn(factor) * sizeOf(file, base, kind, depth + 1) : unknown("a unit");
}

export function unitsOf(file: ExchangeFile, context: Value | undefined): Units {
  const units = listIn(file.parts(instanceAt(file, context)).get("GLOBAL_UNIT_ASSIGNED_CONTEXT")?.at(-1));
  const [length, angle] = (["LENGTH_UNIT", "PLANE_ANGLE_UNIT"] as const).map((kind) => {
    const found = units.filter((unit) => file.parts(file.follow(unit)).has(kind));
    return found.length === 1 ? sizeOf(file, found[0], kind) : unknown("the units");
  });
  return { length, angle };
}
