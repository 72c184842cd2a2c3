/** Nastran bulk data, with a property for each patch. An element that differs from its patch has its own T1 to T4. */
import { range } from "../collections.ts";
import { meanOf, type ShellModel } from "../mesh/model.ts";
import { type DeckElement, deckOf, HEADING, PLACEHOLDER, textOf } from "./deck.ts";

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

export function writeBdf(models: readonly ShellModel[]): string {
  const { nodes, elements, patches } = deckOf(models);
  const { modulus, poisson, density } = PLACEHOLDER;
  return textOf([
    `$ ${HEADING}`,
    "BEGIN BULK",
    ...nodes.map((point, i) =>
      card("GRID*", [i + 1, "", ...point.map((each) => real(each, LARGE_FIELD))], LARGE_FIELD)
    ),
    ...elements.map(shellCard),
    ...patches.flatMap((
      { id, name, body, thickness },
    ) => [`$ ${name} ${body}`, card("PSHELL", [id, 1, real(thickness), 1, "", 1])]),
    card("MAT1", [1, modulus, "", poisson, density]),
    "ENDDATA",
  ]);
}

/** A real needs its point, and must fit its field. */
function real(value: number, width = SMALL_FIELD): string {
  return value.toFixed(Math.max(1, width - 2 - Math.abs(value).toFixed(0).length)).slice(0, width);
}

function card(name: string, fields: readonly CardField[], width = SMALL_FIELD): string {
  const perLine = DATA_COLUMNS / width;
  const continuation = width === LARGE_FIELD ? "*" : "+";
  return range(Math.ceil(fields.length / perLine)).map((line) => {
    const data = fields.slice(line * perLine, (line + 1) * perLine).map((field) => String(field).padStart(width));
    return ((line ? continuation : name).padEnd(SMALL_FIELD) + data.join("")).trimEnd();
  }).join("\n");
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
