/** Joins neighbouring triangles into quadrilaterals, greedily, the squarest pairs first. */
import { cyclic, range } from "../collections.ts";
import { radians, TURN } from "../geometry/vec.ts";
import { sideKey } from "./model.ts";

export type Polygon = readonly number[];

interface Pairing {
  readonly both: readonly number[];
  readonly corners: Polygon;
  readonly rank: number;
}

/** The most pairs that are shifted to use up two triangles. */
const LONGEST_SHIFT = 5;
/** The most by which a corner of a quadrilateral may differ from a right angle. */
const MOST_SKEW = radians(55);
/** Skews within this of each other are taken as equal, so that rounding does not scatter the pairs of a regular grid. */
const SKEW_STEP = 1e-6;

/** By how much a corner differs from that of a regular element. A negative angle is a fold. */
export function cornerSkew(angle: number, corners: number): number {
  const regular = Math.PI - TURN / corners;
  if (angle < 0) return TURN;
  // A triangle's small angle does more harm than its large one.
  return angle < regular ? (regular - angle) * Math.PI / 2 / regular : angle - regular;
}

/** Gives the elements, each with the index of a triangle that it came from. No pair is joined across a side that `isKept`. */
export function pairTriangles(
  triangles: readonly Polygon[],
  isKept: (a: number, b: number) => boolean,
  skewOf: (quad: Polygon) => number,
  seeksMore = false,
): { corners: Polygon; from: number }[] {
  const firstOnSide = new Map<number, { triangle: number; apex: number }>();
  const options: Pairing[] = [];
  triangles.forEach((corners, triangle) =>
    corners.forEach((a, i) => {
      const [b, apex] = [cyclic(corners, i + 1), cyclic(corners, i + 2)];
      const other = firstOnSide.get(sideKey(a, b));
      if (!other) return void firstOnSide.set(sideKey(a, b), { triangle, apex });
      if (isKept(a, b)) return;
      const quad = [a, other.apex, b, apex];
      const skew = skewOf(quad);
      if (skew < MOST_SKEW) {
        options.push({ both: [triangle, other.triangle], corners: quad, rank: Math.round(skew / SKEW_STEP) });
      }
    })
  );
  const chosen = match(options.sort((a, b) => a.rank - b.rank), triangles.length, seeksMore);
  const paired = new Set(chosen.flatMap(({ both }) => both));
  return [
    ...chosen.map(({ corners, both }) => ({ corners, from: both[0] })),
    ...triangles.flatMap((corners, from) => paired.has(from) ? [] : [{ corners, from }]),
  ];
}

/** Takes the options in order. With `seeksMore`, a run of pairs between two lone triangles is then shifted to take in both. */
function match(options: readonly Pairing[], count: number, seeksMore: boolean): Pairing[] {
  const taken = new Array<Pairing | undefined>(count);
  const take = (option: Pairing): void => option.both.forEach((triangle) => taken[triangle] = option);
  for (const option of options) if (option.both.every((triangle) => !taken[triangle])) take(option);
  const offered = range(seeksMore ? count : 0).map((): Pairing[] => []);
  if (seeksMore) { for (const option of options) for (const triangle of option.both) offered[triangle].push(option); }
  const otherOf = ({ both }: Pairing, triangle: number): number => both[0] + both[1] - triangle;
  const shift = (lone: number, passed: readonly number[], steps: number): boolean =>
    offered[lone].some((option) => {
      const next = otherOf(option, lone);
      const held = taken[next];
      if (passed.includes(next) || held === option) return false;
      const isFreed = !held || steps > 0 && shift(otherOf(held, next), [...passed, lone, next], steps - 1);
      if (isFreed) take(option);
      return isFreed;
    });
  for (let steps = 1; steps <= LONGEST_SHIFT; steps++) {
    offered.forEach((_, lone) => taken[lone] || shift(lone, [], steps));
  }
  return options.filter((option) => taken[option.both[0]] === option);
}
