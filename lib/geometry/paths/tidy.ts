import { turn } from "../polygon.ts";
import { subdivided } from "../curve.ts";
import { CUT, SAME } from "../tolerance.ts";
import { TURN, unwrap, type Vec2 } from "../vec.ts";
import { WIDEST_SWEEP } from "./fit_path.ts";
import {
  arcThrough,
  bearing,
  circle,
  type Disc,
  discOf,
  gap,
  line,
  offSegment,
  type Path,
  pathArea,
  pathLength,
  pointAlong,
  reversePath,
  type Segment,
  sweepAngle,
} from "./path.ts";

/** A segment, and the points that it has taken in and must stay near. */
type Run = Segment & { readonly passes: readonly Vec2[] };

const marksOf = (segment: Segment): Vec2[] => [segment.from, pointAlong(segment, 0.5), segment.to];
const isOn = ({ centre, radius }: Disc, point: Vec2, slack: number = SAME): boolean =>
  Math.abs(gap(centre, point) - radius) <= slack;
const longerOf = (a: Segment, b: Segment): Segment => pathLength([a]) >= pathLength([b]) ? a : b;

/** One segment for two that lie on one line or circle, whether the second runs on or doubles back. */
function joined(a: Run, b: Run): Run | undefined {
  const { from } = a;
  const { to } = b;
  const passes = [...a.passes, ...b.passes];
  const longer = longerOf(a, b);
  if (pathLength([longer === a ? b : a]) <= SAME) return { ...longer, from, to, passes };
  const reach = gap(longer.from, longer.to);
  const whole = gap(from, to) >= reach ? line(from, to) : longer;
  const isStraight = (point: Vec2): boolean =>
    Math.abs(turn(whole.from, whole.to, point)) <= SAME * gap(whole.from, whole.to);
  if (passes.every(isStraight)) return { from, to, bulge: 0, passes };
  if (!longer.bulge) return undefined;
  // Measured about the one centre, for a tiny arc may lie on this circle and yet turn far more than it does.
  const disc = discOf(longer);
  const turned = bearing(disc.centre, to) - bearing(disc.centre, from);
  const sweep = unwrap(turned, sweepAngle(a) + sweepAngle(b), TURN);
  const fits = a.bulge && b.bulge && Math.abs(sweep) < WIDEST_SWEEP && passes.every((point) => isOn(disc, point));
  return fits ? { from, to, bulge: Math.tan(sweep / 4), passes } : undefined;
}

/** The circle that a closed path follows within `slack`, if it does. */
function roundOf(path: Path, slack: number): Disc | undefined {
  const marks = path.flatMap(marksOf);
  const longest = path.reduce(longerOf);
  const third = (k: number): Vec2 => marks[Math.floor(k * marks.length / 3)];
  const arc = Math.abs(longest.bulge) > 0.1 ? longest : arcThrough(third(0), third(1), third(2));
  const disc = discOf(arc);
  const isWhole = Math.abs(pathArea(path)) > 0.9 * Math.PI * disc.radius ** 2;
  return isWhole && marks.every((point) => isOn(disc, point, slack)) ? disc : undefined;
}

/**
 * A closed path with no segment that is tiny, doubles back, or carries on the one before. One that is within `roundness`
 * of a circle is that circle's two halves.
 */
export function tidy(path: Path, roundness: number = SAME): Path {
  const disc = roundOf(path, roundness);
  if (disc) return circle(disc, Math.sign(pathArea(path)));
  const runs: Run[] = [];
  const append = (run: Run): void => {
    for (let both; runs.length && (both = joined(runs[runs.length - 1], run)); runs.pop()) run = both;
    runs.push(run);
  };
  for (const segment of path) append({ ...segment, passes: marksOf(segment) });
  while (runs.length > 2 && joined(runs[runs.length - 1], runs[0])) append(runs.shift()!);
  return runs.map(({ from, to, bulge }) => ({ from, to, bulge }));
}

/** Two segments that meet at less than this angle make a spike. */
const SPIKE = 0.1;

/**
 * A tidy path with each spike cut back to where its sides are the cutting tolerance apart. Spikes are left where two fits
 * of one curve meet, and their sides may cross.
 */
export function withoutSpikes(path: Path): Path {
  for (let i = 0, left = 10 * path.length; i < path.length && path.length > 2 && left > 0; i++) {
    const j = (i + 1) % path.length;
    const [a] = reversePath([path[i]]);
    const b = path[j];
    const heading = (segment: Segment): number => bearing(segment.from, segment.to) - sweepAngle(segment) / 2;
    if (Math.abs(unwrap(heading(a) - heading(b), 0, TURN)) > SPIKE) continue;
    const longer = longerOf(a, b);
    const shorter = longer === a ? b : a;
    const share = subdivided([0, 1], 32).findLast((k) => offSegment(longer, pointAlong(shorter, k)) <= CUT)!;
    if (!share) continue;
    const tip = pointAlong(shorter, share);
    const cut = share * pathLength([shorter]);
    const [first, second] = [a, b].map((segment) => ({
      from: tip,
      to: segment.to,
      bulge: Math.tan(sweepAngle(segment) * (1 - cut / pathLength([segment])) / 4),
    }));
    path = tidy(path.with(i, reversePath([first])[0]).with(j, second));
    // Only a segment that went altogether can have bared another spike.
    if (share === 1) [i, left] = [-1, left - 1];
  }
  return path;
}
