import { maxBy, span } from "../../collections.ts";
import type { Vec2 } from "../vec.ts";
import { boxTree } from "./box_tree.ts";
import { coverOf } from "./overlay.ts";
import { boxOf, offSegment, type Path, pathArea, pointAlong } from "./path.ts";

/** Sorts loops with the material on their left into connected pieces, each with its outer loop first. */
export function piecesOf<Loop extends Path>(loops: readonly Loop[]): Loop[][] {
  const pieces = loops.filter((loop) => pathArea(loop) > 0).map((loop) => [loop]);
  const covers = new Map(pieces.map((piece) => [piece, pieces.length > 1 ? coverOf(piece[0]) : () => true]));
  for (const hole of loops.filter((loop) => pathArea(loop) <= 0)) {
    const around = pieces.filter((piece) => covers.get(piece)!(pointAlong(hole[0], 0.5)));
    (around.length > 1 ? maxBy(around, ([outer]) => -pathArea(outer)) : around[0])?.push(hole);
  }
  return pieces;
}

/** Gives how far a point lies inside closed paths, negative outside them, up to `reach` either way. */
export function depthIn(segments: Path, reach: number): (point: Vec2) => number {
  const covers = coverOf(segments);
  const near = boxTree(segments, (segment) => boxOf([segment]));
  return (point) =>
    (covers(point) ? 1 : -1) *
    Math.min(reach, span(near([...point, ...point], reach), (segment) => offSegment(segment, point))[0]);
}
