import type { Use } from "../brep/adjacency.ts";
import { chain } from "../brep/chain.ts";

import { joinAllEdges } from "../brep/fill.ts";
import { Shape } from "../brep/shape.ts";
import { components, maxBy, Partition, span, sum, unique } from "../collections.ts";
import type { Partly } from "./invariant.ts";
import type { Loop } from "../brep/brep.ts";

/** A `bend` shrinks to a line, and a `corner` among bends to a vertex. A `form` is part of the facet round it. */
export type Role = "facet" | "bend" | "corner" | "form";

export interface Facets extends Pick<Partly, "f" | "s" | "e" | "v" | "r"> {
  /** The number of facets on each bend or weld line. */
  readonly lines: readonly number[];
  /** The openings that lie wholly within one facet, which are left out. */
  readonly rings: number;
}

/** Counts a midsurface as it would be with no bend radius. */
export function countFacets(surface: Shape, roleOf: (face: number) => Role): Facets {
  const { adjacency, brep, faces, polyline } = new Shape(joinAllEdges(surface.brep));
  const groups = new Partition();
  for (const face of faces.filter((each) => roleOf(each) === "form")) {
    const beside = adjacency.neighbours(face);
    const host = beside.find((other) => roleOf(other) === "facet");
    for (const other of beside.filter((each) => each === host || roleOf(each) === "form")) groups.join(face, other);
  }
  const facetOf = (face: number): number => groups.find(face);
  const isPlain = ({ edge }: Use): boolean => adjacency.uses[edge].length === 2;
  const sidesOf = (strip: readonly number[]): Use[][] => [
    ...Map.groupBy(
      strip.flatMap((face) => adjacency.around(face)).filter((use) =>
        isPlain(use) && roleOf(use.twin.face) === "facet"
      ),
      ({ twin }) => facetOf(twin.face),
    ).values(),
  ];
  // A bend is a line only between two facets. One that ends the sheet, or rolls right round, is a facet itself.
  const strips = components(
    faces.filter((face) => roleOf(face) === "bend"),
    (face) => adjacency.around(face).map(({ twin }) => twin.face),
  )
    .filter((strip) =>
      sidesOf(strip).length === 2 && adjacency.boundary(strip).flat().length > sidesOf(strip).flat().length
    );
  const bent = new Set(strips.flat());
  const shrunk = bent.union(
    new Set(
      faces.filter((face) => roleOf(face) === "corner" && adjacency.neighbours(face).every((other) => bent.has(other))),
    ),
  );
  const isWithin = (use: Use): boolean =>
    isPlain(use) && facetOf(use.face) === facetOf(use.twin.face) &&
    (use.face !== use.twin.face || roleOf(use.face) === "form");
  const reachOf = (loop: Loop): number => {
    const points = loop.flatMap(({ edge }) => polyline(edge).points);
    return sum([0, 1, 2], (k) => span(points, (point) => point[k]).reduce((low, high) => high - low) ** 2);
  };

  const facets = groups.groups(faces.filter((face) => !shrunk.has(face)));
  const edges = new Set<number>();
  let rings = sum(shrunk, (face) => adjacency.loops[face].length - 1);
  let r = 0;
  for (const facet of facets) {
    const loops = chain(brep.edges, facet.flatMap((face) => adjacency.around(face)).filter((use) => !isWithin(use)))!;
    const outer = maxBy(loops, reachOf);
    const kept = loops.filter((loop) => loop === outer || loop.some(({ edge }) => adjacency.uses[edge].length > 1));
    for (const { edge } of kept.flat()) edges.add(edge);
    rings += loops.length - kept.length;
    r += kept.length - 1;
  }
  // A strip's ends shrink to vertices. Its two sides become one, which keeps the vertices of the side that has more.
  const corners = new Partition();
  for (const strip of strips) {
    const [fewer, more] = sidesOf(strip).sort((a, b) => a.length - b.length);
    for (const use of adjacency.boundary(strip).flat().filter((each) => !more.includes(each))) {
      edges.delete(use.edge);
      if (!fewer.includes(use)) corners.join(use.start, use.end);
    }
  }
  const facetCounts = [...edges].map((edge) => adjacency.uses[edge].length);
  return {
    f: facets.length,
    s: adjacency.pieces(faces).length,
    e: facetCounts.filter((count) => count === 1).length,
    v: unique(
      [...edges].flatMap((edge) => [brep.edges[edge].start, brep.edges[edge].end]).map((vertex) =>
        corners.find(vertex)
      ),
    ).length,
    r,
    lines: facetCounts.filter((count) => count > 1),
    rings,
  };
}
