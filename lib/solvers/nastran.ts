/** Nastran bulk data, with a property for each patch. An element that differs from its patch has its own T1 to T4. */
import { rowsOf } from "../collections.ts";
import { meanOf } from "../mesh/model.ts";
import { type Deck, type DeckElement, realIn, textOf } from "./deck.ts";

type CardField = string | number;

/** For each card of a shell: its number of nodes, and where its offset, its TFLAG and its T1 stand among its fields. */
export const SHELL_CARDS: Readonly<Record<string, { nodes: number; offset: number; flag: number; thickness: number }>> =
  {
    CTRIA3: { nodes: 3, offset: 6, flag: 9, thickness: 10 },
    CQUAD4: { nodes: 4, offset: 7, flag: 9, thickness: 10 },
    CTRIA6: { nodes: 6, offset: 9, flag: 13, thickness: 10 },
    CQUAD8: { nodes: 8, offset: 15, flag: 16, thickness: 10 },
  };

const SMALL_FIELD = 8;
const LARGE_FIELD = 16;
/** The columns between a card's name and its continuation mark. */
const DATA_COLUMNS = 64;

const COMPONENTS = { translations: 123, all: 123456 };

export function writeBdf(deck: Deck): string {
  const { nodes, elements, patches, materials, sets, modes } = deck;
  return textOf([
    `$ ${deck.heading}`,
    ...modes ? ["SOL 103", "CEND", "METHOD = 1", "DISPLACEMENT = ALL"] : [],
    "BEGIN BULK",
    ...modes ? [card("EIGRL", [1, "", "", modes])] : [],
    ...nodes.map((point, i) =>
      card("GRID*", [i + 1, "", ...point.map((each) => real(each, LARGE_FIELD))], LARGE_FIELD)
    ),
    ...elements.map(shellCard),
    ...patches.flatMap(({ id, name, body, thickness, material }) => [
      `$ ${name} ${body}`,
      card("PSHELL", [id, material.id, real(thickness), material.id, "", material.id]),
    ]),
    ...materials.flatMap(({ id, name, modulus, poisson, density }) => [
      `$ ${name}`,
      card("MAT1", [id, real(modulus), "", real(poisson), real(density)]),
    ]),
    ...connectionCards(deck),
    ...sets.flatMap(({ id, name, nodes }) => [`$ ${name}`, card("SET1", [id, ...nodes])]),
    "ENDDATA",
  ]);
}

/** An exponent goes without its letter, to leave room for a digit. */
const real = (value: number, width = SMALL_FIELD): string => realIn(width, value, "");

function card(name: string, fields: readonly CardField[], width = SMALL_FIELD): string {
  const continuation = width === LARGE_FIELD ? "*" : "+";
  return rowsOf(fields, DATA_COLUMNS / width).map((row, line) => {
    const data = row.map((field) => String(field).padStart(width));
    return ((line ? continuation : name).padEnd(SMALL_FIELD) + data.join("")).trimEnd();
  }).join("\n");
}

/** Rigid elements and masses are numbered on from the shells. */
function connectionCards({ elements, ties, spiders, masses }: Deck): string[] {
  const { translations, all } = COMPONENTS;
  let id = elements.length;
  return [
    ...ties.map(({ node, masters }) =>
      card("RBE3", [
        ++id,
        "",
        node,
        all,
        ...masters.flatMap((each) => [real(each.weight), translations, each.node]),
      ])
    ),
    ...spiders.map(({ hub, nodes }) => card("RBE2", [++id, hub, all, ...nodes])),
    ...masses.map(({ node, mass }) => card("CONM2", [++id, node, "", real(mass)])),
  ];
}

function shellCard({ id, nodes, thickness, offset, patch }: DeckElement): string {
  const [name, places] = Object.entries(SHELL_CARDS).find(([, each]) => each.nodes === nodes.length)!;
  const fields: CardField[] = [id, patch.id, ...nodes];
  // ZOFFS runs from the nodes to the middle of the wall, which is the other way from the model's offset.
  if (offset) fields[places.offset] = real(-offset * meanOf(thickness));
  if (thickness.some((each) => each !== patch.thickness)) {
    thickness.forEach((each, i) => fields[places.thickness + i] = real(each));
  }
  return card(name, Array.from(fields, (field) => field ?? ""));
}
