import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, cut, rod, strip } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { eulerCounts } from "../../lib/brep/euler.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { sum } from "../../lib/collections.ts";
import { dot } from "../../lib/geometry/vec.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { checkMidsurface } from "../../lib/midsurface/offset/check.ts";
import { makeMidsurface } from "../../lib/midsurface/offset/offset.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { validateSurface } from "../../lib/validate/validate.ts";
import { ASKEW, close, refused, SEEDED, stepOf } from "../helpers.ts";
import { angle, plate, SHEETS } from "../parts.ts";
import { solve } from "./solving.ts";

const { PI } = Math;

for (const [name, { make, area, holes = 0, thickness = 2, gauge = 1e-6 }] of Object.entries(SHEETS)) {
  Deno.test(`the midsurface of ${name}`, async () => {
    const solid = moveBrep(ASKEW, await make());
    const { shape, ...found } = solve(solid);
    close(found.thickness, thickness, gauge);
    assert.deepEqual(validateSurface(solid, shape.brep).errors, []);
    assert.ok(accepts(shape.brep));
    for (const each of [shape, new Shape(await readCad({ bytes: stepOf(shape.brep) }))]) {
      const { pieces, characteristic } = eulerCounts(each.adjacency, each.faces);
      assert.deepEqual([pieces, characteristic], [1, 1 - holes]);
      if (area) close(each.area(), area, 1e-5);
    }
  });
}

Deno.test("surfaces and edges stay exact, and a wall that the file splits is one patch", async () => {
  const { brep } = makeMidsurface(recognise(moveBrep(ASKEW, await SHEETS.splitWalls.make()))).shape;
  assert.deepEqual(brep.faces.map(({ surface }) => surface.kind).sort(), ["cylinder", "plane", "plane"]);
  assert.deepEqual(new Set(brep.edges.map(({ curve }) => curve.kind)), new Set(["line", "circle"]));
  close(brep.faces.find(({ surface }) => surface.radius).surface.radius, 4, 1e-9);
});

Deno.test("offset runs from the smaller skin to the larger, and normals point to the larger", async () => {
  const solid = await angle();
  for (const offset of [0, 0.3, 0.5, 0.8, 1]) {
    const { shape } = solve(solid, { offset });
    const base = shape.faces.find((face) => shape.bounds([face])[0][0] < 1);
    close(shape.area(), 50 * (70 + (3 + 2 * offset) * PI / 2));
    close([shape.bounds([base])[0][2], dot(shape.normal(base, [0, 0, 0]), [0, 0, 1])], [2 - 2 * offset, -1]);
    assert.deepEqual(validateSurface(solid, shape.brep, 0.01, offset).errors, []);
  }
});

Deno.test("at any offset, the outline is where the material passes it", async () => {
  const solid = await SHEETS.bevelledRim.make();
  for (const offset of [0, 0.25, 1]) {
    close(solve(solid, { offset }).shape.area(), 50 * (78 + 2 * offset), 1e-5);
  }
});

Deno.test("any folded strip with a hole has the area of its middle line", async () => {
  const bend = fc.tuple(fc.constantFrom(-90, -60, -15, 10, 45, 90), fc.constantFrom(0, 0.1, 1, 6));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0.5, 1.5, 3),
      bend,
      bend,
      fc.integer({ min: 1, max: 30 }),
      async (thickness, first, second, web) => {
        const solid = await cut(
          strip([40, first, web, second, 12], thickness),
          rod([10, 25, -0.1], 6, thickness + 0.2),
        );
        const arcs = sum([first, second], ([turn, radius]) => Math.abs(turn) * PI / 180 * (radius + thickness / 2));
        close(
          solve(moveBrep(ASKEW, solid)).shape.area(),
          50 * (52 + web + arcs) - 9 * PI,
          1e-5,
        );
      },
    ),
    { ...SEEDED, numRuns: 25 },
  );
});

Deno.test("a wide pocket that is deeper than the middle is refused", async () => {
  const solid = await cut(plate(), box([10, 10, 0.5], [25, 25, 3]));
  await refused(() => solve(solid), "failedCheck", /pockets/);
});

Deno.test("the stage's own checks catch a lost hole and a wrong area", async () => {
  const sheet = recognise(await SHEETS.narrowWebs.make());
  const { shape } = makeMidsurface(recognise(await plate()));
  assert.deepEqual(checkMidsurface(sheet, shape, [[]], 0.5).map(({ check }) => check), ["euler", "area", "volume"]);
});
