/** Option types that take a value as JSON has it or as text, since queries, forms and command lines have only text. */
import { z } from "zod";
import { readNumber } from "../bend/cells.ts";
import { figure } from "../bend/table.ts";
import { convert, type Unit, unitNamed } from "../bend/units.ts";
import { boundedJson } from "../formats/json.ts";
import { NAME_ENCODINGS } from "../formats/name_encoding.ts";
import { Refusal } from "../refusal.ts";
import { didYouMean, quoted } from "../words.ts";
import type { Format } from "./stage.ts";

type Lenient<Out, In> = z.ZodType<Out, In | string>;

/** What may follow an option's number: a unit of length, a degree sign or a percent sign. */
type Measure = "plain" | "length" | "angle" | "percent";

/** The unit of the request whose options are being parsed. A schema cannot see one field from another. */
let requestUnit: Unit = "mm";

/** A number as people type it, or else the text, which is then refused. 1,200 could be a thousand times as much. */
function numberFrom(text: string, measure: Measure): number | string {
  const typed = text.trim().replace(measure === "percent" ? /\s*%$/ : /^$/, "");
  const found = readNumber(typed) ?? (Number.isFinite(Number(typed || NaN)) ? { value: Number(typed) } : undefined);
  const hasDegrees = /(°|deg(rees)?)$/i.test(typed);
  const fits = found && (found.unit ? measure === "length" : !hasDegrees || measure === "angle");
  if (!fits || /^[-+]?[1-9]\d{0,2},\d{3}(?![\d.])/.test(typed)) return text;
  return found.unit ? figure(convert(found.value, found.unit, requestUnit), 14) : found.value;
}

export function numberOption(
  expected: string,
  allows: (value: number) => boolean,
  measure: Measure = "plain",
): Lenient<number, number> {
  const read = (value: number | string): unknown => typeof value === "string" ? numberFrom(value, measure) : value;
  return z.preprocess(read, z.number(expected).refine(allows, expected));
}

/** A length in the request's unit, which is millimetres unless it has an option `unit`. It may name another: 1/16 in. */
export function lengthOption(expected: string, allows: (value: number) => boolean): Lenient<number, number> {
  return numberOption(expected, allows, "length");
}

export function flagOption(): Lenient<boolean, boolean> {
  const read = (value: boolean | string): unknown =>
    /^\s*(true|1|yes|on)\s*$/i.test(String(value)) || (/^\s*(false|0|no|off)\s*$/i.test(String(value)) ? false : value);
  return z.preprocess(read, z.boolean("true or false"));
}

/** A list, or its items with commas between them. With semicolons between them, numbers may have decimal commas. */
export function listOption<T extends string | number>(item: z.ZodType<T>): Lenient<T[], readonly T[]> {
  const split = (value: unknown): unknown =>
    typeof value === "string"
      ? value.split(value.includes(";") ? ";" : ",").map((each) => each.trim()).filter(Boolean)
      : value;
  return z.preprocess((value: readonly T[] | string) => [value].flat().flatMap(split), z.array(item));
}

/** One of some words, in any case. */
export function choiceOption<Word extends string>(words: readonly Word[]): z.ZodType<Word, Word> {
  const read = (given: Word): unknown =>
    words.find((word) => word.toLowerCase() === String(given).trim().toLowerCase()) ?? given;
  return z.preprocess(read, z.enum(words, `one of ${words.join(", ")}`));
}

/** An object, or its JSON. */
export function jsonOption<Out, In>(schema: z.ZodType<Out, In>): Lenient<Out, In> {
  return z.preprocess((value: In | string): unknown => {
    try {
      return typeof value === "string" ? boundedJson(value) : value;
    } catch {
      return value;
    }
  }, schema);
}

const OFFSETS = '"mid", "neutral" or a share of the thickness from 0 to 1';

export const offsetOption = z.preprocess(
  (value: number | string) => {
    const word = typeof value === "string" ? value.trim().toLowerCase() : value;
    return word === "mid" ? 0.5 : word;
  },
  z.union([z.literal("neutral"), numberOption(OFFSETS, (share) => share >= 0 && share <= 1)], OFFSETS),
).default(0.5).describe(`Where the surface lies: ${OFFSETS}, that is from the bottom skin, the smaller, to the top.`);

export const bestEffortOption = flagOption().default(false)
  .describe("Return a result that fails its own checks, with valid: false and the errors, in place of a refusal.");

export function highlightOption(what: string): z.ZodDefault<Lenient<boolean, boolean>> {
  return flagOption().default(false).describe(`Make the glb show ${what}.`);
}

const OTHER_NAMES = new Map([["stp", "step"], ["brp", "brep"]]);

/** The format that a name or file ending stands for. */
export function formatNamed(name: string): string {
  return OTHER_NAMES.get(name.toLowerCase()) ?? name.toLowerCase();
}

type FileOptions<F> = {
  format: z.ZodOptional<z.ZodType<F, F>>;
  outputs: z.ZodOptional<Lenient<F[], readonly F[]>>;
};

/** The options of a stage that writes files. */
export function fileOptions<F extends Format>(formats: readonly [F, ...F[]]): FileOptions<F> {
  const format = z.preprocess(
    (name: F) => formatNamed(String(name)),
    z.enum(formats, `one of ${formats.join(", ")}`),
  ) as z.ZodType<F, F>;
  return {
    format: format.optional().describe(
      "Make just one file, in this format. Over HTTP it is the answer, in place of the report.",
    ),
    outputs: listOption(format).optional().describe(
      `The files to make. The default is ${formats[0]} wherever the result has that form.`,
    ),
  };
}

export const bodyOption = z.union([z.string(), z.number().transform(String)], "an index or a name").optional()
  .describe("Work on one body only, by its index from 0 or its name.");

export const nameEncodingOption = choiceOption(NAME_ENCODINGS).optional()
  .describe(
    "The code page of the bodies' names, such as windows-1251, gbk, big5 or shift_jis (default: guessed where that is safe).",
  );

/** The options of a stage that takes solids and writes files. */
export function commonOptions<F extends Format>(
  formats: readonly [F, ...F[]],
): FileOptions<F> & { body: typeof bodyOption; nameEncoding: typeof nameEncodingOption } {
  return { ...fileOptions(formats), body: bodyOption, nameEncoding: nameEncodingOption };
}

/** For each set of parsed options, what was sent. Only that shows whether 2,5 was one text or a list. */
export const asSent: WeakMap<object, Readonly<Record<string, unknown>>> = new WeakMap();

/** Checks options against a stage's schema. A null or empty value is one left out, as a blank cell or form field is. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  given: Readonly<Record<string, unknown>>,
  otherFields: readonly string[] = [],
): z.output<Schema> {
  const known = Object.keys(schema.shape);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, [...known, ...otherFields]);
    const detail = `There is no option ${quoted(unknown)}.${hint} The options are ${known.join(", ")}.`;
    throw new Refusal("badOption", detail, { option: unknown.slice(0, 60) });
  }
  requestUnit = unitNamed(String(given.unit)) ?? "mm";
  const result = schema.safeParse(
    Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null && value !== "")),
  );
  requestUnit = "mm";
  if (result.success) {
    asSent.set(result.data, given);
    return result.data;
  }
  const [{ path, message }] = result.error.issues;
  const option = String(path[0]);
  if ((given[option] ?? "") === "") throw new Refusal("badOption", `The option ${option} is needed.`, { option });
  throw new Refusal("badOption", `The option ${option} must be ${message}; found ${quoted(given[option])}.`, {
    option,
  });
}
