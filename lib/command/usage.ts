import { bendAllowance, type Calculator, CALCULATORS } from "../stages/calculators/calculators.ts";
import { STAGES } from "../stages/all.ts";
import type { Stage } from "../stages/stage.ts";

export const COMMANDS = new Map<string, Stage | Calculator>([...STAGES, ...CALCULATORS]);

const row = (name: string, text = ""): string => `  ${name.padEnd(18)}${text}`;

export const SERVE_USAGE: string = [
  "Usage: midfold serve [--port 8000] [--host 127.0.0.1] [--data .midfold]\n",
  row("--port, --host", "Where it listens. Beyond this machine it needs MIDFOLD_API_KEYS."),
  row("--data", "The folder that keeps its tables, files and jobs."),
  "\nAll other settings are environment variables: see docs/running/server.md.",
].join("\n");

const TABLE_FLAGS = [
  row("--tableUnit", "The unit of a table file that names none."),
  row("--tableType", "What its values are. --tableAngles and --tableSheet also settle how it is read."),
];

function outputFlags(formats: readonly string[] = []): string[] {
  const list = formats.length ? ` Formats: ${formats.join(", ")}.` : "";
  return [
    row("-o OUT", `Write the result to this file or folder. Without it nothing is written.${list}`),
    row("--json", "Print the whole report."),
  ];
}

function overview(): string[] {
  return [
    "Usage: midfold STAGE FILE… [--option value] [-o OUT] [--json]\n",
    ...[...COMMANDS.values()].map(({ name, description }) => row(name, description)),
    row("serve", "Serves all of these over HTTP, with a playground."),
    "",
    ...outputFlags(),
    row("STAGE --help", "List a stage's options."),
    row("--version", "Print the version."),
  ];
}

export function usage(command?: Stage | Calculator): string {
  if (!command) return overview().join("\n");
  const stage = "inputs" in command ? command : undefined;
  const files = stage?.inputs.join(" ").toUpperCase() ?? (command === bendAllowance ? "[ROWS.csv]" : "");
  const { shape } = command.options;
  return [
    `Usage: midfold ${command.name} ${files} [--option value] [-o OUT] [--json]\n`,
    ...Object.entries(shape).map(([name, schema]) => row(`--${name}`, schema.description)),
    "",
    ...outputFlags(stage?.formats),
    ..."table" in shape ? TABLE_FLAGS : [],
  ].join("\n");
}
