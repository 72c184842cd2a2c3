/**
 * Draws the links that join a knot's strips, where the medial axis itself would dip. The two strips that suit each other best
 * are joined first: in line, by an arc, or at the corner where their middles cross. Each other strip runs straight on until it
 * meets what is drawn, or else steps across to it. A lone strip runs on to the rim.
 */
import { maxBy, pairsOf, range, sum } from "../../collections.ts";
import { crossings } from "../../geometry/paths/crossings.ts";
import {
  bearing,
  gap,
  line,
  nearestOnSegment,
  offSegment,
  partOf,
  pathLength,
  pointAlong,
  polar,
  type Segment,
  shareOf,
} from "../../geometry/paths/path.ts";
import { OPPOSED, SAME, THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { radians, TURN, unwrap, type Vec2 } from "../../geometry/vec.ts";
import type { SlicePlane } from "./slice.ts";
import { aheadOf, type Knot, type Port, type WallStrip } from "./strips.ts";

/** A piece of the section's centre line. */
export interface CentreStretch {
  readonly segment: Segment;
  /** The strips that it lies in or carries on. */
  readonly strips: readonly WallStrip[];
  /** It stands across the walls that it joins. */
  readonly step?: boolean;
  thicknessAt(point: Vec2): number;
}

interface Link {
  readonly segment: Segment;
  /** The ports whose thickness it takes. */
  readonly donors: readonly Port[];
  readonly step?: boolean;
}

/** In thicknesses: points nearer than this are made one, which is well within the tolerance of validation. */
export const SNAP = 0.02;
/** In thicknesses: rather than leave a patch narrower than this, a link leans by up to `MOST_LEAN` to meet a junction. */
const NARROWEST = 0.25;
const MOST_LEAN = radians(35);
/** In thicknesses, how far the corner of a ring keeps from the start of a wall. */
const CLEARANCE = 0.05;
/** A knot's links are thickened only if they lack this share of its material. */
const LEAST_LACKING = 0.1;
const LINK_SAMPLES = 8;

export function linksOf(plane: SlicePlane, knot: Knot): CentreStretch[] {
  const { ports } = knot;
  if (ports.length === 1) {
    const [port] = ports;
    // A tongue only gets thinner, and its root has slid off the chord from which the knot's area is measured.
    return weighted([runOn(port, plane.reach(port.point, port.heading))], isNeck(port) ? 0 : knot.area);
  }
  const joins = pairsOf(ports).map((pair) => ({ pair, own: joinOf(plane, ...pair) })).filter(({ own }) => own.length);
  const [main] = joins.sort(({ own: a }, { own: b }) => a.length - b.length || lengthOf(a) - lengthOf(b));
  const joined = joins.length ? main.pair : [maxBy(ports, ({ thickness }) => -thickness)!];
  let links = joins.length ? main.own : [];
  for (let left = ports.filter((port) => !joined.includes(port)); left.length;) {
    const next = left.find((port) => hitOf(plane, port, links)) ?? left[0];
    links = attach(plane, next, links, joined[0].point);
    left = left.filter((port) => port !== next);
  }
  return weighted(ports.reduce(keptOutOf, links), knot.area);
}

const linksAt = (links: readonly Link[], point: Vec2): Link[] =>
  links.filter(({ segment }) => segment.from === point || segment.to === point);

/** The corner of a ring round a bore is drawn back if it would reach into the wall that leaves it. */
function keptOutOf(links: Link[], port: Port): Link[] {
  const clearance = CLEARANCE * port.thickness;
  const own = links.find(({ segment }) => segment.from === port.point);
  if (!own || isNeck(port) || aheadOf(port, own.segment.to) >= clearance) return links;
  const corner = own.segment.to;
  const others = linksAt(links, corner).filter((link) => link !== own);
  const isRing = others.length > 1 && others.every(({ donors }) => donors.every(isNeck));
  return isRing ? links.map((link) => moved(link, corner, polar(port.point, clearance, port.heading))) : links;
}

const lengthOf = (links: readonly Link[]): number => pathLength(links.map(({ segment }) => segment));

const runOn = (port: Port, length: number): Link => ({
  segment: line(port.point, polar(port.point, length, port.heading)),
  donors: [port],
});

const turnTo = ({ point, heading }: Port, target: Vec2): number => unwrap(bearing(point, target) - heading, 0, TURN);

const isCurved = ({ strip: { stations } }: Port): boolean =>
  Math.abs(unwrap(stations[0].heading - stations.at(-1)!.heading, 0, TURN)) > OPPOSED;

/** The links that join two ports without leaving either's course. There may be none. */
function joinOf(plane: SlicePlane, a: Port, b: Port): Link[] {
  const apart = gap(a.point, b.point);
  const snap = SNAP * Math.min(a.thickness, b.thickness);
  const [first, second] = [turnTo(a, b.point), turnTo(b, a.point)];
  if (plane.reach(a.point, a.heading + first) > apart) {
    const isInLine = apart * Math.max(Math.abs(first), Math.abs(second)) < snap;
    // The thinner of two walls in line starts at the step between them.
    const donors = [a, b].filter(({ thickness }) =>
      thickness > (1 - THICKNESS_SHARE) * Math.max(a.thickness, b.thickness)
    );
    if (isInLine) return [{ segment: line(a.point, b.point), donors }];
    const isArc = isCurved(a) && isCurved(b) && apart * Math.abs(first + second) < snap;
    if (isArc) return [{ segment: { from: a.point, to: b.point, bulge: Math.tan(first / 2) }, donors: [a, b] }];
  }
  const rays = [a, b].map((port) => runOn(port, plane.reach(port.point, port.heading)).segment);
  const corner = crossings(rays[0], rays[1]).find((point) =>
    rays.every((ray) => offSegment(ray, point) < SAME && gap(ray.from, point) > snap)
  );
  // A ring's own corner is drawn first, and can then be kept out of the wall.
  const isCrowded = (wall: Port, other: Port): boolean =>
    isNeck(other) && !isNeck(wall) && gap(wall.point, corner!) < NARROWEST * wall.thickness;
  if (!corner || isCrowded(a, b) || isCrowded(b, a)) return [];
  return [a, b].map((port) => ({ segment: line(port.point, corner), donors: [port] }));
}

/** Where a strip that runs straight on first meets the links, within the material. */
function hitOf(plane: SlicePlane, port: Port, links: readonly Link[]): Vec2 | undefined {
  const ray = runOn(port, plane.reach(port.point, port.heading)).segment;
  const snap = SNAP * port.thickness;
  const hits = links.flatMap(({ segment }) =>
    [segment.from, segment.to, ...crossings(ray, segment)].filter((point) =>
      offSegment(ray, point) < snap && offSegment(segment, point) < SAME
    )
  );
  return maxBy(hits, (point) => -gap(port.point, point));
}

/** The links with one more port joined to them, or to `seed` if there are none yet. */
function attach(plane: SlicePlane, port: Port, links: readonly Link[], seed: Vec2): Link[] {
  const snap = SNAP * port.thickness;
  const narrowest = NARROWEST * port.thickness;
  const ray = runOn(port, plane.reach(port.point, port.heading)).segment;
  const ends = [seed, ...links.flatMap(({ segment }) => [segment.from, segment.to])];
  const nearby = [...ends, ...links.map(({ segment }) => nearestOnSegment(segment, port.point))];
  const aim = hitOf(plane, port, links) ??
    maxBy(nearby, (point) => -2 * offSegment(ray, point) - gap(port.point, point))!;
  const nearest = maxBy(ends, (end) => -gap(end, aim))!;
  const isJunction = linksAt(links, nearest).length > 1;
  const leans = gap(nearest, aim) < 2 * snap || isJunction && gap(nearest, port.point) < narrowest ||
    gap(nearest, aim) < narrowest && Math.abs(turnTo(port, nearest)) < MOST_LEAN;
  const target = leans ? nearest : aim;
  const split = links.flatMap((link) => {
    const { segment } = link;
    if (ends.includes(target) || offSegment(segment, target) > SAME) return [link];
    const share = shareOf(segment, target);
    const halves = [{ ...partOf(segment, 0, share), to: target }, { ...partOf(segment, share, 1), from: target }];
    return halves.map((half) => ({ ...link, segment: half }));
  });
  const abreast = nearestOnSegment(ray, target);
  const hasStep = !(leans && isJunction) && gap(abreast, target) > 2 * snap && gap(abreast, port.point) > 2 * snap;
  const donors = [port];
  return hasStep
    ? [...split, { segment: line(port.point, abreast), donors }, { segment: line(abreast, target), donors, step: true }]
    : [...split, { segment: line(port.point, target), donors }];
}

const isNeck = ({ strip }: Port): boolean => strip.stations.length === 1;

function moved(link: Link, old: Vec2, now: Vec2): Link {
  const [from, to] = [link.segment.from, link.segment.to].map((end) => end === old ? now : end);
  return { ...link, segment: { ...link.segment, from, to } };
}

/** A link starts at its strip's thickness, and thickens along its way by whatever more the knot holds. */
function weighted(links: readonly Link[], area: number): CentreStretch[] {
  const donorAt = ({ donors }: Link, point: Vec2): Port => maxBy(donors, (port) => -gap(port.point, point))!;
  const weightAt = (link: Link, point: Vec2): number => gap(donorAt(link, point).point, point);
  const integral = (value: (link: Link, point: Vec2) => number): number =>
    sum(
      links,
      (link) =>
        sum(range(LINK_SAMPLES), (i) => value(link, pointAlong(link.segment, (i + 0.5) / LINK_SAMPLES))) *
        pathLength([link.segment]) / LINK_SAMPLES,
    );
  const lacking = area - integral((link, point) => donorAt(link, point).thickness);
  const extra = lacking > LEAST_LACKING * area ? lacking / integral(weightAt) : 0;
  return links.map((link) => ({
    segment: link.segment,
    step: link.step,
    strips: link.donors.map(({ strip }) => strip),
    thicknessAt: (point) => donorAt(link, point).thickness + extra * weightAt(link, point),
  }));
}
