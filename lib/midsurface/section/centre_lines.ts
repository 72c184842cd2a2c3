/** A section's centre lines: the middles of its strips, and the links through its knots, in as few lines and arcs as will do. */
import { maxBy, span, sum } from "../../collections.ts";
import { crossings } from "../../geometry/paths/crossings.ts";
import { fitPoints } from "../../geometry/paths/fit_path.ts";
import {
  arcThrough,
  gap,
  line,
  offSegment,
  pointAlong,
  polar,
  type Segment,
  sweepAngle,
} from "../../geometry/paths/path.ts";
import { SAME, THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { type CentreStretch, linksOf, SNAP } from "./links.ts";
import type { SlicePlane } from "./slice.ts";
import {
  aheadOf,
  findKnots,
  findStrips,
  type Knot,
  lengthOfStrip,
  type Port,
  type Station,
  stationNear,
  type WallStrip,
} from "./strips.ts";
import type { SectionTriangles } from "./triangles.ts";

/** In thicknesses, how closely lines and arcs follow a middle that is neither. */
const FITTING = 0.005;
/** A branch is a stub unless it stands out by these shares of its own thickness, and of that of the wall that it is on. */
const LEAST_HEIGHT = { own: 0.75, host: 0.5 };
/** In spacings of the outline's points, how far short of the end of a face a strip's triangles may stop. */
const MOST_SHORTFALL = 2.5;

export function centreLinesOf(section: SectionTriangles): CentreStretch[] {
  const { plane } = section;
  const strips = withoutStubs(section);
  const knots = findKnots(section, strips).map((knot) => withExactPorts(section, knot));
  const links = knots.filter((knot) => knot.ports.length && !closeJoint(knot)).flatMap((knot) => linksOf(plane, knot));
  return merged([...strips.flatMap((strip) => middleOf(plane, strip)), ...links]);
}

/** Lettering, barbs and beads are no walls. Their material goes to the knot that they stand on. */
function withoutStubs(section: SectionTriangles): WallStrip[] {
  for (let strips = findStrips(section);;) {
    const knots = findKnots(section, strips);
    const knotsOf = Map.groupBy(
      knots.flatMap((knot) => knot.ports.map(({ strip }) => ({ strip, knot }))),
      ({ strip }) => strip,
    );
    const isStub = ({ ports: [{ strip, point, heading, thickness }], corners }: Knot): boolean => {
      const hosts = knotsOf.get(strip)!.flatMap(({ knot }) => knot.ports).filter((other) => other.strip !== strip);
      const [, toCorner] = span(corners, (corner) => aheadOf({ point, heading }, corner));
      const height = lengthOfStrip(strip) + Math.max(toCorner, section.plane.reach(point, heading));
      return hosts.length > 1 &&
        height < Math.max(LEAST_HEIGHT.own * thickness, LEAST_HEIGHT.host * span(hosts, (host) => host.thickness)[1]);
    };
    const stubs = knots.filter((knot) => knot.ports.length === 1 && isStub(knot)).map(({ ports }) => ports[0].strip);
    if (!stubs.length) return strips;
    strips = strips.filter((strip) => !stubs.includes(strip));
  }
}

/** Carries each strip on to where one of its faces ends, which its triangles stop short of. */
function withExactPorts({ plane, spacing }: SectionTriangles, knot: Knot): Knot {
  const ports = knot.ports.map((port): Port => {
    const { strip, isEnd, thickness } = port;
    const beside = strip.faces.flatMap((face) =>
      knot.corners.map((corner) => plane.footOn(face, corner)).filter(({ depth }) => Math.abs(depth) < SAME)
    ).map(({ foot, outward }) => polar(foot, -thickness / 2, outward));
    const guess = maxBy(beside, (point) => -gap(point, port.point));
    if (!strip.triangles.length || !guess || gap(guess, port.point) > MOST_SHORTFALL * spacing) return port;
    const station = stationNear(plane, strip.faces, guess);
    strip.stations[isEnd ? "push" : "unshift"](station);
    return { ...port, ...station, heading: station.heading + (isEnd ? 0 : Math.PI) };
  });
  const taken = sum(ports.entries(), ([i, { point, thickness }]) => thickness * gap(point, knot.ports[i].point));
  return { ...knot, ports, area: knot.area - taken };
}

/**
 * Two strips need no link where a wall runs smoothly into a bend, or where they meet at so blunt a corner that one has passed
 * it. Both then end at that point.
 */
function closeJoint({ ports: [a, b, third] }: Knot): boolean {
  if (!b || third) return false;
  const [corner] = crossings(
    ...[a, b].map(({ point, heading }) => line(point, polar(point, 1, heading))) as [Segment, Segment],
  );
  const isBlunt = corner && [a, b].every((port) => gap(port.point, corner) < port.thickness) &&
    [a, b].some((port) => aheadOf(port, corner) < SNAP * port.thickness);
  const joint = gap(a.point, b.point) < SNAP * a.thickness ? a.point : isBlunt && corner;
  if (!joint) return false;
  for (const { strip: { stations }, isEnd, heading, thickness } of [a, b]) {
    const isPassed = ({ point }: Station): boolean => aheadOf({ point: joint, heading }, point) > -SNAP * thickness;
    const last = stations.at(isEnd ? -1 : 0)!;
    while (stations.length > 1 && isPassed(stations.at(isEnd ? -1 : 0)!)) stations[isEnd ? "pop" : "shift"]();
    stations[isEnd ? "push" : "unshift"]({ ...last, point: joint });
  }
  return true;
}

function middleOf(plane: SlicePlane, strip: WallStrip): CentreStretch[] {
  const [thinnest, thickest] = span(strip.stations, ({ thickness }) => thickness);
  const thicknessAt = (point: Vec2): number =>
    thickest - thinnest < SAME ? thinnest : stationNear(plane, strip.faces, point).thickness;
  return fitPoints(strip.stations.map(({ point }) => point), FITTING * thinnest)
    .map((segment) => ({ segment, strips: [strip], thicknessAt }));
}

/**
 * Makes one of any two stretches that alone meet at a point, and carry on one line or circle at one thickness. They merge
 * two by two in rounds, so that a long run nests only as deep as its logarithm.
 */
function merged(stretches: readonly CentreStretch[]): CentreStretch[] {
  const left = new Set(stretches);
  const ends = stretches.flatMap((stretch) =>
    [stretch.segment.from, stretch.segment.to].map((point) => ({ key: String(point), stretch }))
  );
  const made: CentreStretch[] = [];
  for (const [key, meeting] of Map.groupBy(ends, ({ key }) => key)) {
    const [a, b, third] = meeting.map(({ stretch }) => stretch);
    const isFree = !third && a !== b && left.has(a) && left.has(b);
    const one = isFree ? oneOf(turnedTo(a, key), turnedTo(b, key)) : undefined;
    if (!one) continue;
    left.delete(a);
    left.delete(b);
    made.push(one);
  }
  return made.length ? merged([...left, ...made]) : [...stretches];
}

function turnedTo(stretch: CentreStretch, key: string): CentreStretch {
  const { from, to, bulge } = stretch.segment;
  return String(to) === key ? stretch : { ...stretch, segment: { from: to, to: from, bulge: -bulge } };
}

/** Both end at the point that they share. A neck keeps its edge, so that a mesh has nodes where the wall is thinnest. */
function oneOf(a: CentreStretch, b: CentreStretch): CentreStretch | undefined {
  const joint = a.segment.to;
  const strips = [...new Set([...a.strips, ...b.strips])];
  const isNeck = [a, b].every(({ segment, thicknessAt }) =>
    thicknessAt(segment.from) > (1 + THICKNESS_SHARE) * thicknessAt(joint)
  );
  const isEven = Math.abs(a.thicknessAt(joint) / b.thicknessAt(joint) - 1) < THICKNESS_SHARE;
  const sweep = Math.abs(sweepAngle(a.segment)) + Math.abs(sweepAngle(b.segment));
  if (isNeck || !isEven || a.step || b.step || sweep > Math.PI) return undefined;
  const segment = sweep ? arcThrough(a.segment.from, joint, b.segment.from) : line(a.segment.from, b.segment.from);
  const holds = (part: Segment): boolean =>
    [0.5, 1].every((share) => offSegment(segment, pointAlong(part, share)) < SAME);
  if (!holds(a.segment) || !holds(b.segment)) return undefined;
  const thicknessAt = (point: Vec2): number =>
    (offSegment(a.segment, point) <= offSegment(b.segment, point) ? a : b).thicknessAt(point);
  return { segment, strips, thicknessAt };
}
