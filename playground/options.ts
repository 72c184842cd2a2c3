/** A stage's form and curl command, from the server's own description of it. */
import type { ApiParameter } from "../lib/service/describe/operation.ts";
import { savedKey } from "./api.ts";
import { make } from "./dom.ts";

/** The page sets these itself. */
const OWN = ["format", "outputs", "highlight", "hinged", "async", "wait", "callbackUrl"];

export function isSettable({ name, in: place }: ApiParameter): boolean {
  return place === "query" && !OWN.includes(name) && !/^table[A-Z]/.test(name);
}

/** A field that keeps its value in `values`, which all stages share. Blank is the default. */
export function fieldOf(
  { name, description, schema }: ApiParameter,
  values: Map<string, string>,
  tables: readonly string[],
): HTMLElement {
  const choices = name === "table" ? tables : schema.type === "boolean" ? ["true"] : schema.enum;
  const usual = String(schema.default ?? "");
  const example = (schema.examples as unknown[] | undefined)?.[0];
  const control = choices
    ? make(
      "select",
      { name },
      new Option(usual || "default", ""),
      ...choices.map(String).filter((choice) => choice !== usual).map((choice) => new Option(choice)),
    )
    : make("input", { name, placeholder: usual || (example ? `such as ${example}` : ""), spellcheck: false });
  control.id = `option-${name}`;
  control.value = values.get(name) ?? "";
  control.addEventListener("input", () => values.set(name, control.value.trim()));
  const hint = name === "table" ? "A bend table, in place of a K factor." : description;
  return make("label", { className: "field" }, String(schema.title), control, make("small", { title: hint }, hint));
}

/** One word for a POSIX shell, whatever it holds. */
function word(text: string): string {
  return /^[\w@.=/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** `files` are names by field. */
export function curlOf(stage: string, query: URLSearchParams, files: Readonly<Record<string, string>>): string {
  // Within -F, curl gives commas and semicolons a meaning unless the name is quoted.
  const named = (name: string): string => /^\w[\w.-]*$/.test(name) ? name : `"./${name.replace(/["\\]/g, "\\$&")}"`;
  return [
    "curl -fSOJ",
    ...savedKey() ? ['-H "X-API-Key: $MIDFOLD_KEY"'] : [],
    ...Object.entries(files).map(([field, name]) => `-F ${word(`${field}=@${named(name)}`)}`),
    word(new URL(`v1/${stage}?${query}`, location.href).href),
  ].join(" ");
}
