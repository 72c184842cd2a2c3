import { bendAllowance, type Calculator, CALCULATORS } from "../stages/calculators.ts";
import { STAGES } from "../stages/all.ts";
import type { Stage } from "../stages/stage.ts";

export const COMMANDS = new Map<string, Stage | Calculator>([...STAGES, ...CALCULATORS]);

export function usage(command?: Stage | Calculator): string {
  const row = (name: string, text = ""): string => `  ${name.padEnd(18)}${text}`,
    stage = command && "inputs" in command ? command : undefined;
  const rows = command
    ? Object.entries(command.options.shape).map(([name, schema]) => row(`--${name}`, schema.description))
    : [...COMMANDS.values()].map(({ name, description }) => row(name, description));
  const files = stage?.inputs.join(" ").toUpperCase() ?? (command === bendAllowance ? "[ROWS.csv]" : "");
  return [
    `Usage: midfold ${command ? `${command.name} ${files}` : "STAGE FILE…"} [--option value] [-o OUT] [--json]\n`,
    ...rows,
    "",
    row(
      "-o OUT",
      `Write the result to this file or folder. Without it nothing is written.${
        stage?.formats.length ? ` Formats: ${stage.formats.join(", ")}.` : ""
      }`,
    ),
    row("--json", "Print the whole report."),
    ...!command ? [row("STAGE --help", "List a stage's options.")] : "table" in command.options.shape
      ? [
        row("--tableUnit", "The unit of a table file that names none."),
        row("--tableType", "What its values are. --tableAngles and --tableSheet also settle how it is read."),
      ]
      : [],
  ].join("\n");
}
