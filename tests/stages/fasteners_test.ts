import assert from "node:assert/strict";
import { box, cut, fuse, named, prism, rectangle, rod, turned } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { range } from "../../lib/collections.ts";
import { movePoint, translation } from "../../lib/geometry/transform.ts";
import { inspect, unfold } from "../../lib/mod.ts";
import { ASKEW, close, stepOf } from "../helpers.ts";
import { overlapping, plate } from "../parts.ts";

const hexagon = (x, radius) =>
  range(6).map((i) => [x + radius * Math.cos(i * Math.PI / 3), 25 + radius * Math.sin(i * Math.PI / 3)]);
const stud = await fuse(rod([10, 25, -0.5], 7, 0.5), rod([10, 25, 0], 4, 12));
const BODIES = {
  sheet: await cut(plate(), ...[[10, 4], [25, 4], [40, 6], [60, 4.5]].map(([x, size]) => rod([x, 25, -1], size, 4))),
  stud,
  secondStud: moveBrep(translation([15, 0, 0]), stud),
  standoff: await cut(fuse(prism(hexagon(40, 4.5), 2, 16), rod([40, 25, 0], 6, 3)), rod([40, 25, -1], 3, 20)),
  screw: await fuse(prism(hexagon(60, 4), 2.8, 5.6), rod([60, 25, -8], 4, 11)),
  washer: await turned(rectangle(2.15, 2, 4.5, 2.8), [60, 25, 0]),
  nut: await cut(prism(hexagon(60, 4), -3.2, 0), rod([60, 25, -5], 4, 6)),
  block: await fuse(box([0, 60, 0], [30, 85, 20]), box([5, 65, 20], [15, 75, 30])),
};
const fileOf = (bodies) =>
  stepOf(moveBrep(ASKEW, combine(Object.entries(bodies).map(([name, brep]) => named(brep, name)))));

Deno.test("hardware is told by its shape, and does not count against the sheets", async () => {
  const { report } = await unfold(fileOf(BODIES));
  assert.equal(report.valid, false);
  assert.equal(report.sheetsValid, true);
  const kinds = [null, "stud", "stud", "standoff", "screw", "washer", "nut", null];
  assert.deepEqual(report.bodies.map(({ hardwareKind }) => hardwareKind), kinds);
  assert.deepEqual(report.bodies.map(({ hardware }) => hardware), kinds.map(Boolean));
  assert.equal(report.bodies[6].error.code, "notThin");
});

Deno.test("what fills a hole of one sheet is listed as pressed in", async () => {
  const { pressedIn } = (await inspect(fileOf(BODIES))).report;
  assert.deepEqual(pressedIn.map(({ name, sheetName }) => `${name} ${sheetName}`), [
    "stud sheet",
    "secondStud sheet",
    "standoff sheet",
  ]);
  close(pressedIn.map(({ diameter }) => diameter), [4, 4, 6]);
  close(pressedIn[1].point, movePoint(ASKEW, [25, 25, 1]));
  assert.equal(new Set(pressedIn.map(({ hole }) => hole)).size, 3);
});

Deno.test("a sheet that has no flat makes sheetsValid false", async () => {
  const { report } = await unfold(
    fileOf({ ...BODIES, clash: moveBrep(translation([0, 0, 100]), await overlapping()) }),
  );
  assert.equal(report.sheetsValid, false);
});
