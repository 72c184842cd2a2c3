/**
 * `deno task lock`: brings deno.lock up to date and writes it in version 4, the last that Deno 2.1 reads. Later releases
 * read that too, and write version 5 only when a package changes.
 */
interface Entry {
  readonly integrity: string;
  readonly dependencies?: string[];
  readonly optionalDependencies?: string[];
}

const file = new URL("../deno.lock", import.meta.url);
const lock: { npm: Record<string, Entry> } = JSON.parse(await Deno.readTextFile(file));
const entries = Object.entries(lock.npm).map(([name, { integrity, dependencies = [], optionalDependencies = [] }]) => {
  const all = [...dependencies, ...optionalDependencies].sort();
  return [name, { integrity, ...all.length && { dependencies: all } }];
});
await Deno.writeTextFile(
  file,
  `${JSON.stringify({ ...lock, version: "4", npm: Object.fromEntries(entries) }, null, 2)}\n`,
);
