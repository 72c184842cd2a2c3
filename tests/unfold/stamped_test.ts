import assert from "node:assert/strict";
import { box, cut, fuse, rod, section, sketch, turned } from "../../fixtures/solids.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { range, sum } from "../../lib/collections.ts";
import { pathArea, pathLength } from "../../lib/geometry/paths/path.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { loft } from "../../lib/kernel/modelling.ts";
import { defeature, inspect, unfold } from "../../lib/mod.ts";
import { close, refused, stepOf } from "../helpers.ts";
import { plate } from "../parts.ts";
import * as parts from "../stamped_parts.ts";
import { flatOf } from "./flats.ts";

await loadLean();

const { PI, sqrt, tan } = Math;
const workOn = ({ operations }) => operations.map(({ kind, names }) => `${kind} ${names}`);
const footprintOf = ({ marks: [mark] }) => Math.abs(sum(mark.footprint, pathArea));

const PLANS = {
  largeEmboss: [80 * 80, 0],
  embossAtEdge: [80 * 50, 0],
  embossAtWindow: [80 * 50 - 30 * 30, 1],
  holedEmbossAtCorner: [80 * 50 - PI * 2.5 ** 2, 1],
  shiftedEmbossAtEdge: [80 * 50, 0],
  halfShearAtRim: [80 * 50, 0],
  lance: [80 * 50, 0],
};

for (const [name, [area, holes]] of Object.entries(PLANS)) {
  Deno.test(`the blank of ${name} is its plan, with the form marked and no bend`, async () => {
    const flat = await flatOf(parts[name]());
    close(flat.area, area, 1e-5);
    assert.equal(flat.inner.length, holes);
    assert.equal(flat.bends.length, 0);
    assert.deepEqual(workOn(flat), ["form form1"]);
    assert.deepEqual(flat.marks.map(({ feature }) => feature), ["form1"]);
    assert.match(flat.warnings.join(), /forming tool: form1/);
  });
}

Deno.test("a half-shear is formed, however wide", async () => {
  const flat = await flatOf(parts.halfShear());
  close(flat.area, 80 * 50);
  assert.deepEqual(flat.operations.map(({ kind }) => kind), ["form"]);
});

Deno.test("a pan that draws its brim in has no blank, and the refusal does not send it to defeature", async () => {
  const pan = turned(section([20, [90, 1], 8, [-90, 1], 6], 2), [0, 0, 0]);
  const { message } = await refused(() => flatOf(pan), "notDevelopable", /pressed or drawn/);
  assert.doesNotMatch(message, /defeature/);
});

Deno.test("a tab in a window is laid flat, however small and whatever is pressed into it", async () => {
  const tight = await flatOf(parts.tabInWindow([[90, 0.2], 1, [-90, 0.2], 1, [-90, 0.2], 0.5]));
  assert.equal(tight.bends.length, 3);
  close(tight.area, 4000 - 30 * 6 + 4 * (2.5 + 3 * 1.2 * PI / 2));

  const domed = await flatOf(parts.domedTab());
  assert.equal(domed.bends.length, 2);
  close(domed.area, 4000 - 30 * 14 + 12 * (13 + PI));
  assert.deepEqual(workOn(domed), ["form form1"]);
});

Deno.test("a flange that is bent out of an emboss is refused", async () => {
  await refused(() => flatOf(parts.tabOnEmboss()), "notDevelopable", /flange is bent out of form1/);
});

Deno.test("a collar of any shape or angle keeps its length", async () => {
  for (const degrees of [90, 45]) {
    const flat = await flatOf(parts.flangedSlot(20, degrees));
    const radius = 14 - 2 * degrees * PI / 180 - 3;
    close(-pathArea(flat.inner[0].path), PI * radius ** 2 + 20 * 2 * radius, 1e-4);
    assert.equal(flat.inner[0].path.length, 4);
  }
});

Deno.test("a thinned collar keeps its volume", async () => {
  for (const solid of [await parts.extrudedHole(), await parts.extrudedHole(0), await parts.filletedExtrusion()]) {
    const flat = await flatOf(solid);
    close(flat.diameters, [2 * sqrt((4000 - new Shape(solid).volume() / 2) / PI)], 1e-4);
    assert.deepEqual(workOn(flat), ["form form1"]);
  }
});

Deno.test("a spacer with more metal than its hole had is hardware, and is cut at its bore", async () => {
  const flat = await flatOf(cut(fuse(plate(), rod([40, 25, 1], 7, 6)), rod([40, 25, -1], 4, 10)));
  close(flat.diameters, [4]);
  assert.deepEqual(workOn(flat), ["add boss1"]);
});

const TOUCHING = {
  fusedHem: [50 * (50 + PI), 1],
  hemOnTab: [80 * 50 + 10 * (30 + PI), 1],
  hemsBothWays: [50 * (58 + 2 * PI), 2],
  touchingTeardrop: [50 * (40 + 4 * 215 * PI / 180 + parts.curlStraight(215, 3)), 1],
  tabOnWall: [4000 + (79 + 46) * (16 + 1.5 * PI) + 12 * (10 + PI), 3],
};

for (const [name, [area, bends]] of Object.entries(TOUCHING)) {
  Deno.test(`where ${name} touches itself, the blank is not joined`, async () => {
    const flat = await flatOf(parts[name]());
    close(flat.area, area, 1e-5);
    assert.equal(flat.bends.length, bends);
    assert.deepEqual(flat.operations, []);
    assert.match(flat.warnings.join(), /touch in the model/);
  });
}

