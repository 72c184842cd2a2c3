import assert from "node:assert/strict";
import { bracket } from "../../fixtures/generate.ts";
import { box, cut, fuse, prism, rod, strip } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { removeFeatures } from "../../lib/defeature/defeature.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { blend } from "../../lib/kernel/modelling.ts";
import { readSolids } from "../../lib/kernel/read_cad.ts";
import { defeature } from "../../lib/mod.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { notched } from "../bench/plates.ts";
import { ASKEW, census, close, stepOf } from "../helpers.ts";
import { ANGLE, plate, SHEETS } from "../parts.ts";

await loadLean();

const { PI } = Math;

async function run(solid, rule = {}) {
  const { brep, outcomes } = removeFeatures(recognise(moveBrep(ASKEW, await solid)), {
    threshold: 5,
    keep: [],
    remove: [],
    ...rule,
  });
  assert.ok(accepts(brep));
  const those = (goes) =>
    outcomes.filter((each) => each.goes === goes && each.feature.rank !== "primary").map(({ feature, ...rest }) => ({
      ...feature,
      ...rest,
    }));
  return { volume: new Shape(brep).volume(), faces: brep.faces.length, removed: those(true), kept: those(false) };
}

for (
  const name of [
    "countersinks",
    "counterbores",
    "chamferedRim",
    "allRounded",
    "engraved",
    "deepPocket",
    "pocketWithHoles",
    "bosses",
    "splineCutout",
    "dimple",
    "emboss",
    "shiftedEmboss",
    "collar",
    "bead",
    "bridge",
    "louver",
    "shearedLouver",
    "perforated",
  ]
) {
  Deno.test(`without its features, ${name} is the plain plate`, async () => {
    const { volume, faces, kept } = await run(SHEETS[name].make(), { threshold: 100 });
    assert.deepEqual([faces, kept], [6, []]);
    close(volume, 8000);
  });
}

for (const name of ["holeAcrossBend", "roundHoleAcrossBend", "holeIntoBend", "engravedAcrossBend", "roundedRim"]) {
  Deno.test(`without its features, ${name} is the plain angle`, async () => {
    const { volume, faces, kept } = await run(SHEETS[name].make(), { threshold: 100 });
    assert.deepEqual([faces, kept], [10, []]);
    close(volume, 2 * ANGLE);
  });
}

const BLANK = 100 * (110 + 2 * PI);

Deno.test("by default, all goes from the bracket but its large hole", async () => {
  const { volume, faces, kept } = await run(bracket());
  assert.deepEqual([faces, census(kept)], [11, { hole: 1 }]);
  close(volume, BLANK - 288 * PI);
});

Deno.test("a pattern is judged as one by the threshold, and member by member by maxSize", async () => {
  // Each hole is 0.7% of the part's area, and the twelve are 8.2%.
  const solid = SHEETS.perforated.make();
  assert.deepEqual(census((await run(solid, { threshold: 8 })).kept), { hole: 12, pattern: 1 });
  assert.deepEqual(census((await run(solid, { threshold: 8.5 })).removed), { hole: 12, pattern: 1 });
  assert.equal((await run(solid, { maxSize: 6 })).faces, 6);
  assert.equal((await run(solid, { maxSize: 5.99 })).faces, 18);
});

Deno.test("tertiary features go at any size, unless they are kept by name", async () => {
  const engraved = cut(plate(), box([10, 10, 1.8], [70, 40, 3]));
  const { removed, volume } = await run(engraved, { threshold: 0 });
  assert.deepEqual(removed.map(({ type, phase }) => [type, phase]), [["engraving", "taxonomy"]]);
  close(volume, 8000);
  close((await run(engraved, { keep: ["engraving"] })).volume, 8000 - 360);
});

Deno.test("an id beats a pattern, and a pattern beats a type", async () => {
  const solid = bracket();
  const member = (await run(solid)).removed.find(({ pattern }) => pattern).id;
  const { kept, volume } = await run(solid, { remove: ["hole", member], keep: ["pattern1"] });
  assert.deepEqual(census(kept), { hole: 3, pattern: 1 });
  close(volume, BLANK - 3 * 8 * PI);
});

Deno.test("a notch takes its rounds with it, and a notch that stays loses them", async () => {
  const notched = await cut(
    plate(),
    await blend("round", await box([30, -9, -1], [50, 12, 3]), 2, ([, y, z]) => y > 11 && Math.abs(z - 1) < 0.1),
  );
  close((await run(notched, { maxSize: 30 })).volume, 8000);
  close((await run(notched, { maxSize: 5 })).volume, 8000 - 480);
});

Deno.test("corner chamfers are filled out, and a chamfer along the rim goes before the corner that it rounds", async () => {
  close((await run(prism([[3, 0], [80, 0], [80, 50], [0, 50], [0, 3]], 0, 2))).volume, 8000);
  const rounded = await blend("round", await plate(), 5, ([, , z]) => Math.abs(z - 1) < 0.1);
  const { volume, faces } = await run(blend("chamfer", rounded, 0.5, ([, , z]) => z > 1.9));
  close([volume, faces], [8000, 6]);
});

Deno.test("what cannot be removed stays, with the reason", async () => {
  const reasonsIn = async (solid, rule) =>
    (await run(solid, rule)).kept.filter(({ blocked }) => blocked).map(({ type, reason }) => `${type}: ${reason}`).join(
      "\n",
    );
  assert.match(await reasonsIn(SHEETS.reliefs.make(), {}), /bendRelief: .*fuse/);
  assert.match(await reasonsIn(SHEETS.windowFlange.make(), { threshold: 100 }), /cutout: .*wall or bend/);
  assert.match(await reasonsIn(SHEETS.bosses.make(), { keep: ["hole"] }), /boss: .*holds hole/);
  // The strip's end comes back down through a slot in its first wall.
  const slotted = cut(strip([60, [90, 2], 10, [90, 2], 20, [90, 2], 5]), box([34, 15, -1], [40, 35, 3]));
  assert.match(
    await reasonsIn(fuse(slotted, box([36, 20, -5], [38, 30, 10])), { threshold: 100 }),
    /cutout: .*in the way/,
  );
  // The hole lies in the material that the round adds.
  const inside = [[0, 0], [80, 0], [80, 20], [60, 20, -Math.tan(Math.PI / 8)], [40, 40], [40, 50], [0, 50]];
  assert.match(
    await reasonsIn(cut(prism(inside, 0, 2), rod([41, 22, -1], 4, 4)), { threshold: 100, keep: ["hole"] }),
    /round: /,
  );
});

Deno.test("each of many notches in one outline is weighed and filled, and the rim is one face again", async () => {
  const { report, files } = await defeature(stepOf(notched(120)), { maxMassChange: 2 });
  const { solids: [solid] } = await readSolids(files[0]);
  close([solid.faces.length, solid.edges.length, new Shape(solid).volume()], [6, 12, 975 * 60 * 1.5]);
  close(report.massChangePercent, 100 * 120 * 9 / (975 * 60 - 120 * 9), 1e-4);
});
