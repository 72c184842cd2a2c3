/** The proof that spares a plain sheet its rays must never pass a solid that the rays would read otherwise. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, cut, folded, fuse, rod } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { orRefusal, Refusal } from "../../lib/refusal.ts";
import { gauge, recogniseGauged } from "../../lib/sheet/recognise.ts";
import { thicknessOf } from "../../lib/sheet/thickness.ts";
import { ASKEW, close, SEEDED } from "../helpers.ts";
import { angle, NOT_SHEETS, plate, SHEETS } from "../parts.ts";

await loadLean();

function readingOf(gauged) {
  const sheet = orRefusal(() => recogniseGauged(gauged));
  if (sheet instanceof Refusal) return sheet.code;
  return {
    thickness: sheet.thickness.toFixed(5),
    skins: [sheet.skins.bottom, sheet.skins.top].map((faces) => faces.toSorted()),
    bends: sheet.bends.map(({ kind, faces }) => [kind, faces]),
    features: sheet.features.map(({ type, faces }) => [type, faces]),
  };
}

/** Whether the solid is proved plain. If so, the rays must agree. */
function isProvedRightly(solid) {
  const gauged = gauge(solid);
  if (!gauged.plain) return false;
  const byRays = { ...gauged, plain: undefined, thickness: thicknessOf(gauged.probes()) };
  assert.deepEqual(readingOf(gauged), readingOf(byRays));
  return true;
}

Deno.test("a plain sheet is recognised with no ray", async () => {
  const gauged = gauge(moveBrep(ASKEW, await cut(angle(), rod([20, 25, -1], 8, 4))));
  const sheet = recogniseGauged({ ...gauged, probes: () => assert.fail("rays were cast") });
  close([sheet.thickness, sheet.walls.length, sheet.bends[0].radius], [2, 2, 3]);
});

Deno.test("the proof and the rays agree on every sheet that is proved", async () => {
  let proved = 0;
  for (const { make } of Object.values(SHEETS)) proved += Number(isProvedRightly(await make()));
  assert.ok(proved >= 10, `${proved} were proved`);
});

const FAULTS = {
  "a pin": () => fuse(angle(), rod([20, 25, 1], 1, 2)),
  "a shallow pocket": () => cut(angle(), box([10, 10, 1.8], [13, 13, 3])),
  "a hidden cavity": () => cut(angle(), box([10, 10, 0.5], [13, 13, 1.5])),
  "a slot in the rim, between the skins": () => cut(plate(), box([70, 10, 0.7], [81, 20, 1.3])),
  "a thinner tab": () => fuse(plate(), box([79, 10, 0], [86, 15, 1.5])),
  "a lip on the rim": () => fuse(plate(), box([78, 20, 0], [80, 23, 3])),
  "a taper": () => folded([[0, 0], [80, 0], [80, 2.2], [0, 2]], 50),
  "a bend whose radii differ by less than the thickness": () =>
    folded(
      [[0, 0], [40, 0, Math.SQRT2 - 1], [44, 4], [44, 30], [42, 30], [42, 5, 1 - Math.SQRT2], [39, 2], [0, 2]],
      50,
    ),
  ...Object.fromEntries(Object.entries(NOT_SHEETS).map(([name, [, make]]) => [name, make])),
};

Deno.test("each fault fails the proof", async () => {
  for (const [name, make] of Object.entries(FAULTS)) assert.equal(gauge(await make()).plain, undefined, name);
});

Deno.test("a block that is added or cut anywhere fails the proof, or is read as the rays read it", async () => {
  const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((each) => each / 10 + 0.013);
  const corner = fc.tuple(tenths(-3, 44), tenths(-3, 50), tenths(-3, 1));
  const size = fc.tuple(tenths(1, 9), tenths(1, 9), tenths(3, 7));
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(cut, fuse), corner, size, async (operation, from, sides) => {
      const solid = await operation(angle(), box(from, from.map((each, k) => each + sides[k])));
      if (solid.bodies.length === 1) outcomes.add(isProvedRightly(solid));
    }),
    SEEDED,
  );
  assert.equal(outcomes.size, 2);
});