Deno.test("a mitre through two bends leaves no hole, and what both bends need is reported", async () => {
  const flat = await flatOf(parts.mitredCorner());
  close(flat.size, [95 + 1.5 * PI, 65 + 1.5 * PI]);
  assert.equal(flat.inner.length, 0);
  assert.ok(workOn(flat).includes("trim tip1"));
});

Deno.test("bends with no relief, and a spike between reliefs, keep their metal", async () => {
  close((await flatOf(parts.bendsWithNoRelief())).area, 4000 + 130 * (12 + 1.5 * PI));
  close((await flatOf(parts.spikeBetweenReliefs(0.3))).area, 3500 + 3 + 46 * (12 + 1.5 * PI));
});

Deno.test("a cross break adds nothing to its panel", async () => {
  const flat = await flatOf(parts.crossBreak());
  close(flat.size, [400, 300]);
  assert.match(flat.warnings.join(), /cross break/);
});

Deno.test("a groove from rim to rim, a coined edge and a bevel are marked and named", async () => {
  const cases = [
    [parts.groovedRoll, 105 * 60, "edge1", 105 * 6],
    [parts.coinedEdge, 50 * (70 + 2 * PI), "edge1", 50 * 2],
    [parts.weldBevel, 80 * 50, "chamfer1", 50 * 2],
  ];
  for (const [make, area, name, footprint] of cases) {
    const flat = await flatOf(make());
    close(flat.area, area);
    assert.deepEqual(workOn(flat), [`machine ${name}`]);
    close(footprintOf(flat), footprint, 1e-4);
    assert.match(flat.warnings.join(), new RegExp(`machined afterwards: ${name}`));
  }
});

Deno.test("a pad or a lap is marked and named, and its sheet can be defeatured", async () => {
  for (const [make, name, footprint] of [[parts.padded, "boss1", 60 * 15], [parts.lapAtRim, "pad1", 10 * 100]]) {
    const flat = await flatOf(make());
    close(flat.area, 200 * 100);
    assert.deepEqual(workOn(flat), [`add ${name}`]);
    close(footprintOf(flat), footprint);
  }
  const { report } = await defeature(stepOf(await parts.padded()), { remove: ["boss"] });
  close(report.volumeAfter, 200 * 100 * 2);
  await refused(() => flatOf(parts.overhangingLap()), "branched");
});

Deno.test("a stocky part of constant thickness has a flat", async () => {
  const cases = [[parts.comb, 6, [60, 30]], [parts.spacer, 10, [30, 25]], [parts.bentBar, 8, [90 + 6 * PI, 10]]];
  for (const [make, thickness, size] of cases) {
    const file = stepOf(await make());
    const [flat] = (await unfold(file, { kFactor: 0.5 })).report.bodies;
    close(flat.thickness, thickness);
    close(flat.size, size);
    assert.equal((await inspect(file)).report.bodies[0].class, "sheet");
  }
});

Deno.test("thickness settles which way a bar is read, and a warning offers it", async () => {
  const file = stepOf(await parts.bentBar());
  assert.match(
    (await unfold(file)).report.warnings.join(),
    /read as a plate 8 mm thick. It could also be cut from 10 mm/,
  );
  const { bodies: [cutOut], warnings } = (await unfold(file, { thickness: 10 })).report;
  close(cutOut.area, 8 * (90 + 6 * PI));
  assert.deepEqual(cutOut.bends, []);
  assert.deepEqual(warnings, []);
  close((await inspect(file, { thickness: 10 })).report.bodies[0].thickness, 10);
  await refused(() => unfold(file, { thickness: 3 }), "notThin", /stated thickness, 3 mm/);
});

Deno.test("what is sawn off a length, or has a boss, is no plate", async () => {
  const fins = cut(
    box([0, 0, 0], [30, 20, 14]),
    ...range(9).map((i) => box([1 + 3.2 * i, 2, -1], [3.4 + 3.2 * i, 21, 15])),
  );
  for (const solid of [rod([0, 0, 0], 10, 40), fins, fuse(box([0, 0, 0], [30, 25, 10]), rod([15, 12, 5], 8, 12))]) {
    const error = await unfold(stepOf(await solid)).catch((thrown) => thrown);
    assert.match(error.code, /notThin|branched/);
  }
});

Deno.test("with no samples, a loft's rims are within the cutting tolerance", async () => {
  // A quarter of a right cone that is stored as splines, so that its flat is known.
  const quarter = tan(PI / 8);
  const arcAt = (radius, z) =>
    sketch([[radius, 0, quarter], [0, radius], [0, radius + 0.5, -quarter], [radius + 0.5, 0]], translation([0, 0, z]));
  const solid = await loft([arcAt(100, 0), arcAt(160, 80)]);
  const strayOf = async (samples) => {
    const { sheet } = await flatOf(solid);
    const lofted = { ...sheet, bends: sheet.bends.map((bend) => ({ ...bend, kind: "lofted" })) };
    const [exact, inStrips] = [await flatOf(solid), await flatOf(solid, { samples }, lofted)];
    return Math.abs(exact.area - inStrips.area) / pathLength(exact.outer.path);
  };
  assert.ok(await strayOf(4) > 0.02);
  assert.ok(await strayOf(undefined) < 0.002);
});

Deno.test("a block is cut from plate only by request, and its refusal says how", async () => {
  const file = stepOf(await box([0, 0, 0], [60, 40, 30]));
  await refused(() => unfold(file), "notThin", /give thickness=30/);
  close((await unfold(file, { thickness: 30 })).report.bodies[0].size, [60, 40]);
});

Deno.test("a bend whose inside is scored still joins its walls", async () => {
  const flat = await flatOf(parts.scoredBend());
  close(flat.area, 50 * (60 + PI / 2));
  assert.equal(flat.bends.length, 1);
});
