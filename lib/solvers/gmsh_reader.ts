/** Reads the triangles and quadrilaterals of a Gmsh text file, of version 2 or 4.1. */
import { range } from "../collections.ts";
import { GMSH_TYPES } from "./gmsh.ts";
import { cornerCount, MeshGatherer, type ReadMesh } from "./reading.ts";

interface GmshElement {
  readonly id: number;
  readonly type: number;
  readonly physical?: number;
  readonly nodes: readonly number[];
}

type Rows = readonly (readonly number[])[];

const CORNERS = new Map(Object.entries(GMSH_TYPES).map(([nodes, type]) => [type, cornerCount(Number(nodes))]));

export const isMsh = (head: string): boolean => /^\s*\$MeshFormat/.test(head);

export function readMsh(text: string, maxElements: number): ReadMesh {
  const gatherer = new MeshGatherer("Gmsh", maxElements);
  const [, version, isBinary] = /\$MeshFormat\s+(\S+)\s+(\S+)/.exec(text) ?? [];
  if (isBinary !== "0" || !/^(2|2\.\d|4\.1)$/.test(version)) {
    throw gatherer.unsupported("is binary, or of an old version", "Save it as ASCII, in version 2 or 4.1");
  }
  const sections = sectionsOf(text, gatherer);
  const rowsOf = (name: string): Rows => sections.find((each) => each.name === name)?.lines.map(numbersIn) ?? [];
  const isBlocked = version === "4.1";
  for (const [id, ...point] of isBlocked ? nodesInBlocks(rowsOf("Nodes")) : rowsOf("Nodes").slice(1)) {
    gatherer.node(id, point);
  }
  const elements = isBlocked ? elementsInBlocks(rowsOf("Elements")) : rowsOf("Elements").slice(1).map(taggedElement);

  const [atCorners, byElement, byNode] = ["ElementNodeData", "ElementData", "NodeData"].map((name) =>
    thicknessView(sections, name)
  );
  const byName = new Map(
    [...text.matchAll(/^2 (\d+) ".*_T([\d.]+)"/gm)].map(([, id, thickness]) => [Number(id), Number(thickness)]),
  );
  for (const { id, type, physical, nodes } of elements.filter(({ type }) => CORNERS.has(type))) {
    const corners = range(CORNERS.get(type)!).map((i) => nodes[i]);
    const thickness = corners.map((node, i) =>
      atCorners.get(id)?.[i + 1] ?? byElement.get(id)?.[0] ?? byNode.get(node)?.[0] ?? byName.get(physical ?? NaN)
    );
    gatherer.element(id, corners, thickness.includes(undefined) ? undefined : thickness as number[]);
  }
  return gatherer.finish();
}

const numbersIn = (line: string): number[] => line.split(/\s+/).map(Number);

function sectionsOf(text: string, gatherer: MeshGatherer): { name: string; lines: string[] }[] {
  const sections: { name: string; lines: string[] }[] = [];
  let open: typeof sections[number] | undefined;
  for (const line of text.split(/[\r\n]+/).map((each) => each.trim()).filter(Boolean)) {
    if (line.startsWith("$End")) open = undefined;
    else if (open) open.lines.push(line);
    else if (line.startsWith("$")) sections.push(open = { name: line.slice(1), lines: [] });
  }
  if (open) throw gatherer.damaged("it is cut short");
  return sections;
}

function taggedElement([id, type, tags, ...rest]: readonly number[]): GmshElement {
  return { id, type, physical: tags ? rest[0] : undefined, nodes: rest.slice(tags) };
}

/** Each block's head, whose fourth number counts its items, and its rows, of which an item has `rowsEach`. */
function blocksOf(rows: Rows, rowsEach: number): { head: readonly number[]; body: Rows }[] {
  const blocks: { head: readonly number[]; body: Rows }[] = [];
  for (let at = 1; at < rows.length;) {
    const body = rows.slice(at + 1, at + 1 + Math.max(0, rows[at][3] * rowsEach || 0));
    blocks.push({ head: rows[at], body });
    at += 1 + body.length;
  }
  return blocks;
}

/** A block lists its nodes' numbers, and then their places. */
function nodesInBlocks(rows: Rows): number[][] {
  return blocksOf(rows, 2).flatMap(({ body }) => {
    const count = Math.floor(body.length / 2);
    return body.slice(0, count).map(([id], i) => [id, ...body[count + i]]);
  });
}

function elementsInBlocks(rows: Rows): GmshElement[] {
  return blocksOf(rows, 1).flatMap(({ head: [, , type], body }) => body.map(([id, ...nodes]) => ({ id, type, nodes })));
}

/** The rows of a view whose name speaks of thickness, by their first number. The lines of its head have one word each. */
function thicknessView(sections: ReturnType<typeof sectionsOf>, kind: string): Map<number, number[]> {
  const view = sections.find(({ name, lines }) => name === kind && /thick/i.test(lines[1] ?? ""));
  return new Map(
    view?.lines.slice(2).map(numbersIn).filter(({ length }) => length > 1).map(([id, ...values]) => [id, values]),
  );
}
