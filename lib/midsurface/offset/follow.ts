/** Edges of the midsurface that run under edges of the skin, one for one. */
import type { Use } from "../../brep/adjacency.ts";
import { cyclic } from "../../collections.ts";
import { fitArc } from "../../geometry/fit_curve.ts";
import { type Level, meet, meetBeside, planeLevel } from "../../geometry/meet.ts";
import { FIT } from "../../geometry/tolerance.ts";
import { moveArc, translation } from "../../geometry/transform.ts";
import { add, along, cross, distance, dot, lerp, norm, scale, type Vec3, ZERO } from "../../geometry/vec.ts";
import type { OffsetLayer, RimPiece } from "./layer.ts";
import { FARTHEST_SLIDE } from "./nodes.ts";

/** In radians: a cut that leans less than this moves no outline measurably. */
const SQUARE = 1e-6;

/** The edge on `levels` from `start` to `end` that stands for `use`, unless its ends have changed places. */
export function edgeUnder(
  layer: OffsetLayer,
  use: Use,
  start: Vec3,
  end: Vec3,
  levels: readonly Level[],
): RimPiece | undefined {
  const { shape } = layer;
  const guide = layer.guide(use);
  const slack = layer.slack(use);
  const straightUnder = distance(guide(0), start) <= slack && distance(guide(1), end) <= slack &&
    [0.25, 0.5, 0.75].map(guide).every((point) => levels.every((level) => Math.abs(level(point).height) <= slack));
  const exact = distance(guide(0), start) + distance(guide(1), end) <= slack / 10 ||
    shape.brep.edges[use.edge].curve.kind !== "line";
  if (
    straightUnder && exact && shape.brep.faces[use.face].surface.kind === "plane" &&
    shape.crease(use).kind !== "concave"
  ) {
    const shift = translation(scale(shape.normal(use.face, ZERO), -layer.patchOf(use.face)!.depth));
    return { arc: moveArc(shift, shape.brep.edges[use.edge]), reversed: use.reversed, end, square: true };
  }
  const arc = meetBeside(guide, start, end, straightUnder && !layer.isJoint(use) ? levels.slice(0, 1) : levels);
  return arc && { arc, reversed: false, end, square: straightUnder };
}

/**
 * The outline under a run of the skin's rim, between two nodes or, with no `ends`, right round. Each edge lies where the
 * layer meets the surface of the cut face beside the run.
 *
 * If `strict`, it must lie in that face too, and so is exact. If not, an edge whose cut face does not reach the layer
 * goes straight under the skin's, and a step between edges gets a short edge of its own.
 */
