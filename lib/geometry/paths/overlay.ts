/**
 * Exact booleans on regions of lines and arcs. Outlines are split wherever they meet, and each stretch learns which
 * layers lie on either side of it. Arcs stay arcs, and every stretch remembers the segments that it came from.
 */
import { keepTime } from "../../allotment.ts";
import { maxBy, memo, range, rising } from "../../collections.ts";
import { turn } from "../polygon.ts";
import { TURN, type Vec2 } from "../vec.ts";
import { boxTree } from "./box_tree.ts";
import { crossings, EXACT } from "./crossings.ts";
import {
  bearing,
  boxOf,
  discOf,
  gap,
  offSegment,
  partOf,
  type Path,
  pathLength,
  pointAlong,
  type Segment,
  shareAt,
  shareOf,
  sweepAngle,
} from "./path.ts";

/** A stretch of outline that no other crosses. Its ends are the same objects as those of its neighbours. */
export interface Stretch<S extends Segment> extends Segment {
  /** `way` is −1 for a segment that runs against it. */
  readonly sources: readonly { readonly segment: S; readonly layer: number; readonly way: number }[];
  /** The layers that cover each side, in rising order. */
  readonly left: readonly number[];
  readonly right: readonly number[];
}

/** Gives one object for all the points that are one. */
function snapper(): (point: Vec2) => Vec2 {
  const cells = new Map<string, Vec2[]>();
  const cellOf = (x: number): number => Math.floor(x / (1000 * EXACT) + 0.377);
  return (point) => {
    const [x, y] = point;
    for (let i = cellOf(x - EXACT); i <= cellOf(x + EXACT); i++) {
      for (let j = cellOf(y - EXACT); j <= cellOf(y + EXACT); j++) {
        const known = cells.get(`${i} ${j}`)?.find((other) => gap(other, point) < EXACT);
        if (known) return known;
      }
    }
    const key = `${cellOf(x)} ${cellOf(y)}`;
    cells.set(key, [...cells.get(key) ?? [], point]);
    return point;
  };
}

/** The parts of a segment that only rise or only fall. */
function monotone(segment: Segment): Segment[] {
  if (!segment.bulge) return [segment];
  const turning = [1, 3].map((k) => shareAt(segment, discOf(segment).centre, k * TURN / 4));
  const shares = rising([0, 1, ...turning.filter((share) => share > 1e-9 && share < 1 - 1e-9)]);
  return range(shares.length - 1).map((i) => partOf(segment, shares[i], shares[i + 1]));
}

/** 1 if a monotone part rises through the height `y`, −1 if it falls, and 0 if it does not pass it. */
const passes = ({ from, to }: Segment, y: number): number => Number(to[1] > y) - Number(from[1] > y);

/** What a monotone part adds to the winding number of a point, by crossing the ray from it along x. */
function windingFrom(part: Segment, [x, y]: Vec2): number {
  const way = passes(part, y);
  if (!way) return 0;
  if (!part.bulge) return turn(part.from, part.to, [x, y]) * way > 0 ? way : 0;
  const { centre, radius } = discOf(part);
  const reach = Math.sqrt(Math.max(0, radius ** 2 - (y - centre[1]) ** 2));
  return centre[0] + way * Math.sign(part.bulge) * reach > x ? way : 0;
}

/**
 * Tells whether closed paths wind round a point counter-clockwise. The ray takes the shortest way out of their box, since
 * one along a notched rim would cross every notch.
 */
export function coverOf(segments: Path): (point: Vec2) => boolean {
  const [left, bottom, right, top] = boxOf(segments);
  const treeFor = memo((toAlongX: (point: Vec2) => Vec2) => {
    const turned = segments.map(({ from, to, bulge }) => ({ from: toAlongX(from), to: toAlongX(to), bulge }));
    return boxTree(turned.flatMap(monotone), (part) => boxOf([part]));
  });
  return ([x, y]) => {
    const ways = segments.length > FEW_SEGMENTS ? [right - x, top - y, x - left, y - bottom] : [0];
    const toAlongX = TO_ALONG_X[ways.indexOf(Math.min(...ways))] ?? TO_ALONG_X[0];
    const point = toAlongX([x, y]);
    return treeFor(toAlongX)([...point, Infinity, point[1]], EXACT).reduce(
      (n, part) => n + windingFrom(part, point),
      0,
    ) > 0;
  };
}

