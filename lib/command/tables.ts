import { existsSync } from "node:fs";
import { join } from "node:path";
import { readTable } from "../bend/read_table.ts";
import type { NamedTable, Tables } from "../bend/table.ts";
import type { Settings } from "../service/settings.ts";
import { DEFAULT_WORKSPACE } from "../service/store/schema.ts";
import { openSqlite, SQLITE_FILE } from "../service/store/sqlite.ts";
import { Store } from "../service/store/store.ts";
import { findTable } from "../service/tables.ts";
import { namingTableOptions, type PartRuleOptions, tablesNamed, uploadOptions } from "../stages/bend_rule.ts";
import { parseOptions } from "../stages/options.ts";
import { located, readFile } from "./disk.ts";
import { printable } from "./terminal.ts";
import type { Command } from "./words.ts";

/** A table of a server's store in the data folder, or a shipped one. */
export async function storedTable(words: string, dataFolder: string): Promise<NamedTable> {
  const store = existsSync(join(dataFolder, SQLITE_FILE)) ? new Store(await openSqlite(dataFolder)) : undefined;
  const { name, version, table } = await findTable(store?.tablesOf(DEFAULT_WORKSPACE), words).finally(() =>
    store?.close()
  );
  return { name, version, table };
}

const withFlagNames = <T>(work: () => T | Promise<T>): Promise<T> => namingTableOptions((name) => `--${name} `, work);

/** The tables that options name: files, or else stored ones. */
export async function tablesOf(
  options: Partial<PartRuleOptions>,
  { table: flags = {} }: Command,
  { dataFolder, limits }: Settings,
): Promise<Tables> {
  const upload = await withFlagNames(() => parseOptions(uploadOptions, flags));
  let tables: Tables = {};
  for (const name of tablesNamed(options)) {
    if (existsSync(located(name)) || /[/\\]/.test(name)) {
      const { table, warnings } = await withFlagNames(async () =>
        readTable((await readFile(name, limits)).bytes, upload, limits)
      );
      for (const warning of warnings) console.error(printable(`Warning: ${name}: ${warning}`));
      tables = { ...tables, [name]: { name, version: null, table } };
    } else {
      tables = { ...tables, [name]: await storedTable(name, dataFolder) };
    }
  }
  return tables;
}
