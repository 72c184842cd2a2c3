import { Refusal, type RefusalData, REFUSALS } from "../refusal.ts";

const RETRY_SECONDS = 5;

/** What a caller sees of any error that is not a refusal. The error itself goes to the log. */
export const BUG: RefusalData = {
  code: "internal",
  detail: "This is a bug in Midfold. Please report it, with the file if you can.",
};

/** Whether the fault is the server's and will pass, as when its database is away. */
export function isBusy(error: unknown): boolean {
  return error instanceof Refusal && error.code === "busy";
}

/** An RFC 9457 problem. */
export function problemOf(data: RefusalData): RefusalData & { type: string; title: string; status: number } {
  const [status, title] = REFUSALS[data.code];
  return { type: `urn:midfold:problem:${data.code}`, title, status, ...data };
}

export function problemResponse(data: RefusalData, headers: Record<string, string> = {}): Response {
  const problem = problemOf(data);
  const { status } = problem;
  return new Response(JSON.stringify(problem), {
    status,
    headers: {
      "Content-Type": "application/problem+json",
      ...status === 401 && { "WWW-Authenticate": "Bearer" },
      ...(status === 429 || status === 503) && { "Retry-After": String(RETRY_SECONDS) },
      ...headers,
    },
  });
}

/** For an answer that has no report: how many warnings there are, and the first, percent-encoded where it is not plain ASCII. */
export function warningHeaders(warnings: readonly string[]): Record<string, string> {
  const first = warnings[0]?.slice(0, 400).toWellFormed().replace(/[^ -$&-~]+/gu, encodeURIComponent);
  return { "Midfold-Warnings": String(warnings.length), ...first && { "Midfold-Warning": first } };
}
