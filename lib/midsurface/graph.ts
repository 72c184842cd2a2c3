/** How a midsurface's patches meet: its junctions, and the graph of its cells. */
import type { Shape } from "../brep/shape.ts";
import { components, maxBy, sum, unique } from "../collections.ts";
import { SMOOTH, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { angleBetween, cross } from "../geometry/vec.ts";
import { facesOf } from "../sheet/sheet.ts";
import { type CellEntry, type Junction, localThickness, type Midsurface } from "./midsurface.ts";

/** Walls that leave a junction within this angle of opposite ways are one wall passing through. */
const THROUGH = 0.15;

function typeAt(shape: Shape, patches: Midsurface["patches"], edge: number): Junction["type"] | undefined {
  const uses = shape.adjacency.uses[edge];
  const ways = uses.map((use) => {
    const { point, tangent } = shape.along(use, 0.5);
    return cross(shape.normal(use.face, point), tangent);
  });
  const through = (slack: number): number =>
    ways.filter((a) => ways.some((b) => angleBetween(a, b) > Math.PI - slack)).length / 2;
  if (uses.length === 3) return through(THROUGH) ? "T" : "Y";
  if (uses.length > 3) return uses.length > 4 ? "star" : (["star", "K", "X"] as const)[Math.floor(through(THROUGH))];
  if (uses.length < 2) return undefined;
  const [a, b] = uses.map(({ face }) => patches[face]);
  if (a.step || b.step) return "step";
  if (!through(SMOOTH)) return "L";
  const { point } = shape.along(uses[0], 0.5);
  return Math.abs(localThickness(a, point) / localThickness(b, point) - 1) > THICKNESS_SHARE ? "aligned" : undefined;
}

/** `thick` gives the solid's faces round each region that has no patch, and `neighbours` those that a face of it meets. */
export function graphOf(
  { shape, patches }: Pick<Midsurface, "shape" | "patches">,
  thick: readonly (readonly number[])[] = [],
  neighbours: (face: number) => readonly number[] = () => [],
): { junctions: Junction[]; cells: CellEntry[] } {
  const { adjacency } = shape;
  const facesAt = (edge: number): number[] =>
    unique(adjacency.uses[edge].map(({ face }) => face)).sort((a, b) => a - b);
  const types = new Map([...adjacency.uses.keys()].flatMap((edge) => {
    const type = typeAt(shape, patches, edge);
    return type ? [[edge, type] as const] : [];
  }));
  const atVertex = Map.groupBy(
    [...types.keys()].flatMap((edge) =>
      [shape.brep.edges[edge].start, shape.brep.edges[edge].end].map((vertex) => ({ vertex, edge }))
    ),
    ({ vertex }) => vertex,
  );
  // One junction runs on from edge to edge while only two of its kind meet, and takes in both sides of a bridge.
  const onward = (edge: number): number[] => {
    const { start, end } = shape.brep.edges[edge];
    const type = types.get(edge)!;
    const same = (other: number): boolean => types.get(other) === type;
    const chained = [start, end].map((vertex) => atVertex.get(vertex)!.map((each) => each.edge).filter(same)).filter((
      edges,
    ) => edges.length === 2).flat();
    const bridged = facesAt(edge).filter((face) => patches[face].step).flatMap((face) =>
      adjacency.around(face).map((use) => use.edge)
    );
    return [...chained, ...bridged.filter(same)];
  };
  const junctions = components(types.keys(), onward).map((edges, i): Junction => {
    const faces = unique(edges.flatMap(facesAt)).sort((a, b) => a - b);
    const walls = faces.filter((face) => !patches[face].step);
    const type = types.get(edges[0])!;
    const longest = maxBy(edges, shape.length)!;
    const isLap = type === "step" && walls.length > 1 &&
      walls.every((face) => Math.abs(patches[face].thickness / patches[walls[0]].thickness - 1) <= THICKNESS_SHARE);
    return {
      id: `junction${i + 1}`,
      type: isLap ? "lap" : type,
      patches: faces,
      length: sum(
        type === "step" ? edges.filter((edge) => facesAt(edge).includes(walls[0] ?? faces[0])) : edges,
        shape.length,
      ),
      point: shape.along({ edge: longest, reversed: false }, 0.5).point,
    };
  });

  const isLink = (face: number): boolean => !facesOf(patches[face]).length;
  const walls = shape.faces.filter((face) => !isLink(face));
  const blank = { thickness: null, junction: null, faces: [], patches: [] };
  const drafts = [
    ...walls.map((face) => ({
      ...blank,
      kind: "patch" as const,
      thickness: patches[face].thickness,
      patches: [face],
      faces: facesOf(patches[face]),
    })),
    ...junctions.map(({ id, patches: all }) => ({
      ...blank,
      kind: "interface" as const,
      junction: id,
      patches: all.filter(isLink),
    })),
    ...thick.map((faces) => ({ ...blank, kind: "thick" as const, faces })),
  ];
  const links = drafts.map(() => new Set<number>());
  const link = (a: number, b: number): void => void (a !== b && [links[a].add(b), links[b].add(a)]);
  const holders = Map.groupBy(
    drafts.flatMap(({ patches }, cell) => patches.map((face) => ({ face, cell }))),
    ({ face }) => face,
  );
  const cellsOf = (face: number): number[] => holders.get(face)?.map(({ cell }) => cell) ?? [];
  junctions.forEach((junction, i) => junction.patches.flatMap(cellsOf).forEach((cell) => link(walls.length + i, cell)));
  for (const edge of adjacency.uses.keys().filter((edge) => !types.has(edge))) {
    const [first, second] = facesAt(edge).flatMap(cellsOf);
    if (second !== undefined) link(first, second);
  }
  thick.forEach((faces, i) => {
    const around = new Set([...faces, ...faces.flatMap(neighbours)]);
    walls.forEach((face, cell) =>
      facesOf(patches[face]).some((each) => around.has(each)) && link(walls.length + junctions.length + i, cell)
    );
  });
  const idOf = (cell: number): string => `cell${cell + 1}`;
  return {
    junctions,
    cells: drafts.map((draft, i) => ({
      id: idOf(i),
      ...draft,
      adjacent: [...links[i]].sort((a, b) => a - b).map(idOf),
    })),
  };
}
