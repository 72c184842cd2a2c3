/** What a solver is given: the shells of all bodies on one list of nodes, with what holds them together. */
import type { Vec3 } from "../geometry/vec.ts";
import type { ElasticMaterial } from "./materials.ts";
import type { ShellElement, ShellModel } from "./model.ts";

export interface ModelBody extends Omit<ShellModel, "nodes"> {
  /** Its place among the file's solids. */
  readonly index: number;
  readonly material: ElasticMaterial;
}

export interface WeightedNode {
  readonly node: number;
  readonly weight: number;
}

/** A node that follows the rigid motion which best fits the translations of its masters. No master is itself tied. */
export interface Tie {
  readonly node: number;
  readonly masters: readonly WeightedNode[];
}

/** Nodes that move as one rigid body with their hub. None is tied, or in another spider. */
export interface Spider {
  readonly hub: number;
  readonly nodes: readonly number[];
}

export interface PointMass {
  readonly node: number;
  /** In kilograms. */
  readonly mass: number;
}

export interface NamedSet {
  /** Capitals, digits and underscores. */
  readonly name: string;
  readonly nodes: readonly number[];
  readonly elements: readonly ShellElement[];
}

export interface AnalysisModel {
  readonly nodes: readonly Vec3[];
  readonly bodies: readonly ModelBody[];
  readonly ties: readonly Tie[];
  readonly spiders: readonly Spider[];
  readonly masses: readonly PointMass[];
  readonly sets: readonly NamedSet[];
}

/** The bodies' meshes on one list of nodes, with nothing between them. */
export function sideBySide(shells: readonly (ShellModel & Pick<ModelBody, "index" | "material">)[]): AnalysisModel {
  let first = 0;
  const bodies = shells.map(({ nodes, elements, ...body }) => {
    const shift = first;
    const shifted = (node: number): number => node + shift;
    first += nodes.length;
    return { ...body, elements: shift ? elements.map((element) => renumbered(element, shifted)) : elements };
  });
  return { nodes: shells.flatMap(({ nodes }) => nodes), bodies, ties: [], spiders: [], masses: [], sets: [] };
}

function renumbered(element: ShellElement, numberOf: (node: number) => number): ShellElement {
  return { ...element, nodes: element.nodes.map(numberOf), middles: element.middles?.map(numberOf) };
}
