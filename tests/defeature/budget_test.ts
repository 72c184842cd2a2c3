import assert from "node:assert/strict";
import { box, cut, fuse, rod } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { range } from "../../lib/collections.ts";
import { materialMoved } from "../../lib/defeature/budget.ts";
import { blend } from "../../lib/kernel/modelling.ts";
import { defeature, pipeline } from "../../lib/mod.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { ASKEW, close, stepOf } from "../helpers.ts";
import { plate, SHEETS } from "../parts.ts";

const { PI } = Math;
const hole = (x, y, diameter) => rod([x, y, -1], diameter, 4);
const extentsOf = (features) => features.filter(({ type }) => type === "hole").map(({ extent }) => Math.round(extent));

/** Its holes are 0.2%, 0.8%, 1.3% and 5.3% of its mass. */
const drilled = stepOf(await cut(plate(), hole(10, 10, 3), hole(25, 10, 6), hole(40, 10, 8), hole(60, 30, 16)));
const DRILLED = 4000 - PI * (9 + 36 + 64 + 256) / 4;

Deno.test("by default the smallest features go, while the mass that they move stays within 2%", async () => {
  const { report } = await defeature(drilled);
  assert.deepEqual(extentsOf(report.removed).sort(), [3, 6]);
  close(report.massChangePercent, 100 * PI * 45 / 4 / DRILLED, 1e-5);
  assert.deepEqual(report.warnings, []);
  assert.equal((await pipeline(drilled)).report.massChangePercent, report.massChangePercent);
});

Deno.test("maxMassChange sets the budget, and a change of over 2% is a warning", async () => {
  const { report } = await defeature(drilled, { maxMassChange: 3 });
  assert.deepEqual(extentsOf(report.kept), [16]);
  assert.match(report.warnings.join(), /2\.3% heavier/);
  assert.equal((await defeature(drilled, { maxMassChange: 0 })).report.massChangePercent, 0);
});

Deno.test("a rule of size has no budget unless it is given one", async () => {
  assert.deepEqual(extentsOf((await defeature(drilled, { threshold: 5 })).report.kept), []);
  assert.deepEqual(extentsOf((await defeature(drilled, { maxSize: 20 })).report.kept), []);
  assert.deepEqual(extentsOf((await defeature(drilled, { maxSize: 20, maxMassChange: 3 })).report.kept), [16]);
});

Deno.test("a pattern goes or stays as one", async () => {
  const row = range(5).map((i) => hole(10 + 12 * i, 10, 5));
  const { report } = await defeature(stepOf(await cut(plate(), ...row, hole(40, 35, 7))));
  assert.deepEqual(extentsOf(report.removed), [7]);
});

Deno.test("what is added and what is removed do not cancel", async () => {
  // The hole and the stud are each 1.3% of the mass.
  const { report } = await defeature(stepOf(await cut(fuse(plate(), rod([20, 25, 2], 8, 2.1)), hole(60, 25, 8))));
  assert.deepEqual(report.removed.map(({ type }) => type), ["hole"]);
});

Deno.test("a feature that is asked for uses the budget first", async () => {
  const [{ id }] = (await defeature(drilled)).report.kept.filter(({ extent }) => Math.round(extent) === 8);
  assert.deepEqual(extentsOf((await defeature(drilled, { remove: [id] })).report.removed).sort(), [3, 8]);
});

Deno.test("the material that a feature moves is its volume", async () => {
  const rounded = blend("round", await plate(), 5, ([x, y, z]) => x === 0 && y === 0 && z === 1);
  const cases = [
    [cut(plate(), box([30, -1, -1], [40, 6, 3])), 120],
    [rounded, 50 * (1 - PI / 4)],
    [SHEETS.deepPocket.make(), 37.5],
    [SHEETS.holeAcrossBend.make(), 20 * (13 + 2 * PI)],
  ];
  for (const [solid, volume] of cases) {
    const sheet = recognise(moveBrep(ASKEW, await solid));
    close(materialMoved(sheet)(sheet.features.find(({ rank }) => rank !== "primary")), volume);
  }
});
