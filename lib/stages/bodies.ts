import type { Brep } from "../brep/brep.ts";
import { listed, unique } from "../collections.ts";
import { type NameEncoding, recodeNames } from "../formats/name_encoding.ts";
import { type CadFile, readSolids } from "../kernel/read_cad.ts";
import { orRefusal, Refusal, type RefusalData } from "../refusal.ts";
import { quoted } from "../words.ts";
import type { Context } from "./stage.ts";

export interface BodyName {
  /** Its place among the file's solids, from 0. */
  readonly index: number;
  readonly name: string;
}

export interface Body extends BodyName {
  readonly brep: Brep;
}

/** A body's entry in a report: what the stage found, or why it could not. */
export type BodyEntry<Found> =
  & BodyName
  & (
    | (Found & { readonly error?: undefined })
    | ({ readonly error: RefusalData } & { readonly [K in keyof Found]?: undefined })
  );

export interface BodyOptions {
  readonly body?: string;
  readonly nameEncoding?: NameEncoding;
}

/** The solids of a file, all of them and those that the `body` option picks. */
export async function readBodies(
  file: CadFile,
  { body: pick, nameEncoding }: BodyOptions,
  context: Context,
): Promise<{ all: Body[]; bodies: Body[]; warnings: string[] }> {
  context.progress("reading the file");
  const { solids, reader, warnings } = await readSolids(file, context.limits.maxFaces);
  context.noteReader(reader);
  const written = solids.map(({ bodies }) => bodies[0].name);
  const names = recodeNames(written, nameEncoding).map((name) => name.trim());
  const all = solids.map((brep, index) => {
    const name = names[index];
    return { index, name, brep: name === written[index] ? brep : { ...brep, bodies: [{ ...brep.bodies[0], name }] } };
  });
  // A name also picks its body as Western text, which is how it reads in most other programs.
  const asWritten = pick === undefined || names.includes(pick) ? -1 : written.findIndex((name) => name.trim() === pick);
  return { all, bodies: picked(all, names[asWritten] ?? pick), warnings };
}

export function picked<Each extends BodyName>(all: Each[], pick: string | undefined): Each[] {
  const byIndex = all.filter(({ index }) => String(index) === pick);
  const bodies = pick === undefined ? all : byIndex.length ? byIndex : all.filter(({ name }) => name === pick);
  if (!bodies.length) {
    const names = listed(unique(all.map(({ name }) => quoted(name))), 10);
    throw new Refusal(
      "badOption",
      `There is no body ${quoted(pick)}. Give an index from 0 to ${all.length - 1}, or a name: ${names}.`,
      { option: "body" },
    );
  }
  return bodies;
}

/** What a stage makes of one body. */
export interface Worked<Found> {
  readonly found: Found;
  readonly warnings: readonly string[];
}

export interface Batch<Result extends Worked<unknown>> {
  readonly bodies: readonly BodyName[];
  /** For each body. */
  readonly results: readonly (Result | Refusal)[];
  readonly done: readonly Result[];
}

/** Does `work` on each body. */
export function eachBody<Each extends Body, Result extends Worked<unknown>>(
  bodies: readonly Each[],
  context: Context,
  work: (body: Each) => Result,
): Batch<Result> {
  return batchOf(
    bodies,
    bodies.map((body, i) => {
      context.progress(bodies.length > 1 ? `working on body ${i + 1} of ${bodies.length}` : "working on the solid");
      return orRefusal(() => work(body));
    }),
  );
}

/** A body that is refused does not lose the others, but if all are, so is the request. */
export function batchOf<Result extends Worked<unknown>>(
  bodies: readonly BodyName[],
  results: readonly (Result | Refusal)[],
): Batch<Result> {
  const done = results.filter((result): result is Result => !(result instanceof Refusal));
  if (done.length) return { bodies, results, done };
  // Among screws and nuts, the sheet that failed is the one worth naming.
  const refusals = results as Refusal[];
  const first = Math.max(0, refusals.findIndex(({ code }) => code !== "notThin"));
  const { data } = refusals[first];
  throw Refusal.from(
    bodies.length === 1
      ? data
      : { ...data, detail: `None of the ${bodies.length} bodies could be done. ${label(bodies[first])}${data.detail}` },
  );
}

function label({ index, name }: BodyName): string {
  return `Body ${index} (${name}): `;
}

/** The report's `bodies`, with what `pick` takes from each result. */
export function entriesOf<Result extends Worked<unknown>, Found>(
  { bodies, results }: Batch<Result>,
  pick: (result: Result) => Found,
): BodyEntry<Found>[] {
  return results.map((result, i) => {
    const { index, name } = bodies[i];
    return (result instanceof Refusal
      ? { index, name, error: result.data }
      : { index, name, ...pick(result) }) as BodyEntry<Found>;
  });
}

/** Every body's warnings, and one for each that is left out. Bodies of one name that are left out for one cause share it. */
export function warningsOf({ bodies, results }: Batch<Worked<unknown>>): string[] {
  const keyOf = (i: number): string | number =>
    results[i] instanceof Refusal ? `${bodies[i].name}\n${results[i].message}` : i;
  return [...Map.groupBy(results.keys(), keyOf).values()].flatMap(([i, ...others]) => {
    const result = results[i];
    const alike = others.length ? `, with ${others.length} more like it` : "";
    const own = result instanceof Refusal ? [`left out${alike}. ${result.message}`] : result.warnings;
    return own.map((warning) => (bodies.length > 1 ? label(bodies[i]) : "") + warning);
  });
}

/** A line for each body, for a person. */
export function linesOf<Found>(entries: readonly BodyEntry<Found>[], say: (found: Found) => string): string[] {
  return entries.map((entry) =>
    (entries.length > 1 ? label(entry) : "") + (entry.error ? `left out (${entry.error.code})` : say(entry as Found))
  );
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : /(ch|s)$/.test(noun) ? "es" : "s"}`;
}
