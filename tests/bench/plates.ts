import { combine } from "../../lib/brep/bodies.ts";
import { prismOver } from "../../lib/brep/prism.ts";
import { range } from "../../lib/collections.ts";

const through = (points, bulge = 0) => points.map((from, i) => ({ from, to: points[(i + 1) % points.length], bulge }));

/** A plate 1.5 thick with rows of holes 4 across, 9 apart. Each hole has two faces, as most exporters write it. */
export function perforated(holes) {
  const across = Math.ceil(Math.sqrt(holes));
  const side = 9 * across + 21;
  const rounds = range(holes).map((i) => {
    const x = 15 + 9 * (i % across);
    const y = 15 + 9 * Math.floor(i / across);
    return through([[x - 2, y], [x + 2, y]], -1);
  });
  return prismOver([through([[0, 0], [side, 0], [side, side], [0, side]]), ...rounds], 1.5, "plate");
}

/** A plate 1.5 thick and 60 wide, with notches 3 square along one side. */
export function notched(notches) {
  const teeth = range(notches).flatMap((i) => [[10, 0], [10, 3], [13, 3], [13, 0]].map(([x, y]) => [x + 8 * i, y]));
  const length = 8 * notches + 15;
  return prismOver([through([[0, 0], ...teeth, [length, 0], [length, 60], [0, 60]])], 1.5, "plate");
}

/** Plates with one hole each, no two of a size. */
export function assorted(bodies) {
  return combine(
    range(bodies).map((i) => {
      const x = 100 * i;
      const side = 40 + i / 50;
      const outline = through([[x, 0], [x + side, 0], [x + side, 30], [x, 30]]);
      return prismOver([outline, through([[x + 13, 15], [x + 17, 15]], -1)], 1.5, `plate ${i}`);
    }),
  );
}
