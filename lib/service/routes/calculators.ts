import { decodeText } from "../../formats/detect.ts";
import { readJson } from "../../formats/json.ts";
import { Refusal } from "../../refusal.ts";
import { allowanceRows, rowsAsCsv, rowsIn, warningsOfRows } from "../../stages/allowance_rows.ts";
import { asText, bendAllowance, CALCULATORS, type Rules, rulesFrom } from "../../stages/calculators.ts";
import { parseOptions } from "../../stages/options.ts";
import { tidy } from "../../stages/run_stage.ts";
import type { App, Routes } from "../app.ts";
import { queryOf, readBody } from "../body.ts";
import { warningHeaders } from "../problem.ts";
import { tablesFor } from "../tables.ts";
import { type Env, workspaceOf } from "../access.ts";
import type { Context } from "hono";
import type { Service } from "../service.ts";

const CSV = "text/csv; charset=utf-8";
const MOST_ROWS = 20_000;

/** A JSON body's rows and the options beside them. An object with no `rows` is one row. */
function jsonRows(text: string): { rows: unknown[]; shared: Record<string, unknown> } {
  const body = readJson(text, "badRequest", "The JSON body") as Record<string, unknown>,
    { rows, ...shared } = Array.isArray(body) ? { rows: body } : "rows" in body ? body : { rows: [body] };
  return { rows: [rows].flat(), shared };
}

function add(app: App, { store, settings: { limits } }: Service): void {
  const rulesOf = (context: Context<Env>): Rules => {
    const tables = store.tablesOf(workspaceOf(context, "lookups"));
    return rulesFrom((options) => tablesFor(tables, options), limits);
  };
  for (const calculator of CALCULATORS.values()) {
    app.get(`/v1/${calculator.name}`, async (context) => {
      const { req } = context, rules = rulesOf(context);
      const options = parseOptions(calculator.options, queryOf(req.raw)),
        report = tidy(await calculator.run(options, rules));
      const text = asText(calculator, report, options);
      if (text === undefined) return Response.json(report);
      return new Response(text, {
        headers: {
          "Content-Type": options.field ? "text/plain; charset=utf-8" : CSV,
          ...warningHeaders(report.warnings),
        },
      });
    });
  }
  app.post("/v1/bend-allowance", async (context) => {
    const { req } = context, rules = rulesOf(context);
    const body = await readBody(req.raw, 1, limits, "table"), type = req.header("Content-Type") ?? "";
    const form = /^multipart\//i.test(type)
      ? await new Response(body, { headers: { "Content-Type": type } }).formData().catch(() => undefined)
      : undefined;
    const file = form?.get("file"),
      bytes = file instanceof File ? await file.bytes() : body,
      text = decodeText(bytes).trimStart(),
      isJson = /^[[{]/.test(text);
    form?.delete("file");
    const { rows, shared, warnings: doubts } = isJson
      ? { ...jsonRows(text), warnings: [] }
      : { ...await rowsIn(bytes, limits), shared: Object.fromEntries(form ?? []) };
    if (rows.length > MOST_ROWS) {
      throw new Refusal("tooLarge", `There are over ${MOST_ROWS} rows. Send them in several requests.`);
    }
    const given = { format: isJson ? "json" : "csv", ...queryOf(req.raw), ...shared },
      { format, field } = parseOptions(bendAllowance.options.partial(), given);
    const results = await allowanceRows(rows, given, rules), warnings = [...warningsOfRows(results), ...doubts];
    if (format !== "csv" && !field) return Response.json({ rows: results, warnings });
    return new Response(rowsAsCsv(results, field), {
      headers: { "Content-Type": CSV, ...warningHeaders(warnings) },
    });
  });
}

/** `/v1/bend-allowance` and `/v1/flat-length`. */
export const calculatorRoutes: Routes = { add };
