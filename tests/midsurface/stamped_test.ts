import assert from "node:assert/strict";
import { cut, turned } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { midsurface, validate } from "../../lib/mod.ts";
import { ASKEW, close, stepOf } from "../helpers.ts";
import { PLATE, plate } from "../parts.ts";
import * as parts from "../stamped_parts.ts";

await loadLean();

const { PI } = Math;
/** Each with the area of its midsurface. */
const STAMPED = {
  halfShear: [parts.halfShear, PLATE + 80 * 0.7],
  deepHalfShear: [() => parts.halfShear(1.4), PLATE + 80 * 1.4],
  halfShearPin: [parts.halfShearPin, PLATE + 8 * PI * 1.4],
  thinnedCollar: [parts.filletedExtrusion, PLATE - PI * 4.6 ** 2 + 2 * PI * 4.6 * 4],
  deepCounterbore: [parts.deepCounterbore, PLATE - PI * 8 ** 2],
  dentedBend: [parts.dentedBend, 50 * (70 + 1.2 * PI / 2)],
  groovedRoll: [parts.groovedRoll, 105 * 60],
};

for (const [name, [make, area]] of Object.entries(STAMPED)) {
  Deno.test(`the midsurface of ${name} is valid, and has its area`, async () => {
    const solid = stepOf(moveBrep(ASKEW, await make()));
    const { report, files } = await midsurface(solid);
    close(report.bodies[0].area, area, 1e-5);
    assert.deepEqual((await validate(solid, files[0].bytes)).report.errors, []);
  });
}

Deno.test("a surface that runs flat through a half-shear, or over a countersink, is not valid", async () => {
  const { files: [{ bytes: flat }] } = await midsurface(stepOf(await plate()));
  const kindsOn = async (solid) => (await validate(stepOf(await solid), flat)).report.errors.map(({ kind }) => kind);
  assert.ok((await kindsOn(parts.halfShear())).includes("offCentre"));
  assert.ok(
    (await kindsOn(cut(plate(), turned([[0, -1], [1, -1], [1, 0], [12, 2], [12, 3], [0, 3]], [40, 25, 0])))).includes(
      "overshoot",
    ),
  );
});
