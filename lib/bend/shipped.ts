import { memo } from "../collections.ts";
import { readTable } from "./read_table.ts";
// `deno task fixtures` gathers bendtables/ into this, so that no host needs a disk for them.
import FILES from "./shipped_files.json" with { type: "json" };
import type { NamedTable } from "./table.ts";

/** The tables that ship with Midfold, each named after its file. */
export function shippedNames(): Map<string, string> {
  return new Map(Object.keys(FILES).map((name) => [name.replace(/\.\w+$/, ""), name] as const).sort());
}

const readShipped = memo(async (fileName: string) => {
  const original = new TextEncoder().encode(FILES[fileName as keyof typeof FILES]);
  return { table: (await readTable(original)).table, original, fileName };
});

export async function shippedTable(
  name: string,
): Promise<(NamedTable & { original: Uint8Array<ArrayBuffer>; fileName: string }) | undefined> {
  const fileName = shippedNames().get(name);
  return fileName ? { name, version: 1, ...await readShipped(fileName) } : undefined;
}
