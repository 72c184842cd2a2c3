/** A file's distinct parts, and where their copies stand. Each part is worked once, and its result is then placed. */
import { withinShare } from "../allotment.ts";
import { moveBrep } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { findCopies, type Placement } from "../brep/copies.ts";
import { Shape } from "../brep/shape.ts";
import { compose, inverse, movePoint } from "../geometry/transform.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { parcelled, unparcelled } from "./parcel.ts";

export interface BodyName {
  /** Its place among the file's solids, from 0. */
  readonly index: number;
  readonly name: string;
}

export interface NamedSolid extends BodyName {
  readonly brep: Brep;
}

/** A body, with what takes the first of its part's copies to it. */
export type Copy<Solid extends NamedSolid = NamedSolid> = Solid & Placement;

export interface Part<Result, Solid extends NamedSolid = NamedSolid> {
  /** The first is the one that was worked. */
  readonly copies: readonly Copy<Solid>[];
  readonly result: Result | Refusal;
}

/** Where a body stands among those that are the same part. */
export interface Sameness {
  /** The index of the first of them, or null for that one. */
  readonly sameAs: number | null;
  readonly quantity: number;
}

/** The workers that run one request side by side. Each reads the file, finds the same parts, and does those that it claims. */
export interface Crew {
  /** The leader alone goes on to the report and the files. */
  readonly isLeader: boolean;
  claim(part: number, parts: number): Promise<boolean>;
  deliver(part: number, parcel: unknown): void;
  /** Undefined if the worker that claimed it has failed. */
  collect(part: number): Promise<unknown>;
}

/** Ends a helper's run, once no part is left for it. */
export class Helped extends Error {}

/** The shares of the time left that one part may take: with others still to do, and as the last. */
const TIME_SHARE = { among: 0.7, last: 0.9 };

/** Does `work` on the first of each set of identical bodies. Those whose `variantOf` differs are worked apart. */
export async function eachPart<Result, Solid extends NamedSolid>(
  bodies: readonly Solid[],
  variantOf: (copy: Copy<Solid>) => unknown,
  { progress, crew }: { progress(step: string): void; readonly crew?: Crew },
  work: (body: Solid) => Result | Promise<Result>,
): Promise<Part<Result, Solid>[]> {
  const placed = findCopies(bodies.map(({ brep }) => brep)).map((placement, i) => ({ ...bodies[i], ...placement }));
  const groups = [...Map.groupBy(placed, (copy) => `${copy.original} ${variantOf(copy)}`).values()].map(fromFirst);
  const attempt = (part: number): Promise<Result | Refusal> =>
    Promise.try(work, groups[part][0]).catch((error) => error instanceof Refusal ? error : Promise.reject(error));
  if (groups.length === 1) {
    progress("working on the solid");
    return [{ copies: groups[0], result: await attempt(0) }];
  }

  const resultOf = async (part: number): Promise<Result | Refusal> => {
    progress(`working on part ${part + 1} of ${groups.length}`);
    return await withinShare(part < groups.length - 1 ? TIME_SHARE.among : TIME_SHARE.last, () => attempt(part)) ??
      new Refusal(
        "deadline",
        "It took more than its share of the time. Send it alone with body, or raise MIDFOLD_TIMEOUT.",
      );
  };
  const results = new Map<number, Result | Refusal>();
  for (const part of groups.keys()) {
    if (crew && !await crew.claim(part, groups.length)) continue;
    if (crew && !crew.isLeader) crew.deliver(part, parcelled(await resultOf(part)));
    else results.set(part, await resultOf(part));
  }
  if (crew && !crew.isLeader) throw new Helped();
  for (const part of groups.keys().filter((part) => !results.has(part))) {
    const parcel = await crew!.collect(part);
    results.set(part, parcel ? unparcelled(parcel) as Result | Refusal : await resultOf(part));
  }
  return groups.map((copies, part) => ({ copies, result: results.get(part)! }));
}

/** A variant for results that list things in the order of the faces: copies must then number their faces alike. */
export const faceOrderOf = ({ faces }: Placement): string => faces.join();

/** The copies, each placed from the first of them. That need not be the body that they were matched with. */
function fromFirst<Placed extends Placement>(copies: readonly Placed[]): Placed[] {
  const [first] = copies;
  const back = inverse(first.motion);
  return copies.map((copy) => {
    const faces: number[] = [];
    first.faces.forEach((face, original) => faces[face] = copy.faces[original]);
    return { ...copy, motion: compose(copy.motion, back), faces };
  });
}

/** For each body in order, what `place` makes of its part's result. A refusal gets that body's faces. */
export function perBody<Result, Solid extends NamedSolid, Placed>(
  parts: readonly Part<Result, Solid>[],
  place: (result: Result, copy: Copy<Solid>, sameness: Sameness) => Placed | Refusal,
): (Placed | Refusal)[] {
  const all = parts.flatMap((part) => part.copies.map((copy) => ({ ...part, copy })));
  return all.sort((a, b) => a.copy.index - b.copy.index).map(({ copies, result, copy }) => {
    const sameness = { sameAs: copy === copies[0] ? null : copies[0].index, quantity: copies.length };
    const placed = result instanceof Refusal ? result : place(result, copy, sameness);
    return placed instanceof Refusal ? onCopy(placed, copy) : placed;
  });
}

export function onCopy({ data }: Refusal, { faces }: Placement): Refusal {
  return Refusal.from({ ...data, faces: data.faces?.map((face) => faces[face]) });
}

/** A shape that was made from a part, in the place and under the name of a copy of it. */
export function placeShape({ brep, sag }: Shape, { motion, name }: Copy): Shape {
  return new Shape({ ...moveBrep(motion, brep), bodies: [{ ...brep.bodies[0], name }] }, sag);
}

/** Things that each have a point, at a copy. */
export function placePoints<Item extends { readonly point: Vec3 }>(
  items: readonly Item[],
  { motion }: Placement,
): Item[] {
  return items.map((item) => ({ ...item, point: movePoint(motion, item.point) }));
}
