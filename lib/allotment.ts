/**
 * The time and memory of the run that is under way in this thread. Nothing can stop a run that shares its process with
 * the server, so long loops call `keepTime`, which throws once the run is overdue.
 */

export interface Allotment {
  /** By `performance.now()`. */
  readonly deadline: number;
  /** When the run is ended from outside, if that is sooner. */
  readonly endsAt?: number;
  readonly memoryBytes: number;
}

/** It is no refusal, so that no code takes it for one body's or one method's failure and goes on. */
export class Overdue extends Error {}

/** What a process holds before it has read anything. */
export const IDLE_BYTES = 120e6;
const UNBOUNDED: Allotment = { deadline: Infinity, memoryBytes: Infinity };
/** Reading the clock costs as much as a few hundred small steps. */
const STEPS_PER_READING = 1000;

let current = UNBOUNDED;
let steps = 0;
let wasCutShort = false;

/**
 * Does `work` within an allotment. One such run may lie within another, but no two side by side. Once any of it was cut
 * short, neither its result nor its error counts, since a `catch` on the way may have taken that for a fault of the part.
 */
export async function withAllotment<T>(allotment: Allotment, work: () => Promise<T>): Promise<T> {
  const outer = { allotment: current, wasCutShort };
  current = allotment;
  wasCutShort = false;
  const [ending] = await Promise.allSettled([Promise.resolve().then(work)]);
  const isLate = wasCutShort;
  current = outer.allotment;
  wasCutShort = outer.wasCutShort;
  if (isLate) throw new Overdue();
  if (ending.status === "rejected") throw ending.reason;
  return ending.value;
}

/** Does a piece of the run within a `share` of the time that is left. If that runs out it gives undefined, and the run goes on. */
export function withinShare<T>(share: number, work: () => Promise<T>): Promise<T | undefined> {
  const now = performance.now();
  const deadline = now + share * (Math.min(current.deadline, current.endsAt ?? Infinity) - now);
  return withAllotment({ ...current, deadline }, work).catch((error) =>
    error instanceof Overdue ? undefined : Promise.reject(error)
  );
}

export const allottedMemory = (): number => current.memoryBytes;

/** `weight` is how many small steps the caller has taken since it last called. By default, the clock is read. */
export function keepTime(weight: number = STEPS_PER_READING): void {
  if ((steps += weight) < STEPS_PER_READING) return;
  steps = 0;
  if (performance.now() <= current.deadline) return;
  wasCutShort = true;
  throw new Overdue();
}
