/** A bend of radius 0 has no face on its inside, so that skin's outline alone does not give the blank. */
import { clip } from "../geometry/paths/clip.ts";
import type { Path } from "../geometry/paths/path.ts";
import { otherSide, type Side } from "../sheet/sheet.ts";
import { Development } from "./development.ts";
import type { Piece } from "./piece.ts";

export const isBare = (piece: Piece, side: Side): boolean => !piece.seats && !piece.faces[side].length;

/**
 * Where such a bend turns a right angle and one wall is wider than the other, the bend's end face lies flush with the
 * wider wall's inside and is read as part of it. This gives the area by which that skin runs on past the bend's axis.
 */
export function flushEnds({ shape, thickness }: Development, bend: Piece, wall: Piece, side: Side): Path[] {
  const onWall = new Development(shape, thickness, () => wall), outside = otherSide(side);
  return clip("common", onWall.region(wall.faces[side], side), onWall.region(bend.faces[outside], outside));
}
