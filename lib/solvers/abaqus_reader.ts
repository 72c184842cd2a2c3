/** Reads the shells of an Abaqus or CalculiX deck, flat or in parts and instances. */
import { range, sum } from "../collections.ts";
import { compose, IDENTITY, movePoint, rotation, type Transform, translation } from "../geometry/transform.ts";
import { radians, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { cornerCount, MeshGatherer, type ReadMesh } from "./reading.ts";

interface Keyword {
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly rows: string[][];
}

/** Shells and membranes, and the plane elements that Gmsh writes for any surface, with their numbers of nodes. */
const SHELL_TYPE = /^(?:S|STRI|M3D|CPS|CPE|R3D|SFM3D)([34689])/;
/** These move or make nodes and elements in ways that are not followed here. */
const UNREAD = ["INCLUDE", "SYSTEM", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "DISTRIBUTION"];
const OFFSET_NAMES: Readonly<Record<string, number>> = { SPOS: 0.5, SNEG: -0.5 };

export const isInp = (head: string): boolean => /^\s*\*(\*|heading|node|part|preprint)/i.test(head);

export function readInp(text: string, maxElements: number): ReadMesh {
  const gatherer = new MeshGatherer("Abaqus", maxElements);
  const keywords = keywordsOf(text);
  for (const { name, parameters } of keywords) {
    if (
      UNREAD.includes(name) || parameters.has("INPUT") ||
      name === "NODE" && /^[CS]/.test(parameters.get("SYSTEM") ?? "")
    ) {
      throw gatherer.unsupported(
        `uses *${name}${UNREAD.includes(name) ? "" : " with INPUT or SYSTEM"}`,
        "Write one flat deck",
      );
    }
  }
  const { loose, parts, instances } = scopesOf(keywords);
  gatherScope(gatherer, loose, "", IDENTITY);
  instances.forEach(([head, ...own], i) => {
    const part = parts.get(head.parameters.get("PART") ?? "");
    if (!part) throw gatherer.damaged("an instance is of a part that it does not have");
    gatherScope(gatherer, [...part, ...own], `${i + 1}.`, placementOf(head));
  });
  return gatherer.finish();
}

function keywordsOf(text: string): Keyword[] {
  const keywords: Keyword[] = [];
  // A keyword's line that ends in a comma goes on in the next, if that has a parameter.
  for (
    const line of text.toUpperCase().replace(/[ \t"]/g, "").replace(/,(?:\r\n?|\n)(?=[A-Z]+=)/g, ",").split(/[\r\n]+/)
  ) {
    if (!line || line.startsWith("**")) continue;
    const cells = line.replace(/,+$/, "").split(",");
    if (!line.startsWith("*")) {
      keywords.at(-1)?.rows.push(cells);
      continue;
    }
    const parameters = new Map(
      cells.slice(1).map((cell) => cell.split("=")).map(([name, value = ""]) => [name, value]),
    );
    keywords.push({ name: cells[0].slice(1), parameters, rows: [] });
  }
  return keywords;
}

/** Each part and each instance numbers its nodes for itself. Both lists start with their own keyword. */
function scopesOf(
  keywords: readonly Keyword[],
): { loose: Keyword[]; parts: Map<string, Keyword[]>; instances: Keyword[][] } {
  const loose: Keyword[] = [];
  const parts = new Map<string, Keyword[]>();
  const instances: Keyword[][] = [];
  let scope = loose;
  for (const keyword of keywords) {
    if (keyword.name === "PART") parts.set(keyword.parameters.get("NAME") ?? "", scope = []);
    if (keyword.name === "INSTANCE") instances.push(scope = []);
    scope.push(keyword);
    if (keyword.name === "ENDPART" || keyword.name === "ENDINSTANCE") scope = loose;
  }
  return { loose, parts, instances };
}

const numberOf = (cell = ""): number => Number(cell.replace("D", "E"));
const pointIn = (
  row: readonly string[],
  at: number,
): Vec3 => [numberOf(row[at]), numberOf(row[at + 1]), numberOf(row[at + 2])];

/** An instance is moved, and then turned about a line. */
function placementOf({ rows: [shift, turn] }: Keyword): Transform {
  const moved = shift ? translation(pointIn(shift, 0)) : IDENTITY;
  if (!turn) return moved;
  const [from, to] = [pointIn(turn, 0), pointIn(turn, 3)];
  return compose(rotation(from, unit(sub(to, from)), radians(numberOf(turn[6]))), moved);
}

function gatherScope(gatherer: MeshGatherer, keywords: readonly Keyword[], prefix: string, placement: Transform): void {
  const named = (name: string): Keyword[] => keywords.filter((keyword) => keyword.name === name);
  for (const row of named("NODE").flatMap(({ rows }) => rows)) {
    gatherer.node(prefix + numberOf(row[0]), movePoint(placement, pointIn(row, 1)));
  }
  const shells = new Map(named("ELEMENT").flatMap((keyword) => shellsIn(gatherer, keyword)));
  const sets = setsOf(keywords, "ELEMENT", "ELSET", [...shells.keys()]);
  const sections = new Map(
    [...named("SHELLSECTION"), ...named("SHELLGENERALSECTION"), ...named("MEMBRANESECTION")]
      .flatMap((section) =>
        [...sets.get(section.parameters.get("ELSET") ?? "") ?? []].map((id) => [id, section] as const)
      ),
  );
  const nodeSets = setsOf(
    keywords,
    "NODE",
    "NSET",
    named("NODE").flatMap(({ rows }) => rows.map(([id]) => numberOf(id))),
  );
  const nodal = new Map(
    named("NODALTHICKNESS").flatMap(({ rows }) => rows)
      .flatMap(([where, value]) =>
        [...nodeSets.get(where) ?? [numberOf(where)]].map((node) => [node, numberOf(value)] as const)
      ),
  );
  for (const [id, corners] of shells) {
    const section = sections.get(id);
    const offset = section?.parameters.get("OFFSET") ?? "0";
    const thickness = section && corners.map((node) => thicknessIn(section, nodal.get(node)));
    gatherer.element(id, corners.map((node) => prefix + node), thickness, OFFSET_NAMES[offset] ?? numberOf(offset));
  }
}

/** Each shell's number and corners. An element may run over several lines. */
function shellsIn(gatherer: MeshGatherer, { parameters, rows }: Keyword): [number, number[]][] {
  const count = Number(SHELL_TYPE.exec(parameters.get("TYPE") ?? "")?.[1]);
  if (!count) return [];
  const numbers = rows.flat().map(numberOf);
  if (numbers.length % (count + 1)) throw gatherer.damaged(`an element of ${count} nodes is cut short`);
  return range(numbers.length / (count + 1)).map((i) => i * (count + 1))
    .map((at) => [numbers[at], numbers.slice(at + 1, at + 1 + cornerCount(count))]);
}

/** The sets of nodes or of elements, by name. A generated range is held against the numbers that are `known`. */
function setsOf(
  keywords: readonly Keyword[],
  item: string,
  set: string,
  known: readonly number[],
): Map<string, Set<number>> {
  const sets = new Map<string, Set<number>>();
  const inRange = ([first, last, step = 1]: readonly number[]): number[] =>
    known.filter((id) => id >= first && id <= last && (id - first) % step === 0);
  for (const { name, parameters, rows } of keywords) {
    const setName = parameters.get(set);
    if (setName === undefined || name !== item && name !== set) continue;
    const members = sets.get(setName) ?? new Set();
    const membersOf = (row: readonly string[]): number[] => {
      if (name === item) return [numberOf(row[0])];
      if (parameters.has("GENERATE")) return inRange(row.map(numberOf));
      return row.flatMap((cell) => [...sets.get(cell) ?? [numberOf(cell)]]);
    };
    for (const row of rows) for (const id of membersOf(row)) members.add(id);
    sets.set(setName, members);
  }
  return sets;
}

/** A composite's is that of all its layers. */
function thicknessIn({ parameters, rows }: Keyword, atNode = NaN): number {
  if (parameters.has("NODALTHICKNESS")) return atNode;
  return sum(parameters.has("COMPOSITE") ? rows : rows.slice(0, 1), ([thickness]) => numberOf(thickness));
}
