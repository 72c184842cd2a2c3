import type { Triangle } from "../geometry/triangle_tree.ts";
import { cross, sub, unit } from "../geometry/vec.ts";

/** Binary STL, in millimetres. */
export function writeStl(all: readonly Triangle[]): Uint8Array<ArrayBuffer> {
  const triangles = all.filter(({ corners }) => new Set(corners).size === 3);
  const bytes = new Uint8Array(84 + 50 * triangles.length), view = new DataView(bytes.buffer);
  new TextEncoder().encodeInto("Midfold, millimetres", bytes);
  view.setUint32(80, triangles.length, true);
  triangles.forEach(({ corners: [a, b, c] }, i) => {
    [...unit(cross(sub(b, a), sub(c, a))), ...a, ...b, ...c].forEach((x, k) =>
      view.setFloat32(84 + 50 * i + 4 * k, x, true)
    );
  });
  return bytes;
}
