/** A cone or loft that is too tight for rolls is made on a press brake in steps, along a fan of its rulings. */
import { range, span } from "../collections.ts";
import { add, angleBetween, distance, radians, unit, type Vec3, ZERO } from "../geometry/vec.ts";
import { otherSide } from "../sheet/sheet.ts";
import { crossings, linesThrough } from "./bend_lines.ts";
import type { Development } from "./development.ts";
import { type FlatBend, ROLLED_RADIUS } from "./flat.ts";
import type { Piece } from "./piece.ts";

const USUAL_STEP = radians(10);
/** The turn of a bend is measured in so many stretches, from just within its sides. */
const STRETCHES = 24;
const INSET = 1e-4;

/** The lines stand where equal shares of the whole turn are half done. With a `step`, a cone that could be rolled has them too. */
export function withBrakeLines(development: Development, piece: Piece, flat: FlatBend, step?: number): FlatBend {
  const { bend } = flat;
  if (bend.kind !== "cone" && bend.kind !== "lofted") return flat;
  const at = (share: number): Vec3[] => crossings(development, piece, bend.faces[otherSide(bend.inside)], share);
  const shares = range(STRETCHES + 1).map((i) => INSET + (1 - 2 * INSET) * i / STRETCHES);
  const rulings = shares.map(at);
  if (rulings.some(({ length }) => length < 2)) return flat;
  const normals = rulings.map((ends) => unit(ends.map(piece.up).reduce(add, ZERO)));
  const turns = range(STRETCHES).map((i) => angleBetween(normals[i], normals[i + 1]));
  const [tightest] = span(
    range(STRETCHES),
    (i) => span(rulings[i], (end) => span(rulings[i + 1], (next) => distance(end, next))[0])[0] / turns[i],
  );
  if (!step && tightest - development.thickness >= ROLLED_RADIUS * development.thickness) return flat;

  const done = turns.reduce((sums, turn) => [...sums, sums.at(-1)! + turn], [0]);
  const total = done[STRETCHES] / (1 - 2 * INSET);
  const count = Math.ceil(total / (step ?? USUAL_STEP) - 0.01) || 1;
  const brakeLines = range(count).map((k) => {
    const due = done[STRETCHES] * (k + 0.5) / count;
    const i = Math.max(0, done.findLastIndex((each) => each < due));
    const share = shares[i] + (shares[i + 1] - shares[i]) * (due - done[i]) / turns[i];
    return { lines: linesThrough([at(share + INSET ** 2).map(piece.at)]), angle: total / count };
  });
  return brakeLines.every(({ lines }) => lines.length) ? { ...flat, brakeLines } : flat;
}
