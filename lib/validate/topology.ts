/**
 * The Euler and genus test. A thickened surface has twice its Euler characteristic, a lump for each piece, a cavity for
 * each sealed volume, and its genus. Errors can cancel in the first, so all four are compared.
 */
import { type EulerCounts, eulerCounts, sealedVolumes } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { maxBy, sum, unique } from "../collections.ts";
import { lerp } from "../geometry/vec.ts";
import type { ValidationError } from "./findings.ts";
import type { Specimen } from "./specimen.ts";

export interface Topological {
  readonly valid: boolean;
  readonly solid: Omit<EulerCounts, "pieces"> & {
    readonly lumps: number;
    readonly cavities: number;
    readonly genus: number;
  };
  readonly surface: EulerCounts & { readonly sealedVolumes: number; readonly genus: number };
}

export function topologyOfSolid(solid: Shape): Topological["solid"] {
  const { pieces: shells, ...boundary } = eulerCounts(solid.adjacency, solid.faces);
  const cavities = shells > 1
    ? solid.adjacency.pieces(solid.faces).filter((shell) => solid.volume(shell) < 0).length
    : 0;
  return { ...boundary, lumps: shells - cavities, cavities, genus: shells - boundary.characteristic / 2 };
}

function topologyOfSurface({ adjacency, cells }: Specimen): Topological["surface"] {
  const counts = eulerCounts(adjacency, cells);
  const sealed = sealedVolumes(adjacency, cells);
  return { ...counts, sealedVolumes: sealed, genus: counts.pieces + sealed - counts.characteristic };
}

/** The smallest piece is the likeliest stray. */
function smallestPiece({ adjacency, cells, faceOf, area }: Specimen): number[] {
  return maxBy(adjacency.pieces(cells).map((piece) => unique(piece.map(faceOf))), (faces) => -sum(faces, area))!;
}

export function checkTopology(
  solid: Shape,
  specimen: Specimen,
): { topological: Topological; errors: ValidationError[]; remarks: ValidationError[] } {
  const expected = topologyOfSolid(solid);
  const found = topologyOfSurface(specimen);
  const stray = found.pieces > expected.lumps ? smallestPiece(specimen) : [];
  const middle = lerp(...solid.bounds(), 0.5);
  const point = (stray.length ? specimen.samples(stray[0], 1)[0] : specimen.tree.nearest(middle))?.point ?? middle;
  const compare = (what: string, is: number, should: number, faces: number[] = []): ValidationError[] => {
    const message = `The surface's ${what} is ${is}, and the solid calls for ${should}.`;
    return is === should
      ? []
      : [{ kind: "topology", point, size: Math.abs(is - should), unit: "count", message, faces, solidFaces: [] }];
  };
  const pieces = compare("number of pieces", found.pieces, expected.lumps, stray);
  const holes = [
    ...compare("Euler characteristic", found.characteristic, expected.characteristic / 2),
    ...compare("genus (number of holes)", found.genus, expected.genus),
    ...compare("number of sealed volumes", found.sealedVolumes, expected.cavities),
  ];
  // A mesh may close a hole that is smaller than its elements. One that it opens, or a large one closed, shows in its place.
  const [errors, remarks] = specimen.isExact ? [[...pieces, ...holes], []] : [pieces, holes];
  return { topological: { valid: !errors.length, solid: expected, surface: found }, errors, remarks };
}
