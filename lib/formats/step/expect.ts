/** Parameters of the kind that the schema has in their place. Any other ends the direct reading. */
import type { ExchangeFile, Instance } from "./exchange_file.ts";
import { NotUnderstood, type Value } from "./parameters.ts";

export function unknown(what: string): never {
  throw new NotUnderstood(what);
}

export const numberIn = (value: Value | undefined): number => typeof value === "number" ? value : unknown("a number");
export const sizeIn = (value: Value | undefined): number => numberIn(value) > 0 ? numberIn(value) : unknown("a size");
export const listIn = (value: Value | undefined): readonly Value[] => Array.isArray(value) ? value : unknown("a list");
export const flagIn = (value: Value | undefined): boolean =>
  value === ".T." || (value === ".F." ? false : unknown("a flag"));

export function instanceAt(file: ExchangeFile, value: Value | undefined): Instance {
  return file.follow(value) ?? unknown("a reference");
}

/** The parameters of the instance that `value` refers to, which must be of this type. */
export function valuesAt(file: ExchangeFile, value: Value | undefined, type: string): readonly Value[] {
  const instance = instanceAt(file, value);
  return instance.type === type ? file.values(instance) : unknown(`${instance.type} for ${type}`);
}
