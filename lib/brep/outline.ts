import { keepTime } from "../allotment.ts";
import { maxBy, span } from "../collections.ts";
import { curveAt, facetParameters, subdivided } from "../geometry/curve.ts";
import { encloses, type Ring, ringArea } from "../geometry/polygon.ts";
import { domainOf } from "../geometry/spline.ts";
import { invert, periodsOf, type Surface, surfaceAt } from "../geometry/surface.ts";
import { FACET_ANGLE, SAME } from "../geometry/tolerance.ts";
import { norm, unwrap, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Coedge, Face } from "./brep.ts";

/** An edge as a chain of points, from its start vertex to its end vertex. */
export interface Polyline {
  readonly params: readonly number[];
  readonly points: readonly Vec3[];
}

/** A coedge's polyline, in the coedge's direction, with its place on the surface. */
export interface OutlineSide extends Polyline {
  readonly coedge: Coedge;
  readonly uvs: readonly Vec2[];
  /** It ends at a pole, from where the outline runs along a side of the (u, v) domain that has no length in space. */
  readonly endsAtPole: boolean;
}

/** A face's boundary in (u, v), unwrapped so that each loop is continuous. */
export interface Outline {
  /** In the order of the face's loops. */
  readonly loops: readonly (readonly OutlineSide[])[];
  /** Which loop is the outer one. */
  readonly outer: number;
  /** Whether every loop closes. One that winds round a cylinder with no seam does not. */
  readonly closed: boolean;
}

/** `least` is the fewest segments that it may have. A `coarser` polyline of the edge is kept if it is fine enough. */
export function polylineOf(
  brep: Pick<Brep, "edges" | "vertices">,
  index: number,
  sag: number,
  least = 1,
  coarser?: Polyline,
): Polyline {
  const edge = brep.edges[index];
  const rough = facetParameters(edge, sag, FACET_ANGLE);
  const params = least < rough.length ? rough : subdivided(rough, Math.ceil(least / (rough.length - 1)));
  const last = params.length - 1;
  if (coarser?.params.length === params.length && coarser.params.every((t, i) => t === params[i])) return coarser;
  const points = params.map((t, i) =>
    i === 0 ? brep.vertices[edge.start] : i === last ? brep.vertices[edge.end] : curveAt(edge.curve, t).point
  );
  return { params, points };
}

/** The loop's points once each, but a pole twice, for it has two places in (u, v). */
export function ringOf(loop: readonly OutlineSide[]): Ring {
  const ring: Vec2[] = [];
  for (const { uvs, endsAtPole } of loop) for (let i = 0; i < uvs.length - (endsAtPole ? 0 : 1); i++) ring.push(uvs[i]);
  return ring;
}

export function ringsOf({ loops }: Outline): Ring[] {
  return loops.map(ringOf);
}

export function outlineOf(face: Face, polyline: (edge: number) => Polyline): Outline {
  keepTime(100);
  const periods = periodsOf(face.surface);
  const traced = face.loops.map((loop) => traceLoop(face, loop, polyline));
  const closed = traced.every((loop) => {
    const last = loop[loop.length - 1];
    const from = loop[0].uvs[0];
    const to = last.uvs[last.uvs.length - 1];
    return last.endsAtPole || periods.every((period, k) => !period || Math.abs(to[k] - from[k]) < period / 2);
  });
  const outer = traced.length > 1 ? maxBy(traced.keys(), (i) => Math.abs(ringArea(ringOf(traced[i]))))! : 0;
  if (!periods[0] && !periods[1] || !traced.length) return { loops: traced, outer, closed };

  // The outer loop goes to the surface's own domain, and the others go inside it.
  const rings = traced.map(ringOf);
  const middles = rings.map((ring) => [0, 1].map((k) => span(ring, (uv) => uv[k])).map(([a, b]) => (a + b) / 2));
  const { surface } = face;
  const home = [0, 1].map((k) => {
    const [low, high] = surface.kind === "spline" ? domainOf(k ? surface.v : surface.u) : [0, periods[k]];
    return unwrap(middles[outer][k], (low + high) / 2, periods[k]);
  });
  const outerU = home[0] - middles[outer][0];
  const loops = traced.map((loop, i) => {
    const [near, dv] = middles[i].map((middle, k) => unwrap(middle, home[k], periods[k]) - middle);
    const [u, v] = rings[i][0];
    const guess = u + near - outerU;
    const du = i === outer ? near : near + (turnInto(rings[outer], [guess, v], periods[0]) - guess);
    return du || dv
      ? loop.map((side) => ({ ...side, uvs: side.uvs.map((uv): Vec2 => [uv[0] + du, uv[1] + dv]) }))
      : loop;
  });
  return { loops, outer, closed };
}

/** A point's u, moved by whole periods into a ring that goes round more than once, as a thread's does. */
export function turnInto(ring: Ring, [u, v]: Vec2, period: number): number {
  const [low, high] = span(ring, (uv) => uv[0]);
  if (!period || high - low < 2 * period) return u;
  for (let each = unwrap(u, low + period / 2, period); each < high; each += period) {
    if (encloses([ring], [each, v])) return each;
  }
  return u;
}

/** Which of u (0) and v (1) moves no point here, if one does. */
function idleAxis(surface: Surface, uv: Vec2): number | undefined {
  if (surface.kind === "plane" || surface.kind === "cylinder") return undefined;
  if (surface.kind !== "spline") return norm(surfaceAt(surface, uv).du) < SAME ? 0 : undefined;
  const isIdle = (k: number): boolean => {
    const [low, high] = domainOf(k ? surface.v : surface.u);
    const speed = (at: Vec2): number => norm(surfaceAt(surface, at)[k ? "dv" : "du"]) * (high - low);
    return speed(uv) < SAME && subdivided([low, high], 3).every((t) => speed(k ? [uv[0], t] : [t, uv[1]]) < SAME);
  };
  return [0, 1].find(isIdle);
}

function traceLoop(
  { surface, reversed }: Face,
  loop: readonly Coedge[],
  polyline: (edge: number) => Polyline,
): OutlineSide[] {
  const periods = periodsOf(surface);
  let last: Vec2 | undefined;
  let fromPole = false;
  return loop.map((coedge) => {
    const line = polyline(coedge.edge);
    const { params, points } = coedge.reversed
      ? { params: line.params.toReversed(), points: line.points.toReversed() }
      : line;
    let near = fromPole ? undefined : last;
    const uvs = points.map((point, i): [number, number] => {
      const uv = invert(surface, point, near);
      // A pole says nothing of where the next point lies.
      near = i === 0 && idleAxis(surface, uv) !== undefined ? undefined : uv;
      return uv as [number, number];
    });
    const end = uvs.length - 1;
    const startAxis = idleAxis(surface, uvs[0]);
    const endAxis = idleAxis(surface, uvs[end]);
    if (endAxis !== undefined) uvs[end][endAxis] = uvs[end - 1][endAxis];
    if (startAxis !== undefined) {
      const k = startAxis;
      const period = periods[k];
      uvs[0][k] = uvs[1][k];
      if (last && period) {
        // The outline crosses the pole with the face on its left, by up to one whole turn.
        const way = (uvs[0][1 - k] > uvs[1][1 - k]) === (k === 1) !== reversed ? 1 : -1;
        const shift = unwrap(uvs[0][k], last[k] + way * period * 0.501, period) - uvs[0][k];
        for (const uv of uvs) uv[k] += shift;
      }
    }
    last = uvs[end];
    fromPole = endAxis !== undefined;
    return { coedge, params, points, uvs, endsAtPole: fromPole };
  });
}
