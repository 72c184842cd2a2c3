import type { Calculator } from "../stages/calculators.ts";
import { Refusal } from "../refusal.ts";
import type { Stage } from "../stages/stage.ts";

export interface Command {
  readonly paths: string[];
  readonly options: Record<string, unknown>;
  out?: string;
  json?: boolean;
  /** For a table file that names no unit. */
  /** The upload options for a table that is a file. */
  table?: Record<string, string>;
}

export function parse(stage: Stage | Calculator, words: readonly string[]): Command {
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
      else if (/^table(Unit|Type|Angles|Sheet)$/.test(name)) {
        command.table = { ...command.table, [name.slice(5).toLowerCase()]: value };
      } else command.options[name] = name in command.options ? [command.options[name], value].flat() : value;
    }
  }
  return command;
}
