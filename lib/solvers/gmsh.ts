/**
 * Gmsh 2.2, with a physical surface for each patch, whose name ends in its mean thickness. If that varies within a patch,
 * the view `thickness` has it at each element's nodes.
 */
import { type Deck, type DeckElement, textOf, thicknessAtNodes } from "./deck.ts";

/** The type of an element of so many nodes. */
export const GMSH_TYPES: Readonly<Record<number, number>> = { 3: 2, 4: 3, 6: 9, 8: 16, 9: 10 };

const section = (
  name: string,
  head: readonly (string | number)[],
  rows: readonly string[],
): string[] => [`$${name}`, ...head.map(String), String(rows.length), ...rows, `$End${name}`];

/** One name, one time, and three whole numbers: the step, the components, and the count that follows. */
const VIEW_HEAD = [1, '"thickness"', 1, 0, 3, 0, 1];

export function writeMsh({ nodes, elements, patches }: Deck): string {
  const row = ({ id, nodes, patch }: DeckElement): string =>
    [id, GMSH_TYPES[nodes.length], 2, patch.id, patch.id, ...nodes].join(" ");
  const isTapered = elements.some(({ thickness, patch }) => thickness.some((each) => each !== patch.thickness));
  return textOf([
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
    ...section("PhysicalNames", [], patches.map(({ id, name, thickness }) => `2 ${id} "${name}_T${thickness}"`)),
    ...section("Nodes", [], nodes.map((point, i) => [i + 1, ...point].join(" "))),
    ...section("Elements", [], elements.map(row)),
    ...isTapered ? section("ElementNodeData", VIEW_HEAD, elements.map(nodeData)) : [],
  ]);
}

const nodeData = (element: DeckElement): string =>
  [element.id, element.nodes.length, ...thicknessAtNodes(element)].join(" ");
