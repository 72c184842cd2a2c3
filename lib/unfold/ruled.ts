/** Lofted bends, which lie flat only nearly, as a row of strips between rulings. */
import { ringsOf } from "../brep/outline.ts";
import type { Shape } from "../brep/shape.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import { maxBy, range, span, sum } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import { bearing, between, gap, line, offSegment, polar } from "../geometry/paths/path.ts";
import { invert, normalAt, periodsOf, project, surfaceAt } from "../geometry/surface.ts";
import { CUT, JOINT, POINT } from "../geometry/tolerance.ts";
import {
  along,
  clamp,
  cross,
  distance,
  distanceToSegment,
  dot,
  scale,
  sub,
  unwrap,
  type Vec2,
  type Vec3,
} from "../geometry/vec.ts";
import { type Bend, facesOf, otherSide, type Sheet, type Side } from "../sheet/sheet.ts";
import { FIRST_STRIPS, type UnfoldRule } from "./flat.ts";
import { closedOnItself, notDevelopable, type Piece } from "./piece.ts";

/** The share by which a length may change before the flat is no longer the part. */
const MOST_STRAIN = 0.01;
/** How many chords measure a curved edge. */
const MEASURES = { least: 512, perStrip: 4 };
/** Where the rule gives no count of strips, the most that are tried. */
const MOST_STRIPS = 4096;

/** A ruled skin. Its places are shares: `s` across the rulings and `t` along them. */
interface Ruled {
  readonly side: Side;
  at(s: number, t: number): { point: Vec3; normal: Vec3 };
  locate(point: Vec3): { s: number; foot: Vec3; normal: Vec3; height: number };
}

/** The spans of u and v that faces cover on the first one's surface, if they all lie on it. */
function boundsOn(shape: Shape, faces: readonly number[]): Vec2[] | undefined {
  const { surface } = shape.brep.faces[faces[0]];
  if (surface.kind === "cone") {
    const { start, angle } = sweepOf(shape, faces);
    const corners = shape.adjacency.boundary(faces).flat();
    return [[start, start + angle], span(corners, (use) => invert(surface, shape.brep.vertices[use.start])[1])];
  }
  if (faces.some((face) => shape.brep.faces[face].surface !== surface)) return undefined;
  const uvs = faces.flatMap((face) => ringsOf(shape.outline(face)).flat());
  return [0, 1].map((k) => span(uvs, (uv) => uv[k]));
}

function ruledSkin({ shape, sideOf }: Sheet, bend: Bend, side: Side): Ruled | undefined {
  const faces = bend.faces[side];
  const { surface, reversed } = shape.brep.faces[faces[0]];
  const sense = reversed ? -1 : 1;
  const bounds = boundsOn(shape, faces);
  const periods = periodsOf(surface);
  if (!bounds) return undefined;
  if (bounds.some(([low, high], k) => periods[k] && high - low > periods[k] * (1 - POINT))) throw closedOnItself(bend);
  const share = (uv: Vec2, k: number): number =>
    (unwrap(uv[k], (bounds[k][0] + bounds[k][1]) / 2, periods[k]) - bounds[k][0]) / (bounds[k][1] - bounds[k][0]);
  const options = [0, 1].map((k): Ruled => ({
    side,
    at(s, t) {
      const [u, v] = bounds.map(([low, high], axis) => low + (high - low) * (axis === k ? s : t));
      return { point: surfaceAt(surface, [u, v]).point, normal: scale(normalAt(surface, [u, v]), sense) };
    },
    locate(point) {
      const { uv, foot, normal, height } = project(surface, point);
      return { s: share(uv, k), foot, normal: scale(normal, sense), height: height * sense };
    },
  }));
  const isRuled = ({ at }: Ruled): boolean =>
    subdivided([0, 1], 8).every((s) =>
      [0.25, 0.5, 0.75].every((t) => distanceToSegment(at(s, t).point, at(s, 0).point, at(s, 1).point) <= JOINT)
    );
  // A twisted flat is ruled both ways. Its rulings are those along its joints, or else the shorter ones.
  const joints = shape.adjacency.boundary(faces).flat().filter(({ twin }) => sideOf[twin.face] === side);
  return maxBy(options.filter(isRuled), (ruled) => {
    const ends = (vertex: number): number =>
      share(invert(surface, shape.brep.vertices[vertex]), options.indexOf(ruled));
    return joints.length
      ? -sum(joints, ({ start, end }) => Math.abs(ends(start) - ends(end)))
      : -distance(ruled.at(0.5, 0).point, ruled.at(0.5, 1).point);
  });
}

