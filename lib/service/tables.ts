import { shippedTable } from "../bend/shipped.ts";
import { noSuchTable, type PartRuleOptions, type Tables, tablesNamed } from "../stages/bend_rule.ts";
import { Refusal } from "../refusal.ts";
import type { BendTables, StoredTable } from "./store/bend_tables.ts";

/** The stored or shipped table that `name` or `name@version` names. */
export async function findTable(store: BendTables | undefined, words: string): Promise<StoredTable> {
  const [, name, pinned] = /^(.*?)(?:@(\d{1,9}))?$/s.exec(words)!, version = pinned ? Number(pinned) : undefined;
  // A stored table comes first, so that one which ships in a later release cannot take its name.
  const latest = await store?.get(name) ?? await shippedTable(name);
  if (!latest) throw noSuchTable(name, await store?.names());
  const found = version === undefined || version === latest.version ? latest : await store?.get(name, version);
  if (!found) {
    throw new Refusal(
      "notFound",
      `The bend table ${name} has no version ${version}. Its latest is ${latest.version}.`,
      { option: "table" },
    );
  }
  return found;
}

/** Every table that parsed options name, as plain data for a worker. */
export async function tablesFor(store: BendTables | undefined, options: Partial<PartRuleOptions>): Promise<Tables> {
  return Object.fromEntries(
    await Promise.all(
      tablesNamed(options).map(async (words) => {
        const { name, version, table } = await findTable(store, words);
        return [words, { name, version, table }];
      }),
    ),
  );
}
