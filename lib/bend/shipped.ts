import { memo } from "../collections.ts";
import { readTable } from "./read_table.ts";
import type { NamedTable } from "./table.ts";

const FOLDER = new URL("../../bendtables/", import.meta.url);

/** The tables that ship with Midfold, each named after its file. */
export function shippedNames(): Map<string, string> {
  return new Map([...Deno.readDirSync(FOLDER)].map(({ name }) => [name.replace(/\.\w+$/, ""), name] as const).sort());
}

const readShipped = memo(async (fileName: string) => {
  const original = await Deno.readFile(new URL(fileName, FOLDER));
  return { table: (await readTable(original)).table, original, fileName };
});

export async function shippedTable(
  name: string,
): Promise<(NamedTable & { original: Uint8Array<ArrayBuffer>; fileName: string }) | undefined> {
  const fileName = shippedNames().get(name);
  return fileName ? { name, version: 1, ...await readShipped(fileName) } : undefined;
}
