/** The outline where a patch cuts the solid's other faces, for rims whose edges differ from those on the skin. */
import type { Use } from "../../brep/adjacency.ts";
import { maxBy, memo } from "../../collections.ts";
import { curveAt, subdivided } from "../../geometry/curve.ts";
import { meet, meetBeside } from "../../geometry/meet.ts";
import { interpolate, splineAt } from "../../geometry/spline.ts";
import { MEETING_SHARE } from "../../geometry/tolerance.ts";
import { along, angleBetween, cross, distance, norm, sub, unit, type Vec3 } from "../../geometry/vec.ts";
import type { OffsetLayer, RimPiece, SkinPatch } from "./layer.ts";
import type { Node } from "./nodes.ts";

/** Where an edge passes through the patch. Going round the material, the outline leaves the face of `use` there. */
interface RimCrossing {
  readonly point: Vec3;
  readonly use: Use;
}

const MOST_STEPS = 2000;
const MOST_FACES = 1000;
const STEP_TURN = 0.2;

export class Section {
  readonly #slack: number;

  constructor(readonly layer: OffsetLayer, readonly patch: SkinPatch, slack: number) {
    this.#slack = slack;
  }

  readonly #crossings = memo((edge: number): RimCrossing[] => {
    const { layer, patch } = this;
    const { shape } = layer;
    const { curve } = shape.brep.edges[edge];
    const { params, points } = shape.polyline(edge);
    // A countersink often ends exactly at the middle. Judging a hair deeper puts its edge clearly on one side.
    const bias = (layer.depth > 0.75 * layer.thickness ? -1 : 1) * MEETING_SHARE * layer.thickness / 4;
    const isDeep = (point: Vec3): boolean => patch.level(point).height + bias < 0;
    const ts = subdivided(params, patch.surface.kind !== "plane" && curve.kind === "line" ? 8 : 1);
    const last = ts.length - 1;
    const deep = ts.map((t, i) =>
      isDeep(i === 0 ? points[0] : i === last ? points[points.length - 1] : curveAt(curve, t).point)
    );
    return ts.slice(1).flatMap((high, i) => {
      if (deep[i] === deep[i + 1]) return [];
      let low = ts[i];
      for (let round = 0; round < 36; round++) {
        if (isDeep(curveAt(curve, (low + high) / 2).point) === deep[i]) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      const rough = curveAt(curve, low).point;
      const use = shape.adjacency.uses[edge].find(({ reversed }) => reversed !== deep[i])!;
      const exact = meet(rough, [patch.level, layer.faceLevel(use.face), layer.faceLevel(use.twin.face)]).point;
      return [{ use, point: meet(distance(exact, rough) < 10 * this.#slack ? exact : rough, [patch.level]).point }];
    });
  });

  #exits(face: number): RimCrossing[] {
    return this.layer.shape.adjacency.around(face).flatMap((use) =>
      this.#crossings(use.edge).filter((crossing) => crossing.use === use)
    );
  }

  /** The outline from one node to the next, unless it comes to one of the `others` first. */
  between(from: Node, to: Node, others: readonly Node[]): RimPiece[] | undefined {
    if (from.face === undefined || to.face === undefined) return undefined;
    const walk = this.#walk(from.point, from.face, undefined, [to, ...others.filter((node) => node !== to)]);
    return walk?.last === to ? walk.pieces : undefined;
  }

  /** Every closed outline on these faces. */
  contours(faces: readonly number[]): { start: Vec3; pieces: RimPiece[] }[] | undefined {
    const left = new Set(faces.flatMap((face) => this.#exits(face)));
    const found = [];
    for (const first of left) {
      const walk = this.#walk(first.point, first.use.twin.face, first, []);
      if (!walk?.pieces.length) return undefined;
      for (const crossing of walk.passed) left.delete(crossing);
      found.push({ start: first.point, pieces: walk.pieces });
    }
    return found;
  }

  #walk(
    start: Vec3,
    face: number,
    first: RimCrossing | undefined,
    nodes: readonly Node[],
  ): { pieces: RimPiece[]; passed: RimCrossing[]; last: Node | RimCrossing } | undefined {
    const pieces: RimPiece[] = [];
    const passed: RimCrossing[] = [];
    for (let point = start, entry = first; passed.length < MOST_FACES;) {
      const level = this.layer.faceLevel(face);
      const isNear = (goal: { point: Vec3 }): boolean => distance(goal.point, point) < this.#slack;
      const stops = nodes.filter((node) =>
        Math.abs(level(node.point).height) < this.#slack && (pieces.length || !isNear(node))
      );
      const goals = [...stops, ...this.#exits(face)];
      const touching = goals.find((goal) => goal !== entry && isNear(goal));
      const traced = touching ? { goal: touching, path: [] } : this.#trace(face, point, goals);
      if (!traced) return undefined;
      const goal = stops.find((node) => distance(node.point, traced.goal.point) < this.#slack) ?? traced.goal;
      if (traced.path.length) {
        const arc = meetBeside(smoothPath(traced.path), point, goal.point, [this.patch.level, level]);
        if (!arc) return undefined;
        pieces.push({ arc, reversed: false, end: point = goal.point });
      }
      if (!("use" in goal) || goal === first) return { pieces, passed, last: goal };
      passed.push(entry = goal);
      face = goal.use.twin.face;
    }
    return undefined;
  }

  /** Marches along the patch's cut through one face's surface, to the first goal. No step is longer than the way to one. */
  #trace<Goal extends { readonly point: Vec3 }>(
    face: number,
    start: Vec3,
    goals: readonly Goal[],
  ): { goal: Goal; path: Vec3[] } | undefined {
    const { layer, patch } = this;
    const levels = [patch.level, layer.faceLevel(face)];
    const path = [start];
    const headingAt = (point: Vec3): Vec3 => cross(patch.level(point).normal, layer.shape.normal(face, point));
    let point = start;
    let heading = headingAt(start);
    let stride = layer.thickness / 4;
    for (let round = 0; round < MOST_STEPS && goals.length && norm(heading) > 0.01; round++) {
      const away = (goal: Goal): number => distance(goal.point, point);
      const ahead = goals.filter((goal) =>
        away(goal) > this.#slack / 2 && angleBetween(sub(goal.point, point), heading) < 2 * STEP_TURN
      );
      const goal = maxBy(ahead, (each) => -away(each));
      const length = Math.min(stride, goal ? away(goal) : Infinity);
      const next = meet(along(point, unit(heading), length), levels).point;
      const onward = headingAt(next);
      const turn = angleBetween(heading, onward);
      if (turn > STEP_TURN && length > this.#slack) stride = length / 2;
      else if (goal && distance(next, goal.point) < length / 10 + this.#slack) {
        return { goal, path: [...path, goal.point] };
      } else {
        path.push(point = next);
        heading = onward;
        if (turn < STEP_TURN / 3) stride = Math.min(2 * stride, 1000 * layer.thickness);
      }
    }
    return undefined;
  }
}

/** A smooth path through points, at even speed. */
function smoothPath(points: readonly Vec3[]): (share: number) => Vec3 {
  let length = 0;
  const spline = interpolate(points.map((point, i) => length += distance(point, points[Math.max(0, i - 1)])), points);
  return (share) => {
    const [x, y, z] = splineAt(spline, share * length);
    return [x, y, z];
  };
}
