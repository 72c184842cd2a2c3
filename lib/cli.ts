/** `deno task midfold STAGE FILE… [--option value] [-o OUT]`. */
import { readTable } from "./bend/read_table.ts";
import { Store } from "./service/store.ts";
import { tablesFor } from "./service/tables.ts";
import { allowanceRows, rowsAsCsv, rowsIn } from "./stages/allowance_rows.ts";
import { type PartRuleOptions, type Tables, tablesNamed, unitOption } from "./stages/bend_rule.ts";
import { asText, bendAllowance, type Calculator, CALCULATORS, rulesFrom } from "./stages/calculators.ts";
import { existsSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { Refusal } from "./refusal.ts";
import { Pool } from "./service/pool.ts";
import { readSettings, SettingError, type Settings } from "./service/settings.ts";
import { STAGES } from "./stages/all.ts";
import { formatNamed, nearestWord, parseOptions, quoted } from "./stages/options.ts";
import { formatsWanted, requireSize, tidy } from "./stages/run_stage.ts";
import type { Format, Limits, Stage } from "./stages/stage.ts";

interface Command {
  readonly paths: string[];
  readonly options: Record<string, unknown>;
  out?: string;
  json?: boolean;
  /** For a table file that names no unit. */
  tableUnit?: string;
}

/** Work shorter than this shows no progress. */
const QUIET_MS = 2000;

/** `deno task` runs in the project's folder, and says in INIT_CWD where it was called. */
const located = (path: string): string => resolve(Deno.env.get("INIT_CWD") ?? ".", path);
/** A name from a file must not drive the terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "?");

const COMMANDS = new Map<string, Stage | Calculator>([...STAGES, ...CALCULATORS]);

function usage(command?: Stage | Calculator): string {
  const row = (name: string, text = ""): string => `  ${name.padEnd(18)}${text}`,
    stage = command && "inputs" in command ? command : undefined;
  const rows = command
    ? Object.entries(command.options.shape).map(([name, schema]) => row(`--${name}`, schema.description))
    : [...COMMANDS.values()].map(({ name, description }) => row(name, description));
  const files = stage?.inputs.join(" ").toUpperCase() ?? (command === bendAllowance ? "[ROWS.csv]" : "");
  return [
    `Usage: deno task midfold ${
      command ? `${command.name} ${files}` : "STAGE FILE…"
    } [--option value] [-o OUT] [--json]\n`,
    ...rows,
    "",
    row(
      "-o OUT",
      `Write the result to this file or folder. Without it nothing is written.${
        stage ? ` Formats: ${stage.formats.join(", ")}.` : ""
      }`,
    ),
    row("--json", "Print the whole report."),
    ...!command
      ? [row("STAGE --help", "List a stage's options.")]
      : "table" in command.options.shape
      ? [row("--tableUnit", "The unit of a table file that names none.")]
      : [],
  ].join("\n");
}

/** The tables that options name: files, or else those of a server's store in the data folder, or shipped ones. */
async function tablesOf(
  options: Partial<PartRuleOptions>,
  { tableUnit }: Command,
  { dataFolder, limits }: Settings,
): Promise<Tables> {
  const unit = tableUnit === undefined ? undefined : unitOption.safeParse(tableUnit).data;
  if (tableUnit !== undefined && !unit) {
    throw new Refusal("badOption", `--tableUnit must be a unit such as mm or in; found ${quoted(tableUnit)}.`);
  }
  let tables: Tables = {};
  for (const name of tablesNamed(options)) {
    if (existsSync(located(name)) || /[/\\]/.test(name)) {
      const { table, warnings } = await readTable((await readFile(name, limits)).bytes, unit, limits);
      for (const warning of warnings) console.error(printable(`Warning: ${name}: ${warning}`));
      tables = { ...tables, [name]: { name, version: null, table } };
    } else {
      const store = existsSync(join(dataFolder, "midfold.sqlite")) ? new Store(dataFolder) : undefined;
      tables = { ...tables, ...await tablesFor(store, { table: name }).finally(() => store?.close()) };
    }
  }
  return tables;
}

/** Runs a calculator on its options, or `bend-allowance` on a file of rows. Gives the exit status. */
async function calculate(calculator: Calculator, command: Command): Promise<number> {
  const { paths, options: given, json, out } = command,
    settings = readSettings(),
    rules = rulesFrom((options) => tablesOf(options, command, settings), settings.limits);
  if (paths.length > Number(calculator === bendAllowance)) {
    throw new Refusal("badOption", `${quoted(paths.at(-1))} is no option's value. Join a list with commas.`);
  }
  let text: string, status = 0;
  if (paths.length) {
    const rows = await allowanceRows(await rowsIn((await readFile(paths[0], settings.limits)).bytes, settings.limits), {
      ...given,
    }, rules);
    text = json ? JSON.stringify({ rows }, null, 2) : rowsAsCsv(rows, given.field as string | undefined);
    status = Number(rows.some((row) => "error" in row));
  } else {
    const options = parseOptions(calculator.options, { ...given }),
      report = tidy(await calculator.run(options, rules)),
      [header, ...rows] = calculator.tabulate(report);
    const summary = header.flatMap((name, j) =>
      name === "warnings" || rows[0][j] === ""
        ? []
        : [[name, ...rows.map((row) => row[j])].map((cell) => String(cell).padEnd(14)).join(" ").trimEnd()]
    );
    text = asText(calculator, report, options) ?? (json ? JSON.stringify(report, null, 2) : summary.join("\n"));
    for (const warning of json ? [] : report.warnings) console.error(printable(`Warning: ${warning}`));
  }
  if (out === undefined) console.log(printable(text.replaceAll("\r", "").trimEnd()));
  else if ([...paths, String(given.table)].some((path) => located(path) === located(out))) {
    throw new Refusal("badOption", `Writing ${quoted(out)} would overwrite an input.`);
  } else await write(out, new TextEncoder().encode(text));
  return status;
}

function parse(stage: Stage | Calculator, words: readonly string[]): Command {
  const command: Command = { paths: [], options: Object.create(null) };
  for (let i = 0; i < words.length; i++) {
    const [, flag, attached] = /^(-o|--[^=]+)(?:=(.*))?$/s.exec(words[i]) ?? [];
    if (!flag) command.paths.push(words[i]);
    else if (flag === "--json") command.json = true;
    else {
      const name = flag.slice(2).replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
      const isSwitch = Object.hasOwn(stage.options.shape, name) && stage.options.shape[name].safeParse(true).success;
      const value = attached ?? (isSwitch && !/^(true|false)$/.test(words[i + 1]) ? "true" : words[++i]);
      if (value === undefined) throw new Refusal("badOption", `${flag} needs a value.`);
      if (flag === "-o") command.out = value;
      else if (name === "tableUnit") command.tableUnit = value;
      else command.options[name] = name in command.options ? [command.options[name], value].flat() : value;
    }
  }
  return command;
}

function isFolder(path: string): boolean {
  try {
    return /[/\\]$/.test(path) || Deno.statSync(located(path)).isDirectory;
  } catch {
    return false;
  }
}

/** The command's options, with the format that its output file's ending asks for. */
function optionsOf(stage: Stage, { options, out }: Command, runs: number): Record<string, unknown> {
  const asked = "format" in options || "outputs" in options, { formats } = formatsWanted(stage, options);
  if (out === undefined && asked) throw new Refusal("badOption", "Say where the files go, with -o FILE or -o FOLDER/.");
  if (out === undefined) return { ...options, outputs: [] };
  if (isFolder(out)) return { ...options };
  if (runs > 1 || formats.length > 1) {
    throw new Refusal("badOption", `There are several files to write, so -o must be a folder: -o ${out}/`);
  }
  const format = formatNamed(extname(out).slice(1)) as Format;
  if (asked && stage.formats.includes(format) && format !== formats[0]) {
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

async function readFile(path: string, limits: Limits): Promise<{ bytes: Uint8Array; name: string }> {
  try {
    requireSize((await Deno.stat(located(path))).size, limits);
    return { bytes: await Deno.readFile(located(path)), name: path };
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Refusal("missingFile", `${quoted(path)} cannot be read: ${causeOf(error)}.`);
  }
}

/** Runs the stage on each file, or each pair for `validate`. Gives the exit status. */
async function run(stage: Stage, command: Command): Promise<number> {
  const { paths, out, json } = command, count = stage.inputs.length;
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
  const options = optionsOf(stage, command, paths.length / count),
    settings = readSettings(),
    pool = new Pool(settings),
    written = new Set<string>();
  const tables = await tablesOf(parseOptions(stage.options, options), command, settings);
  let status = 0;
  for (let i = 0; i < paths.length; i += count) {
    if (paths.length > count && !json) console.log(`${i ? "\n" : ""}${printable(paths[i])}`);
    let step = "starting";
    const started = performance.now(),
      ticker = setInterval(
        () => console.error(`${step}… ${Math.round((performance.now() - started) / 1000)} s`),
        QUIET_MS,
      );
    try {
      const files = await Promise.all(
        stage.inputs.map(async (name, k) => [name, await readFile(paths[i + k], settings.limits)] as const),
      );
      const task = { stage: stage.name, input: Object.fromEntries(files), options, tables, limits: settings.limits };
      const result = await pool.run(task, { progress: (now) => step = now }), { report } = result, entries = [];
      for (const { name, format, bytes } of result.files) {
        const path = isFolder(out!) ? join(out!, name) : out!;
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

async function write(path: string, bytes: Uint8Array): Promise<void> {
  try {
    await Deno.mkdir(dirname(located(path)), { recursive: true });
    await Deno.writeFile(located(path), bytes);
  } catch (error) {
    throw new Refusal("badOption", `${quoted(path)} cannot be written: ${causeOf(error)}.`);
  }
}

function causeOf(error: unknown): string {
  return (error as Error).message.replace(/ \(os error.*/s, "");
}

function complain(error: unknown, json = false, input?: string): void {
  if (!(error instanceof Refusal || error instanceof SettingError)) throw error;
  const faces = error instanceof Refusal && error.data.faces?.length
    ? ` Faces: ${error.data.faces.slice(0, 20).join(", ")}.`
    : "";
  if (json && error instanceof Refusal) {
    console.log(JSON.stringify({ input, status: error.status, ...error.data }, null, 2));
  }
  console.error(printable(`Error: ${error.message}${faces}`));
}

/** The exit status: 0 for success, 1 for a refusal or an invalid result, 2 for a mistake in the command. */
async function main([name, ...words]: readonly string[]): Promise<number> {
  const stage = COMMANDS.get(name);
  if (!name || [name, ...words].some((word) => word === "--help" || word === "-h")) {
    console.log(usage(stage));
    return name ? 0 : 2;
  }
  try {
    if (!stage) {
      throw new Refusal(
        "badOption",
        `There is no stage ${quoted(name)}. ${
          name.startsWith("-") ? "See --help." : `Did you mean "${nearestWord(name, [...COMMANDS.keys()])}"?`
        }`,
      );
    }
    return await ("inputs" in stage ? run(stage, parse(stage, words)) : calculate(stage, parse(stage, words)));
  } catch (error) {
    complain(error, words.includes("--json"));
    return error instanceof Refusal && error.status === 422 ? 1 : 2;
  }
}

if (import.meta.main) Deno.exit(await main(Deno.args));