/** The point on the right of `a` to `b` that is at these distances from them. */
function apex(a: Vec2, b: Vec2, fromA: number, fromB: number): Vec2 {
  const base = gap(a, b);
  const cosine = (base ** 2 + fromA ** 2 - fromB ** 2) / (2 * base * fromA || 1);
  return polar(a, fromA, (base > POINT ? bearing(a, b) : Math.PI / 2) - Math.acos(clamp(cosine, -1, 1)));
}

/** A strip's lengths, measured along the surface. */
interface Strip {
  /** From the start of one ruling to the start of the next, and from end to end. */
  readonly sides: readonly number[];
  /** From the end of one ruling to the start of the next, and from start to end. */
  readonly diagonals: readonly number[];
  /** The next ruling. */
  readonly ruling: number;
}

/** The next ruling in the flat. Both modes keep the strip's four sides, and differ in its diagonals. */
function nextRuling([a, b]: readonly Vec2[], { sides, diagonals, ruling }: Strip, triangles: boolean): Vec2[] {
  const laid = (diagonal: number): Vec2[] => {
    const c = apex(a, b, sides[0], diagonal);
    return [c, apex(c, b, ruling, sides[1])];
  };
  if (triangles) return laid(diagonals[0]);
  let low = Math.abs(gap(a, b) - sides[0]);
  let high = Math.min(gap(a, b) + sides[0], sides[1] + ruling);
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    if (middle * diagonals[1] < gap(a, laid(middle)[1]) * diagonals[0]) low = middle;
    else high = middle;
  }
  return laid(low);
}

/** Rulings laid side by side in the flat. */
interface Strips {
  /** Each ruling's two ends. */
  readonly laid: readonly (readonly Vec2[])[];
  /** The length along the middle of the bend, up to a share of the way across it. */
  lengthAt(s: number): number;
}

function layStrips(neutral: (s: number, t: number) => Vec3, count: number, triangles: boolean): Strips {
  const steps = Math.max(MEASURES.perStrip, Math.ceil(MEASURES.least / count));
  const shares = subdivided([0, 1], count * steps);
  const [starts, middles, ends] = [0, 0.5, 1].map((t) => {
    const points = shares.map((s) => neutral(s, t));
    let length = 0;
    return points.map((point, i) => ({ point, length: length += distance(point, points[Math.max(0, i - 1)]) }));
  });
  const laid: Vec2[][] = [[[0, 0], [0, distance(starts[0].point, ends[0].point)]]];
  for (const i of range(count)) {
    const [p, q, r, s] = [i, i + 1].flatMap((k) => [starts[k * steps], ends[k * steps]]);
    const sides = [r.length - p.length, s.length - q.length];
    // What the curve adds to a diagonal's square is the geometric mean of what it adds to the sides', as on a cone.
    const bow = Math.sqrt(
      Math.abs((sides[0] ** 2 - distance(p.point, r.point) ** 2) * (sides[1] ** 2 - distance(q.point, s.point) ** 2)),
    );
    const diagonals = [distance(q.point, r.point), distance(p.point, s.point)].map((chord) =>
      Math.sqrt(chord ** 2 + bow)
    );
    laid.push(nextRuling(laid[i], { sides, diagonals, ruling: distance(r.point, s.point) }, triangles));
  }
  const lengthAt = (s: number): number => {
    const place = s * count * steps;
    const k = clamp(Math.floor(place), 0, shares.length - 2);
    return middles[k].length + (middles[k + 1].length - middles[k].length) * (place - k);
  };
  return { laid, lengthAt };
}

