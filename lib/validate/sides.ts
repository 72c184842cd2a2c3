import type { Shape } from "../brep/shape.ts";
import { sum } from "../collections.ts";
import { distance } from "../geometry/vec.ts";
import type { Chord, Material } from "./material.ts";
import type { Placed } from "./placement.ts";

/**
 * For each face of the surface, 1 if its normal points to the top skin and −1 if to the bottom. The bottom skin is the
 * smaller. Where the rays cannot tell which that is, it is the one that suits the surface better.
 */
export function sensesOf(
  material: Material,
  surface: Shape,
  samples: readonly (Placed & { chord: Chord })[],
  offset: number,
): Map<number, number> {
  const senses = new Map<number, number>();
  const byFace = Map.groupBy(samples, ({ face }) => face);
  const solid = material.shape;
  for (const [first] of surface.adjacency.pieces(surface.faces)) {
    const piece = new Map([[first, 1]]);
    for (const [face, sense] of piece) {
      for (const use of surface.adjacency.around(face)) {
        if (!piece.has(use.twin.face)) piece.set(use.twin.face, use.twin.reversed === use.reversed ? -sense : sense);
      }
    }
    const own = [...piece].flatMap(([face, sense]) => (byFace.get(face) ?? []).map((sample) => ({ ...sample, sense })));
    const [behind, ahead] = [1, -1].map((way) =>
      new Set(own.map(({ chord, sense }) => sense === way ? chord.fromFace : chord.toFace))
    );
    // Faces that carry on a skin but that no chord met could tip the balance either way.
    const met = behind.union(ahead);
    const unmet = new Set(
      [...met].flatMap((face) => solid.adjacency.around(face)).filter((use) => solid.crease(use).kind === "smooth").map(
        (use) => use.twin.face,
      ),
    );
    const excess = solid.area(ahead) - solid.area(behind);
    const doubt = solid.area(unmet.difference(met)) + 1e-6 * solid.area(met);
    const lean = sum(
      own,
      ({ point, chord, sense }) => sense * (distance(point, chord.from) - distance(point, chord.to)),
    );
    const way = Math.sign(Math.abs(excess) > doubt ? excess : lean * (offset - 0.5)) || 1;
    for (const [face, sense] of piece) senses.set(face, sense * way);
  }
  return senses;
}
