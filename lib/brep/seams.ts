/** Gives seams to the faces that go right round their surface with none, as most exporters write holes. */
import { maxBy, range, span } from "../collections.ts";
import { type Arc, curveAt } from "../geometry/curve.ts";
import { circleThrough, segment } from "../geometry/fit_curve.ts";
import { splineAt } from "../geometry/spline.ts";
import { invert, periodsOf, type Surface, surfaceAt } from "../geometry/surface.ts";
import { POINT, SAME } from "../geometry/tolerance.ts";
import { distance, TURN, unwrap, type Vec2, type Vec3 } from "../geometry/vec.ts";
import { type Brep, type Coedge, type Edge, type Face, type Loop, opposite, startOf } from "./brep.ts";
import { outlineOf, type OutlineSide, polylineOf } from "./outline.ts";

/** Where a loop meets a line of the surface: at the start of its coedge `index`, or at a parameter within it. */
interface Meeting {
  readonly index: number;
  readonly within?: number;
  readonly uv: Vec2;
}

const along = (k: number, fixed: number, free: number): Vec2 => k ? [free, fixed] : [fixed, free];

/** The line of a surface on which coordinate `k` is `fixed`, from a lower value of the other to a higher. */
function isoline(surface: Surface, k: number, fixed: number, from: number, to: number): Arc | undefined {
  const at = (share: number): Vec3 => surfaceAt(surface, along(k, fixed, from + (to - from) * share)).point;
  if (surface.kind === "cylinder" || surface.kind === "cone") return segment(at(0), at(1));
  if (surface.kind !== "spline") {
    const curve = circleThrough(at(0), at(1 / 3), at(2 / 3));
    return curve && { curve, from: 0, to: to - from };
  }
  const [across, basis] = k ? [surface.v, surface.u] : [surface.u, surface.v];
  const period = periodsOf(surface);
  if (period[1 - k]) return undefined;
  const rows = k ? surface.poles : surface.poles[0].map((_, j) => surface.poles.map((row) => row[j]));
  const home = unwrap(fixed, across.knots[0] + period[k] / 2, period[k]);
  return {
    curve: { kind: "spline", ...basis, poles: rows.map((poles) => splineAt({ ...across, poles }, home)) },
    from,
    to,
  };
}

/** Every place where a loop has coordinate `k` at `fixed`, give or take whole periods. */
function meetings(
  edges: readonly Edge[],
  { surface }: Face,
  loop: readonly OutlineSide[],
  k: number,
  fixed: number,
): Meeting[] {
  const period = periodsOf(surface)[k];
  const offset = (uv: Vec2): number => unwrap(uv[k], fixed, period) - fixed;
  const isOn = (uv: Vec2): boolean =>
    distance(surfaceAt(surface, uv).point, surfaceAt(surface, along(k, fixed, uv[1 - k])).point) < SAME / 10;
  return loop.flatMap(({ coedge, params, uvs }, index): Meeting[] => {
    const last = uvs.length - 1;
    const found: Meeting[] = isOn(uvs[0]) ? [{ index, uv: uvs[0] }] : [];
    for (let i = found.length; i < last - Number(isOn(uvs[last])); i++) {
      const side = offset(uvs[i]) < 0;
      if (side === offset(uvs[i + 1]) < 0 || Math.abs(offset(uvs[i]) - offset(uvs[i + 1])) > period / 2) continue;
      let [a, b] = [params[i], params[i + 1]];
      let uv = uvs[i];
      for (let step = 0; step < 45; step++) {
        uv = invert(surface, curveAt(edges[coedge.edge].curve, (a + b) / 2).point, uv);
        if (offset(uv) < 0 === side) a = (a + b) / 2;
        else b = (a + b) / 2;
      }
      found.push({ index, within: a, uv });
    }
    return found;
  });
}

