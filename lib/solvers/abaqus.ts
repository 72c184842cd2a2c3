/** Abaqus and CalculiX. */
import { rowsOf } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { meanOf } from "../mesh/model.ts";
import { type Deck, type DeckElement, type DeckMaterial, isEven, textOf, thicknessAtNodes } from "./deck.ts";
import { type Equation, spiderEquations, tieEquations } from "./equations.ts";

/** The type of an element of so many nodes. */
const TYPES: Readonly<Record<number, string>> = { 3: "S3", 4: "S4", 6: "S6", 8: "S8R" };
const PER_LINE = { ids: 10, terms: 4 };
/** A tapered element that cannot have nodal thicknesses gets its mean, in bands of this share. */
const BAND = 0.01;

interface ShellSection {
  readonly elements: readonly DeckElement[];
  readonly isNodal: boolean;
  readonly thickness: number;
  readonly offset: number;
  readonly material: DeckMaterial;
}

export function writeInp(deck: Deck): string {
  const { nodes, elements, patches, spiders } = deck;
  const { sections, nodal } = sectionsOf(elements);
  const byPatch = Map.groupBy(elements, ({ patch }) => patch);
  const elementSet = (name: string, members: readonly DeckElement[]): string[] =>
    setOf("ELSET", name, members.map(({ id }) => id));
  return textOf([
    `** ${deck.heading}`,
    "*NODE, NSET=NALL",
    ...[...nodes, ...spiders.map(({ hub }) => nodes[hub - 1])].map((point, i) => [i + 1, ...point].join(", ")),
    ...[...Map.groupBy(elements, (each) => each.nodes.length)].flatMap(([count, own]) => [
      ...count === 6 ? ["** For Abaqus, change S6 to STRI65 in the next line."] : [],
      `*ELEMENT, TYPE=${TYPES[count]}`,
      ...own.map((each) => [each.id, ...each.nodes].join(", ")),
    ]),
    ...elementSet("EALL", elements),
    ...patches.flatMap((patch) => [`** ${patch.body}`, ...elementSet(patch.name, byPatch.get(patch)!)]),
    ...deck.sets.flatMap((set) => [...setOf("NSET", set.name, set.nodes), ...setOf("ELSET", set.name, set.elements)]),
    ...sections.flatMap((section, i) => elementSet(`SECTION${i + 1}`, section.elements)),
    ...nodal.size ? ["*NODAL THICKNESS", ...[...nodal].sort(([a], [b]) => a - b).map((row) => row.join(", "))] : [],
    ...deck.materials.flatMap(({ name, modulus, poisson, density }) => [
      `*MATERIAL, NAME=${name}`,
      "*ELASTIC",
      `${modulus}, ${poisson}`,
      "*DENSITY",
      String(density),
    ]),
    ...sections.flatMap(({ isNodal, thickness, offset, material }, i) => [
      `*SHELL SECTION, ELSET=SECTION${i + 1}, MATERIAL=${material.name}${offset ? `, OFFSET=${offset}` : ""}${
        isNodal ? ", NODAL THICKNESS" : ""
      }`,
      String(thickness),
    ]),
    ...connectionLines(deck),
    ...deck.modes ? ["*STEP", "*FREQUENCY", String(deck.modes), "*NODE FILE", "U", "*END STEP"] : [],
  ]);
}

function setOf(kind: "NSET" | "ELSET", name: string, ids: readonly number[]): string[] {
  return ids.length ? [`*${kind}, ${kind}=${name}`, ...rowsOf(ids, PER_LINE.ids).map((row) => row.join(", "))] : [];
}

/**
 * Each spider has one more node, after all the others, for its rotations. Ties come first, since Abaqus lets no equation use
 * what an earlier one was solved for, and a tie's masters may be in a spider.
 */
function connectionLines({ nodes, elements, ties, spiders, masses }: Deck): string[] {
  const pointOf = (node: number): Vec3 => nodes[node - 1];
  const equations = [
    ...ties.flatMap((tie) => tieEquations(tie, pointOf)),
    ...spiders.flatMap((spider, i) => spiderEquations(spider, nodes.length + i + 1, pointOf)),
  ];
  return [
    ...masses.flatMap(({ node, mass }, i) => [
      `*ELEMENT, TYPE=MASS, ELSET=MASS${i + 1}`,
      `${elements.length + i + 1}, ${node}`,
      `*MASS, ELSET=MASS${i + 1}`,
      String(mass),
    ]),
    ...equations.length ? ["*EQUATION", ...equations.flatMap(equationLines)] : [],
  ];
}

/** CalculiX reads 20 characters of a number. */
function equationLines(terms: Equation): string[] {
  const written = terms.map(([node, direction, factor]) => `${node},${direction + 1},${shortly(factor)}`);
  return [String(terms.length), ...rowsOf(written, PER_LINE.terms).map((row) => row.join(", "))];
}

const shortly = (factor: number): string => factor.toExponential(12).replace(/\.?0*e/, "e").replace("e+0", "");

/**
 * Even elements get a section for each thickness, and tapered ones take theirs from their nodes. A node has only one, so
 * where two tapered walls meet, the later one's elements get sections in narrow bands.
 */
function sectionsOf(elements: readonly DeckElement[]): { sections: ShellSection[]; nodal: Map<number, number> } {
  const nodal = new Map<number, number>();
  const takesNodal = (element: DeckElement): boolean => {
    if (isEven(element.thickness)) return false;
    const { nodes } = element;
    const values = thicknessAtNodes(element);
    if (nodes.some((node, i) => (nodal.get(node) ?? values[i]) !== values[i])) return false;
    nodes.forEach((node, i) => nodal.set(node, values[i]));
    return true;
  };
  const banded = (thickness: number): number =>
    Number(((1 + BAND) ** Math.round(Math.log(thickness) / Math.log1p(BAND))).toPrecision(6));
  const described = elements.toSorted((a, b) => a.patch.id - b.patch.id).map((element) => {
    const { thickness, offset } = element;
    return {
      element,
      offset,
      material: element.patch.material,
      isNodal: takesNodal(element),
      thickness: isEven(thickness) ? thickness[0] : banded(meanOf(thickness)),
    };
  });
  const groups = Map.groupBy(
    described,
    ({ isNodal, thickness, offset, material }) => `${isNodal || thickness} ${offset} ${material.id}`,
  );
  const sections = [...groups.values()].map((group) => ({
    ...group[0],
    elements: group.map(({ element }) => element),
  }));
  return { sections, nodal };
}
