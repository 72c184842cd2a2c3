/** Second-order elements: a node is added in the middle of each side, and moved onto the surface. */
import type { Shape } from "../brep/shape.ts";
import { maxBy, memo, unique } from "../collections.ts";
import { curveAt, parameterOf } from "../geometry/curve.ts";
import { project } from "../geometry/surface.ts";
import { ON_SURFACE } from "../geometry/tolerance.ts";
import { type Triangle, TriangleTree } from "../geometry/triangle_tree.ts";
import { distance, lerp, type Vec3 } from "../geometry/vec.ts";
import { type ShellElement, type ShellModel, sideKey, sidesOf, usersOfSides } from "./model.ts";

/** Where the middle of a side belongs, given the elements on it. */
export type Lift = (from: Vec3, to: Vec3, users: readonly ShellElement[], model: ShellModel) => Vec3;

/** The share of its length by which a side may bow. With more, a neighbouring corner could fold. */
const MOST_BOW = 0.25;

export function withMiddles(model: ShellModel, lift: Lift): ShellModel {
  const nodes = [...model.nodes];
  const users = usersOfSides(model);
  const middles = new Map<number, number>();
  const middleOf = ([a, b]: readonly number[]): number => {
    const key = sideKey(a, b);
    if (!middles.has(key)) {
      const straight = lerp(nodes[a], nodes[b], 0.5);
      const lifted = lift(nodes[a], nodes[b], users.get(key)!.map((index) => model.elements[index]), model);
      const isSafe = distance(lifted, straight) <= MOST_BOW * distance(nodes[a], nodes[b]);
      middles.set(key, nodes.push(isSafe ? lifted : straight) - 1);
    }
    return middles.get(key)!;
  };
  return {
    ...model,
    elements: model.elements.map((element) => ({ ...element, middles: sidesOf(element).map(middleOf) })),
    nodes,
  };
}

/** Lifts a side onto the curved edge that both its ends are on, or else onto its patch. */
export function liftOnto(shape: Shape): Lift {
  const curvesOf = memo((patch: number) => {
    const edges = unique(shape.adjacency.around(patch).map(({ edge }) => edge))
      .filter((edge) => shape.brep.edges[edge].curve.kind !== "line");
    return new TriangleTree(edges.flatMap((owner) => segmentsOf(shape.polyline(owner).points, owner)));
  });
  return (from, to, users) => {
    const [{ patch }] = users;
    const middle = lerp(from, to, 0.5);
    const isInner = users.length === 2 && users[1].patch === patch;
    const edges = isInner
      ? []
      : [from, middle, to].flatMap((point) => curvesOf(patch).nearest(point, distance(from, to))?.owner ?? []);
    const footOn = (edge: number, point: Vec3): Vec3 => {
      const { curve } = shape.brep.edges[edge];
      return curveAt(curve, parameterOf(curve, point)).point;
    };
    const miss = (edge: number): number => Math.max(distance(footOn(edge, from), from), distance(footOn(edge, to), to));
    const edge = maxBy(unique(edges), (each) => -miss(each));
    if (edge !== undefined && miss(edge) < ON_SURFACE) return footOn(edge, middle);
    return project(shape.brep.faces[patch].surface, middle).foot;
  };
}

/** A line as triangles with no area, so that a tree of triangles can find the nearest. */
function segmentsOf(points: readonly Vec3[], owner: number): Triangle[] {
  return points.slice(1).map((point, i) => ({ corners: [points[i], point, point], owner }));
}
