import { outlineOf, type Polyline } from "../brep/outline.ts";
import type { Shape } from "../brep/shape.ts";
import { memo, rising, sum, unique } from "../collections.ts";
import type { ShellMesh } from "../formats/decks.ts";
import { curveAt } from "../geometry/curve.ts";
import { surfaceAt } from "../geometry/surface.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { chartOf } from "./chart.ts";
import { elementsOf } from "./elements.ts";
import { type FaceGrid, gridFace } from "./face_grid.ts";
import { divideEdges } from "./sizing.ts";
import { welded } from "./weld.ts";

export interface MeshRule {
  /** No side of an element along an edge is longer. */
  readonly size: number;
  /** The thinnest patch's. */
  readonly thickness: number;
  readonly quads: boolean;
  readonly maxElements: number;
}

const ROUNDS = 10;
/** A size that is advised leaves room for the smaller elements round details, and takes under a minute. */
const ADVICE = { share: 0.7, most: 500_000 };
/** Detail under both these shares, of the thickness and of the element size, is left out. */
const DETAIL = { thickness: 0.2, size: 0.125 };

/** A mesh of a surface whose faces share their nodes along every edge. Elements face the way of their patches. */
export function meshShell(
  surface: Shape,
  { size, thickness, quads, maxElements }: MeshRule,
): Pick<ShellMesh, "nodes" | "elements"> {
  const shape = welded(surface, Math.min(DETAIL.thickness * thickness, DETAIL.size * size));
  const { brep, adjacency } = shape;
  const perElement = size ** 2 / (quads ? 1 : 2);
  const requireRoom = (count: number): void => {
    if (count <= maxElements) return;
    const advised = Math.min(ADVICE.share * maxElements, ADVICE.most);
    const fits = Number((size * Math.sqrt(count / advised)).toPrecision(2));
    const detail =
      `The mesh would have about ${Number(count.toPrecision(2))} elements, and the limit is ${maxElements}. ` +
      `Give an elementSize of ${fits} or more, or raise MIDFOLD_MEMORY_MB or MIDFOLD_MAX_ELEMENTS.`;
    throw new Refusal("tooLarge", detail, { option: "elementSize" });
  };
  requireRoom(surface.area() / perElement);

  const params = divideEdges(shape, size);
  const charts = memo((face: number) => chartOf(shape, face, size));
  const nodesOn = memo((edge: number) =>
    memo((t: number): Vec3 => {
      const { curve, from, to, start, end } = brep.edges[edge];
      return t === from ? brep.vertices[start] : t === to ? brep.vertices[end] : curveAt(curve, t).point;
    })
  );
  const polyline = (edge: number): Polyline => ({ params: params[edge], points: params[edge].map(nodesOn(edge)) });

  // An edge that one face needs divided is divided for all, and they are then meshed again.
  const grids = new Map<number, FaceGrid>();
  for (let round = 0, stale = shape.faces; stale.length; round++) {
    const again: number[] = [];
    const halves = new Map<number, number[]>();
    for (const face of stale) {
      const grid = gridFace(
        brep.faces[face],
        outlineOf(brep.faces[face], polyline),
        charts(face),
        size,
        grids.get(face),
      );
      grids.set(face, grid);
      if (!grid.isDone) again.push(face);
      for (const { edge, index } of grid.crowded) {
        halves.set(edge, [...halves.get(edge) ?? [], (params[edge][index] + params[edge][index + 1]) / 2]);
      }
    }
    requireRoom(sum(grids.values(), ({ triangles }) => triangles.length) / (quads ? 2 : 1));
    if (round === ROUNDS) break;
    for (const [edge, added] of halves) params[edge] = rising([...params[edge], ...added]);
    stale = unique([...again, ...[...halves.keys()].flatMap((edge) => adjacency.uses[edge].map(({ face }) => face))]);
  }

  const nodes: Vec3[] = [];
  const numberOf = memo((point: Vec3) => nodes.push(point) - 1);
  const elements = shape.faces.flatMap((patch) => {
    const grid = grids.get(patch)!;
    const face = brep.faces[patch];
    const found = elementsOf(grid, quads);
    const nodeAt = memo((i: number) =>
      numberOf(grid.spans[i]?.node ?? surfaceAt(face.surface, charts(patch).toUv(found.points[i])).point)
    );
    return found.elements.map((corners) => unique((face.reversed ? corners.toReversed() : corners).map(nodeAt)))
      .filter((corners) => corners.length > 2).map((corners) => ({ nodes: corners, patch }));
  });
  return { nodes, elements };
}
