import type { ChildProcess } from "node:child_process";
import { Refusal } from "../refusal.ts";
import { nearestWord, quoted } from "../words.ts";
import { calculate } from "./calculate.ts";
import { run } from "./run.ts";
import { complain } from "./terminal.ts";
import { COMMANDS, usage } from "./usage.ts";
import { parse } from "./words.ts";

/** The exit status: 0 for success, 1 for a refusal or an invalid result, 2 for a mistake in the command. */
export async function main([name, ...words]: readonly string[], early?: ChildProcess): Promise<number> {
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
    return await ("inputs" in stage ? run(stage, parse(stage, words), early) : calculate(stage, parse(stage, words)));
  } catch (error) {
    complain(error, words.includes("--json"));
    return error instanceof Refusal && error.status === 422 ? 1 : 2;
  }
}
