import { memo, sum } from "../collections.ts";
import { boxTree } from "../geometry/paths/box_tree.ts";
import { clip } from "../geometry/paths/clip.ts";
import { boxOf, meanWidth, pathArea } from "../geometry/paths/path.ts";
import { CUT } from "../geometry/tolerance.ts";
import { Refusal } from "../refusal.ts";
import { facesOf } from "../sheet/sheet.ts";
import type { Development } from "./development.ts";
import type { Piece } from "./piece.ts";

/** Refuses a flat in which two pieces need the same metal. */
export function requireNoOverlap(development: Development, pieces: readonly Piece[]): void {
  // Only what lies under both skins counts, for the outside of a sharp corner reaches into its bend.
  const coreOf = memo(({ faces }: Piece) => {
    const [bottom, top] = [development.region(faces.bottom, "bottom"), development.region(faces.top, "top")];
    return bottom.length && top.length ? clip("common", bottom, top) : [];
  });
  const solid = pieces.filter((piece) => !piece.seats && coreOf(piece).length);
  const box = memo((piece: Piece) => boxOf(coreOf(piece).flat()));
  const near = boxTree(solid, box);
  const overlaps = solid.flatMap((a) =>
    near(box(a), -CUT).filter((b) => a.id < b.id).flatMap((b) => {
      const shared = clip("common", coreOf(a), coreOf(b)).filter((path) => meanWidth(path) > CUT);
      return shared.length ? [{ pair: [a, b], area: sum(shared, pathArea) }] : [];
    })
  ).sort((a, b) => b.area - a.area);
  if (!overlaps.length) return;
  const [{ pair: [a, b], area }] = overlaps;
  const more = overlaps.length > 1 ? `, and ${overlaps.length - 1} more pairs overlap` : "";
  const all = [...new Set(overlaps.flatMap(({ pair }) => pair))];
  throw new Refusal(
    "flatOverlap",
    `The flat overlaps itself: ${a.id} and ${b.id} share ${
      Number(area.toPrecision(3))
    } mm²${more}. Shorten one of them, or make it a part of its own.`,
    { faces: all.flatMap(facesOf).sort((x, y) => x - y), features: all.map(({ id }) => id) },
  );
}
