import assert from "node:assert/strict";
import * as fc from "fast-check";
import { isPlainlySound } from "../../lib/brep/clearance.ts";
import { prismOver } from "../../lib/brep/prism.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { circle, polar, polygon } from "../../lib/geometry/paths/path.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { SEEDED } from "../helpers.ts";

const SQUARE = polygon([[0, 0], [40, 0], [40, 40], [0, 40]]);
const TOP = 1;
const plateWith = (...discs) =>
  prismOver([SQUARE, ...discs.map(([centre, radius]) => circle({ centre, radius }, -1))], 1, "plate");
const isPlain = (brep) => isPlainlySound(new Shape(brep), TOP);

Deno.test("a face is plainly sound when its holes are clear of each other, by however much less than facets show", async () => {
  await loadLean();
  const gaps = fc.constantFrom(-1, -0.01, -1e-4, 0, 0.002, 0.01, 1);
  fc.assert(
    fc.property(gaps, fc.integer({ min: 0, max: 359 }), fc.integer({ min: 1, max: 5 }), (gap, degrees, radius) => {
      const beside = plateWith([[20, 20], 6], [polar([20, 20], 6 + radius + gap, degrees * Math.PI / 180), radius]);
      const atRim = plateWith([[10 + degrees / 20, radius + gap], radius]);
      for (const brep of [beside, atRim]) {
        assert.equal(isPlain(brep), gap > 0);
        assert.ok(gap <= 0 || accepts(brep, [TOP]));
      }
    }),
    SEEDED,
  );
});

Deno.test("a hole in a hole, a hole off the face, a cusp and a figure of eight are left to the kernel", () => {
  const cusp = [{ from: [0, 0], to: [10, 0], bulge: 0 }, { from: [10, 0], to: [10, 10], bulge: 0 }, {
    from: [10, 10],
    to: [0, 0],
    bulge: -Math.tan(Math.PI / 8),
  }];
  const eight = polygon([[0, 0], [40, 0], [40, 40], [10, -5], [0, -5]]);
  const breps = [
    plateWith([[20, 20], 9], [[20, 20], 3]),
    plateWith([[60, 20], 3]),
    prismOver([cusp], 1, ""),
    prismOver([eight], 1, ""),
  ];
  assert.deepEqual(breps.map(isPlain), [false, false, false, false]);
});