/** With no more, a second search tree costs more than it saves. */
const FEW_SEGMENTS = 200;
/** The turns that bring the ways right, up, left and down along x. */
const TO_ALONG_X: readonly ((point: Vec2) => Vec2)[] = [
  (point) => point,
  ([x, y]) => [y, -x],
  ([x, y]) => [-x, -y],
  ([x, y]) => [-y, x],
];

/** Each layer is closed paths, and covers the points round which they wind counter-clockwise. */
export function overlay<S extends Segment>(layers: readonly (readonly S[])[]): Stretch<S>[] {
  const snap = snapper();
  const all = layers.flatMap((segments, layer) =>
    segments.map((segment) => ({ segment, layer, box: boxOf([segment]), ends: [segment.from, segment.to].map(snap) }))
  ).filter(({ ends }) => ends[0] !== ends[1]);
  const near = boxTree(range(all.length), (i) => all[i].box);
  const stops = all.map(() => new Set<Vec2>());
  all.forEach((a, i) => {
    for (const j of near(a.box, EXACT).filter((j) => j > i)) {
      keepTime(10);
      const b = all[j];
      const isShared = (point: Vec2): boolean => [a, b].every((each) => offSegment(each.segment, point) < EXACT);
      const touching = [...a.ends, ...b.ends].filter(isShared);
      const isNew = (point: Vec2): boolean =>
        touching.every((end) => (a.segment.bulge || b.segment.bulge) && gap(end, point) > 10 * EXACT);
      for (const point of [...touching, ...crossings(a.segment, b.segment).filter(isShared).filter(isNew).map(snap)]) {
        for (const k of [i, j]) if (!all[k].ends.includes(point)) stops[k].add(point);
      }
    }
  });

  const stretches: (Segment & { sources: Stretch<S>["sources"][number][] })[] = [];
  const at = new Map<Vec2, typeof stretches>();
  all.forEach(({ segment, layer, ends }, i) => {
    keepTime(stops[i].size);
    const inner = [...stops[i]].map((point) => ({ point, share: shareOf(segment, point) }));
    const chain = [{ point: ends[0], share: 0 }, ...inner.sort((a, b) => a.share - b.share), {
      point: ends[1],
      share: 1,
    }];
    for (let k = 1; k < chain.length; k++) {
      const from = chain[k - 1].point;
      const to = chain[k].point;
      const part = { from, to, bulge: Math.tan(sweepAngle(segment) * (chain[k].share - chain[k - 1].share) / 4) };
      let same = at.get(from)?.find((other) =>
        (other.from === to || other.to === to) && gap(pointAlong(other, 0.5), pointAlong(part, 0.5)) < EXACT / 4
      );
      if (!same) {
        stretches.push(same = { ...part, sources: [] });
        for (const end of [from, to]) at.set(end, [...at.get(end) ?? [], same]);
      }
      same.sources.push({ segment, layer, way: same.from === from ? 1 : -1 });
    }
  });

  const parts = stretches.map((stretch) => monotone(stretch).map((part) => ({ part, stretch })));
  const onRay = boxTree(parts.flat(), ({ part }) => boxOf([part]));
  return stretches.map((stretch, i) => {
    keepTime(100);
    const own = maxBy(parts[i], ({ part }) => pathLength([part]))!.part;
    const point = pointAlong(own, 0.5);
    const found = new Map<number, number>();
    const count = (into: Map<number, number>, { sources }: typeof stretch, times: number): Map<number, number> => {
      for (const { layer, way } of times ? sources : []) into.set(layer, (into.get(layer) ?? 0) + way * times);
      return into;
    };
    for (const { part, stretch: other } of onRay([...point, Infinity, point[1]], EXACT)) {
      if (part !== own) count(found, other, windingFrom(part, point));
    }
    // The ray starts east of a part that slopes, and above one that is level.
    const slope = passes(own, point[1]);
    const onLeft = slope ? slope < 0 : own.to[0] > own.from[0] === point[1] >= own.from[1];
    const sides = [found, count(new Map(found), stretch, onLeft ? -1 : 1)]
      .map((windings) => [...windings].filter(([, n]) => n > 0).map(([layer]) => layer).sort((a, b) => a - b));
    return { ...stretch, left: sides[onLeft ? 0 : 1], right: sides[onLeft ? 1 : 0] };
  });
}

