import assert from "node:assert/strict";
import { box, cut, fuse, prism, rod, strip, X } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { inspect, unfold } from "../../lib/mod.ts";
import { ASKEW, close, refused, stepOf, textOf } from "../helpers.ts";
import { mitredSquareTube, notchedRoundTube, squareTube } from "../tubes.ts";

const { PI } = Math;
const fileOf = async (solid) => stepOf(moveBrep(ASKEW, await solid));
const bodyOf = async (solid, options) =>
  (await inspect(await fileOf(solid), { outputs: [], ...options })).report.bodies[0];
const FILLET = -Math.tan(PI / 8);
const angle = () => prism([[0, 0], [50, 0], [50, 4], [9, 4, FILLET], [4, 9], [4, 30], [0, 30]], 0, 300);

/** The solid, and then its shape, section, wall, length, cuts and their length. */
const STOCK = {
  "a square tube": [() => squareTube(300, 4), "square", [40, 40], 2, 300, 2, 2 * (128 + 8 * PI)],
  "a stub of tube": [() => squareTube(30, 0), "square", [40, 40], 2, 30, 2, 320],
  "a mitred tube": [() => mitredSquareTube(0), "square", [40, 40], 2, 200, 2, 240 + 80 * Math.SQRT2],
  "a rectangular tube with a window": [
    () => cut(box([0, 0, 0], [60, 30, 400]), box([3, 3, -1], [57, 27, 401]), box([20, -1, 100], [40, 5, 150])),
    "rectangular",
    [60, 30],
    3,
    400,
    3,
    500,
  ],
  "a round tube": [() => cut(rod([0, 0, 0], 25, 500), rod([0, 0, 0], 21, 500)), "round", [25], 2, 500, 2, 50 * PI],
  "an angle with a root fillet": [angle, "angle", [50, 30], 4, 300, 2, 150 + 2.5 * PI],
  "a channel": [
    () => cut(box([0, 0, 0], [40, 80, 400]), box([5, 5, -1], [41, 75, 401])),
    "channel",
    [80, 40],
    5,
    400,
    2,
    310,
  ],
  "a flat bar with a hole": [
    () => cut(box([0, 0, 0], [300, 40, 5]), rod([30, 20, -1], 10, 7)),
    "flat",
    [40, 5],
    null,
    300,
    3,
    90 + 10 * PI,
  ],
  "a round bar": [() => rod([0, 0, 0], 25, 450), "roundBar", [25], null, 450, 2, 25 * PI],
};

for (const [name, [make, shape, section, wall, ...figures]] of Object.entries(STOCK)) {
  Deno.test(`${name} has its section, length and cuts`, async () => {
    const { tube } = await bodyOf(make());
    assert.deepEqual([tube.shape, tube.wall], [shape, wall]);
    close([tube.section, tube.length, tube.cuts, tube.cutLength], [section, ...figures], 1e-5);
  });
}

Deno.test("an end is square, mitred or shaped, and the cut list says so in any unit", async () => {
  assert.deepEqual((await bodyOf(mitredSquareTube(4))).tube.endAngles.sort(), [0, 45]);
  const { tube } = await bodyOf(notchedRoundTube());
  assert.deepEqual([tube.shape, tube.endAngles.sort(), tube.cuts], ["round", [0, null], 3]);
  const { report, files } = await inspect(await fileOf(squareTube(254, 4)), { unit: "in", format: "csv" });
  close(report.bodies[0].tube.section, [40 / 25.4, 40 / 25.4]);
  assert.match(textOf(files[0].bytes), /,square,1.5748 x 1.5748,0.07874,10,0,0,2,/);
});

Deno.test("bent sheets, seamed and capped tubes, beams and plates are no stock", async () => {
  const solids = [
    strip([30, [90, 2], 30], 2, 400),
    cut(squareTube(300, 4), box([-0.5, 0, -1], [0.5, 30, 301])),
    cut(rod([0, 0, 0], 40, 300), rod([0, 0, 0], 36, 300), box([-0.5, 0, -1], [0.5, 30, 301])),
    cut(box([0, 0, 0], [40, 80, 400]), box([-1, 5, -1], [18, 75, 401]), box([22, 5, -1], [41, 75, 401])),
    box([0, 0, 0], [400, 100, 2]),
    cut(rod([0, 0, 0], 40, 300), rod([0, 0, 2], 36, 300)),
    fuse(squareTube(300, 4), rod([19, 0, 100], 20, 40, X)),
  ];
  for (const solid of solids) assert.equal((await bodyOf(solid)).tube, null);
});

Deno.test("angle stock is not offered as a bent sheet, unless it is asked for as one", async () => {
  const file = await fileOf(prism([[0, 0], [30, 0], [30, 3], [3, 3], [3, 30], [0, 30]], 0, 500));
  const [{ class: kind, flatSize, thickness }] = (await inspect(file)).report.bodies;
  assert.deepEqual([kind, flatSize, thickness], ["linear", null, 3]);
  await refused(() => unfold(file), "rolledStock", /angle stock of 30 × 30 × 3 mm/);
  close((await unfold(file, { thickness: 3, kFactor: 0.5 })).report.bodies[0].size, [500, 54 + 0.75 * PI]);
});
