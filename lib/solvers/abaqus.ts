/** Abaqus and CalculiX. */
import { range } from "../collections.ts";
import { meanOf, type ShellModel } from "../mesh/model.ts";
import { type DeckElement, deckOf, figure, HEADING, isEven, PLACEHOLDER, textOf } from "./deck.ts";

/** The type of an element of so many nodes. */
const TYPES: Readonly<Record<number, string>> = { 3: "S3", 4: "S4", 6: "S6", 8: "S8R" };
const IDS_PER_LINE = 10;
/** A tapered element that cannot have nodal thicknesses gets its mean, in bands of this share. */
const BAND = 0.01;

interface ShellSection {
  readonly elements: readonly DeckElement[];
  readonly isNodal: boolean;
  readonly thickness: number;
  readonly offset: number;
}

export function writeInp(models: readonly ShellModel[]): string {
  const { nodes, elements, patches } = deckOf(models);
  const { sections, nodal } = sectionsOf(elements);
  const byPatch = Map.groupBy(elements, ({ patch }) => patch);
  return textOf([
    `** ${HEADING}`,
    "*NODE, NSET=NALL",
    ...nodes.map((point, i) => [i + 1, ...point.map(figure)].join(", ")),
    ...[...Map.groupBy(elements, (each) => each.nodes.length)].flatMap(([count, own]) => [
      `*ELEMENT, TYPE=${TYPES[count]}`,
      ...own.map((each) => [each.id, ...each.nodes].join(", ")),
    ]),
    ...elementSet("EALL", elements),
    ...patches.flatMap((patch) => [`** ${patch.body}`, ...elementSet(patch.name, byPatch.get(patch)!)]),
    ...sections.flatMap((section, i) => elementSet(`SECTION${i + 1}`, section.elements)),
    ...nodal.size ? ["*NODAL THICKNESS", ...[...nodal].sort(([a], [b]) => a - b).map((row) => row.join(", "))] : [],
    "*MATERIAL, NAME=STEEL",
    "*ELASTIC",
    `${PLACEHOLDER.modulus}, ${PLACEHOLDER.poisson}`,
    "*DENSITY",
    PLACEHOLDER.density,
    ...sections.flatMap(({ isNodal, thickness, offset }, i) => [
      `*SHELL SECTION, ELSET=SECTION${i + 1}, MATERIAL=STEEL${offset ? `, OFFSET=${offset}` : ""}${
        isNodal ? ", NODAL THICKNESS" : ""
      }`,
      String(thickness),
    ]),
  ]);
}

function elementSet(name: string, members: readonly DeckElement[]): string[] {
  const rows = range(Math.ceil(members.length / IDS_PER_LINE))
    .map((row) => members.slice(IDS_PER_LINE * row, IDS_PER_LINE * (row + 1)).map(({ id }) => id).join(", "));
  return [`*ELSET, ELSET=${name}`, ...rows];
}

/**
 * Even elements get a section for each thickness, and tapered ones take theirs from their nodes. A node has only one, so
 * where two tapered walls meet, the later one's elements get sections in narrow bands.
 */
function sectionsOf(elements: readonly DeckElement[]): { sections: ShellSection[]; nodal: Map<number, number> } {
  const nodal = new Map<number, number>();
  const takesNodal = ({ nodes, thickness }: DeckElement): boolean => {
    const atMiddles = thickness.map((each, i) => figure((each + thickness[(i + 1) % thickness.length]) / 2));
    const values = [...thickness, ...atMiddles];
    if (isEven(thickness) || nodes.some((node, i) => (nodal.get(node) ?? values[i]) !== values[i])) return false;
    nodes.forEach((node, i) => nodal.set(node, values[i]));
    return true;
  };
  const banded = (thickness: number): number =>
    figure((1 + BAND) ** Math.round(Math.log(thickness) / Math.log1p(BAND)));
  const described = elements.toSorted((a, b) => a.patch.id - b.patch.id).map((element) => {
    const { thickness, offset } = element;
    return {
      element,
      offset,
      isNodal: takesNodal(element),
      thickness: isEven(thickness) ? thickness[0] : banded(meanOf(thickness)),
    };
  });
  const groups = Map.groupBy(described, ({ isNodal, thickness, offset }) => `${isNodal || thickness} ${offset}`);
  const sections = [...groups.values()].map((group) => ({
    ...group[0],
    elements: group.map(({ element }) => element),
  }));
  return { sections, nodal };
}