/**
 * The loops round all that `isInside`, which has it on their left. Each segment keeps the fields of the source that
 * makes the difference there, and stretches are joined where nothing but the overlay had parted them.
 */
export function boundary<S extends Segment>(
  stretches: readonly Stretch<S>[],
  isInside: (layers: readonly number[]) => boolean,
): S[][] {
  const origins = new Map<S, S>();
  for (const { from, to, bulge, sources, left, right } of stretches) {
    const forwards = isInside(left);
    if (forwards === isInside(right)) continue;
    const { segment } = sources.find(({ layer }) => left.includes(layer) !== right.includes(layer)) ?? sources[0];
    origins.set(
      forwards ? { ...segment, from, to, bulge } : { ...segment, from: to, to: from, bulge: -bulge },
      segment,
    );
  }
  const leaving = Map.groupBy(origins.keys(), ({ from }) => from);
  const continues = (a: S, b: S): boolean =>
    leaving.get(b.from)!.length === 1 &&
    (a.bulge || b.bulge ? origins.get(a) === origins.get(b) : offSegment({ ...a, to: b.to }, a.to) < EXACT / 10);
  return loopsOf([...origins.keys()], leaving).map((loop) => {
    const first = Math.max(0, loop.findIndex((segment, i) => !continues(loop.at(i - 1)!, segment)));
    const turned = [...loop.slice(first), ...loop.slice(0, first)];
    const joined: S[] = [];
    turned.forEach((segment, i) => {
      if (!i || !continues(turned[i - 1], segment)) return joined.push(segment);
      const before = joined.pop()!;
      const bulge = Math.tan((sweepAngle(before) + sweepAngle(segment)) / 4);
      const longer = maxBy([before, segment], (each) => pathLength([each]))!;
      joined.push({ ...longer, from: before.from, to: segment.to, bulge });
    });
    return joined;
  });
}

/** Links segments into loops, none of which passes a point twice. At a fork it takes the way furthest to the left. */
function loopsOf<S extends Segment>(segments: readonly S[], leaving: ReadonlyMap<Vec2, readonly S[]>): S[][] {
  const unused = new Set(segments);
  const loops: S[][] = [];
  const nextAfter = (last: S): S | undefined => {
    const ways = leaving.get(last.to)?.filter((way) => unused.has(way)) ?? [];
    if (ways.length < 2) return ways[0];
    // Chords of one length tell apart even ways that leave on one tangent.
    const step = Math.min(...[last, ...ways].map((way) => pathLength([way]))) / 2;
    const back = bearing(last.to, pointAlong(last, 1 - step / pathLength([last])));
    return maxBy(
      ways,
      (way) => (bearing(way.from, pointAlong(way, step / pathLength([way]))) - back + 2 * TURN) % TURN,
    );
  };
  for (const first of unused) {
    const open: S[] = [];
    const places = new Map<Vec2, number>();
    for (let segment: S | undefined = first; segment; segment = open.length ? nextAfter(open.at(-1)!) : undefined) {
      unused.delete(segment);
      places.set(segment.from, open.push(segment) - 1);
      if (!places.has(segment.to)) continue;
      loops.push(open.splice(places.get(segment.to)!));
      for (const { from } of loops.at(-1)!) places.delete(from);
    }
    if (open.length) throw new Error("An outline of the overlay does not close.");
  }
  return loops;
}
