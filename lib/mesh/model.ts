/** The shell model: what every method gives, every solver's writer takes, and `validate` can judge. It needs no Brep. */
import { Adjacency } from "../brep/adjacency.ts";
import type { Coedge } from "../brep/brep.ts";
import { memo, sum } from "../collections.ts";
import { movePoint, type Transform } from "../geometry/transform.ts";
import type { Triangle } from "../geometry/triangle_tree.ts";
import { add, cross, norm, scale, sub, type Vec3, ZERO } from "../geometry/vec.ts";

export interface Facet {
  /** Three or four corners, counter-clockwise about the normal. */
  readonly nodes: readonly number[];
  /** The set that it belongs to, from 0. */
  readonly patch: number;
}

/** Nodes and elements, with no thickness yet. */
export interface SurfaceMesh<Element extends Facet = Facet> {
  readonly nodes: readonly Vec3[];
  readonly elements: readonly Element[];
}

export interface ShellElement extends Facet {
  /** In a second-order element, the node on the side that starts at each corner. */
  readonly middles?: readonly number[];
  /** At each corner. Elements that share a node may differ there. */
  readonly thickness: readonly number[];
  /** How far the nodes lie above the middle of the wall, as a share of the thickness. */
  readonly offset: number;
}

export interface ShellModel extends SurfaceMesh<ShellElement> {
  readonly name: string;
  /** A patch that is too narrow to mesh keeps its number, but has no elements. */
  readonly patchCount: number;
}

/** An element of a file, which may come from any program and have no thickness. */
export interface ReadElement extends Facet {
  /** Its number in the file. */
  readonly id: number;
  readonly thickness?: readonly number[];
  readonly offset?: number;
}

export const pointsOf = ({ nodes }: SurfaceMesh, element: Facet): Vec3[] => element.nodes.map((node) => nodes[node]);

/** The normal of a polygon, as long as the polygon is large. */
export function areaVector(corners: readonly Vec3[]): Vec3 {
  const arms = corners.slice(1).map((corner) => sub(corner, corners[0]));
  return scale(arms.slice(1).map((arm, i) => cross(arms[i], arm)).reduce(add, ZERO), 0.5);
}

export const elementArea = (mesh: SurfaceMesh, element: Facet): number => norm(areaVector(pointsOf(mesh, element)));

export const meanOf = (values: readonly number[]): number => sum(values, (value) => value) / values.length;

/** The corners of an element's one or two triangles, as places in its list of nodes. */
export const trianglesOf = ({ nodes }: Facet): readonly (readonly number[])[] =>
  nodes.length === 3 ? HALVES.slice(0, 1) : HALVES;

const HALVES = [[0, 1, 2], [0, 2, 3]];

/** One number for the side between two nodes, whichever way it runs. */
export const sideKey = (a: number, b: number): number => Math.min(a, b) * 2 ** 26 + Math.max(a, b);

/** An element's sides, in order. */
export const sidesOf = ({ nodes }: Facet): [from: number, to: number][] =>
  nodes.map((node, i) => [node, nodes[(i + 1) % nodes.length]]);

/** The elements on each side, by its key. */
export function usersOfSides({ elements }: SurfaceMesh): Map<number, number[]> {
  const users = new Map<number, number[]>();
  elements.forEach((element, index) => {
    for (const [from, to] of sidesOf(element)) {
      const key = sideKey(from, to);
      if (!users.get(key)?.push(index)) users.set(key, [index]);
    }
  });
  return users;
}

/** The elements as triangles, each owned by what `ownerOf` says of its element. */
export function facetsOf(mesh: SurfaceMesh, ownerOf: (element: number) => number = (element) => element): Triangle[] {
  return mesh.elements.flatMap((element, index) => {
    const points = pointsOf(mesh, element);
    return trianglesOf(element).map(([a, b, c]) => ({
      corners: [points[a], points[b], points[c]] as const,
      owner: ownerOf(index),
    }));
  });
}

/** These elements, with only the nodes that their corners use. */
export function compacted<Element extends Facet>(
  all: readonly Vec3[],
  elements: readonly Element[],
): SurfaceMesh<Element> {
  const nodes: Vec3[] = [];
  const renumber = memo((node: number) => nodes.push(all[node]) - 1);
  return { elements: elements.map((element) => ({ ...element, nodes: element.nodes.map(renumber) })), nodes };
}

export function moveModel(by: Transform, model: ShellModel, name: string): ShellModel {
  return { ...model, name, nodes: model.nodes.map((node) => movePoint(by, node)) };
}

/** How the elements meet: each is a face, each side an edge, and each node a vertex. */
export function adjacencyOf({ elements }: SurfaceMesh): Adjacency {
  const edges: { start: number; end: number }[] = [];
  const numbers = new Map<number, number>();
  const useOf = ([start, end]: readonly number[]): Coedge => {
    const key = sideKey(start, end);
    if (!numbers.has(key)) numbers.set(key, edges.push({ start, end }) - 1);
    const edge = numbers.get(key)!;
    return { edge, reversed: edges[edge].start !== start };
  };
  return new Adjacency({ faces: elements.map((element) => ({ loops: [sidesOf(element).map(useOf)] })), edges });
}

/** The Euler characteristic of a first-order mesh. */
export const characteristicOf = (mesh: SurfaceMesh): number =>
  mesh.nodes.length - usersOfSides(mesh).size + mesh.elements.length;
