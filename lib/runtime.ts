/** What the program that runs this code offers. It may be Deno, a host that imitates it, Node or a browser. */

interface Globals {
  readonly process?: { getBuiltinModule?(name: string): unknown };
  readonly Deno?: { readonly permissions?: { querySync?(what: Permission): { state: string } } };
}

export interface Permission {
  readonly name: "read" | "write" | "run" | "env" | "net" | "sys";
  readonly host?: string;
}

const globals = globalThis as Globals;

/** One of Node's own modules, where there are any. An import of it would fail in a browser. */
export function builtin<Module>(name: `node:${string}`): Module | undefined {
  return globals.process?.getBuiltinModule?.(name) as Module | undefined;
}

/** Whether Deno grants this without asking. Where there are no permissions, nothing is denied beforehand. */
export function isPermitted(what: Permission): boolean {
  return (globals.Deno?.permissions?.querySync?.(what).state ?? "granted") === "granted";
}

/** What JavaScript's heap may grow to where nothing says. */
const USUAL_HEAP_BYTES = 2e9;

export function heapBytes(): number {
  const v8 = builtin<{ getHeapStatistics(): { heap_size_limit: number } }>("node:v8");
  return v8?.getHeapStatistics().heap_size_limit || USUAL_HEAP_BYTES;
}
