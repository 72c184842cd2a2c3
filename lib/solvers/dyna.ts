/** LS-DYNA keywords in fixed columns, which OpenRadioss reads too. Each patch is a part. */
import { rowsOf } from "../collections.ts";
import { type Deck, type DeckElement, type DeckPatch, realIn, textOf } from "./deck.ts";

/** The widths of a field: in most cards, of a number in those of nodes and elements, and of a real in those. */
export const FIELD = { usual: 10, short: 8, long: 16 };
const PER_CARD = 8;
/** The fully integrated shell, with its usual shear factor, and points enough through the wall for plasticity. */
const SHELL = { form: 16, shearFactor: 5 / 6, points: 5 };
const FREEDOMS = { translations: 123, all: 123456 };

const whole = (value: number, width = FIELD.usual): string => String(value).padStart(width);
const real = (value: number, width = FIELD.usual): string => realIn(width, value).padStart(width);
const wholes = (values: readonly number[], width?: number): string => values.map((each) => whole(each, width)).join("");

/** Without ESORT, a triangle among quadrilaterals is taken as a collapsed one, which locks in shear. */
const SORT_TRIANGLES = ["*CONTROL_SHELL", real(20) + whole(1)];

export function writeK(deck: Deck): string {
  const byPatch = Map.groupBy(deck.elements, ({ patch }) => patch);
  const tapered = Map.groupBy(deck.elements, (each) => each.thickness.some((value) => value !== each.patch.thickness));
  return textOf([
    "*KEYWORD",
    "*TITLE",
    deck.heading,
    ...deck.modes ? modalStep(deck.modes) : [],
    ...deck.elements.some(({ corners }) => corners.length === 3) ? SORT_TRIANGLES : [],
    "*NODE",
    ...deck.nodes.map((point, i) => whole(i + 1, FIELD.short) + point.map((each) => real(each, FIELD.long)).join("")),
    ...tapered.has(false) ? ["*ELEMENT_SHELL", ...tapered.get(false)!.map(shellCard)] : [],
    ...tapered.has(true) ? ["*ELEMENT_SHELL_THICKNESS", ...tapered.get(true)!.flatMap(taperedCards)] : [],
    ...deck.patches.flatMap((patch) => partCards(patch, byPatch.get(patch)![0].offset)),
    ...deck.materials.flatMap(({ id, name, density, modulus, poisson }) => [
      "*MAT_ELASTIC_TITLE",
      name,
      whole(id) + real(density) + real(modulus) + real(poisson),
    ]),
    ...deck.sets.flatMap(({ id, name, nodes, elements }) => [
      ...setCards("NODE", id, name, nodes),
      ...setCards("SHELL", id, name, elements),
    ]),
    ...connectionCards(deck),
    "*END",
  ]);
}

/** A triangle gives its last corner twice. */
const fourOf = ([a, b, c, d = c]: readonly number[]): number[] => [a, b, c, d];

const shellCard = ({ id, patch, corners }: DeckElement): string =>
  wholes([id, patch.id, ...fourOf(corners)], FIELD.short);

const taperedCards = (element: DeckElement): string[] => [
  shellCard(element),
  fourOf(element.thickness).map((each) => real(each, FIELD.long)).join(""),
];

/** NLOC is 1 where the nodes lie on the top skin, and −1 on the bottom. */
function partCards({ id, name, body, thickness, material }: DeckPatch, offset: number): string[] {
  return [
    "*PART",
    `${name} ${body}`,
    wholes([id, id, material.id]),
    "*SECTION_SHELL",
    wholes([id, SHELL.form]) + real(SHELL.shearFactor) + whole(SHELL.points),
    real(thickness).repeat(4) + real(2 * offset),
  ];
}

function setCards(kind: "NODE" | "SHELL", id: number, name: string, members: readonly number[]): string[] {
  const rows = rowsOf(members, PER_CARD).map((row) => wholes(row));
  return members.length ? [`*SET_${kind}_LIST_TITLE`, name, whole(id), ...rows] : [];
}

/** A rigid body needs a part's number, and a mass an element's, that nothing else has. */
function connectionCards({ ties, spiders, masses, sets, patches, elements }: Deck): string[] {
  return [
    ...ties.flatMap(({ node, masters }, i) => [
      "*CONSTRAINED_INTERPOLATION",
      wholes([i + 1, node, FREEDOMS.all, 0, 0]),
      ...masters.map((master) => wholes([master.node, FREEDOMS.translations]) + real(master.weight)),
    ]),
    ...spiders.flatMap(({ hub, nodes }, i) => [
      ...setCards("NODE", sets.length + i + 1, `SPIDER${i + 1}`, [hub, ...nodes]),
      "*CONSTRAINED_NODAL_RIGID_BODY",
      wholes([patches.at(-1)!.id + i + 1, 0, sets.length + i + 1]),
    ]),
    ...masses.length ? ["*ELEMENT_MASS"] : [],
    ...masses.map(({ node, mass }, i) => wholes([elements.length + i + 1, node], FIELD.short) + real(mass, FIELD.long)),
  ];
}

function modalStep(modes: number): string[] {
  return [
    "*CONTROL_IMPLICIT_GENERAL",
    whole(1) + real(1),
    "*CONTROL_IMPLICIT_EIGENVALUE",
    whole(modes),
    "*CONTROL_TERMINATION",
    real(1),
  ];
}
