import type { z } from "zod";
import { unique } from "../collections.ts";
import { loadingOnDemand } from "../on_demand.ts";
import type { CadFile, Reader } from "../kernel/read_cad.ts";
import { Refusal } from "../refusal.ts";
import { parseOptions } from "./options.ts";
import {
  type Context,
  DEFAULT_LIMITS,
  type Format,
  type Limits,
  type OutputFile,
  type Report,
  type Stage,
  type StageResult,
} from "./stage.ts";
import { unpack } from "../formats/unpack.ts";

/** The options as the stage takes them. Refuses any that it does not. */
export function optionsFor<Schema extends z.ZodObject>(
  stage: Pick<Stage<string, Schema>, "options" | "inputs">,
  given: Readonly<Record<string, unknown>>,
  otherFields: readonly string[] = [],
): z.output<Schema> {
  const options = parseOptions(
    stage.options,
    given,
    [
      ...stage.inputs.flatMap((name) => [name, `${name}Id`, `${name}Base64`, `${name}Url`, `${name}Name`]),
      ...otherFields,
    ],
  );
  if (options.format && options.outputs) {
    throw new Refusal(
      "badOption",
      "Give format for one file as the answer, or outputs for a report with files, but not both.",
      { option: "outputs" },
    );
  }
  return options;
}

/** The formats that checked options ask for. */
export function formatsWanted(stage: Stage, { format, outputs }: { format?: Format; outputs?: Format[] }): Format[] {
  return unique(format ? [format] : outputs ?? stage.formats.slice(0, 1));
}

export function requireSize(bytes: number, { maxFileBytes }: Limits): void {
  if (bytes > maxFileBytes) {
    throw new Refusal(
      "tooLarge",
      `The file is over the limit of ${
        maxFileBytes / 1e6
      } MB. Send fewer bodies at a time, or raise MIDFOLD_MAX_FILE_MB.`,
    );
  }
}

/** The file, out of its archive if it has one, and within the limit. */
export function unpacked(file: CadFile, limits: Limits): Promise<CadFile> {
  requireSize(file.bytes.length, limits);
  return unpack(file, (bytes) => requireSize(bytes, limits));
}

/** Runs a stage in this thread, from options as the caller gave them to its report and the files asked for. */
export async function runStage<Input extends string, Schema extends z.ZodObject, R extends Report, F extends Format>(
  stage: Stage<Input, Schema, R, F>,
  sent: Readonly<Record<Input, CadFile>>,
  given: Readonly<Record<string, unknown>> = {},
  { limits = DEFAULT_LIMITS, tables = {}, progress = () => {}, findTable, crew }: Partial<Context> = {},
): Promise<StageResult<R>> {
  const options = optionsFor(stage, given);
  const formats = formatsWanted(stage, options);
  const readers = new Set<Reader>();
  const context = {
    limits,
    tables,
    progress,
    findTable,
    crew,
    noteReader: (reader: Reader) => void readers.add(reader),
  };
  const input: Record<Input, CadFile> = { ...sent };
  for (const name of stage.inputs) input[name] = await unpacked(sent[name], limits);
  const { report, writers, defaultFormats } = await loadingOnDemand(() => stage.run(input, options, context));
  const whole = tidy({ ...report, reader: readers.has("kernel") ? "kernel" : [...readers][0] });
  const stem = input[stage.inputs[0]].name?.replace(
    /^.*[/\\]|\.(ste?p|p21|ige?s|bre?p|dxf|json|stl|obj|glb|gltf)$|\p{Cc}/gisu,
    "",
  ) ||
    "part";
  const files: OutputFile[] = [];
  const { format: one, outputs } = options as { format?: F; outputs?: F[] };
  for (const format of (one ?? outputs ? undefined : defaultFormats) ?? formats) {
    context.progress(`writing ${format}`);
    const content = await writers[format as F]!(whole);
    const name = `${stem}-${stage.name}`;
    if (typeof content === "string") {
      files.push({ name: `${name}.${format}`, format, bytes: new TextEncoder().encode(content) });
    } else if ("zipped" in content) files.push({ name: `${name}-${format}.zip`, format: "zip", bytes: content.zipped });
    else files.push({ name: `${name}.${format}`, format, bytes: content });
  }
  return { report: whole, files };
}

/** A report as plain JSON, its numbers rounded to a millionth: further digits are rounding noise. */
export function tidy<R>(report: R): R {
  return JSON.parse(JSON.stringify(report, (_, value) => typeof value === "number" ? Number(value.toFixed(6)) : value));
}
