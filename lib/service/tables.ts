import { shippedTable } from "../bend/shipped.ts";
import type { Tables } from "../bend/table.ts";
import { Refusal } from "../refusal.ts";
import { noSuchTable, type PartRuleOptions, tablesNamed } from "../stages/bend_rule.ts";
import type { BendTables, StoredTable } from "./store/bend_tables.ts";

const NOTHING_STORED = " This instance has no store: send the table as tableFile, or set DATABASE_URL.";

/** The stored or shipped table that `name` or `name@version` names. */
export async function findTable(store: BendTables | undefined, words: string): Promise<StoredTable> {
  const [, name, pinned] = /^(.*?)(?:@(\d{1,9}))?$/s.exec(words)!;
  const version = pinned ? Number(pinned) : undefined;
  // A stored table comes first, so that one which ships in a later release cannot take its name.
  const latest = await store?.get(name) ?? await shippedTable(name);
  if (!latest) throw noSuchTable(name, await store?.names(), store ? "" : NOTHING_STORED);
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

/** Every table that parsed options name, as plain data for a worker. Those that were `sent` come first. */
export async function tablesFor(
  store: BendTables | undefined,
  options: Partial<PartRuleOptions>,
  sent: Tables = {},
): Promise<Tables> {
  const entries = tablesNamed(options).map(async (words) => {
    const { name, version, table } = Object.hasOwn(sent, words) ? sent[words] : await findTable(store, words);
    return [words, { name, version, table }];
  });
  return Object.fromEntries(await Promise.all(entries));
}
