import type { z } from "zod";
import { Refusal, type RefusalCode } from "../refusal.ts";

const MOST_VALUES = 1_000_000;
const DEEPEST = 200;

/** `JSON.parse`, which takes a hundred bytes for each small value and cannot be stopped, so they are counted first. */
export function boundedJson(text: string): unknown {
  const marks = /["[\]{},]/g;
  for (let values = 0, depth = 0, found; (found = marks.exec(text));) {
    if (found[0] === '"') marks.lastIndex = endOfString(text, found.index);
    else if (found[0] !== ",") depth += "[{".includes(found[0]) ? 1 : -1;
    if (depth < 0) break;
    if (depth > DEEPEST || ",[{".includes(found[0]) && ++values > MOST_VALUES) {
      const cause = depth > DEEPEST ? `is nested over ${DEEPEST} deep` : `has over ${MOST_VALUES} values`;
      throw new Refusal("tooLarge", `The JSON ${cause}. Send less at a time.`);
    }
  }
  return JSON.parse(text);
}

function endOfString(text: string, start: number): number {
  for (let at = start; (at = text.indexOf('"', at + 1)) >= 0;) {
    let before = at - 1;
    while (text[before] === "\\") before--;
    if ((at - before) % 2) return at + 1;
  }
  return text.length;
}

/** JSON, or a refusal with this code that says why `subject` is not. */
export function readJson(text: string, code: RefusalCode, subject: string): unknown {
  try {
    return boundedJson(text);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(code, `${subject} cannot be read: ${(error as Error).message.slice(0, 120)}.`);
  }
}

/** JSON that must fit a schema, or else is refused with the place at fault. */
export function parseJson<Schema extends z.ZodType>(text: string, schema: Schema): z.output<Schema> {
  const result = schema.safeParse(readJson(text, "malformedFile", "The JSON"));
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Refusal("malformedFile", `${path.join(".").slice(0, 60) || "The JSON"} must be ${message}.`);
}
