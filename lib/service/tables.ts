import { shippedTable } from "../bend/shipped.ts";
import { noSuchTable, type PartRuleOptions, type Tables, tablesNamed } from "../stages/bend_rule.ts";
import { Refusal } from "../refusal.ts";
import type { Store, StoredTable } from "./store.ts";

/** The stored or shipped table that `name` or `name@version` names. */
export async function findTable(store: Store | undefined, words: string): Promise<StoredTable> {
  const [, name, pinned] = /^(.*?)(?:@(\d{1,9}))?$/s.exec(words)!, version = pinned ? Number(pinned) : undefined;
  // A stored table comes first, so that one which ships in a later release cannot take its name.
  const latest = store?.getTable(name) ?? await shippedTable(name);
  if (!latest) throw noSuchTable(name, store?.listTables().map((table) => table.name));
  const found = version === undefined || version === latest.version ? latest : store?.getTable(name, version);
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
export async function tablesFor(store: Store | undefined, options: Partial<PartRuleOptions>): Promise<Tables> {
  return Object.fromEntries(
    await Promise.all(
      tablesNamed(options).map(async (words) => {
        const { name, version, table } = await findTable(store, words);
        return [words, { name, version, table }];
      }),
    ),
  );
}
