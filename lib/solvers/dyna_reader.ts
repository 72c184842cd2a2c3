/** Reads the shells of an LS-DYNA deck, in fixed columns or with commas. */
import { rowsOf } from "../collections.ts";
import { FIELD } from "./dyna.ts";
import { MeshGatherer, type ReadMesh } from "./reading.ts";

interface Block {
  readonly keyword: string;
  readonly lines: string[];
}

interface DynaSection {
  readonly thickness: readonly number[];
  readonly offset: number;
}

/** Keywords that bring in, move or describe shells in ways that are not followed here. */
const UNREAD =
  /^(INCLUDE|NODE_TRANSFORM|PART_(MOVE|COMPOSITE|DUPLICATE)|ELEMENT_SHELL_(?!THICKNESS$))|LONG *= *[YS]|I10|[+%]$/;
const USUAL = Array<number>(8).fill(FIELD.usual);

export const isK = (head: string): boolean => /^\*(KEYWORD|ELEMENT_SHELL)/im.test(head);

export function readK(text: string, maxElements: number): ReadMesh {
  const gatherer = new MeshGatherer("LS-DYNA", maxElements);
  const blocks = blocksOf(text);
  const unread = blocks.find(({ keyword }) => UNREAD.test(keyword));
  if (unread) throw gatherer.unsupported(`uses *${unread.keyword.slice(0, 40)}`, "Write one flat deck of plain shells");
  const cardsOf = (keyword: string, count: number): string[][] =>
    blocks.filter((block) => block.keyword === keyword).flatMap(({ lines }) => rowsOf(lines, count));

  for (const [line] of cardsOf("NODE", 1)) {
    const [id, ...point] = numbersIn(line, [FIELD.short, FIELD.long, FIELD.long, FIELD.long]);
    gatherer.node(id, point);
  }
  const sections = new Map(
    [...cardsOf("SECTION_SHELL", 2), ...cardsOf("SECTION_SHELL_TITLE", 3).map((cards) => cards.slice(1))].map(
      sectionOf,
    ),
  );
  const parts = new Map(cardsOf("PART", 2).map(([, line]) => numbersIn(line, USUAL)).map(([id, of]) => [id, of]));
  const shells = [...cardsOf("ELEMENT_SHELL", 1), ...cardsOf("ELEMENT_SHELL_THICKNESS", 2)].map(([first, second]) => {
    const [id, part, ...nodes] = numbersIn(first, Array(7).fill(FIELD.short));
    if (nodes.pop()) throw gatherer.unsupported("has shells of second order", "Write them with corners only");
    return { id, nodes, own: numbersIn(second, Array(4).fill(FIELD.long)), section: sections.get(parts.get(part)!) };
  });
  for (const { id, nodes, own, section } of shells.sort((a, b) => a.id - b.id)) {
    const thickness = own.map((each, i) => each || (section?.thickness[i] ?? each));
    gatherer.element(
      id,
      nodes.map((node) => node || nodes[2]),
      section || own[0] ? thickness : undefined,
      section?.offset,
    );
  }
  return gatherer.finish();
}

/** A blank line is a card only where it is a title. */
function blocksOf(text: string): Block[] {
  const blocks: Block[] = [];
  for (const line of text.toUpperCase().replace(/^\*END\b[^]*/m, "").split(/\r\n?|\n/)) {
    if (line.startsWith("*")) blocks.push({ keyword: line.slice(1).trim(), lines: [] });
    else if (!line.startsWith("$")) blocks.at(-1)?.lines.push(line);
  }
  return blocks.map(({ keyword, lines }) => {
    const filled = lines.filter((line) => line.trim());
    const count = keyword === "PART" ? 2 : keyword.endsWith("_TITLE") ? 3 : 1;
    return { keyword, lines: filled.length === count - 1 ? ["", ...filled] : filled };
  });
}

/** A blank field is 0. */
function numbersIn(line = "", widths: readonly number[]): number[] {
  const free = line.includes(",") ? line.split(",") : undefined;
  let end = 0;
  return widths.map((width, i) => Number((free ? free[i] ?? "" : line.slice(end, end += width)).replace("D", "E")));
}

function sectionOf([first, second]: readonly string[]): [number, DynaSection] {
  const values = numbersIn(second, USUAL);
  return [numbersIn(first, USUAL)[0], {
    thickness: values.slice(0, 4).map((each) => each || values[0]),
    offset: values[4] / 2,
  }];
}
