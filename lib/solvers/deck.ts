/** What the writers share: a model in the deck's units, with its nodes, elements, patches and sets counted from 1. */
import { memo, range, span } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { AnalysisModel, PointMass, Spider, Tie } from "../mesh/analysis_model.ts";
import type { ElasticMaterial } from "../mesh/materials.ts";
import { meanOf, type ShellElement } from "../mesh/model.ts";
import { type DeckUnits, densityIn, headingOf, stressIn, UNIT_SYSTEMS } from "./units.ts";

export interface DeckSettings {
  readonly units?: DeckUnits;
  /** The number of eigenvalues that a step of free vibration is to find. With none, the deck has no step. */
  readonly modes?: number;
}

export interface DeckMaterial extends ElasticMaterial {
  readonly id: number;
}

export interface DeckPatch {
  readonly id: number;
  readonly name: string;
  /** Its body's name, in characters that every solver's reader lets by in a comment. */
  readonly body: string;
  /** The mean of its elements'. */
  readonly thickness: number;
  readonly material: DeckMaterial;
}

export interface DeckElement {
  readonly id: number;
  readonly corners: readonly number[];
  /** The corners, and then any mid-side nodes. */
  readonly nodes: readonly number[];
  /** At each corner. */
  readonly thickness: readonly number[];
  readonly offset: number;
  readonly patch: DeckPatch;
}

export interface DeckSet {
  readonly id: number;
  readonly name: string;
  readonly nodes: readonly number[];
  readonly elements: readonly number[];
}

export interface Deck {
  readonly heading: string;
  readonly nodes: readonly Vec3[];
  /** Those of most nodes first, as some readers need each kind in one run. */
  readonly elements: readonly DeckElement[];
  readonly patches: readonly DeckPatch[];
  readonly materials: readonly DeckMaterial[];
  readonly ties: readonly Tie[];
  readonly spiders: readonly Spider[];
  readonly masses: readonly PointMass[];
  readonly sets: readonly DeckSet[];
  readonly modes?: number;
}

/** Figures are rounded to this many decimals of a millimetre, and constants to this many digits. */
const DIGITS = { length: 6, constant: 7 };

/** Takes off what rounding has added to a sum of figures. */
export const figure = (value: number): number => Number(value.toPrecision(12));
export const textOf = (lines: readonly string[]): string => `${lines.join("\n")}\n`;

export function isEven(thickness: readonly number[]): boolean {
  const [least, most] = span(thickness, (each) => each);
  return least === most;
}

/** The thickness at an element's corners, and then at any mid-side nodes. */
export function thicknessAtNodes({ nodes, thickness }: DeckElement): number[] {
  const atMiddles = thickness.map((each, i) => figure((each + thickness[(i + 1) % thickness.length]) / 2));
  return [...thickness, ...atMiddles].slice(0, nodes.length);
}

/** A real with its point, in as many digits as fit a field. `marker` is the letter of an exponent, if one is needed. */
export function realIn(width: number, value: number, marker = "E"): string {
  const plain = value.toFixed(Math.max(1, width - 2 - Math.abs(value).toFixed(0).length)).slice(0, width);
  const [powered] = range(width).reverse()
    .map((digits) => value.toExponential(digits + 1).replace(/0*e/, marker)).filter(({ length }) => length <= width);
  const missOf = (text: string): number => Math.abs(Number(text.replace(/(?<=[\d.])(?=[+-])/, "E")) - value);
  return plain.includes(".") && missOf(plain) <= missOf(powered) ? plain : powered;
}

export function deckOf(model: AnalysisModel, { units = "mm-t-s", modes }: DeckSettings = {}): Deck {
  const system = UNIT_SYSTEMS[units];
  const decimals = DIGITS.length + Math.ceil(Math.log10(system.length));
  const length = (value: number): number => Number((value / system.length).toFixed(decimals));
  const constant = (value: number): number => Number(value.toPrecision(DIGITS.constant));
  const materials: DeckMaterial[] = [];
  const materialOf = memo(({ name, modulus, poisson, density }: ElasticMaterial): DeckMaterial => {
    const constants = { modulus: constant(stressIn(system, modulus)), density: constant(densityIn(system, density)) };
    const id = materials.length + 1;
    const plain = name.toUpperCase().replace(/\W/g, "_").slice(0, 40);
    const isFree = /^[A-Z]/.test(plain) && materials.every((other) => other.name !== plain);
    return materials[id - 1] = { id, name: isFree ? plain : `MATERIAL${id}_${plain}`, poisson, ...constants };
  });
  const { patches, elements } = numberElements(model, length, materialOf);
  const idOf = (node: number): number => node + 1;
  return {
    heading: headingOf(system.words),
    nodes: model.nodes.map(([x, y, z]) => [length(x), length(y), length(z)]),
    elements: [...elements.values()],
    patches,
    materials,
    ties: model.ties.map(({ node, masters }) => ({
      node: idOf(node),
      masters: masters.map((master) => ({ node: idOf(master.node), weight: master.weight })),
    })),
    spiders: model.spiders.map(({ hub, nodes }) => ({ hub: idOf(hub), nodes: nodes.map(idOf) })),
    masses: model.masses.map(({ node, mass }) => ({ node: idOf(node), mass: constant(mass / system.mass) })),
    sets: model.sets.map((set, i) => ({
      id: i + 1,
      name: set.name,
      nodes: set.nodes.map(idOf),
      elements: set.elements.map((element) => elements.get(element)!.id),
    })),
    modes,
  };
}

/** Patches count on through all the bodies. */
function numberElements(
  { bodies }: AnalysisModel,
  length: (value: number) => number,
  materialOf: (material: ElasticMaterial) => DeckMaterial,
): { patches: DeckPatch[]; elements: Map<ShellElement, DeckElement> } {
  const patches: DeckPatch[] = [];
  const placed: { element: ShellElement; patch: DeckPatch }[] = [];
  let firstPatch = 1;
  for (const { name, elements, patchCount, material } of bodies) {
    const body = name.replace(/[^\w .()+-]/g, "_").slice(0, 50);
    for (const [index, own] of [...Map.groupBy(elements, ({ patch }) => patch)].sort(([a], [b]) => a - b)) {
      const id = firstPatch + index;
      const thickness = length(meanOf(own.map((element) => meanOf(element.thickness))));
      const patch = { id, name: `PATCH${id}`, body, thickness, material: materialOf(material) };
      patches.push(patch);
      for (const element of own) placed.push({ element, patch });
    }
    firstPatch += patchCount;
  }
  const countOf = ({ nodes, middles = [] }: ShellElement): number => nodes.length + middles.length;
  const numbered = placed.sort((a, b) => countOf(b.element) - countOf(a.element)).map(({ element, patch }, i) => {
    const nodes = [...element.nodes, ...element.middles ?? []].map((node) => node + 1);
    const corners = nodes.slice(0, element.nodes.length);
    const offset = Number(element.offset.toFixed(DIGITS.length));
    return [element, { id: i + 1, corners, nodes, thickness: element.thickness.map(length), offset, patch }] as const;
  });
  return { patches, elements: new Map(numbered) };
}
