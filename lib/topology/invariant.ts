/** The topology of sheet parts with no thickness and no bend radius, after Lipson and Shpitalni. */
import { sum } from "../collections.ts";

export interface Counts {
  /** Facets. */
  readonly f: number;
  /** Connected components. */
  readonly s: number;
  /** Bend lines and weld lines, each once however many facets it has. */
  readonly b: number;
  readonly w: number;
  /** Free edges. */
  readonly e: number;
  readonly v: number;
  /** The genus of the thickened part, without the rings that are left out. */
  readonly g: number;
  /** Sealed volumes. */
  readonly m: number;
  /** Inner loops of facets whose edges and vertices are counted. None if left out. */
  readonly r?: number;
}

/** What is left over of f − r = s + b + e + w − v − g + m. It is 0 for any real part. */
export function residualOf({ f, s, b, e, w, v, g, m, r = 0 }: Counts): number {
  return s + b + e + w - v - g + m - (f - r);
}

/** How many joints can be opened with no piece coming loose. Under 0, some lines must carry several. */
export function spareJointsOf({ f, s, b, w }: Counts): number {
  return b + w - (f - s);
}

/** A bend uses up two facets of its line. */
export function mostBendsOn(facets: number): number {
  return Math.floor(facets / 2);
}

/** Counts in which `b` and `w` may be missing. */
export type Partly = Omit<Counts, "b" | "w"> & Partial<Pick<Counts, "b" | "w">>;

/** Fills in `b` and `w` from `lines`, their sum. With neither given, all are bends that can be, and the spare ones are welds. */
export function withJoints(counts: Partly, lines: number = -residualOf({ ...counts, b: 0, w: 0 })): Counts {
  const b = counts.b ?? Math.max(0, counts.w === undefined ? Math.min(lines, counts.f - counts.s) : lines - counts.w);
  return { ...counts, b, w: counts.w ?? Math.max(0, lines - b) };
}

export interface OneBlank {
  /** The bends that hold all the facets together. */
  readonly needs: number;
  /** The most that the lines can carry, where their facets are known. */
  readonly allows: number | null;
  /** A necessary condition only. Null where the counts cannot tell. */
  readonly possible: boolean | null;
}

/** `lines` gives the number of facets on each bend or weld line. */
export function oneBlankOf(counts: Counts, lines?: readonly number[]): OneBlank {
  const needs = counts.f - 1;
  const allows = lines ? sum(lines, mostBendsOn) : null;
  return {
    needs,
    allows,
    possible: counts.s > 1 ? false : allows !== null ? allows >= needs : spareJointsOf(counts) >= 0 || null,
  };
}
