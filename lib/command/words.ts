import type { Calculator } from "../stages/calculators/calculators.ts";
import { Refusal } from "../refusal.ts";
import type { Stage } from "../stages/stage.ts";
import { didYouMean, quoted } from "../words.ts";
import { located } from "./disk.ts";

export interface Command {
  readonly paths: string[];
  readonly options: Record<string, unknown>;
  out?: string;
  json?: boolean;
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

const SERVE_FLAGS = new Map([["--port", "PORT"], ["--host", "HOST"], ["--data", "MIDFOLD_DATA"]]);

/** The settings that the flags of `serve` stand for. */
export function parseServe(words: readonly string[]): Record<string, string> {
  const settings: Record<string, string> = {};
  for (let i = 0; i < words.length; i++) {
    const [, flag, attached] = /^([^=]*)(?:=(.*))?$/s.exec(words[i])!;
    const setting = SERVE_FLAGS.get(flag);
    if (!setting) {
      const hint = didYouMean(flag, [...SERVE_FLAGS.keys()]) || " See serve --help.";
      throw new Refusal("badOption", `serve has no flag ${quoted(flag)}.${hint}`);
    }
    settings[setting] = attached ?? words[++i];
    if (!settings[setting]) throw new Refusal("badOption", `${flag} needs a value.`);
  }
  if (settings.MIDFOLD_DATA) settings.MIDFOLD_DATA = located(settings.MIDFOLD_DATA);
  return settings;
}
