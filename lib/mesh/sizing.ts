/** How large elements are, and how finely edges and curved faces are divided. */
import type { Shape } from "../brep/shape.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import { maxBy, range, span, sum } from "../collections.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { angleBetween, distance } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { sideKey } from "./model.ts";

export interface Sizing {
  /** The side of a usual element. No side along an edge is longer, unless it would then be under `shortest`. */
  readonly size: number;
  /** No side should be shorter. It is 0 if there is no such bound. */
  readonly shortest: number;
}

/** With no size given: about so many elements, but none narrower than so many thicknesses or least sides. */
const DEFAULT = { elements: 5000, thicknesses: 1.5, shortestSides: 2 };
const FEWEST_AMONG_OTHERS = 100;
/** The angle that one element turns through, and the most that it may where it would otherwise be too small. */
const TURN = { usual: Math.PI / 8, most: Math.PI / 4 };
/** As shares of the element size: the least side that curvature asks for, and the least that refining makes. */
const SMALLEST = { curved: 1 / 10, refined: 1 / 40 };
/** How many times as long as it is wide an element along a bend may be. */
export const MOST_ASPECT = 2.5;
/** A count that passes a whole number by less than this is rounded down, so that a length of 10 sizes gets 10. */
const COUNT_SLACK = 0.02;
/** A size that is advised leaves room for the smaller elements round details, and takes under a minute. */
const ADVICE = { share: 0.7, most: 500_000 };

export function defaultSize(area: number, thickness: number, shortest = 0): number {
  const size = Math.max(
    Math.sqrt(area / DEFAULT.elements),
    DEFAULT.thicknesses * thickness,
    DEFAULT.shortestSides * shortest,
  );
  return Number(size.toPrecision(2));
}

/** One size for bodies that are to be joined, so that their nodes nearly meet: the default of the largest. */
export function sharedSize(bodies: readonly { readonly area: number; readonly thickness: number }[]): number {
  const largest = maxBy(bodies, ({ area }) => area);
  return largest ? defaultSize(largest.area, largest.thickness) : Infinity;
}

/** A body takes the shared size, unless it is so small that it would have too few elements. */
export function sizeAmong(shared: number, area: number, thickness: number): number {
  const own = Math.max(Math.sqrt(area / FEWEST_AMONG_OTHERS), DEFAULT.thicknesses * thickness);
  return Math.min(shared, Number(own.toPrecision(2)));
}

/** Refuses a mesh of too many elements, and advises a size that fits. */
export function requireElements(count: number, size: number, maxElements: number): void {
  if (count <= maxElements) return;
  const advised = Math.min(ADVICE.share * maxElements, ADVICE.most);
  const fitting = Number((size * Math.sqrt(count / advised)).toPrecision(2));
  const detail =
    `The mesh would have about ${Number(count.toPrecision(2))} elements, and the limit is ${maxElements}. ` +
    `Give an elementSize of ${fitting} or more, or raise MIDFOLD_MEMORY_MB or MIDFOLD_MAX_ELEMENTS.`;
  throw new Refusal("tooLarge", detail, { option: "elementSize" });
}

/** The shortest side that refining may make. */
export const finestOf = ({ size, shortest }: Sizing): number => Math.max(SMALLEST.refined * size, shortest);

/** How long an element may be that is so wide. */
export const longestFor = (width: number, { size }: Sizing): number =>
  MOST_ASPECT * Math.max(width, SMALLEST.curved * size);

/** How many elements, not rounded, a stretch needs that is so long and turns so far. */
export function elementsFor(length: number, turn: number, { size }: Sizing): number {
  return Math.max(length / size, Math.min(turn / TURN.usual, length / (SMALLEST.curved * size)), turn / TURN.most);
}

/** The whole number of elements for a stretch that needs so many. */
export function wholeCount(needed: number, length: number, { shortest }: Sizing): number {
  return Math.max(1, Math.min(Math.ceil(needed - COUNT_SLACK), Math.floor(length / shortest)) || 1);
}

/** The width of each of the rows into which a stretch is divided. */
export function stepFor(length: number, turn: number, sizing: Sizing): number {
  return length / wholeCount(elementsFor(length, turn, sizing), length, sizing);
}

/** The parameters of each edge's nodes, before any is refined. */
export function divideEdges(shape: Shape, sizing: Sizing): number[][] {
  const { edges, faces } = shape.brep;
  const endsOf = ({ start, end }: typeof edges[number]): number => sideKey(start, end);
  const byEnds = Map.groupBy(edges, endsOf);
  const lengthwise = faces.map((_, face) => stepAlongAxis(shape, face, sizing));
  return edges.map((each, edge) => {
    const { curve, from, to, start, end } = each;
    if (curve.kind === "line") {
      const [step] = span(shape.adjacency.uses[edge], ({ face }) => lengthwise[face]);
      return subdivided([from, to], wholeCount((to - from) / step, to - from, sizing));
    }
    // Neither a closed edge, nor two between the same vertices, may become one line.
    const least = start === end ? 3 : Math.min(2, byEnds.get(endsOf(each))!.length);
    return divideCurve(shape, edge, least, sizing);
  });
}

/** A bend's elements are narrow, and so must be short too. */
function stepAlongAxis(shape: Shape, face: number, sizing: Sizing): number {
  const { surface, loops } = shape.brep.faces[face];
  if (surface.kind !== "cylinder" || !loops.length) return sizing.size;
  const { angle } = sweepOf(shape, [face]);
  return Math.min(sizing.size, longestFor(stepFor(angle * surface.radius, angle, sizing), sizing));
}

/** Divides a curve so that each side has an equal share of its need, which grows with both length and turning. */
function divideCurve(shape: Shape, edge: number, least: number, sizing: Sizing): number[] {
  const { curve, from, to } = shape.brep.edges[edge];
  const fine = subdivided(shape.polyline(edge).params, 4);
  const marks = fine.map((t) => curveAt(curve, t));
  const needs = range(fine.length - 1).map((i) => {
    const [here, next] = [marks[i], marks[i + 1]];
    return elementsFor(distance(here.point, next.point), angleBetween(here.tangent, next.tangent), sizing);
  });
  const total = sum(needs, (need) => need);
  const count = Math.max(least, wholeCount(total, shape.length(edge), sizing));
  const params = [from];
  for (let node = 1, i = 0, passed = 0; node < count; node++) {
    const due = total * node / count;
    for (; passed + needs[i] < due; i++) passed += needs[i];
    params.push(fine[i] + (fine[i + 1] - fine[i]) * (due - passed) / needs[i]);
  }
  return [...params, to];
}
