import { Refusal, REFUSALS } from "../refusal.ts";

const RETRY_SECONDS = 5;

/** An error as an RFC 9457 problem. Anything but a refusal is a bug, which is logged and not shown. */
export function problemResponse(error: unknown, headers: Record<string, string> = {}): Response {
  if (!(error instanceof Refusal)) console.error(error);
  const [status, title] = error instanceof Refusal ? REFUSALS[error.code] : [500, "Internal error"];
  const data = error instanceof Refusal
    ? error.data
    : { code: "internal", detail: "This is a bug in Midfold. Please report it, with the file if you can." };
  return new Response(JSON.stringify({ type: `urn:midfold:problem:${data.code}`, title, status, ...data }), {
    status,
    headers: {
      "Content-Type": "application/problem+json",
      ...status === 503 && { "Retry-After": String(RETRY_SECONDS) },
      ...headers,
    },
  });
}

/** For an answer that has no report: how many warnings there are, and the first, percent-encoded where it is not plain ASCII. */
export function warningHeaders(warnings: readonly string[]): Record<string, string> {
  const first = warnings[0]?.slice(0, 400).toWellFormed().replace(/[^ -$&-~]+/gu, encodeURIComponent);
  return { "Midfold-Warnings": String(warnings.length), ...first && { "Midfold-Warning": first } };
}
