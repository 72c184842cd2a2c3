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
