import {
  type BodyName,
  type Copy,
  eachPart,
  faceOrderOf,
  type NamedSolid,
  perBody,
  type Sameness,
} from "../assembly/parts.ts";
import { copyOf } from "../brep/solid.ts";
import { listed, unique } from "../collections.ts";
import { type NameEncoding, recodeNames } from "../formats/name_encoding.ts";
import { IDENTITY } from "../geometry/transform.ts";
import { type CadFile, type Labels, readSolids } from "../kernel/read_cad.ts";
import { Refusal, type RefusalData } from "../refusal.ts";
import { quoted } from "../words.ts";
import type { Context } from "./stage.ts";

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
): Promise<{ all: NamedSolid[]; bodies: NamedSolid[]; warnings: string[]; labels: Labels }> {
  context.progress("reading the file");
  const { solids, reader, warnings, labels } = await readSolids(file, context.limits.maxFaces);
  context.noteReader(reader);
  const written = solids.map(({ bodies }) => bodies[0].name);
  const names = recodeNames(written, nameEncoding).map((name) => name.trim());
  const all = solids.map((brep, index) => {
    const name = names[index];
    return { index, name, brep: copyOf(brep, IDENTITY, name) };
  });
  // A name also picks its body as Western text, which is how it reads in most other programs.
  const asWritten = pick === undefined || names.includes(pick) ? -1 : written.findIndex((name) => name.trim() === pick);
  return { all, bodies: picked(all, names[asWritten] ?? pick), warnings, labels };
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
export interface BodyResult<Found> {
  readonly found: Found;
  readonly warnings: readonly string[];
}

export interface Batch<Result extends BodyResult<unknown>> {
  readonly bodies: readonly BodyName[];
  /** For each body. */
  readonly results: readonly (Result | Refusal)[];
  readonly done: readonly Result[];
}

/**
 * Does `work` once for each distinct part whose bodies number their faces alike. `place` moves a result to a further copy.
 */
export async function batchByPart<Solid extends NamedSolid, Result extends BodyResult<unknown>>(
  bodies: readonly Solid[],
  context: Context,
  steps: {
    variantOf?(body: Solid): unknown;
    work(body: Solid): Result;
    place(result: Result, copy: Copy<Solid>): Result;
  },
): Promise<Batch<Result>> {
  const variantOf = (copy: Copy<Solid>): string => `${steps.variantOf?.(copy)} ${faceOrderOf(copy)}`;
  const parts = await eachPart(bodies, variantOf, context, steps.work);
  return batchOf(
    bodies,
    perBody(parts, (result, copy, { sameAs }) => sameAs === null ? result : steps.place(result, copy)),
  );
}

/** A body that is refused does not lose the others, but if all are, so is the request. */
export function batchOf<Result extends BodyResult<unknown>>(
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
export function entriesOf<Result extends BodyResult<unknown>, Found>(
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
export function warningsOf({ bodies, results }: Batch<BodyResult<unknown>>): string[] {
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

/** A report's entries without those of copies, and with one for the bodies of a name that are left out. */
export function distinct<Found extends Sameness>(entries: readonly BodyEntry<Found>[]): BodyEntry<Found>[] {
  const keyOf = (entry: BodyEntry<Found>): string | number => entry.error ? entry.name : entry.sameAs ?? entry.index;
  return [...Map.groupBy(entries, keyOf).values()].map(([first]) => first);
}
