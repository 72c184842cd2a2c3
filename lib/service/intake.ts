/** From a request, in whichever way it was sent, to a stage's files and options. */
import { Buffer } from "node:buffer";
import type { Stage } from "../stages/stage.ts";
import { textOf } from "../stages/build/variants.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { requireSize } from "../stages/run_stage.ts";
import { fieldsIn, queryOf, readBody, type RequestFields, requireBase64Size } from "./body.ts";
import { requireStore, type Service } from "./service.ts";
import { urlOf } from "./outgoing.ts";
import type { InputSource } from "./store/jobs.ts";

/**
 * The files named `inputs`, and every other field as an option. A file `x` comes as the multipart field `x`, as `xUrl`, `xBase64`
 * or `xId`, or, if it is the only one, as the raw body. `xName` names it. The `inline` fields of a JSON body make the file too.
 */
export async function readRequest(
  request: Request,
  { inputs, inline = [], textOptions = [] }: Pick<Stage, "inputs" | "inline" | "textOptions">,
  service: Service,
  workspace: string,
  kind: "part" | "table" = "part",
): Promise<{ input: () => Promise<Record<string, InputSource>>; options: Record<string, unknown> }> {
  const { limits } = service.settings;
  const body = await readBody(request, inputs.length, limits, kind);
  requireBase64Size(body, limits);
  const fields: RequestFields = new Map(Object.entries(queryOf(request)));
  const sent = await fieldsIn(body, request.headers.get("Content-Type") ?? "");
  // These are taken first, for an option in the query may have the name of one.
  const isInline = inline.some((name) => sent?.has(name) && !textOptions.includes(name));
  const content = isInline &&
    Object.fromEntries(
      [...sent!.keys()].filter((name) => inline.includes(name)).map((name) => [name, take(sent!, name)]),
    );
  if (Array.isArray(sent?.get("features"))) {
    throw new Refusal("unknownFormat", "This route takes no feature tree. Give it to build, and send the solid here.");
  }
  const written = content ? new TextEncoder().encode(JSON.stringify(content)) : undefined;
  for (const name of textOptions) {
    const value = sent?.get(name);
    if (value instanceof File) sent!.set(name, await textOf(await value.bytes(), limits));
  }
  for (const [name, value] of sent ?? []) {
    if (fields.has(name) && String(fields.get(name)) !== String(value)) {
      throw new Refusal(
        "badOption",
        `${quoted(name)} has one value in the query and another in the body. Give it once.`,
        { option: name.slice(0, 60) },
      );
    }
    fields.set(name, value);
  }
  const ways = inputs.map((name) => ({
    name,
    given: ["", "Base64", "Id", "Url", "Name"].map((suffix) => take(fields, name + suffix)),
  }));
  const stray = [...fields].find(([name, value]) => value instanceof File && !/^table(File)?$/.test(name))?.[0];
  if (stray !== undefined) {
    throw new Refusal(
      "missingFile",
      `The form has a file in the field ${quoted(stray)}. Send it as ${inputs.join(" or ")}.`,
    );
  }

  const input = async (): Promise<Record<string, InputSource>> => {
    const uploads: Record<string, InputSource> = {};
    for (const { name, given: [part, base64, id, url, fileName] } of ways) {
      const raw = !sent && inputs.length === 1 && body.length ? body : written;
      const count = [part, base64, id, url, raw].filter((way) => way !== undefined).length;
      if (count > 1 || Array.isArray(part)) {
        throw new Refusal("badRequest", `The request gives ${name} more than once. Send one file, in one way.`);
      }
      if (!count) throw missing(name, inputs.length === 1, !sent);
      const source: InputSource = raw
        ? { bytes: raw }
        : url !== undefined
        ? { url: urlOf(url, `${name}Url`).href }
        : id !== undefined
        ? await stored(service, workspace, name, id)
        : base64 !== undefined
        ? decoded(name, base64)
        : await formFile(name, part);
      if ("bytes" in source) requireSize(source.bytes.length, limits);
      uploads[name] = { ...source, name: (typeof fileName === "string" ? fileName : source.name)?.slice(-200) };
    }
    return uploads;
  };
  return { input, options: Object.fromEntries(fields) };
}

function take(fields: RequestFields, name: string): unknown {
  const value = fields.get(name);
  fields.delete(name);
  return value === null || value === "" ? undefined : value;
}

function missing(name: string, alone: boolean, emptyBody: boolean): Refusal {
  const ways = `${alone ? "the raw body, " : ""}the multipart field ${name}, ${name}Url, ${name}Base64 or ${name}Id`;
  return alone && emptyBody
    ? new Refusal("emptyFile", `The request's body is empty. Send the file as ${ways}.`)
    : new Refusal("missingFile", `The request has no ${name}. Send it as ${ways}.`);
}

async function stored(service: Service, workspace: string, name: string, id: unknown): Promise<InputSource> {
  const { store } = requireStore(service, `send the file itself in place of ${name}Id`);
  const file = typeof id === "string" ? await store.files.get(id, (found) => found.workspace === workspace) : undefined;
  if (!file) {
    throw new Refusal("notFound", `There is no file ${quoted(id)}. It may have expired; upload it again.`, {
      option: `${name}Id`,
    });
  }
  return { bytes: file.bytes, name: file.name };
}

/** A file from its base64. A data URL's prefix, line breaks and the URL-safe alphabet are all common. */
export function decoded(name: string, base64: unknown): InputSource {
  const digits = typeof base64 === "string"
    ? base64.replace(/^data:[^,]*,/, "").replace(/\s+/g, "").replace(/==?$/, "")
    : "?";
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) {
    const detail = `${name}Base64 is not base64 text. Encode the file's bytes, or send it as multipart.`;
    throw new Refusal("badOption", detail, { option: `${name}Base64` });
  }
  // A small Buffer shares its memory with others, all of which a worker would be sent.
  const bytes = new Uint8Array(Math.floor(digits.length * 3 / 4));
  Buffer.from(bytes.buffer).write(digits, "base64");
  return { bytes };
}

export async function formFile(name: string, part: unknown): Promise<InputSource> {
  if (part instanceof File) return { bytes: await part.bytes(), name: part.name };
  if (typeof part === "string" && part.length > 200) return { bytes: new TextEncoder().encode(part) };
  throw new Refusal(
    "missingFile",
    `${name} holds ${
      quoted(part)
    } and not a file's content. With curl, write -F ${name}=@part.step; in JSON, use ${name}Base64.`,
  );
}
