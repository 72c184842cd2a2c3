/**
 * Meshes an exact surface. Edges are divided first, and each face is then gridded between its edges' nodes, so that faces
 * share them. An edge that one face needs finer is divided for all, and those are gridded again.
 */
import { outlineOf, type Polyline } from "../brep/outline.ts";
import type { Shape } from "../brep/shape.ts";
import { memo, rising, sum, unique } from "../collections.ts";
import { curveAt } from "../geometry/curve.ts";
import { surfaceAt } from "../geometry/surface.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { boundaryOf } from "./boundary.ts";
import { chartOf, type FaceChart } from "./chart.ts";
import { elementsOf } from "./elements.ts";
import { type FaceGrid, gridFace } from "./face_grid.ts";
import type { SurfaceMesh } from "./model.ts";
import { divideEdges, requireElements, type Sizing } from "./sizing.ts";
import { welded } from "./weld.ts";

export interface MeshRule extends Sizing {
  readonly quads: boolean;
  readonly maxElements: number;
}

/** Each round may halve a side, so this many reach far below the finest size. */
const ROUNDS = 10;
/** Detail under both these shares, of the thickness and of the element size, is left out. */
const DETAIL = { thickness: 0.2, size: 0.125 };

/** Elements face the way of their patches. `thinnest` is the least thickness of any. */
export function meshShell(surface: Shape, rule: MeshRule, thinnest: number): SurfaceMesh {
  const { size, quads, maxElements } = rule;
  requireElements(surface.area() / size ** 2 * (quads ? 1 : 2), size, maxElements);
  const shape = welded(surface, Math.min(DETAIL.thickness * thinnest, DETAIL.size * size));
  const charts = memo((face: number) => chartOf(shape, face, rule, quads));
  const grids = gridFaces(shape, charts, rule);

  const nodes: Vec3[] = [];
  const numberOf = memo((point: Vec3) => nodes.push(point) - 1);
  const elements = shape.faces.flatMap((patch) => {
    const { surface, reversed } = shape.brep.faces[patch];
    const grid = grids.get(patch)!;
    const { points, elements: own } = elementsOf(grid, quads);
    const nodeAt = memo((i: number) =>
      numberOf(grid.sides[i]?.node ?? surfaceAt(surface, charts(patch).toUv(points[i])).point)
    );
    // Corners at a pole, or on a welded edge, are one node.
    return own.map((corners) => ({ patch, nodes: unique((reversed ? corners.toReversed() : corners).map(nodeAt)) }))
      .filter((element) => element.nodes.length > 2);
  });
  return { nodes, elements };
}

function gridFaces(shape: Shape, charts: (face: number) => FaceChart, rule: MeshRule): Map<number, FaceGrid> {
  const { brep, adjacency } = shape;
  const params = divideEdges(shape, rule);
  const nodesOn = memo((edge: number) => {
    const { curve, from, to, start, end } = brep.edges[edge];
    return memo((t: number): Vec3 =>
      t === from ? brep.vertices[start] : t === to ? brep.vertices[end] : curveAt(curve, t).point
    );
  });
  const polyline = (edge: number): Polyline => ({ params: params[edge], points: params[edge].map(nodesOn(edge)) });
  const grids = new Map<number, FaceGrid>();
  for (let round = 0, stale = shape.faces; stale.length && round <= ROUNDS; round++) {
    for (const face of stale) {
      const boundary = boundaryOf(outlineOf(brep.faces[face], polyline), charts(face));
      grids.set(face, gridFace(brep.faces[face], boundary, charts(face), rule, grids.get(face)));
    }
    const triangles = sum(grids.values(), (grid) => grid.triangles.length);
    requireElements(triangles / (rule.quads ? 2 : 1), rule.size, rule.maxElements);
    const toHalve = Map.groupBy(stale.flatMap((face) => grids.get(face)!.encroached), ({ edge }) => edge);
    for (const [edge, sides] of toHalve) {
      params[edge] = rising([
        ...params[edge],
        ...sides.map(({ index }) => (params[edge][index] + params[edge][index + 1]) / 2),
      ]);
    }
    const touched = [...toHalve.keys()].flatMap((edge) => adjacency.uses[edge].map(({ face }) => face));
    stale = unique([...stale.filter((face) => !grids.get(face)!.isDone), ...touched]);
  }
  return grids;
}
