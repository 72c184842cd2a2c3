/** What this host allows. Deno Deploy and Supabase run older releases of Deno, with less of Node and fewer rights. */
import { builtin, heapBytes, isPermitted } from "../runtime.ts";

/** Whether Deno is at least this release. A host that only imitates it is none. */
export function isDenoSince(major: number, minor: number): boolean {
  const [own, ownMinor] = Deno.version.deno.split(".").map(Number);
  return own > major || own === major && ownMinor >= minor;
}

/** The pool and the SQLite store use parts of Node that earlier releases lack. */
const hasWholeNode = (): boolean => isDenoSince(2, 9);

export const mayFork = (): boolean =>
  hasWholeNode() && (["run", "read", "env"] as const).every((name) => isPermitted({ name }));

export const mayUseDisk = (): boolean =>
  hasWholeNode() && isPermitted({ name: "read" }) && isPermitted({ name: "write" });

export const environment = (): Record<string, string> => isPermitted({ name: "env" }) ? Deno.env.toObject() : {};

/** Deno Deploy opens any listener to the world, and gives each instance a disk that does not last. */
export const isDenoDeploy = (env: Readonly<Record<string, string | undefined>>): boolean =>
  Boolean(env.DENO_DEPLOYMENT_ID);

/** These hosts do not tell a program its memory, so it is the least that they publish. */
const PUBLISHED_BYTES = { supabase: 256e6, denoDeploy: 512e6 };
/** What a server holds beside its workers. */
const SERVER_BYTES = 150e6;

/** The memory that all runs together may use. */
export function memoryForRuns(env: Readonly<Record<string, string | undefined>>): number {
  if ("EdgeRuntime" in globalThis) return PUBLISHED_BYTES.supabase;
  if (isDenoDeploy(env)) return PUBLISHED_BYTES.denoDeploy;
  if (!isPermitted({ name: "sys" })) return heapBytes();
  const container = builtin<{ constrainedMemory?(): number }>("node:process")?.constrainedMemory?.() || Infinity;
  return Math.min(container, Deno.systemMemoryInfo().total) - SERVER_BYTES;
}