/** Doubles the strips until their sides, which are chords, stray from the rims by less than the cutting tolerance. */
function refined(lay: (count: number) => Strips, count: number): Strips {
  const strips = lay(count);
  const { laid } = strips;
  const strayAt = (i: number, end: number): number =>
    offSegment(line(laid[i][end], laid[i + 2][end]), laid[i + 1][end]);
  // A chord over two strips strays four times as far as one over one.
  const stray = span(range(count - 1), (i) => Math.max(strayAt(i, 0), strayAt(i, 1)))[1] / 4;
  return stray <= CUT / 2 || count >= MOST_STRIPS ? strips : refined(lay, 2 * count);
}

export function ruledPiece(sheet: Sheet, bend: Bend, kFactor: number, rule: UnfoldRule): Piece {
  const { thickness, shape } = sheet;
  const { id, faces, inside } = bend;
  const { loftMode } = rule;
  const skin = ruledSkin(sheet, bend, inside) ?? ruledSkin(sheet, bend, otherSide(inside));
  if (!skin) throw notDevelopable(`${id} is curved both ways`, "It must be pressed or drawn, not bent.", facesOf(bend));
  if (loftMode === "analytical") {
    const remedy = "Set loftUnfoldMode to triangulation or quadrangulation.";
    throw notDevelopable(`${id} is no plane, cylinder or cone, so it has no analytical flat`, remedy, facesOf(bend));
  }
  const depth = (skin.side === inside ? kFactor : 1 - kFactor) * thickness;
  const sense = skin.side === "top" ? 1 : -1;
  const neutral = (s: number, t: number): Vec3 => {
    const { point, normal } = skin.at(s, t);
    return along(point, normal, -depth);
  };
  const lay = (count: number): Strips => layStrips(neutral, count, loftMode === "triangulation");
  // A cone that is laid in strips by request has a face for each edge of its loft.
  const edges = shape.brep.faces[faces.top[0]].surface.kind === "cone" ? faces.top.length : 1;
  const { laid, lengthAt } = rule.samples ? lay(rule.samples * edges) : refined(lay, FIRST_STRIPS);
  const samples = laid.length - 1;

  const onward = sub(neutral(0.51, 0.5), neutral(0.49, 0.5));
  const lengthwise = sub(neutral(0.5, 1), neutral(0.5, 0));
  const hand = Math.sign(sense * dot(cross(onward, lengthwise), skin.at(0.5, 0.5).normal));
  const at = (point: Vec3): Vec2 => {
    const { s, foot } = skin.locate(point);
    const start = skin.at(s, 0).point;
    const ruling = sub(skin.at(s, 1).point, start);
    const t = dot(sub(foot, start), ruling) / (dot(ruling, ruling) || 1);
    const i = clamp(Math.floor(s * samples), 0, samples - 1);
    const [before, after] = [laid[i], laid[i + 1]].map(([a, b]) => between(a, b, t));
    const [from, to] = [i, i + 1].map((k) => lengthAt(k / samples));
    const [x, y] = between(before, after, (lengthAt(s) - from) / (to - from));
    return [hand * x, y];
  };

  const centres = laid.map(([a, b]) => between(a, b, 0.5));
  const strain = Math.abs(sum(range(samples), (i) => gap(centres[i], centres[i + 1])) - lengthAt(1));
  if (!(strain <= MOST_STRAIN * lengthAt(1))) {
    const remedy = rule.samples
      ? "Leave samples out. If that does not help, it is too twisted to be bent."
      : "It is too twisted to be bent.";
    throw notDevelopable(
      `${samples} strips change the length of ${id} by ${strain.toFixed(2)} mm`,
      remedy,
      facesOf(bend),
    );
  }
  return {
    id,
    faces,
    at,
    up: (point) => scale(skin.locate(point).normal, sense),
    height: (point) => sense * (skin.locate(point).height + thickness / 2),
    across: (point) => skin.locate(point).s,
    strain,
    strips: samples,
  };
}
