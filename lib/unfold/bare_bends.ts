/** A bend of radius 0 has no face on its inside, so that skin's outline alone does not give the blank. */
import { memo } from "../collections.ts";
import { clip } from "../geometry/paths/clip.ts";
import type { Path } from "../geometry/paths/path.ts";
import { otherSide, type Sheet, type Side } from "../sheet/sheet.ts";
import { Development } from "./development.ts";
import type { Piece } from "./piece.ts";

export const isBare = (piece: Piece, side: Side): boolean => !piece.seats && !piece.faces[side].length;

/**
 * Where such a bend turns a right angle and one wall is wider than the other, the bend's end face lies flush with the
 * wider wall's inside and is read as part of it. This gives the areas by which a skin runs on past such bends' axes.
 */
export function flushEnds({ shape, thickness, bends }: Sheet, pieces: readonly Piece[], side: Side): Path[] {
  const byId = new Map(pieces.map((piece) => [piece.id, piece]));
  const outside = otherSide(side);
  const seenFrom = memo((wall: Piece) => new Development(shape, thickness, () => wall));
  const skinOf = memo((wall: Piece) => seenFrom(wall).region(wall.faces[side], side));
  return bends.filter(({ id }) => isBare(byId.get(id)!, side)).flatMap(({ faces, joins }) =>
    joins.map((id) => byId.get(id)!).filter(({ across }) => !across)
      .flatMap((wall) => clip("common", skinOf(wall), seenFrom(wall).region(faces[outside], outside)))
  );
}
