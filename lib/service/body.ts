/** A request's body within its limits, and the fields of a body or a query. */
import { requireTableSize } from "../bend/read_table.ts";
import { joined } from "../collections.ts";
import { readJson } from "../formats/json.ts";
import { decodeText, latin1 } from "../formats/detect.ts";
import { Refusal } from "../refusal.ts";
import { requireSize } from "../stages/run_stage.ts";
import type { Limits } from "../stages/stage.ts";

export type RequestFields = Map<string, unknown>;

/** Room for a form's boundaries and options. */
const ENVELOPE_BYTES = 1 << 16;
/** A form is parsed in one go, while other requests wait. */
const MOST_FIELDS = 10_000;
const WINDOW_BYTES = 1 << 16;
/** The bytes that show whether a body is a form, JSON or a file. */
const START_BYTES = 200;

/** The body, refused as soon as it is longer than its files can be, even in base64. */
export async function readBody(
  request: Request,
  files: number,
  limits: Limits,
  kind: "part" | "table",
): Promise<Uint8Array<ArrayBuffer>> {
  const within = (length: number): void => (kind === "table" ? requireTableSize : requireSize)(length, limits);
  const declared = Number(request.headers.get("Content-Length"));
  const chunks: Uint8Array[] = [];
  let length = 0;
  let isBare = false;
  const check = (): void => {
    const most = Math.max(declared, length);
    within(isBare ? most : (most - ENVELOPE_BYTES) * 0.73 / files);
  };
  check();
  try {
    for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
      chunks.push(chunk);
      if (length < START_BYTES && length + chunk.length >= START_BYTES) {
        isBare = !/^(\{|--|[a-z]\w*=)/i.test(startOf(joined(chunks)));
      }
      length += chunk.length;
      check();
    }
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Refusal("badRequest", "The upload broke off before its end. Send it again.");
  }
  return joined(chunks);
}

const startOf = (body: Uint8Array): string => new TextDecoder().decode(body.subarray(0, START_BYTES)).trimStart();

function requireFewFields(body: Uint8Array, separator: string): void {
  for (let count = 0, start = 0; start < body.length; start += WINDOW_BYTES) {
    count += latin1(body.subarray(start, start + WINDOW_BYTES)).split(separator).length - 1;
    if (count > MOST_FIELDS) {
      throw new Refusal("tooLarge", `The form has over ${MOST_FIELDS} fields. Send JSON or a file.`);
    }
  }
}

/** Refuses a file in a JSON body by the length of its base64, unless escapes may account for that. */
export function requireBase64Size(body: Uint8Array, limits: Limits): void {
  if (0.75 * body.length <= limits.maxFileBytes) return;
  const key = /^\s*\{[^]*?Base64"\s*:\s*"(data:[^,"]*,)?/.exec(latin1(body.subarray(0, ENVELOPE_BYTES)));
  const value = key && body.subarray(key[0].length, body.indexOf(34, key[0].length));
  if (value && !value.includes(92)) requireSize(0.75 * value.length - 2, limits);
}

/** The fields of a form or JSON body, or undefined for a raw file. Clients mislabel bodies, so the content decides. */
export async function fieldsIn(body: Uint8Array<ArrayBuffer>, type: string): Promise<RequestFields | undefined> {
  const start = startOf(body);
  if (/^multipart\//i.test(type) && start.startsWith("--")) {
    requireFewFields(body, start.split(/\s/)[0]);
    return collect(
      await new Response(body, { headers: { "Content-Type": type } }).formData().catch(() => {
        throw new Refusal(
          "badRequest",
          "The multipart body cannot be read. Check that its boundary matches the Content-Type header.",
        );
      }),
    );
  }
  if (/^\{\s*["}]/.test(start) || (/json/i.test(type) && start.startsWith("{"))) {
    return new Map(Object.entries(readJson(decodeText(body), "badRequest", "The JSON body") as object));
  }
  if (!/urlencoded/i.test(type) || !/^[a-z]\w*=\S*$/i.test(start)) return undefined;
  requireFewFields(body, "&");
  return collect(new URLSearchParams(new TextDecoder().decode(body)));
}

/** The query, without the caller's key. */
export function queryOf(request: Request): Record<string, unknown> {
  return Object.fromEntries(collect(new URL(request.url).searchParams.entries().filter(([name]) => name !== "key")));
}

/** A name that stands several times gives a list. Some clients then write it with brackets. */
function collect(entries: Iterable<[string, unknown]>): RequestFields {
  return new Map(
    [...Map.groupBy(entries, ([name]) => name.replace(/\[\]$/, ""))].map(([name, all]) => [
      name,
      all.length > 1 ? all.map(([, value]) => value) : all[0][1],
    ]),
  );
}
