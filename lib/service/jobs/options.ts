/** The options and headers that say how a caller wants its answer, as apart from what it wants. */
import { z } from "zod";
import { Refusal } from "../../refusal.ts";
import { flagOption, numberOption, parseOptions } from "../../stages/options.ts";

const LONGEST_WAIT = 600;
const LONGEST_KEY = 255;

export const jobOptions = z.object({
  async: flagOption().optional().describe("Answer 202 at once, with a link to poll."),
  wait: numberOption(`seconds from 0 to ${LONGEST_WAIT}`, (seconds) => seconds >= 0 && seconds <= LONGEST_WAIT)
    .optional()
    .describe("Wait this many seconds for the result, and answer 202 if it is not ready."),
  callbackUrl: z.string("an http or https address").optional()
    .describe("Answer 202 at once, and post a signed message here when the job ends."),
});

export const JOB_OPTIONS: readonly string[] = Object.keys(jobOptions.shape);

export interface Manner {
  /** Seconds until a 202, or undefined to answer only with the result. */
  readonly wait?: number;
  readonly callbackUrl?: string;
  readonly idempotencyKey?: string;
  /** The caller could not use a direct answer. */
  readonly needsJob: boolean;
}

/** Parts a request's options into the stage's own and the manner of its answer. */
export function splitOptions(
  given: Readonly<Record<string, unknown>>,
  headers: Headers,
): { options: Record<string, unknown>; manner: Manner } {
  const pick = (isJobs: boolean): Record<string, unknown> =>
    Object.fromEntries(Object.entries(given).filter(([name]) => JOB_OPTIONS.includes(name) === isJobs));
  const { async, wait, callbackUrl } = parseOptions(jobOptions, pick(true));
  const prefer = headers.get("Prefer") ?? "";
  const idempotencyKey = headers.get("Idempotency-Key") || undefined;
  if (idempotencyKey && idempotencyKey.length > LONGEST_KEY) {
    throw new Refusal("badRequest", `Idempotency-Key may have up to ${LONGEST_KEY} characters.`);
  }
  const preferred = /\brespond-async\b/i.test(prefer)
    ? Math.min(Number(/\bwait *= *(\d+)/i.exec(prefer)?.[1] ?? 0), LONGEST_WAIT)
    : undefined;
  const needsJob = Boolean(async || callbackUrl);
  return {
    options: pick(false),
    manner: { wait: wait ?? preferred ?? (needsJob ? 0 : undefined), callbackUrl, idempotencyKey, needsJob },
  };
}
