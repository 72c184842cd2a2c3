import { components, sum } from "../collections.ts";
import type { Adjacency } from "./adjacency.ts";

export interface EulerCounts {
  readonly faces: number;
  readonly edges: number;
  readonly vertices: number;
  /** Loops beyond each face's first. */
  readonly rings: number;
  /** Groups of faces joined by edges. */
  readonly pieces: number;
  /** vertices − edges + faces − rings. */
  readonly characteristic: number;
}

export function eulerCounts(adjacency: Adjacency, faces: readonly number[]): EulerCounts {
  const uses = faces.flatMap((face) => adjacency.around(face));
  const edges = new Set(uses.map(({ edge }) => edge)).size;
  const vertices = new Set(uses.map(({ start }) => start)).size;
  const rings = sum(faces, (face) => adjacency.loops[face].length - 1);
  const pieces = adjacency.pieces(faces).length;
  return {
    faces: faces.length,
    edges,
    vertices,
    rings,
    pieces,
    characteristic: vertices - edges + faces.length - rings,
  };
}

/** How many volumes the faces seal off: their number less the rank, modulo 2, of the face-edge incidence matrix. */
export function sealedVolumes(adjacency: Adjacency, faces: readonly number[]): number {
  // A face with a free edge seals nothing, nor then does a neighbour that it leaves with one.
  const left = new Set(faces);
  const queue = [...faces];
  for (const face of queue) {
    const free = (edge: number): boolean => adjacency.uses[edge].filter((use) => left.has(use.face)).length === 1;
    if (!left.has(face) || !adjacency.around(face).some(({ edge }) => free(edge))) continue;
    left.delete(face);
    for (const other of adjacency.neighbours(face)) queue.push(other);
  }
  // Faces that alone share an edge seal a volume together or not at all, so they make one row.
  const partners = (face: number): number[] =>
    adjacency.around(face).map(({ edge }) => adjacency.uses[edge].filter((use) => left.has(use.face)))
      .filter(({ length }) => length === 2).flatMap((uses) => uses.map((use) => use.face));
  const groups = components(left, partners);
  const pivots = new Map<number, Set<number>>();
  for (const group of groups) {
    let row = new Set<number>();
    for (const { edge } of group.flatMap((face) => adjacency.around(face))) if (!row.delete(edge)) row.add(edge);
    while (row.size) {
      const lead = row.values().reduce((a, b) => Math.min(a, b));
      const pivot = pivots.get(lead);
      if (!pivot) {
        pivots.set(lead, row);
        break;
      }
      row = row.symmetricDifference(pivot);
    }
  }
  return groups.length - pivots.size;
}