export function followRim(
  layer: OffsetLayer,
  run: readonly Use[],
  ends: readonly [Vec3, Vec3] | undefined,
  strict: boolean,
): { start: Vec3; pieces: RimPiece[] } | undefined {
  const { shape } = layer;
  const lowered = strict && lowerSquareRim(layer, run, ends);
  if (lowered) return lowered;
  const own = layer.patchOf(run[0].face)!.level;
  const reaches = run.map((use) => {
    if (shape.crease(use).kind === "concave") return !strict && ends !== undefined;
    if (layer.trim === "under" && !strict) return false;
    const slack = layer.slack(use);
    const { point, miss } = meet(layer.guide(use)(0.5), [own, layer.faceLevel(use.twin.face)], slack);
    return miss <= slack && layer.isOn(use.twin.face, point, slack);
  });
  if (strict && reaches.includes(false)) return undefined;
  const bound = (i: number, end: 0 | 1): Level => {
    const use = cyclic(run, i);
    if (cyclic(reaches, i)) return layer.faceLevel(use.twin.face);
    // The line that parts a rim from the skin is no edge of the solid, so it moves with its joint.
    const node = layer.isFlush(use) && (use === run[0] ? ends?.[0] : use === run.at(-1) ? ends?.[1] : undefined);
    const fence = layer.fence(use, end);
    return node ? planeLevel(node, fence(node).normal) : fence;
  };
  const slackAt = (i: number): number => Math.max(layer.slack(cyclic(run, i - 1)), layer.slack(cyclic(run, i)));
  const settle = (guess: Vec3, levels: readonly Level[], slack: number): Vec3 | undefined => {
    const { point, miss } = meet(guess, [own, ...levels], slack);
    return miss <= slack && distance(point, guess) < FARTHEST_SLIDE * layer.thickness ? point : undefined;
  };

  // The corner before each edge, and one more after the last.
  const corners = run.map((use, i) => {
    if (ends && i === 0) return ends[0];
    const guess = layer.under(use.face, shape.brep.vertices[use.start]);
    return settle(guess, [bound(i - 1, 1), bound(i, 0)], slackAt(i)) ?? settle(guess, [bound(i, 0)], slackAt(i)) ??
      guess;
  });
  corners.push(ends?.[1] ?? corners[0]);

  const pieces: RimPiece[] = [];
  const step = (from: Vec3, to: Vec3): void => {
    if (from !== to) {
      pieces.push({ arc: fitArc((share) => meet(lerp(from, to, share), [own]).point), reversed: false, end: to });
    }
  };
  for (const [i, use] of run.entries()) {
    const slack = Math.max(slackAt(i), slackAt(i + 1));
    const [start, end] = ([0, 1] as const).map((k) => settle(corners[i + k], [bound(i, k)], 2 * slack));
    if (!start || !end || (strict && (start !== corners[i] || end !== corners[i + 1]))) return undefined;
    step(corners[i], start);
    // An edge may shrink to nothing, as the side of a flange does that is half a thickness long.
    const vanishes = use.start !== use.end && distance(start, end) < slack && shape.length(use.edge) > 2 * slack;
    if (vanishes && (strict || !pieces.length)) return undefined;
    if (vanishes) pieces[pieces.length - 1] = { ...pieces[pieces.length - 1], end };
    else {
      const piece = edgeUnder(layer, use, start, end, reaches[i] ? [own, bound(i, 0)] : [own]);
      if (!piece || (strict && ![start, end].every((point) => layer.isOn(use.twin.face, point, 2 * slack)))) {
        return undefined;
      }
      pieces.push(piece);
    }
    step(end, corners[i + 1]);
  }
  return { start: corners[0], pieces };
}

/** Where a flat wall is cut straight through all along the run, its outline at any depth is the skin's own, moved down. */
function lowerSquareRim(
  layer: OffsetLayer,
  run: readonly Use[],
  ends: readonly [Vec3, Vec3] | undefined,
): { start: Vec3; pieces: RimPiece[] } | undefined {
  const { shape } = layer;
  const { vertices, edges, faces } = shape.brep;
  if (faces[run[0].face].surface.kind !== "plane") return undefined;
  const normal = shape.normal(run[0].face, ZERO);
  const step = scale(normal, -layer.patchOf(run[0].face)!.depth);
  const under = (vertex: number): Vec3 => add(vertices[vertex], step);
  const endsUnder = !ends || distance(ends[0], under(run[0].start)) + distance(ends[1], under(run.at(-1)!.end)) < FIT;
  if (!endsUnder || !run.every((use) => isCutThrough(layer, use, normal))) return undefined;
  const shift = translation(step);
  const pieces = run.map((use, i): RimPiece => ({
    arc: moveArc(shift, edges[use.edge]),
    reversed: use.reversed,
    end: ends && i === run.length - 1 ? ends[1] : under(use.end),
    square: true,
  }));
  return { start: ends?.[0] ?? under(run[0].start), pieces };
}

/** Whether the face beyond an edge is square to the skin, and runs from both its ends straight down to the other skin. */
function isCutThrough(
  { shape, skins: { sideOf }, side, thickness }: OffsetLayer,
  { twin, edge }: Use,
  normal: Vec3,
): boolean {
  const { vertices, edges, faces } = shape.brep;
  const { surface } = faces[twin.face];
  const isSquare = surface.kind === "plane"
    ? Math.abs(dot(surface.frame.z, normal)) < SQUARE
    : surface.kind === "cylinder" && norm(cross(surface.frame.z, normal)) < SQUARE;
  const dropsFrom = (riser: Use, top: number, bottom: number): boolean =>
    edges[riser.edge].curve.kind === "line" &&
    distance(along(vertices[top], normal, -thickness), vertices[bottom]) < FIT;
  const { next, previous } = twin;
  const far = sideOf[next.next.twin.face];
  return isSquare && shape.adjacency.around(twin.face).length === 4 && far !== undefined && far !== side &&
    edges[edge].curve.kind === edges[next.next.edge].curve.kind &&
    dropsFrom(next, next.start, next.end) && dropsFrom(previous, previous.end, previous.start);
}
