/** Reads the shells of Nastran bulk data, in small, large or free fields. */
import { range, sum } from "../collections.ts";
import { meanOf } from "../mesh/model.ts";
import { SHELL_CARDS } from "./nastran.ts";
import { cornerCount, MeshGatherer, type ReadMesh } from "./reading.ts";

interface Card {
  readonly name: string;
  readonly fields: string[];
}

/** Cards that are laid out as others are. */
const LIKE: Readonly<Record<string, string>> = { CQUADR: "CQUAD4", CTRIAR: "CTRIA3" };
const NAME_COLUMNS = 8;
const DATA_COLUMNS = 64;

export const isBdf = (head: string): boolean => /^(BEGIN +BULK|CEND|GRID\*?[ \t,]+\d)/im.test(head);

export function readBdf(text: string, maxElements: number): ReadMesh {
  const gatherer = new MeshGatherer("Nastran", maxElements);
  const cards = cardsOf(text);
  const properties = new Map(cards.flatMap(thicknessOfProperty));
  for (const { name, fields } of cards) {
    if (name === "INCLUDE") throw gatherer.unsupported("uses INCLUDE", "Write one flat deck");
    if ((name === "GRID" || name === "GRDSET") && realOf(fields[1])) {
      throw gatherer.unsupported("has nodes in a local coordinate system", "Write them in the basic one");
    }
    if (name === "GRID") gatherer.node(realOf(fields[0]), [2, 3, 4].map((at) => realOf(fields[at])));
    const places = SHELL_CARDS[LIKE[name] ?? name];
    if (!places) continue;
    const id = realOf(fields[0]);
    const corners = range(cornerCount(places.nodes));
    const nominal = properties.get(realOf(fields[1]) || id);
    const unit = realOf(fields[places.flag]) === 1 ? nominal ?? NaN : 1;
    const own = corners.map((i) =>
      fields[places.thickness + i] ? realOf(fields[places.thickness + i]) * unit : nominal
    );
    const thickness = own.includes(undefined) ? undefined : own as number[];
    const offset = thickness && -realOf(fields[places.offset]) / meanOf(thickness);
    gatherer.element(id, corners.map((i) => realOf(fields[2 + i])), thickness, offset);
  }
  return gatherer.finish();
}

/** An exponent may go without its letter, as in 1.5-3. A blank is 0. */
const realOf = (field = ""): number => Number(field.replace("D", "E").replace(/(?<=[\d.])(?=[+-])/, "E"));

function cardsOf(text: string): Card[] {
  const cards: Card[] = [];
  const bulk = text.toUpperCase().replace(/^[^]*?^BEGIN +BULK.*/m, "").replace(/^ENDDATA[^]*/m, "");
  for (const line of bulk.split(/[\r\n]+/).map((each) => each.replace(/\$.*/, "").trimEnd()).filter(Boolean)) {
    const [head, ...fields] = fieldsOf(line);
    if (/^[A-Z]/.test(head)) cards.push({ name: head.replace(/\W.*/, ""), fields });
    else cards.at(-1)?.fields.push(...fields);
  }
  return cards;
}

/** A line's first field, and then all its fields of data, blank or not. */
function fieldsOf(written: string): string[] {
  const line = written.replace(
    /([^\t]*)\t/g,
    (_, before) => before.padEnd(NAME_COLUMNS * (Math.floor(before.length / NAME_COLUMNS) + 1)),
  );
  const free = line.includes(",") ? line.split(",") : undefined;
  const head = (free?.[0] ?? line.slice(0, NAME_COLUMNS)).trim();
  const count = head.includes("*") ? 4 : 8;
  const width = DATA_COLUMNS / count;
  const at = (i: number): string =>
    free ? free[i + 1] ?? "" : line.slice(NAME_COLUMNS + i * width, NAME_COLUMNS + (i + 1) * width);
  return [head, ...range(count).map((i) => at(i).trim())];
}

/** A laminate's is that of all its plies. A ply with none given is as thick as the one before. */
function thicknessOfProperty({ name, fields }: Card): [id: number, thickness: number][] {
  if (name === "PSHELL" && fields[2]) return [[realOf(fields[0]), realOf(fields[2])]];
  if (name !== "PCOMP") return [];
  const plies = range(fields.length / 4).slice(2).map((i) => fields.slice(4 * i, 4 * i + 4)).filter((ply) =>
    ply.some(Boolean)
  );
  let last = 0;
  const half = sum(plies, ([, thickness]) => last = realOf(thickness) || last);
  return [[realOf(fields[0]), fields[7] === "SYM" ? 2 * half : half]];
}
