/** How finely edges and curved faces are divided. */
import type { Shape } from "../brep/shape.ts";
import { range, span, sum } from "../collections.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { angleBetween, distance } from "../geometry/vec.ts";

/** The angle that one element turns through, and the most that it may where it would otherwise be too small. */
const TURN = { usual: Math.PI / 8, most: Math.PI / 4 };
/** As a share of the element size: the least that curvature asks for, and the least that refining makes. */
export const SMALLEST = { curved: 1 / 10, refined: 1 / 40 };
/** How many times as long as it is wide an element along a bend may be. */
export const LONGEST = 2.5;

/** How many elements, not rounded, a stretch needs that is so long and turns so far. */
export function elementsFor(length: number, turn: number, size: number): number {
  return Math.max(length / size, Math.min(turn / TURN.usual, length / (SMALLEST.curved * size)), turn / TURN.most);
}

export const wholeCount = (count: number): number => Math.max(1, Math.ceil(count - 0.02));

/** The parameters of each edge's nodes, before any is refined. */
export function divideEdges(shape: Shape, size: number): number[][] {
  const { edges, faces } = shape.brep;
  const ends = Map.groupBy(edges, ({ start, end }) => `${Math.min(start, end)} ${Math.max(start, end)}`);
  const lengthwise = faces.map(({ surface }, face) => {
    if (surface.kind !== "cylinder" || !faces[face].loops.length) return size;
    const { angle } = sweepOf(shape, [face]);
    const width = angle * surface.radius;
    return Math.min(
      size,
      LONGEST * Math.max(width / wholeCount(elementsFor(width, angle, size)), SMALLEST.curved * size),
    );
  });
  return edges.map(({ curve, from, to, start, end }, edge) => {
    if (curve.kind === "line") {
      const step = span(shape.adjacency.uses[edge], ({ face }) => lengthwise[face])[0];
      return subdivided([from, to], wholeCount((to - from) / step));
    }
    const fine = subdivided(shape.polyline(edge).params, 4);
    const marks = fine.map((t) => curveAt(curve, t));
    const needs = range(fine.length - 1).map((i) =>
      elementsFor(
        distance(marks[i].point, marks[i + 1].point),
        angleBetween(marks[i].tangent, marks[i + 1].tangent),
        size,
      )
    );
    // Two edges between the same vertices must not become one line.
    const least = start === end ? 3 : Math.min(2, ends.get(`${Math.min(start, end)} ${Math.max(start, end)}`)!.length);
    const total = sum(needs, (need) => need);
    const count = Math.max(least, wholeCount(total));
    const params = [from];
    for (let k = 1, i = 0, passed = 0; k < count; k++) {
      for (; passed + needs[i] < total * k / count; i++) passed += needs[i];
      params.push(fine[i] + (fine[i + 1] - fine[i]) * (total * k / count - passed) / needs[i]);
    }
    return [...params, to];
  });
}
