import assert from "node:assert/strict";
import { box, cut, fuse } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { sum } from "../../lib/collections.ts";
import { blend } from "../../lib/kernel/modelling.ts";
import { inspect, midsurface } from "../../lib/mod.ts";
import { readShellMesh } from "../../lib/solvers/solvers.ts";
import { draftedRib, finsOnBlock, housing, wedge } from "../branched_parts.ts";
import { ASKEW, close, stepOf } from "../helpers.ts";
import { plate } from "../parts.ts";

const slope = (degrees) => 2 * Math.tan(degrees * Math.PI / 180);
const reportOf = async (solid, options) =>
  (await midsurface(stepOf(moveBrep(ASKEW, await solid)), { outputs: [], ...options })).report;

Deno.test("a drafted rib has its local thickness in the report and in every deck", async () => {
  const { report, files } = await midsurface(stepOf(await draftedRib(3)), {
    outputs: "inp,bdf,msh,vtu",
    elementSize: 5,
  });
  const thicknessAt = (z) => 1.5 + slope(3) * (32 - z);
  const rib = report.bodies[0].patches.find((patch) => patch.thicknessAt);
  close(rib.thicknessRange, [1.5, thicknessAt(1)]);
  close(rib.thickness, thicknessAt(16.5));
  close(rib.thicknessAt.map(({ thickness }) => thickness), rib.thicknessAt.map(({ point }) => thicknessAt(point[2])));
  for (const { bytes, format } of files) {
    const { nodes, elements } = await readShellMesh(bytes, "", 1e5);
    for (const { nodes: corners, thickness } of elements) {
      const isRib = corners.some((node) => nodes[node][2] > 1.5);
      close(thickness, corners.map((node) => isRib ? thicknessAt(nodes[node][2]) : 2), format === "bdf" ? 1e-5 : 1e-6);
    }
  }
});

Deno.test("a wedge gets one exact patch, with its mass and centre of gravity", async () => {
  const { massRatio, bodies: [{ patches, area, centreOfGravityError }] } = await reportOf(wedge());
  assert.deepEqual(patches.map(({ surface }) => surface), ["plane"]);
  close(patches[0].thicknessRange, [1, 3]);
  close(area, 5000);
  close(massRatio, 1);
  close(centreOfGravityError, 0, 1e-5);
});

Deno.test("a drafted, filleted rib and a drafted housing get exact surfaces", async () => {
  const filleted = blend(
    "round",
    await draftedRib(2),
    1,
    ([x, y, z]) => Math.abs(z - 2) < 1e-6 && Math.abs(x - 40) < 5 && Math.abs(y - 25) < 1,
  );
  for (const [solid, kinds] of [[filleted, ["plane"]], [housing(), ["cone", "cylinder", "plane", "sphere"]]]) {
    const { massRatio, bodies: [{ patches, method }] } = await reportOf(solid);
    assert.equal(method, "cells");
    assert.deepEqual([...new Set(patches.map(({ surface }) => surface))].sort(), kinds);
    close(massRatio, 1, 0.02);
  }
});

Deno.test("inspect gives a tapered wall's mean and range", async () => {
  const [ribbed] = (await inspect(stepOf(await draftedRib(3)))).report.bodies;
  const rib = ribbed.features.find(({ type }) => type === "wrongFlange");
  close(rib.thickness, 1.5 + slope(3) * 15);
  close(rib.thicknessRange, [1.5, 1.5 + slope(3) * 30]);
  const [tapered] = (await inspect(stepOf(await wedge()), { unit: "in" })).report.bodies;
  close(tapered.thickness, 2 / 25.4);
  close(tapered.thicknessRange, [1 / 25.4, 3 / 25.4]);
});

Deno.test("a block that is left out is named with its mass", async () => {
  const { massRatio, warnings, bodies: [{ leftOver }] } = await reportOf(finsOnBlock());
  const volume = 48000 + 60 * 70;
  close(massRatio, 60 * 70 / volume);
  assert.deepEqual(leftOver.map(({ kind }) => kind), ["block"]);
  close(leftOver[0].massShare, 48000 / volume, 0.01);
  assert.match(warnings.join(), /9\d% of the part's mass is in blocks/);
});

Deno.test("a wall that the range of thickness leaves out is named with its mass", async () => {
  const { massRatio, bodies: [{ leftOver }] } = await reportOf(fuse(plate(), box([39.5, 0, 0], [40.5, 50, 42])), {
    minThickness: 1.5,
  });
  close(massRatio, 0.8);
  assert.deepEqual(leftOver.map(({ kind }) => kind), ["unwanted"]);
});

Deno.test("a mesh takes in the material of corner posts, and so has the part's mass", async () => {
  const pocket = async (x) => blend("round", await box([x, 2, 2], [x + 37, 48, 30]), 9, ([, , z]) => z > 3 && z < 29);
  const panel = cut(box([0, 0, 0], [80, 50, 20]), pocket(2), pocket(41));
  const surface = await reportOf(panel);
  assert.ok(surface.massRatio < 0.95);
  close(sum(surface.bodies[0].leftOver, ({ massShare }) => massShare), 1 - surface.massRatio, 0.005);
  assert.match(surface.warnings.join(), /a mesh adds it/);
  close((await reportOf(panel, { elementSize: 3 })).massRatio, 1, 0.005);
});

Deno.test("stocky walls overlap in their junctions, and a mesh is thinned there to keep near the part's mass", async () => {
  const pockets = [0, 1, 2, 3].flatMap((i) =>
    [0, 1, 2].map((j) => box([4 + 20 * i, 4 + 20 * j, 4], [20 + 20 * i, 20 + 20 * j, 30]))
  );
  const waffle = cut(box([0, 0, 0], [84, 64, 16]), ...pockets);
  const surface = await reportOf(waffle);
  close(surface.massRatio, 4 * (80 * 60 + 14 * (5 * 60 + 4 * 80)) / (84 * 64 * 16 - 12 * 16 * 16 * 12));
  assert.match(surface.warnings.join(), /overlap in their junctions/);
  close((await reportOf(waffle, { elementSize: 4 })).massRatio, 1.07, 0.003);
});
