/** Tubes with 2 mm walls, along z. */
import { box, cut, prism, rectangle, rod, X, Y } from "../fixtures/solids.ts";
import { moveBrep } from "../lib/brep/bodies.ts";
import { rotation } from "../lib/geometry/transform.ts";

function square(half, radius) {
  const [flat, bulge] = [half - radius, Math.tan(Math.PI / 8)];
  return radius <= 0 ? rectangle(-half, -half, half, half) : [
    [-flat, -half],
    [flat, -half, bulge],
    [half, -flat],
    [half, flat, bulge],
    [flat, half],
    [-flat, half, bulge],
    [-half, flat],
    [-half, -flat, bulge],
  ];
}

/** 40 × 40, with this radius on its outside corners. */
export const squareTube = (length, corner) =>
  cut(prism(square(20, corner), 0, length), prism(square(18, corner - 2), -1, length + 1));

/** 200 over its longest side, with one end at 45°. */
export async function mitredSquareTube(corner) {
  const saw = moveBrep(rotation([0, 0, 180], Y, Math.PI / 4), await box([-90, -50, 180], [90, 50, 280]));
  return cut(squareTube(220, corner), saw);
}

/** 40 across, coped at z = 200 to a pipe of 60, with a hole of 10 through one wall, on the faces' seam. */
export const notchedRoundTube = () =>
  cut(rod([0, 0, 0], 40, 200), rod([0, 0, -1], 36, 202), rod([-50, 0, 200], 60, 100, X), rod([0, 0, 60], 10, 30, X));
