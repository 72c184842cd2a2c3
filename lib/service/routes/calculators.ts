import type { Context } from "hono";
import { decodeText } from "../../formats/detect.ts";
import { readJson } from "../../formats/json.ts";
import { Refusal } from "../../refusal.ts";
import {
  asText,
  bendAllowance,
  type Calculator,
  CALCULATORS,
  flatLength,
  rulesFrom,
  type RuleSource,
} from "../../stages/calculators/calculators.ts";
import { allowanceRows, rowsAsCsv, rowsIn, warningsOfRows } from "../../stages/calculators/rows.ts";
import { parseOptions } from "../../stages/options.ts";
import { tidy } from "../../stages/run_stage.ts";
import { type Env, workspaceOf } from "../access.ts";
import { fieldsIn, queryOf, readBody } from "../body.ts";
import { warningHeaders } from "../problem.ts";
import { SENT_TABLE_FIELDS, takeTable, type WithTable } from "../sent_table.ts";
import type { Service } from "../service.ts";
import { tablesFor } from "../tables.ts";
import type { App, Routes } from "./routes.ts";

type Options = Record<string, unknown>;

const CSV = "text/csv; charset=utf-8";
const MOST_ROWS = 20_000;

/** A request's options without its table, and the rules that they may name. */
async function rulesFor(
  service: Service,
  context: Context<Env>,
  fields: Options,
): Promise<WithTable & { rules: RuleSource }> {
  const workspace = workspaceOf(context, "lookups");
  const stored = service.store?.tablesOf(workspace);
  const sent = await takeTable(service, fields, context.req.raw.signal);
  return { ...sent, rules: rulesFrom((options) => tablesFor(stored, options, sent.tables), service.settings.limits) };
}

async function answerOne(
  service: Service,
  context: Context<Env>,
  calculator: Calculator,
  body: Options = {},
): Promise<Response> {
  const sent = await rulesFor(service, context, { ...queryOf(context.req.raw), ...body });
  const options = parseOptions(calculator.options, sent.options, SENT_TABLE_FIELDS);
  const found = tidy(await calculator.run(options, sent.rules));
  const report = { ...found, warnings: [...found.warnings, ...sent.warnings] };
  const text = asText(calculator, report, options);
  if (text === undefined) return Response.json(report);
  const type = options.field ? "text/plain; charset=utf-8" : CSV;
  return new Response(text, { headers: { "Content-Type": type, ...warningHeaders(report.warnings) } });
}

/** A JSON body's rows and the options beside them. An object with no `rows` is one row, but for the table that it sends. */
function jsonRows(text: string): { rows: unknown[]; shared: Options } {
  const body = readJson(text, "badRequest", "The JSON body") as Options;
  if (Array.isArray(body)) return { rows: body, shared: {} };
  const { rows, ...shared } = body;
  if ("rows" in body) return { rows: [rows].flat(), shared };
  const pick = (isTable: boolean): Options =>
    Object.fromEntries(Object.entries(body).filter(([name]) => SENT_TABLE_FIELDS.includes(name) === isTable));
  return { rows: [pick(false)], shared: pick(true) };
}

async function answerRows(
  service: Service,
  context: Context<Env>,
  bytes: Uint8Array,
  form: Options,
): Promise<Response> {
  const text = decodeText(bytes).trimStart();
  const isJson = /^[[{]/.test(text);
  const { rows, shared, warnings: doubts } = isJson
    ? { ...jsonRows(text), warnings: [] }
    : { ...await rowsIn(bytes, service.settings.limits), shared: {} };
  if (rows.length > MOST_ROWS) {
    throw new Refusal("tooLarge", `There are over ${MOST_ROWS} rows. Send them in several requests.`);
  }
  const fields = { format: isJson ? "json" : "csv", ...queryOf(context.req.raw), ...form, ...shared };
  const sent = await rulesFor(service, context, fields);
  const { format, field } = parseOptions(bendAllowance.options.partial(), sent.options, SENT_TABLE_FIELDS);
  const results = await allowanceRows(rows, sent.options, sent.rules);
  const warnings = [...warningsOfRows(results), ...doubts, ...sent.warnings];
  if (format !== "csv" && !field) return Response.json({ rows: results, warnings });
  return new Response(rowsAsCsv(results, field), { headers: { "Content-Type": CSV, ...warningHeaders(warnings) } });
}

function add(app: App, service: Service): void {
  const bodyOf = async (context: Context<Env>): Promise<{ body: Uint8Array<ArrayBuffer>; type: string }> => {
    workspaceOf(context, "lookups");
    const body = await readBody(context.req.raw, 1, service.settings.limits, "table");
    return { body, type: context.req.header("Content-Type") ?? "" };
  };
  for (const calculator of CALCULATORS.values()) {
    app.get(`/v1/${calculator.name}`, (context) => answerOne(service, context, calculator));
  }
  app.post("/v1/flat-length", async (context) => {
    const { body, type } = await bodyOf(context);
    const fields = body.length ? await fieldsIn(body, type) : [];
    if (!fields) throw new Refusal("badRequest", "The body must be a form or JSON. Send a table in it as tableFile.");
    return answerOne(service, context, flatLength, Object.fromEntries(fields));
  });
  app.post("/v1/bend-allowance", async (context) => {
    const { body, type } = await bodyOf(context);
    const fields = /^multipart\//i.test(type) ? await fieldsIn(body, type) : undefined;
    const { file, ...form } = Object.fromEntries(fields ?? []);
    if (fields && file === undefined) return answerOne(service, context, bendAllowance, form);
    const bytes = file instanceof File ? await file.bytes() : fields ? new TextEncoder().encode(String(file)) : body;
    return answerRows(service, context, bytes, form);
  });
}

/** `/v1/bend-allowance` and `/v1/flat-length`. */
export const calculatorRoutes: Routes = { add };
