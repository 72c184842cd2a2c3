/** Chords that stand for a wall where no two faces run side by side: at necks, and at the roots of tongues. */
import { maxBy } from "../../collections.ts";
import { gap } from "../../geometry/paths/path.ts";
import { turn } from "../../geometry/polygon.ts";
import { POINT } from "../../geometry/tolerance.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { sideKey } from "../../mesh/model.ts";
import type { Across, SectionTriangles } from "./triangles.ts";

/** A neck opens out to this many times its width on both sides. */
const NECK_OPENING = 1.12;
/** In the width of a chord: a tongue reaches at least the first beyond it, and has ended where that falls to the second. */
const TONGUE = { reach: 1, ended: 0.8 };
/** In spacings of the outline's points. */
const LEAST_TONGUE_WIDTH = 4;

/** A chord is a neck if the section opens out on both sides of it before any chord is shorter or any wall starts. */
export function findNecks(section: SectionTriangles, inWalls: ReadonlySet<number>): Across[] {
  const rank = (chord: Across): number => section.lengthOf(chord) + POINT * Math.min(...chord) / section.points.length;
  const opensOut = (neck: Across): boolean => {
    const widest = NECK_OPENING * section.lengthOf(neck);
    const open = [neck];
    for (const chord of open) {
      const onward = section.onward(chord);
      const isClosed = !onward.length || onward.some((other) => rank(other) <= rank(neck));
      if (isClosed || inWalls.has(section.ahead(chord))) return false;
      open.push(...onward.filter((other) => section.lengthOf(other) < widest));
    }
    return true;
  };
  return section.all.flatMap((triangle) => section.chordsOf(triangle))
    .filter(([a, b]) => a < b && opensOut([a, b]) && opensOut([b, a]));
}

/** What lies behind a chord that has no wall behind it. */
interface DeadEnd {
  readonly tip: Vec2;
  /** The chord beyond which it reaches farthest for its width, if that makes it a tongue. */
  readonly root?: { readonly chord: Across; readonly reach: number };
  readonly holdsTongue: boolean;
}

/**
 * A tongue is a dead end that is longer than it is wide, such as the bevelled lip of a T-slot. Dead ends are peeled from
 * their tips inwards. One that runs straight into a wall or neck is only that wall's end.
 */
export function findTongues(
  section: SectionTriangles,
  inWalls: ReadonlySet<number>,
  necks: readonly Across[],
): Across[] {
  const barriers = new Set(necks.map((neck) => sideKey(...neck)));
  const peeled = new Map<number, DeadEnd>();
  const openChordsOf = (triangle: number): Across[] =>
    section.chordsOf(triangle).filter((chord) => !peeled.has(sideKey(...chord)));
  const deadEndsOf = (triangle: number): DeadEnd[] =>
    section.chordsOf(triangle).flatMap((chord) => peeled.get(sideKey(...chord)) ?? []);
  const tongues: Across[] = [];
  const queue = section.all.filter((triangle) => section.chordsOf(triangle).length === 1);
  for (const triangle of queue) {
    const [chord, other] = openChordsOf(triangle);
    if (!chord || other || inWalls.has(triangle) || barriers.has(sideKey(...chord))) continue;
    const earlier = deadEndsOf(triangle);
    const middle = section.middleOf(chord);
    const tips = [...earlier.map(({ tip }) => tip), ...section.corners[triangle].map((i) => section.points[i].point)];
    const [right, left] = chord.map((i) => section.points[i].point);
    const tip = maxBy(tips, (point) => turn(right, left, point))!;
    const width = section.lengthOf(chord);
    const reach = gap(tip, middle) / width;
    const roots = earlier.flatMap(({ root }) => root ? [root] : []);
    const hasEnded = earlier.some(({ holdsTongue }) => holdsTongue) || roots.length > (reach < TONGUE.ended ? 0 : 1);
    if (hasEnded) tongues.push(...roots.map((root) => root.chord));
    const isRoot = reach >= (roots[0]?.reach ?? TONGUE.reach) && width >= LEAST_TONGUE_WIDTH * section.spacing;
    peeled.set(sideKey(...chord), {
      tip,
      root: hasEnded ? undefined : isRoot ? { chord, reach } : roots[0],
      holdsTongue: hasEnded,
    });
    queue.push(section.ahead(chord));
  }
  const forks = section.all.filter((triangle) => openChordsOf(triangle).length > 1);
  return [...tongues, ...forks.flatMap(deadEndsOf).flatMap(({ root }) => root ? [root.chord] : [])];
}
