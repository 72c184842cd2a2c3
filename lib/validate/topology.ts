import { type EulerCounts, eulerCounts, sealedVolumes } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { lerp } from "../geometry/vec.ts";
import type { ValidationError } from "./findings.ts";

export interface Topological {
  readonly valid: boolean;
  readonly solid: Omit<EulerCounts, "pieces"> & {
    readonly lumps: number;
    readonly cavities: number;
    readonly genus: number;
  };
  readonly surface: EulerCounts & { readonly sealedVolumes: number; readonly genus: number };
}

/**
 * A thickened surface has twice its Euler characteristic, a lump for each piece, a cavity for each sealed volume, and its
 * genus. Errors can cancel in the first, so all four are compared.
 */
export function checkTopology(solid: Shape, surface: Shape): { topological: Topological; errors: ValidationError[] } {
  const { pieces: shells, ...boundary } = eulerCounts(solid.adjacency, solid.faces);
  const own = eulerCounts(surface.adjacency, surface.faces);
  const cavities = shells > 1
    ? solid.adjacency.pieces(solid.faces).filter((shell) => solid.volume(shell) < 0).length
    : 0;
  const sealed = sealedVolumes(surface.adjacency, surface.faces);
  const expected = { ...boundary, lumps: shells - cavities, cavities, genus: shells - boundary.characteristic / 2 };
  const found = { ...own, sealedVolumes: sealed, genus: own.pieces + sealed - own.characteristic };

  // The smallest piece is the likeliest stray.
  const pieces = surface.adjacency.pieces(surface.faces).sort((a, b) => surface.area(a) - surface.area(b));
  const middle = lerp(...solid.bounds(), 0.5);
  const stray = pieces.length > expected.lumps ? pieces[0] : [];
  const point = (stray.length ? surface.samples(stray[0], 1)[0] : surface.tree.nearest(middle))?.point ?? middle;
  const comparisons = [
    ["number of pieces", found.pieces, expected.lumps, stray],
    ["Euler characteristic", found.characteristic, expected.characteristic / 2, []],
    ["genus (number of holes)", found.genus, expected.genus, []],
    ["number of sealed volumes", sealed, cavities, []],
  ] as const;
  const errors = comparisons.filter(([, is, should]) => is !== should).map((
    [what, is, should, faces],
  ): ValidationError => ({
    kind: "topology",
    point,
    size: Math.abs(is - should),
    unit: "count",
    message: `The surface's ${what} is ${is}, and the solid calls for ${should}.`,
    faces,
    solidFaces: [],
  }));
  return { topological: { valid: !errors.length, solid: expected, surface: found }, errors };
}
