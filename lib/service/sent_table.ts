/** A bend table that travels with its request, and is not stored. */
import { z } from "zod";
import { readTable, requireTableSize } from "../bend/read_table.ts";
import type { Tables } from "../bend/table.ts";
import { Refusal } from "../refusal.ts";
import { namingTableOptions, RULE_KINDS, uploadOptions } from "../stages/bend_rule.ts";
import { parseOptions } from "../stages/options.ts";
import { fetched } from "./answers.ts";
import { decoded, formFile } from "./intake.ts";
import type { Service } from "./service.ts";
import type { InputSource } from "./store/jobs.ts";

type Options = Record<string, unknown>;

const text = z.string("text").optional();

/** Beside these, a form may have the file itself, as `tableFile`. */
export const sentTableOptions = z.object({
  tableUrl: text.describe("An address from which to fetch a bend table, for this request alone."),
  tableBase64: text.describe("A bend table's content in base64, for this request alone."),
  tableName: text.describe("What the answer calls that table (default: its file's name)."),
  tableUnit: uploadOptions.shape.unit,
  tableType: uploadOptions.shape.type,
  tableAngles: uploadOptions.shape.angles,
  tableSheet: uploadOptions.shape.sheet,
});

export const SENT_TABLE_FIELDS: readonly string[] = ["tableFile", ...Object.keys(sentTableOptions.shape)];

const LONGEST_NAME = 80;

export interface WithTable {
  /** The request's other options. If it sent a table, `table` names that. */
  readonly options: Options;
  readonly tables: Tables;
  /** The doubts about the table's file. */
  readonly warnings: readonly string[];
}

const isGiven = (value: unknown): boolean => (value ?? "") !== "";

/** Takes the table, if any, out of a request's fields. */
export async function takeTable(service: Service, fields: Options, signal: AbortSignal): Promise<WithTable> {
  // A form's field `table` is the obvious place for the file too.
  const { tableFile, ...rest }: Options = fields.table instanceof File && !isGiven(fields.tableFile)
    ? { ...fields, table: null, tableFile: fields.table }
    : fields;
  const pick = (isOwn: boolean): Options =>
    Object.fromEntries(Object.entries(rest).filter(([name]) => SENT_TABLE_FIELDS.includes(name) === isOwn));
  const options = pick(false);
  const sent = parseOptions(sentTableOptions, pick(true));
  const source = await sourceOf(tableFile, sent);
  if (!source) return { options, tables: {}, warnings: [] };
  const other = RULE_KINDS.find((kind) => isGiven(options[kind]));
  if (other) throw new Refusal("badOption", `Give one bend rule, not a table's file and ${other}.`, { option: other });

  const { limits } = service.settings;
  const file = await fetched(service, "table", source, signal, (bytes) => requireTableSize(bytes, limits));
  const upload = { unit: sent.tableUnit, type: sent.tableType, angles: sent.tableAngles, sheet: sent.tableSheet };
  const { table, warnings } = await namingTableOptions(
    (name) => `${name}=`,
    () => readTable(file.bytes, upload, limits),
  );
  const name = (sent.tableName ?? file.name?.replace(/^.*[/\\]|\.\w{1,4}$/gs, ""))?.slice(0, LONGEST_NAME) || "table";
  return {
    options: { ...options, table: name },
    tables: { [name]: { name, version: null, table } },
    warnings: warnings.map((warning) => `${name}: ${warning}`),
  };
}

async function sourceOf(file: unknown, sent: z.output<typeof sentTableOptions>): Promise<InputSource | undefined> {
  const { tableUrl, tableBase64 } = sent;
  if ([file, tableUrl, tableBase64].filter(isGiven).length > 1 || Array.isArray(file)) {
    throw new Refusal("badRequest", "The request gives its table more than once. Send one, in one way.");
  }
  if (tableUrl) return { url: tableUrl };
  // In a query, a plus that was not escaped arrives as a space.
  if (tableBase64) return decoded("table", tableBase64.replaceAll(" ", "+"));
  // A client may send a small file as a plain field.
  if (typeof file === "string" && file.includes("\n")) return { bytes: new TextEncoder().encode(file) };
  if (isGiven(file)) return await formFile("tableFile", file);
  const [stray] = Object.entries(sent).find(([, value]) => value !== undefined) ?? [];
  if (!stray) return undefined;
  const detail =
    `${stray} is for a table that is sent as tableFile, tableBase64 or tableUrl. To use a stored one, give table.`;
  throw new Refusal("badOption", detail, { option: stray });
}
