import { allowanceRows, rowsAsCsv, rowsIn, warningsOfRows } from "../stages/calculators/rows.ts";
import { asText, bendAllowance, type Calculator, rulesFrom } from "../stages/calculators/calculators.ts";
import { Refusal } from "../refusal.ts";
import { readSettings } from "../service/settings.ts";
import { parseOptions } from "../stages/options.ts";
import { quoted } from "../words.ts";
import { tidy } from "../stages/run_stage.ts";
import { located, readFile, write } from "./disk.ts";
import { tablesOf } from "./tables.ts";
import { printable } from "./terminal.ts";
import type { Command } from "./words.ts";

/** Runs a calculator on its options, or `bend-allowance` on a file of rows. Gives the exit status. */
export async function calculate(calculator: Calculator, command: Command): Promise<number> {
  const { paths, options: given, json, out } = command;
  const settings = readSettings();
  const rules = rulesFrom((options) => tablesOf(options, command, settings), settings.limits);
  if (paths.length > Number(calculator === bendAllowance)) {
    throw new Refusal("badOption", `${quoted(paths.at(-1))} is no option's value. Join a list with commas.`);
  }
  let text: string;
  let status = 0;
  if (paths.length) {
    const file = await rowsIn((await readFile(paths[0], settings.limits)).bytes, settings.limits);
    const rows = await allowanceRows(file.rows, { ...given }, rules);
    for (const doubt of file.warnings) console.error(printable(`Warning: ${doubt}`));
    text = json ? JSON.stringify({ rows }, null, 2) : rowsAsCsv(rows, given.field as string | undefined);
    const [warning] = warningsOfRows(rows);
    if (warning) console.error(`Warning: ${warning}`);
    status = warning ? 1 : 0;
  } else {
    const options = parseOptions(calculator.options, { ...given });
    const report = tidy(await calculator.run(options, rules));
    const [header, ...rows] = calculator.tabulate(report);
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
  } else {
    await write(out, new TextEncoder().encode(text));
    console.log(printable(`Wrote ${out}`));
  }
  return status;
}
