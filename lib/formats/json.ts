import type { z } from "zod";
import { Refusal } from "../refusal.ts";

/** JSON that must fit a schema, or else is refused with the place at fault. */
export function parseJson<Schema extends z.ZodType>(text: string, schema: Schema): z.output<Schema> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Refusal("malformedFile", `The JSON cannot be read: ${(error as Error).message.slice(0, 120)}.`);
  }
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Refusal("malformedFile", `${path.join(".").slice(0, 60) || "The JSON"} must be ${message}.`);
}
