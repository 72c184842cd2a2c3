import assert from "node:assert/strict";
import { box, cut, rod } from "../../fixtures/solids.ts";
import { combine, extract, moveBrep } from "../../lib/brep/bodies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { unfold } from "../../lib/mod.ts";
import { close, refused, stepOf } from "../helpers.ts";
import { squareTube } from "../tubes.ts";

const PLATE = await cut(box([0, 0, 0], [80, 50, 2]), rod([30, 25, -1], 10, 4));
const facesOf = (brep, keeps, kind = "surface") => {
  const shape = new Shape(brep);
  return extract(brep, [{ name: "part", kind, faces: shape.faces.filter((face) => keeps(shape.bounds([face]))) }]);
};
const isEnd = ([low]) => low[0] > 79;

Deno.test("a missing flat face is filled, in loose faces and in a solid, with a warning", async () => {
  for (const kind of ["surface", "solid"]) {
    const { report } = await unfold(stepOf(facesOf(PLATE, (bounds) => !isEnd(bounds), kind)));
    close(report.bodies[0].area, 4000 - 25 * Math.PI);
    assert.match(report.warnings.join(), /1 missing flat face was filled/);
  }
});

Deno.test("a tube's missing end is filled as a ring", async () => {
  const { report } = await unfold(stepOf(facesOf(await squareTube(100, 0), ([low]) => low[2] < 99)), { rip: "auto" });
  close(report.bodies[0].size, [160, 100]);
});

Deno.test("a gap of under a tenth of a millimetre is sewn", async () => {
  const end = moveBrep(translation([0.05, 0, 0]), facesOf(PLATE, isEnd));
  const { report } = await unfold(stepOf(combine([facesOf(PLATE, (bounds) => !isEnd(bounds)), end])));
  close(report.bodies[0].size, [80.05, 50]);
  assert.match(report.warnings.join(), /Gaps of up to 0.1 mm/);
});

Deno.test("a surface is not capped into a block", async () => {
  const tray = facesOf(await box([0, 0, 0], [100, 100, 50]), ([low]) => low[2] < 49);
  const pipe = facesOf(await rod([0, 0, 0], 20, 300), ([low, high]) => high[2] > low[2]);
  for (const surface of [tray, pipe]) await refused(() => unfold(stepOf(surface)), "noSolid", /edges open/);
});
