import { z } from "zod";
import type { Context } from "hono";
import { diesOf, narrowed } from "../../bend/choice.ts";
import { chartOf } from "../../bend/export/chart.ts";
import { editableRows } from "../../bend/export/editable.ts";
import { exportTable } from "../../bend/export/export_table.ts";
import { axesOf } from "../../bend/lookup.ts";
import { readTable } from "../../bend/read_table.ts";
import { cellWarnings, reviewCells } from "../../bend/review.ts";
import { shippedNames, shippedTable } from "../../bend/shipped.ts";
import type { NamedTable } from "../../bend/table.ts";
import { Refusal } from "../../refusal.ts";
import { noSuchTable, ruleOptions, uploadOptions } from "../../stages/bend_rule.ts";
import { parseOptions } from "../../stages/options.ts";
import { quoted } from "../../words.ts";
import { type Env, workspaceOf } from "../access.ts";
import { fetched, fileResponse, requireRoom } from "../answers.ts";
import { queryOf } from "../body.ts";
import { readRequest } from "../intake.ts";
import { warningHeaders } from "../problem.ts";
import { requireStore, type Service, type StatefulService } from "../service.ts";
import type { BendTables } from "../store/bend_tables.ts";
import { findTable } from "../tables.ts";
import type { App, Routes } from "./routes.ts";

const FORMATS = ["json", "original", "csv", "xlsx", "creo", "inventor", "svg", "cells"] as const;
const ENDINGS = { csv: "csv", xlsx: "xlsx", creo: "bnd", inventor: "txt" } as const;
export const getOptions = z.object({
  format: z.enum(FORMATS, `one of ${FORMATS.join(", ")}`).default("json").describe(
    "The model, the file as it was uploaded, an export, a chart, or rows of text for an editor.",
  ),
  material: ruleOptions.material.describe("Of a table that has several, the material to export or chart."),
  dieWidth: ruleOptions.dieWidth.describe(
    "Of a table that has several, the die to export or chart, in the table's unit.",
  ),
});

function summaryOf({ name, version, table }: NamedTable): Record<string, unknown> {
  const { dialect, type, unit, materials, dieWidth } = table;
  return { name, version, dialect, type, unit, materials, dieWidth, dieWidths: diesOf(table), ...axesOf(table) };
}

async function requireOwn(store: BendTables, name: string): Promise<void> {
  if (shippedNames().has(name) && !await store.get(name)) {
    throw new Refusal("badRequest", `${name} ships with Midfold and cannot be changed. Use another name.`);
  }
}

function add(app: App, service: Service): void {
  const { limits } = service.settings;
  const readable = (context: Context<Env>): BendTables | undefined => {
    const workspace = workspaceOf(context, "lookups");
    return service.store?.tablesOf(workspace);
  };
  const stateful = (): StatefulService => requireStore(service, "send the table with each request, as tableFile");
  const storeOf = (context: Context<Env>): BendTables => {
    const workspace = workspaceOf(context);
    return stateful().store.tablesOf(workspace);
  };
  app.get("/v1/bend-tables", async (context) => {
    const stored = await readable(context)?.list() ?? [];
    const names = [...shippedNames().keys()].filter((name) => !stored.some((table) => table.name === name));
    const shipped = await Promise.all(
      names.map(async (name) => ({ ...summaryOf((await shippedTable(name))!), shipped: true })),
    );
    return Response.json({ tables: [...stored.map((table) => ({ ...summaryOf(table), shipped: false })), ...shipped] });
  });
  app.put("/v1/bend-tables/:name", async (context) => {
    const { req } = context;
    const store = storeOf(context);
    const name = req.param("name");
    const { input, options } = await readRequest(req.raw, { inputs: ["file"] }, service, store.workspace, "table");
    if (!/^[\p{L}\d][\p{L}\d._-]{0,79}$/u.test(name)) {
      throw new Refusal(
        "badRequest",
        `A table's name is up to 80 letters, digits, dots, hyphens and underscores; found ${quoted(name)}.`,
      );
    }
    await requireOwn(store, name);
    const given = parseOptions(uploadOptions, options);
    const { bytes, name: fileName } = await fetched(service, "file", (await input()).file, req.raw.signal);
    const { table, reading, warnings } = await readTable(bytes, given, limits);
    await requireRoom(stateful(), store.workspace, [{ bytes }]);
    const isNew = !await store.get(name);
    const version = await store.put({ name, table, original: bytes, fileName: fileName ?? name });
    return Response.json({ ...summaryOf({ name, version, table }), reading, warnings }, { status: isNew ? 201 : 200 });
  });
  app.get("/v1/bend-tables/:name", async (context) => {
    const { req } = context;
    const store = readable(context);
    const { format, ...choice } = parseOptions(getOptions, queryOf(req.raw));
    const whole = await findTable(store, req.param("name"));
    const found = { ...whole, table: narrowed(whole.table, choice) };
    const { name, table } = found;
    if (format === "json") {
      return Response.json({ ...summaryOf(found), ...table, warnings: cellWarnings(await reviewCells(table)) });
    }
    if (format === "original") return fileResponse({ name: found.fileName, format, bytes: found.original });
    if (format === "cells") return Response.json(await editableRows(table, found.original, limits));
    if (format === "svg") {
      return new Response(await chartOf(found), {
        headers: { "Content-Type": "image/svg+xml", "Content-Security-Policy": "default-src 'none'" },
      });
    }
    const { bytes, warnings } = await exportTable(table, format);
    return fileResponse({ name: `${name}.${ENDINGS[format]}`, format, bytes }, warningHeaders(warnings));
  });
  app.delete("/v1/bend-tables/:name", async (context) => {
    const store = storeOf(context);
    const name = context.req.param("name");
    await requireOwn(store, name);
    if (!await store.delete(name)) throw noSuchTable(name, await store.names());
    return new Response(null, { status: 204 });
  });
}

/** `/v1/bend-tables`. */
export const tableRoutes: Routes = { add };
