/** From what must be covered on a surface to rectangular faces in its (u, v), for the kernel to cut. */
import type { Brep } from "../../brep/brep.ts";
import { uvFace } from "../../brep/uv_face.ts";
import { Partition, range, span } from "../../collections.ts";
import { domainOf } from "../../geometry/spline.ts";
import { apexOf, invert, periodsOf, sameSurface, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { ON_SURFACE, SAME } from "../../geometry/tolerance.ts";
import {
  angleBetween,
  centroid,
  frameAt,
  norm,
  radians,
  sub,
  TURN,
  unwrap,
  type Vec2,
  type Vec3,
} from "../../geometry/vec.ts";
import type { FacePair } from "./face_pairs.ts";

export interface Coverage {
  readonly surface: Surface;
  readonly pair?: FacePair;
  /** What it must cover, and by how much it must reach past that. */
  readonly points: readonly Vec3[];
  readonly margin: number;
  /** Edges at which it must end, since another wall carries on from it smoothly. */
  readonly stops?: readonly (readonly Vec3[])[];
}

/** The middle of some walls, or with no pairs a trimming surface. */
export interface ExtendedSurface {
  readonly surface: Surface;
  readonly pairs: readonly FacePair[];
  /** Where a surface that goes right round is cut in two, so that no face needs a seam. */
  readonly halvedAt?: number;
  /** Patches are not merged across it. */
  readonly isSplitter?: boolean;
  readonly faces: readonly Brep[];
}

/** An angle at which no model is likely to have an edge. */
const ODD_ANGLE = 0.37;
/** In radians: a surface that leaves less of a turn open than this goes right round. */
const LEAST_OPENING = 0.6;
/** A piece of a sphere within this angle of its middle is a corner, and no dome. */
const WIDEST_CORNER = radians(75);
const QUARTER_TURN = TURN / 4;

/** One extended surface for each group that lies on one surface and within reach of each other. */
export function surfacesCovering(coverages: readonly Coverage[]): ExtendedSurface[] {
  const groups = new Partition();
  const boxes = coverages.map(({ points, margin }) =>
    [0, 1, 2].map((k) => span(points, (point) => point[k])).map(([low, high]) => [low - margin, high + margin])
  );
  for (const i of range(coverages.length)) {
    for (const j of range(i)) {
      const areNear = boxes[i].every(([low, high], k) => low < boxes[j][k][1] && boxes[j][k][0] < high);
      if (areNear && sameSurface(coverages[i].surface, coverages[j].surface)) groups.join(i, j);
    }
  }
  return groups.groups(coverages.keys()).map((group) => surfaceOver(group.map((i) => coverages[i])));
}

function surfaceOver(coverages: readonly Coverage[]): ExtendedSurface {
  const surface = awayFromPoles(coverages[0].surface, coverages.flatMap(({ points }) => points));
  const [us, vs] = boundsOf(surface, coverages);
  const goesRound = periodsOf(surface)[0] > 0 && us[1] - us[0] >= TURN;
  const halves = [0, Math.PI].map((u): Vec2 => [ODD_ANGLE + u, ODD_ANGLE + u + Math.PI]);
  return {
    surface,
    pairs: coverages.flatMap(({ pair }) => pair ?? []),
    halvedAt: goesRound ? ODD_ANGLE : undefined,
    faces: (goesRound ? halves : [us]).map((each) => uvFace(surface, [each, vs])),
  };
}

/** A ball corner often has its pole on a vertex, where the kernel cuts badly. It is turned to lie on the equator. */
function awayFromPoles(surface: Surface, points: readonly Vec3[]): Surface {
  if (surface.kind !== "sphere") return surface;
  const { origin } = surface.frame;
  const middle = sub(centroid(points), origin);
  if (points.some((point) => angleBetween(sub(point, origin), middle) > WIDEST_CORNER)) return surface;
  return { ...surface, frame: frameAt(origin, frameAt(origin, middle).x, middle) };
}

/** The ranges of u and of v that hold the points with their margins. */
function boundsOf(surface: Surface, coverages: readonly Coverage[]): Vec2[] {
  if (surface.kind === "spline") return [domainOf(surface.u), domainOf(surface.v)];
  const uvOf = (point: Vec3): Vec2 => invert(surface, point);
  const uvs = coverages.flatMap(({ points }) => points).map(uvOf);
  const [, margin] = span(coverages, (each) => each.margin);
  // A plane leaves the material where its wall curves away, and so needs no stop.
  const stops = surface.kind === "plane"
    ? []
    : coverages.flatMap(({ stops = [] }) => stops).map((edge) => edge.map(uvOf));
  const offPoles = uvs.filter((uv) => norm(surfaceAt(surface, uv).du) > SAME);

  return periodsOf(surface).map((period, k): Vec2 => {
    const [, speed] = span(uvs, (uv) => norm(surfaceAt(surface, uv)[k ? "dv" : "du"]));
    const values = (k ? uvs : offPoles).map((uv) => uv[k]);
    const [low, high] = period ? arcOver(values) : span(values, (value) => value);
    if (period && high - low > TURN - LEAST_OPENING) return k ? [low, low + TURN - LEAST_OPENING] : [0, TURN];
    const room = period ? Math.min(margin / speed, QUARTER_TURN, (TURN - (high - low)) / 3) : margin / speed;
    const isStop = (end: number): boolean =>
      stops.some((edge) => edge.every((uv) => Math.abs(unwrap(uv[k], end, period) - end) * speed < ON_SURFACE));
    const bounds: Vec2 = [isStop(low) ? low : low - room, isStop(high) ? high : high + room];
    return k ? withinPoles(surface, bounds) : bounds;
  });
}

function withinPoles(surface: Surface, [from, to]: Vec2): Vec2 {
  if (surface.kind === "cone") return [Math.max(from, invert(surface, apexOf(surface))[1]), to];
  return surface.kind === "sphere" ? [Math.max(from, -QUARTER_TURN), Math.min(to, QUARTER_TURN)] : [from, to];
}

/** The shortest arc that holds all the angles. */
function arcOver(angles: readonly number[]): Vec2 {
  const sorted = angles.map((angle) => unwrap(angle, Math.PI, TURN)).sort((a, b) => a - b);
  const gaps = sorted.map((angle, i) => angle - (i ? sorted[i - 1] : sorted[sorted.length - 1] - TURN));
  const [, widest] = span(gaps, (gap) => gap);
  const start = sorted[gaps.indexOf(widest)];
  return [start, start + TURN - widest];
}
