import { z } from "zod";
import { unique } from "../../collections.ts";
import { type Calculator, CALCULATORS } from "../../stages/calculators/calculators.ts";
import { MEDIA_TYPES, type Stage } from "../../stages/stage.ts";
import { jobOptions } from "../jobs/options.ts";
import { pollOptions, rotationOptions } from "../routes/jobs.ts";
import { sentTableOptions } from "../sent_table.ts";
import { uploadOptions } from "../../stages/bend_rule.ts";
import { getOptions } from "../routes/tables.ts";
import {
  type ApiAnswer,
  type ApiOperation,
  type ApiParameter,
  labelOf,
  parametersOf,
  type Schema,
} from "./operation.ts";

const ANY_FILE = "application/octet-stream";
const TEXT = { type: "string" };
const PENDING: ApiAnswer = { description: "The job is not finished. Poll Location.", model: "Job" };
const DONE: ApiOperation["answers"] = { 204: { description: "Done." } };

const camel = (name: string): string => name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
const modelOf = (name: string): string => camel(`-${name}`);
const inPath = (name: string, description: string): ApiParameter => ({
  name,
  in: "path",
  required: true,
  description,
  schema: TEXT,
});

function fileBody(files: readonly string[], inline: readonly string[] = [], ending = "step"): ApiOperation["body"] {
  const ways = {
    Url: "An address to fetch it from.",
    Id: "The id of an upload, or of another stage's file.",
    Base64: "Its content, in base64.",
    Name: "Its name, from which results take theirs.",
  };
  const field = (name: string, schema: Schema): [string, Schema] => [name, { title: labelOf(name), ...schema }];
  const properties = Object.fromEntries([
    ...files.flatMap((file) =>
      Object.entries(ways).map(([way, description]) => field(file + way, { ...TEXT, description }))
    ),
    ...inline.map((name) => field(name, { description: "In place of a file." })),
  ]);
  return {
    schema: { type: "object", description: "Give each file in one way.", properties },
    example: Object.fromEntries(files.map((file) => [`${file}Url`, `https://example.com/${file}.${ending}`])),
    files,
  };
}

/** The ways to send a table, where the options take one. */
const tableParameters = (options: z.ZodObject): ApiParameter[] =>
  "table" in options.shape ? parametersOf(sentTableOptions) : [];

function stageOperation({ name, title, description, options, inputs, inline, formats }: Stage): ApiOperation {
  return {
    id: camel(name),
    method: "post",
    path: `/v1/${name}`,
    tag: "Stages",
    summary: title,
    description,
    parameters: [
      ...parametersOf(options),
      ...tableParameters(options),
      ...parametersOf(jobOptions),
      {
        name: "Idempotency-Key",
        in: "header",
        description: "A retry with the same key gets the first job.",
        schema: TEXT,
      },
    ],
    body: fileBody(inputs, inline),
    answers: {
      200: {
        description: "The report, or with format the file.",
        model: modelOf(name),
        media: unique(formats.map((format) => MEDIA_TYPES[format])),
      },
      202: PENDING,
    },
  };
}

function calculatorOperation({ name, description, options }: Calculator): ApiOperation {
  return {
    id: camel(name),
    method: "get",
    path: `/v1/${name}`,
    tag: "Bends",
    summary: `Get a ${labelOf(name).toLowerCase()}`,
    description,
    parameters: [...parametersOf(options), ...tableParameters(options)],
    answers: { 200: { description: "The figures.", model: modelOf(name), media: ["text/csv", "text/plain"] } },
  };
}

