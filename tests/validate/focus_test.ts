/** A check that thins its samples away from doubt must still find each fault. */
import assert from "node:assert/strict";
import { rectangle, sketch } from "../../fixtures/solids.ts";
import { combine } from "../../lib/brep/bodies.ts";
import { range, sum } from "../../lib/collections.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { focusOn } from "../../lib/validate/focus.ts";
import { validateSurface } from "../../lib/validate/validate.ts";
import { close } from "../helpers.ts";
import { plate } from "../parts.ts";

const PLATE = await plate();
const patch = (from, to, z = 1) => sketch(rectangle(from, 0, to, 50), translation([0, 0, z]));
const AT_THE_END = focusOn([[[74, 0, 0], [80, 50, 2]]], 6);
const kindsOf = (surface, focus) =>
  new Set(validateSurface(PLATE, surface, undefined, 0.5, focus).errors.map(({ kind }) => kind));

Deno.test("samples in doubt all stay, and the others keep their area and a sample on each face", () => {
  const samples = range(160).map((i) => ({ face: i < 3 ? 0 : 1, point: [i / 2, 25, 1], area: 25 }));
  const kept = AT_THE_END(samples);
  assert.ok(samples.filter(({ point }) => point[0] > 68).every((sample) => kept.includes(sample)));
  close([sum(kept, ({ area }) => area), sum(kept, ({ face, area }) => face ? 0 : area)], [4000, 75]);
  assert.ok(kept.length < samples.length / 3);
});

Deno.test("the focused check passes a right surface, and finds what the full one finds in a wrong one", () => {
  assert.equal(kindsOf(patch(0, 80), AT_THE_END).size, 0);
  const faults = {
    "short, in doubt": patch(0, 77),
    "long, in doubt": patch(0, 83),
    "out of the middle, in doubt": combine([patch(0, 77), patch(77, 80, 1.3)]),
    "doubled, in doubt": combine([patch(0, 80), patch(76, 80, 1.02)]),
    "short, elsewhere": patch(3, 80),
    "out of the middle, elsewhere": combine([patch(0, 3, 1.3), patch(3, 80)]),
    "out of the middle everywhere": patch(0, 80, 1.15),
  };
  for (const [name, surface] of Object.entries(faults)) {
    assert.ok(kindsOf(surface).size, name);
    assert.deepEqual(kindsOf(surface, AT_THE_END), kindsOf(surface), name);
  }
});
