import { MODELS } from "./models.ts";
import { type ApiAnswer, type ApiOperation, type ApiParameter, labelOf, schemaOf } from "./operation.ts";

const INFO = {
  title: "Midfold",
  version: "1",
  description:
    "Midsurfaces, shell meshes and flat patterns from STEP, IGES or BREP, with your own bend tables. Lengths are millimetres and angles degrees.",
};
const PROBLEM: ApiAnswer = { description: "A refusal, as an RFC 9457 problem.", model: "Problem" };
const API_KEY = { type: "apiKey", in: "header", name: "X-API-Key" };
const JSON_TYPE = "application/json";
const BINARY = { type: "string", format: "binary" };
const POLLING = { "Location": "The job's link.", "Retry-After": "Seconds until the next poll." };

function mapValues<T, U>(object: Readonly<Record<string, T>>, change: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/** A form has the operation's files, and a bend table's if it takes one. */
function formOf(files: readonly string[], parameters: readonly ApiParameter[]): object {
  const fields = parameters.some(({ name }) => name === "tableUrl") ? [...files, "tableFile"] : files;
  return { type: "object", properties: Object.fromEntries(fields.map((field) => [field, BINARY])) };
}

function pathsOf(operations: readonly ApiOperation[], rest: (operation: ApiOperation) => object): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const operation of operations) {
    const { path, method, id, tag, summary, description } = operation;
    (paths[path] ??= {})[method] = { operationId: id, tags: [tag], summary, description, ...rest(operation) };
  }
  return paths;
}

export function openApi(operations: readonly ApiOperation[], origin: string): object {
  const content = (type: string, model: string): object => ({
    [type]: { schema: { $ref: `#/components/schemas/${model}` } },
  });
  const answerOf = ({ description, model, media = [] }: ApiAnswer, status: string): object => ({
    description,
    ...status === "202" &&
      { headers: mapValues(POLLING, (about) => ({ description: about, schema: { type: "string" } })) },
    ...(model || media.length) && {
      content: {
        ...model && content(status === "default" ? "application/problem+json" : JSON_TYPE, model),
        ...Object.fromEntries(media.map((type) => [type, { schema: BINARY }])),
      },
    },
  });
  // Swagger UI would send a parameter's own example as its value, so examples stand where it only shows them.
  const parameterOf = ({ example, schema, ...parameter }: ApiParameter): object => ({
    ...parameter,
    schema: { title: labelOf(parameter.name), ...schema, ...example !== undefined && { examples: [example] } },
    ...schema.type === "array" && { explode: false },
  });
  return {
    openapi: "3.1.0",
    info: INFO,
    servers: [{ url: origin }],
    security: [{ bearer: [] }, { apiKey: [] }, {}],
    paths: pathsOf(operations, ({ parameters, body, answers }) => ({
      parameters: parameters.map(parameterOf),
      requestBody: body && {
        content: {
          [JSON_TYPE]: { schema: body.schema, example: body.example },
          "multipart/form-data": { schema: formOf(body.files, parameters) },
          ...body.files.length === 1 && { "application/octet-stream": { schema: BINARY } },
        },
      },
      responses: mapValues({ ...answers, default: PROBLEM }, answerOf),
    })),
    webhooks: {
      jobEnded: {
        post: {
          summary: "A job has ended",
          description: "Posted to the job's callbackUrl, and signed as Standard Webhooks says.",
          requestBody: { content: content(JSON_TYPE, "Callback") },
          responses: { "2XX": { description: "Taken. Any other answer but 410 is retried." } },
        },
      },
    },
    components: {
      schemas: mapValues(MODELS, (model) => schemaOf(model)),
      securitySchemes: { bearer: { type: "http", scheme: "bearer" }, apiKey: API_KEY },
    },
  };
}

/** With the extensions that Power Automate reads. It takes one body, so files go by address, id or base64. */
export function swagger(operations: readonly ApiOperation[], origin: string): object {
  const { protocol, host, pathname } = new URL(origin);
  const parameterOf = ({ example, schema, ...parameter }: ApiParameter): object => {
    // A connector sends a default as if it had been typed, and some options exclude each other.
    const { type, enum: choices, items } = schema;
    const isList = type === "array";
    return {
      ...parameter,
      type: isList ? "string" : type,
      enum: choices,
      description: parameter.description +
        (isList ? ` Separate with commas${items?.enum ? `: ${items.enum.join(", ")}` : ""}.` : ""),
      "x-ms-summary": labelOf(parameter.name),
      "x-ms-visibility": parameter.required || example !== undefined ? undefined : "advanced",
      "x-example": isList ? example?.toString() : example,
    };
  };
  const answerOf = ({ description, model, media }: ApiAnswer, status: string): object => ({
    description,
    ...status === "202" && { headers: mapValues(POLLING, (about) => ({ description: about, type: "string" })) },
    schema: model ? { $ref: `#/definitions/${model}` } : media && BINARY,
  });
  const definitions = JSON.stringify(mapValues(MODELS, (model) => schemaOf(model, "openapi-3.0")));
  return {
    swagger: "2.0",
    info: INFO,
    host,
    basePath: pathname,
    schemes: [protocol.slice(0, -1)],
    consumes: [JSON_TYPE],
    produces: [JSON_TYPE],
    securityDefinitions: { apiKey: API_KEY },
    security: [{ apiKey: [] }],
    paths: pathsOf(operations, ({ parameters, body, answers }) => ({
      parameters: [
        ...parameters.map(parameterOf),
        // The option `body` has the usual name.
        ...body
          ? [{ name: "input", in: "body", required: true, schema: { ...body.schema, example: body.example } }]
          : [],
      ],
      produces: answers[200]?.model ? undefined : answers[200]?.media,
      responses: mapValues({ ...answers, default: PROBLEM }, answerOf),
    })),
    definitions: JSON.parse(definitions.replaceAll('"nullable":', '"x-nullable":')),
  };
}
