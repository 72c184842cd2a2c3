/** The free edges of a mesh: its holes, the circles that they make, and the stretches between its corners. */
import { cyclic, span, sum } from "../collections.ts";
import {
  along,
  angleBetween,
  centroid,
  distance,
  dot,
  lerp,
  norm,
  radians,
  reject,
  sub,
  unit,
  type Vec3,
  ZERO,
} from "../geometry/vec.ts";
import { areaVector, pointsOf, sideKey, sidesOf, type SurfaceMesh, usersOfSides } from "./model.ts";

/** A side that only one element has. */
export interface FreeSide {
  readonly from: number;
  readonly to: number;
  readonly element: number;
}

export interface RoundHole {
  readonly centre: Vec3;
  readonly axis: Vec3;
  readonly radius: number;
}

/** The share of the way out of a hole's sides that leads towards its centre, at least. A tube's end has none. */
const INWARD = 0.3;
/** The most by which the radii of a round hole's nodes differ, as a share of their mean. */
const ROUNDNESS = 0.2;
/** A rim has a corner where it turns by more than the first, and is straight where by less than the second. */
const TURNS = { corner: radians(35), straight: radians(0.05) };

export function freeSidesOf(mesh: SurfaceMesh): FreeSide[] {
  const users = usersOfSides(mesh);
  return mesh.elements.flatMap((each, element) =>
    sidesOf(each).filter(([from, to]) => users.get(sideKey(from, to))!.length === 1)
      .map(([from, to]) => ({ from, to, element }))
  );
}

/** The sides end to end, in runs that stop wherever they branch. */
export function chainsOf<Side extends Pick<FreeSide, "from" | "to">>(sides: readonly Side[]): Side[][] {
  const atNode = Map.groupBy(
    sides.flatMap((side) => [{ node: side.from, side }, { node: side.to, side }]),
    ({ node }) => node,
  );
  const left = new Set(sides);
  const follow = (first: Side, start: number): Side[] => {
    const chain: Side[] = [];
    for (let side: Side | undefined = first, from = start; side && left.delete(side);) {
      const to: number = side.from + side.to - from;
      chain.push({ ...side, from, to });
      const onward = atNode.get(to)!;
      side = onward.length === 2 ? onward.find((each) => left.has(each.side))?.side : undefined;
      from = to;
    }
    return chain;
  };
  const open = [...atNode.values()].filter(({ length }) => length !== 2).flat().map(({ side, node }) =>
    follow(side, node)
  );
  return [...open, ...sides.map((side) => follow(side, side.from))].filter(({ length }) => length);
}

export const isClosed = (chain: readonly Pick<FreeSide, "from" | "to">[]): boolean =>
  chain[0].from === chain.at(-1)!.to;

export const lengthOfSides = ({ nodes }: SurfaceMesh, sides: readonly FreeSide[]): number =>
  sum(sides, ({ from, to }) => distance(nodes[from], nodes[to]));

export function centreOfSides(mesh: SurfaceMesh, sides: readonly FreeSide[]): Vec3 {
  const total = lengthOfSides(mesh, sides);
  return sides.reduce((centre, { from, to }) => {
    const [a, b] = [mesh.nodes[from], mesh.nodes[to]];
    return along(centre, lerp(a, b, 0.5), distance(a, b) / total);
  }, ZERO);
}

/** The way out of an element across its free side. */
export function outwardOf(mesh: SurfaceMesh, { from, to, element }: FreeSide): Vec3 {
  const [a, b] = [mesh.nodes[from], mesh.nodes[to]];
  return unit(reject(sub(a, centroid(pointsOf(mesh, mesh.elements[element]))), unit(sub(b, a))));
}

export function isHole(mesh: SurfaceMesh, chain: readonly FreeSide[]): boolean {
  if (!isClosed(chain)) return false;
  const centre = centreOfSides(mesh, chain);
  const inward = sum(chain, (side) => {
    const [a, b] = [mesh.nodes[side.from], mesh.nodes[side.to]];
    return distance(a, b) * dot(outwardOf(mesh, side), unit(sub(centre, lerp(a, b, 0.5))));
  });
  return inward > INWARD * lengthOfSides(mesh, chain);
}

/** The circle of a closed rim, as seen along its axis, if it is one. */
export function circleOf(mesh: SurfaceMesh, chain: readonly FreeSide[]): RoundHole | undefined {
  const points = chain.map(({ from }) => mesh.nodes[from]);
  const centre = centreOfSides(mesh, chain);
  const axis = unit(areaVector(points));
  const radii = points.map((point) => norm(reject(sub(point, centre), axis)));
  const radius = sum(radii, (each) => each) / radii.length;
  const [least, most] = span(radii, (each) => each);
  return most - least < ROUNDNESS * radius ? { centre, axis, radius } : undefined;
}

/** A rim, cut at its corners and where a straight stretch runs into a curve. */
export function stretchesOf({ nodes }: SurfaceMesh, chain: readonly FreeSide[]): FreeSide[][] {
  const directions = chain.map(({ from, to }) => sub(nodes[to], nodes[from]));
  const turns = directions.map((direction, i) =>
    i || isClosed(chain) ? angleBetween(cyclic(directions, i - 1), direction) : Math.PI
  );
  const isStraight = (i: number): boolean => cyclic(turns, i) < TURNS.straight;
  const starts = [...chain.keys()].filter((i) =>
    turns[i] > TURNS.corner || !isStraight(i) && (isStraight(i - 1) || isStraight(i + 1))
  );
  const twice = [...chain, ...chain];
  return starts.length
    ? starts.map((start, i) => twice.slice(start, starts[i + 1] ?? starts[0] + chain.length))
    : [[...chain]];
}
