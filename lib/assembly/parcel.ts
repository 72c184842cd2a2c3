/** A part's result in a form that can go from one process to another. */
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { Refusal, type RefusalData } from "../refusal.ts";

/** What stands for each thing that is more than data. */
type Token =
  | { readonly packed: "shape"; readonly brep: Brep; readonly sag: number }
  | { readonly packed: "refusal"; readonly data: RefusalData }
  | { readonly packed: "function" };

/** A deep copy, with what `swap` gives in place of any object or function. What was shared stays shared. */
function copied(value: unknown, swap: (each: object) => unknown, copies = new Map<object, unknown>()): unknown {
  if (value === null || typeof value !== "object" && typeof value !== "function" || ArrayBuffer.isView(value)) {
    return value;
  }
  if (copies.has(value)) return copies.get(value);
  const copy = (each: unknown): unknown => copied(each, swap, copies);
  const result = swap(value) ?? (
    Array.isArray(value)
      ? value.map(copy)
      : value instanceof Map
      ? new Map(value.entries().map(([key, each]) => [copy(key), copy(each)]))
      : value instanceof Set
      ? new Set(value.values().map(copy))
      : Object.fromEntries(Object.entries(value).map(([key, each]) => [key, copy(each)]))
  );
  copies.set(value, result);
  return result;
}

/** A result's functions serve only the work on its part, and are left behind. */
export function parcelled(result: unknown): unknown {
  return copied(result, (each): Token | undefined => {
    if (each instanceof Shape) return { packed: "shape", brep: each.brep, sag: each.sag };
    if (each instanceof Refusal) return { packed: "refusal", data: each.data };
    if (typeof each === "function") return { packed: "function" };
    if (![Object, Array, Map, Set].some((kind) => each.constructor === kind)) {
      throw new TypeError(`A ${each.constructor.name} cannot go to another worker.`);
    }
  });
}

function leftBehind(): never {
  throw new TypeError("This function stayed in the worker that made it.");
}

export function unparcelled(parcel: unknown): unknown {
  return copied(parcel, (each) => {
    if (!("packed" in each)) return undefined;
    const token = each as Token;
    if (token.packed === "shape") return new Shape(token.brep, token.sag);
    return token.packed === "refusal" ? Refusal.from(token.data) : leftBehind;
  });
}
