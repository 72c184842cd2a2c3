/** Kulkarni's counts from a solid to its surface and back. They are diagnostics: only the Euler and genus test decides. */
import type { Shape } from "../brep/shape.ts";
import { components, span, sum, unique } from "../collections.ts";
import { SMOOTH } from "../geometry/tolerance.ts";
import { angleBetween, cross } from "../geometry/vec.ts";

export interface EntityCounts {
  readonly faces: number;
  readonly edges: number;
  readonly vertices: number;
}

export interface Prediction<Predicted extends EntityCounts = EntityCounts> {
  /** Whether the formulas hold for a part like this one. If not, a difference means nothing. */
  readonly applies: boolean;
  readonly matches: boolean;
  readonly predicted: Predicted;
  readonly actual: Predicted;
}

/** A solid's cells. */
export interface CellCensus {
  /** For each patch cell, how many of its sides touch another cell. */
  readonly sides: readonly number[];
  readonly interfaces: number;
  readonly holes: number;
  /** Four-sided walls that are joined along whole, opposite sides, with only round holes. */
  readonly isStrip: boolean;
}

export interface SolidEntities extends EntityCounts {
  readonly rings: number;
  readonly genus: number;
}

function compared<P extends EntityCounts>(predicted: P, counts: P, applies: boolean): Prediction<P> {
  const keys = Object.keys(predicted) as (keyof P)[];
  const actual = Object.fromEntries(keys.map((key) => [key, counts[key]])) as unknown as P;
  return { applies, matches: keys.every((key) => predicted[key] === actual[key]), predicted, actual };
}

export function solidToSurface(
  { sides, interfaces, holes, isStrip }: CellCensus,
  surface: EntityCounts,
): Prediction & { cells: Omit<CellCensus, "isStrip"> } {
  const predicted = {
    faces: sides.length,
    edges: sum(sides, (n) => 4 - n) + interfaces + holes,
    vertices: sum(sides, (n) => 4 - 2 * n) + 2 * interfaces + holes,
  };
  return { ...compared(predicted, surface, isStrip), cells: { sides, interfaces, holes } };
}

/** A surface's entities by class. A cross-radial edge has several faces, and a radial vertex ends one. */
export interface Classes {
  readonly faces: number;
  readonly capPaths: number;
  readonly sharpEdges: number;
  readonly sharpRadialEdges: number;
  readonly crossRadialEdges: number;
  readonly radialEdges: number;
  readonly innerEdges: number;
  readonly sharpVertices: number;
  readonly radialVertices: number;
}

export function surfaceToSolid(surface: Shape, solid: SolidEntities): Prediction<SolidEntities> & { classes: Classes } {
  const { adjacency, brep } = surface;
  const degreeOf = (edge: number): number => adjacency.uses[edge].length;
  const endsOf = (edge: number): number[] => [brep.edges[edge].start, brep.edges[edge].end];
  const holes = surface.faces.flatMap((face) => adjacency.loops[face].toSpliced(surface.outline(face).outer, 1))
    .filter((loop) => loop.every(({ edge }) => degreeOf(edge) === 1));
  const inner = new Set(holes.flat().map(({ edge }) => edge));
  const edges = [...brep.edges.keys()].filter((edge) => degreeOf(edge) && !inner.has(edge));
  const crossing = edges.filter((edge) => degreeOf(edge) > 1);
  const free = edges.filter((edge) => degreeOf(edge) === 1);
  const atVertices = (list: readonly number[]) =>
    Map.groupBy(list.flatMap((edge) => endsOf(edge).map((vertex) => ({ vertex, edge }))), ({ vertex }) => vertex);
  const radial = new Map(
    [...atVertices(crossing)].map(([vertex, own]) => [vertex, span(own, ({ edge }) => degreeOf(edge))]),
  );
  const radialEnds = (edge: number): number => endsOf(edge).filter((vertex) => radial.has(vertex)).length;
  const freeAt = atVertices(free);
  const caps = components(
    free.filter(radialEnds),
    (edge) =>
      endsOf(edge).filter((vertex) => radial.has(vertex)).flatMap((vertex) =>
        freeAt.get(vertex)!.map((each) => each.edge)
      ),
  );
  const [sharpEdges, sharpRadialEdges, radialEdges] = [0, 1, 2].map((count) =>
    free.filter((edge) => radialEnds(edge) === count).length
  );
  const sharpVertices = unique(free.flatMap(endsOf)).filter((vertex) => !radial.has(vertex)).length;
  const predicted = {
    faces: 2 * surface.faces.length + sharpEdges + caps.length + inner.size,
    edges: 2 * (free.length + inner.size) + sum(crossing, degreeOf) + sharpVertices + inner.size,
    vertices: 2 * (sharpVertices + inner.size) + sum(radial.values(), ([, most]) => most),
    rings: 2 * holes.length,
    genus: holes.length,
  };
  // The back of a T is one face where the formulas count two.
  const hasFlatBack = (edge: number): boolean => {
    const ways = adjacency.uses[edge].map((use) =>
      cross(surface.normal(use.face, surface.along(use, 0.5).point), surface.along(use, 0.5).tangent)
    );
    return ways.length > 2 && ways.some((a) => ways.some((b) => angleBetween(a, b) > Math.PI - SMOOTH));
  };
  const applies = surface.faces.length > 0 && solid.genus === holes.length && !crossing.some(hasFlatBack) &&
    radial.values().every(([least, most]) => least === most) &&
    caps.every((path) => path.some((edge) => radialEnds(edge) === 1));
  const classes = {
    faces: surface.faces.length,
    capPaths: caps.length,
    sharpEdges,
    sharpRadialEdges,
    crossRadialEdges: crossing.length,
    radialEdges,
    innerEdges: inner.size,
    sharpVertices,
    radialVertices: radial.size,
  };
  return { ...compared(predicted, solid, applies), classes };
}