function bendOperations(): ApiOperation[] {
  const shared = CALCULATORS.get("bend-allowance")!.options;
  const tag = "Bends";
  const one = { tag, path: "/v1/bend-tables/{name}" };
  const name = inPath("name", "The table's name.");
  const number = { type: "number" };
  const row = { type: "object", properties: { thickness: number, radius: number, angle: number } };
  const strip = calculatorOperation(CALCULATORS.get("flat-length")!);
  const stored = { description: "The table, with its new version.", model: "Table" };
  return [...[...CALCULATORS.values()].map(calculatorOperation), {
    id: "bendAllowances",
    method: "post",
    path: "/v1/bend-allowance",
    tag,
    summary: "Get many bend allowances",
    description: "Takes rows as JSON or CSV. An option in the query holds for each row that lacks it.",
    parameters: [...parametersOf(shared.partial()), ...tableParameters(shared)],
    body: {
      schema: { type: "object", properties: { rows: { type: "array", items: row } } },
      example: { rows: [{ thickness: 2, radius: 3, angle: 90 }] },
      files: ["file"],
    },
    answers: { 200: { description: "A row for each.", model: "BendAllowances", media: ["text/csv"] } },
  }, {
    ...strip,
    id: "flatLengthWithTable",
    method: "post",
    summary: "Get a flat length by a table that is sent",
    parameters: strip.parameters.filter(({ name }) => name !== "tableBase64"),
    body: {
      schema: {
        type: "object",
        properties: { tableBase64: { ...TEXT, description: "A bend table's content in base64." } },
      },
      example: { tableBase64: btoa("Thickness,Radius,K\n2,3,0.4") },
      files: [],
    },
  }, {
    id: "listTables",
    method: "get",
    path: "/v1/bend-tables",
    tag,
    summary: "List bend tables",
    description: "Lists the workspace's tables and those that ship with Midfold.",
    parameters: [],
    answers: { 200: { description: "The latest version of each.", model: "Tables" } },
  }, {
    ...one,
    id: "putTable",
    method: "put",
    summary: "Upload a bend table",
    description: "Stores a spreadsheet, or a Creo, Inventor, SolidWorks or BricsCAD table, as the name's next version.",
    parameters: [name, ...parametersOf(uploadOptions)],
    body: fileBody(["file"], [], "csv"),
    answers: { 200: stored, 201: stored },
  }, {
    ...one,
    id: "getTable",
    method: "get",
    summary: "Get a bend table",
    description: "Returns a table's latest version, or that of name@version.",
    parameters: [name, ...parametersOf(getOptions)],
    answers: { 200: { description: "The table.", model: "Table", media: [ANY_FILE] } },
  }, {
    ...one,
    id: "deleteTable",
    method: "delete",
    summary: "Delete a bend table",
    description: "Removes every version of a table.",
    parameters: [name],
    answers: DONE,
  }];
}

function fileAndJobOperations(): ApiOperation[] {
  const tag = "Files and jobs";
  const file = { tag, path: "/v1/files/{id}" };
  const job = { tag, path: "/v1/jobs/{id}" };
  const fileId = inPath("id", "The file's id.");
  const jobId = inPath("id", "The job's id.");
  return [{
    id: "uploadFile",
    method: "post",
    path: "/v1/files",
    tag,
    summary: "Upload a file",
    description: "Stores a file, so that several stages can take it by id.",
    parameters: [],
    body: fileBody(["file"]),
    answers: { 201: { description: "Its entry.", model: "File" } },
  }, {
    ...file,
    id: "getFile",
    method: "get",
    summary: "Download a file",
    description: "Returns an upload or a result.",
    parameters: [fileId, ...parametersOf(z.object({ signature: pollOptions.shape.signature }))],
    answers: { 200: { description: "Its content.", media: [ANY_FILE] } },
  }, {
    ...file,
    id: "deleteFile",
    method: "delete",
    summary: "Delete a file",
    description: "Removes a file before it expires.",
    parameters: [fileId],
    answers: DONE,
  }, {
    ...job,
    id: "getJob",
    method: "get",
    summary: "Get a job's result",
    description: "Answers 202 until the job ends, and then what the direct call would have.",
    parameters: [jobId, ...parametersOf(pollOptions)],
    answers: { 200: { description: "The stage's report or file.", model: "Report", media: [ANY_FILE] }, 202: PENDING },
  }, {
    ...job,
    id: "cancelJob",
    method: "delete",
    summary: "Cancel a job",
    description: "Stops a job that waits or runs.",
    parameters: [jobId],
    answers: DONE,
  }, {
    id: "getWebhookSecret",
    method: "get",
    path: "/v1/webhook-secret",
    tag,
    summary: "Get the webhook secret",
    description: "Shows the secret that signs the workspace's callbacks.",
    parameters: [],
    answers: { 200: { description: "The secret.", model: "Secret" } },
  }, {
    id: "rotateWebhookSecret",
    method: "post",
    path: "/v1/webhook-secret",
    tag,
    summary: "Rotate the webhook secret",
    description: "Gives the workspace a new secret. Links and other workspaces are not affected.",
    parameters: parametersOf(rotationOptions),
    answers: { 200: { description: "The new secret.", model: "Secret" } },
  }];
}

/** Every route under `/v1`. */
export function operationsOf(stages: readonly Stage[]): ApiOperation[] {
  return [...stages.map(stageOperation), ...bendOperations(), ...fileAndJobOperations()];
}
