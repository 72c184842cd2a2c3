import type { ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import { extname, join } from "node:path";
import { Refusal } from "../refusal.ts";
import { Pool } from "../service/pool.ts";
import { readSettings } from "../service/settings.ts";
import { textOf } from "../stages/build/variants.ts";
import { formatNamed, parseOptions } from "../stages/options.ts";
import { formatsWanted, optionsFor } from "../stages/run_stage.ts";
import type { Format, Stage } from "../stages/stage.ts";
import { quoted } from "../words.ts";
import { isFolder, located, readFile, write } from "./disk.ts";
import { storedTable, tablesOf } from "./tables.ts";
import { complain, printable } from "./terminal.ts";
import type { Command } from "./words.ts";

/** Work shorter than this shows no progress. */
const QUIET_MS = 2000;

/** The command's options, with the format that its output file's ending asks for. */
function optionsOf(stage: Stage, { options, out }: Command, runs: number): Record<string, unknown> {
  const asked = "format" in options || "outputs" in options;
  const formats = formatsWanted(stage, optionsFor(stage, options));
  if (out === undefined && asked) throw new Refusal("badOption", "Say where the files go, with -o FILE or -o FOLDER/.");
  if (out !== undefined && !stage.formats.length) {
    throw new Refusal("badOption", `${stage.name} writes no file. Leave -o out; --json prints its report.`);
  }
  if (out === undefined) return stage.formats.length ? { ...options, outputs: [] } : options;
  if (isFolder(out)) return { ...options };
  if (runs > 1 || formats.length > 1) {
    throw new Refusal("badOption", `There are several files to write, so -o must be a folder: -o ${out}/`);
  }
  const format = formatNamed(extname(out).slice(1)) as Format;
  if (
    asked && stage.formats.includes(format) && format !== formats[0] &&
    !(format === "zip" && /dxf|svg/.test(formats[0]))
  ) {
    throw new Refusal("badOption", `The ending of ${quoted(out)} says ${format}, but the options say ${formats[0]}.`);
  }
  if (!asked && !stage.formats.includes(format)) {
    throw new Refusal(
      "badOption",
      `The ending of ${quoted(out)} is none of ${
        stage.formats.join(", ")
      }. Change it, add --format, or end a folder with /.`,
    );
  }
  return asked ? { ...options } : { ...options, format };
}

/** Runs the stage on each file, or each pair for `validate`. Gives the exit status. */
export async function run(stage: Stage, typed: Command, early?: ChildProcess): Promise<number> {
  const settings = readSettings();
  const command = { ...typed, options: { ...typed.options } };
  for (const name of stage.textOptions ?? []) {
    const path = command.options[name];
    if (typeof path !== "string" || /^\s*[[{]|\n/.test(path)) continue;
    command.options[name] = await textOf((await readFile(path, settings.limits)).bytes, settings.limits);
  }
  const { paths, out, json } = command;
  const count = stage.inputs.length;
  if (!paths.length || paths.length % count) {
    throw new Refusal(
      "missingFile",
      `${stage.name} takes ${stage.inputs.join(" and ").toUpperCase()}. See ${stage.name} --help.`,
    );
  }
  const absent = paths.find((path) => !existsSync(located(path)));
  if (absent !== undefined) {
    throw new Refusal(
      "missingFile",
      `There is no file ${quoted(absent)}. If it is part of a list, join the list with commas.`,
    );
  }
  const options = optionsOf(stage, command, paths.length / count);
  const pool = new Pool(settings);
  const written = new Set<string>();
  if (early) pool.prepare(early);
  const tables = await tablesOf(parseOptions(stage.options, options), command, settings);
  let status = 0;
  for (let i = 0; i < paths.length; i += count) {
    if (paths.length > count && !json) console.log(`${i ? "\n" : ""}${printable(paths[i])}`);
    let step = "starting";
    const started = performance.now();
    const ticker = setInterval(
      () => console.error(`${step}… ${Math.round((performance.now() - started) / 1000)} s`),
      QUIET_MS,
    );
    try {
      const files = await Promise.all(
        stage.inputs.map(async (name, k) => [name, await readFile(paths[i + k], settings.limits)] as const),
      );
      const task = { stage: stage.name, input: Object.fromEntries(files), options, tables, limits: settings.limits };
      const result = await pool.run(task, {
        progress: (now) => step = now,
        findTable: (name) => storedTable(name, settings.dataFolder),
      });
      const { report } = result;
      const entries = [];
      for (const { name, format, bytes } of result.files) {
        const path = isFolder(out!) ? join(out!, name) : out!;
        const ending = formatNamed(extname(path).slice(1)) as Format;
        if (ending !== format && stage.formats.includes(ending)) {
          throw new Refusal(
            "badOption",
            `The file has several bodies, which make a zip. End -o in .zip or /, or pick one with --body.`,
          );
        }
        if (written.has(located(path)) || paths.some((input) => located(input) === located(path))) {
          throw new Refusal(
            "badOption",
            `Writing ${quoted(path)} would overwrite an input or an earlier result. Give another -o.`,
          );
        }
        await write(path, bytes);
        written.add(located(path));
        entries.push({ name, format, bytes: bytes.length, path });
      }
      const lines = [
        ...stage.summarise(report),
        ...report.warnings.map((text) => `Warning: ${text}`),
        ...entries.map(({ path }) => `Wrote ${path}`),
      ];
      console.log(
        json ? JSON.stringify({ input: paths[i], ...report, files: entries }, null, 2) : printable(lines.join("\n")),
      );
      if ("valid" in report && !report.valid) status ||= 1;
    } catch (error) {
      complain(error, json, paths[i]);
      status = Math.max(status, error instanceof Refusal && error.code === "badOption" ? 2 : 1);
    } finally {
      clearInterval(ticker);
    }
  }
  pool.close();
  return status;
}