/** The Brep with a seam in each face that needs one, or nothing if some face has no clear way for one. */
export function withSeams(brep: Brep): Brep | undefined {
  const vertices = [...brep.vertices];
  const edges = [...brep.edges];
  const faces = [...brep.faces];
  /** An edge that has been split goes on as another. */
  const sequels = new Map<number, number>();
  const piecesOf = (use: Coedge): Coedge[] => {
    const pieces = [use.edge];
    while (sequels.has(pieces.at(-1)!)) pieces.push(sequels.get(pieces.at(-1)!)!);
    return (use.reversed ? pieces.reverse() : pieces).map((edge) => ({ edge, reversed: use.reversed }));
  };
  const versions = new Int32Array(faces.length);
  /** Brings a face's loops up to date with the edges that have been split since it last was. */
  const current = (index: number): Face => {
    const known = versions[index] || brep.edges.length;
    const face = faces[index];
    versions[index] = edges.length;
    if (known === edges.length) return face;
    const loops = face.loops.map((loop) =>
      loop.flatMap((use) => {
        const pieces = piecesOf({ ...use, reversed: false });
        const old = pieces.findIndex(({ edge }, i) => i && edge < known);
        const own = old < 0 ? pieces : pieces.slice(0, old);
        return use.reversed ? own.map(opposite).reverse() : own;
      })
    );
    return faces[index] = { ...face, loops };
  };

  /** The loop from the place where it meets the seam, with the edge there split if need be. */
  const openAt = (loop: Loop, { index, within }: Meeting): Coedge[] => {
    const turned = [...loop.slice(index), ...loop.slice(0, index)];
    if (within === undefined) return turned;
    const { edge, reversed } = loop[index];
    const whole = edges[edge];
    const vertex = vertices.push(curveAt(whole.curve, within).point) - 1;
    edges[edge] = { ...whole, to: within, end: vertex };
    const sequel = edges.push({ ...whole, from: within, start: vertex }) - 1;
    if (sequels.has(edge)) sequels.set(sequel, sequels.get(edge)!);
    sequels.set(edge, sequel);
    return [{ edge: reversed ? edge : sequel, reversed }, ...turned.slice(1), {
      edge: reversed ? sequel : edge,
      reversed,
    }];
  };

  const addSeam = (index: number): boolean => {
    const face = current(index);
    const { surface } = face;
    const periods = periodsOf(surface);
    const outline = outlineOf(face, (edge) => polylineOf({ vertices, edges }, edge, Infinity));
    if (outline.closed) return true;
    const turnsOf = (loop: readonly OutlineSide[], k: number): number =>
      periods[k] && !loop.at(-1)!.endsAtPole
        ? Math.round((loop.at(-1)!.uvs.at(-1)![k] - loop[0].uvs[0][k]) / periods[k])
        : 0;
    const k = Number(!outline.loops.some((loop) => turnsOf(loop, 0)));
    // With the face on its left, the loop that runs with u is the lower one in v.
    const sense = face.reversed === Boolean(k) ? 1 : -1;
    const indices = range(face.loops.length);
    const [lower, upper, holes] = [1, -1, 0].map((turns) =>
      indices.filter((i) => turnsOf(outline.loops[i], k) === sense * turns)
    );
    if (lower.length > 1 || upper.length > 1 || lower.length + upper.length + holes.length < indices.length) {
      return false;
    }

    const rims = [lower[0], upper[0]];
    const starts = rims.flatMap((i) => outline.loops[i]?.map(({ uvs }) => uvs[0][k]) ?? []);
    const poles = surface.kind === "sphere"
      ? [-TURN / 4, TURN / 4]
      : surface.kind === "cone"
      ? [-surface.radius / Math.sin(surface.angle)]
      : [];
    if (rims.some((rim, end) => rim === undefined && poles[end] === undefined)) return false;
    const shadows = holes.map((i) => span(outline.loops[i].flatMap(({ uvs }) => uvs), (uv) => uv[k]));
    const isClear = (fixed: number): boolean =>
      shadows.every(([low, high]) =>
        Math.abs(unwrap(fixed, (low + high) / 2, periods[k]) - (low + high) / 2) > 0.55 * (high - low)
      );
    for (const fixed of [...starts.slice(0, 64), ...range(64).map((i) => periods[k] * i / 64)].filter(isClear)) {
      const found = rims.map((rim, end) => {
        if (rim === undefined) return [undefined];
        const all = meetings(edges, face, outline.loops[rim], k, fixed);
        // The rim of a thread's crest meets the line at each turn. The seam starts where it is nearest the other rim.
        return all.length < 2 || periods[1 - k] ? all : [maxBy(all, ({ uv }) => end ? -uv[1 - k] : uv[1 - k])];
      });
      if (found.some(({ length }) => length !== 1)) continue;
      const [from, next] = found.map(([meeting], end) => meeting?.uv[1 - k] ?? poles[end]);
      const period = periods[1 - k];
      const to = period ? unwrap(next, from + period / 2 + POINT, period) : next;
      const arc = to - from > POINT && isoline(surface, k, fixed, from, to);
      if (!arc) continue;
      const [low, high] = found.map(([meeting], end) => meeting ? openAt(face.loops[rims[end]], meeting) : []);
      const [start, end] = [low, high].map((loop, i) =>
        loop.length ? startOf({ edges }, loop[0]) : vertices.push(curveAt(arc.curve, i ? arc.to : arc.from).point) - 1
      );
      const seam = { edge: edges.push({ ...arc, start, end }) - 1, reversed: false };
      faces[index] = { ...face, loops: [[...low, seam, ...high, opposite(seam)], ...holes.map((i) => face.loops[i])] };
      versions[index] = edges.length;
      return true;
    }
    return false;
  };

  const mayWind = ({ surface, loops }: Face): boolean =>
    surface.kind !== "plane" && !(surface.kind === "cylinder" && loops.length === 1) &&
    periodsOf(surface).some(Boolean);
  if (!faces.every((face, index) => !mayWind(face) || addSeam(index))) return undefined;
  return edges.length === brep.edges.length
    ? brep
    : { ...brep, vertices, edges, faces: faces.map((_, i) => current(i)) };
}
