/** Which way is up, for a surface that is meant to lie off the middle. */
import { Shape } from "../brep/shape.ts";
import { sum } from "../collections.ts";
import { distance } from "../geometry/vec.ts";
import type { Located, Trial } from "./findings.ts";
import type { Specimen } from "./specimen.ts";

/** Skins whose areas differ by less than this share are equal. */
const EQUAL_AREAS = 1e-6;

/**
 * For each face of the surface, 1 if its normal points to the top skin and −1 if to the bottom. The bottom skin is the
 * smaller. Where the rays cannot tell which that is, it is the one that suits the surface better.
 */
export function sensesOf(
  { material, specimen }: Trial,
  spots: readonly Located[],
  offset: number,
): Map<number, number> {
  const senses = new Map<number, number>();
  for (const [first] of specimen.adjacency.pieces(specimen.cells)) {
    const piece = orientFrom(specimen, first);
    const own = spots.filter(({ face }) => piece.has(face)).map((spot) => ({ ...spot, sense: piece.get(spot.face)! }));
    const [behind, ahead] = [1, -1].map((way) =>
      new Set(own.map(({ chord, sense }) => sense === way ? chord.fromFace : chord.toFace))
    );
    const lean = sum(
      own,
      ({ point, chord, sense }) => sense * (distance(point, chord.from) - distance(point, chord.to)),
    );
    const way = compareSkins(material.shape, behind, ahead) || Math.sign(lean * (offset - 0.5)) || 1;
    for (const [face, sense] of piece) senses.set(face, sense * way);
  }
  return senses;
}

/** For the faces that can be reached from a cell: 1 if a face agrees with it, and −1 if it is turned over. */
function orientFrom({ adjacency, faceOf }: Specimen, first: number): Map<number, number> {
  const senses = new Map([[first, 1]]);
  for (const [cell, sense] of senses) {
    for (const { twin, reversed } of adjacency.around(cell)) {
      if (!senses.has(twin.face)) senses.set(twin.face, twin.reversed === reversed ? -sense : sense);
    }
  }
  return new Map([...senses].map(([cell, sense]) => [faceOf(cell), sense]));
}

/** 1 if the second skin is the larger, −1 if the first is, and 0 if faces that no chord met could tip the balance. */
export function compareSkins(solid: Shape, first: ReadonlySet<number>, second: ReadonlySet<number>): number {
  const met = first.union(second);
  const smooth = [...met].flatMap((face) => solid.adjacency.around(face)).filter((use) =>
    solid.crease(use).kind === "smooth"
  );
  const unmet = new Set(smooth.map(({ twin }) => twin.face)).difference(met);
  const excess = solid.area(second) - solid.area(first);
  return Math.abs(excess) > solid.area(unmet) + EQUAL_AREAS * solid.area(met) ? Math.sign(excess) : 0;
}
