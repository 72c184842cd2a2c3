/** Defeaturing solids that are no sheets. The part is a tee, 2 thick, unless a test says otherwise. */
import assert from "node:assert/strict";
import { box, cut, fuse, prism, rod, turned, Y } from "../../fixtures/solids.ts";
import { mouldedHousing } from "../../fixtures/thin_parts.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { blend } from "../../lib/kernel/modelling.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { defeature } from "../../lib/mod.ts";
import { tee } from "../branched_parts.ts";
import { ASKEW, census, close, stepOf } from "../helpers.ts";

const { PI, abs } = Math;
const TEE = 8000 + 2 * 50 * 28;
const block = () => box([0, 0, 0], [60, 40, 30]);

/** The report, once the kernel has accepted the solid. */
async function simplified(solid, options = { threshold: 100 }) {
  const { report, files } = await defeature(stepOf(moveBrep(ASKEW, await solid)), options);
  assert.ok(accepts(await readCad(files[0])));
  const real = (list) => list.filter(({ members }) => !members);
  return { ...report, removed: real(report.removed), kept: real(report.kept) };
}

Deno.test("holes, pockets, bosses and lettering are named and removed", async () => {
  const marked = cut(
    fuse(tee(), rod([10, 10, 1], 5, 6), prism([[50, 5], [56, 5], [56, 6], [51, 6], [51, 14], [50, 14]], 1, 2.4)),
    rod([20, 10, -1], 4, 4),
    turned([[0, -1], [2, -1], [2, 1], [4, 3], [0, 3]], [20, 30, 0]),
    box([60, 20, 0.5], [70, 30, 3]),
    box([5, 35, -1], [9, 45, 3]),
    // The island of an O goes with its stroke.
    turned([[2, 1.6], [3, 1.6], [3, 3], [2, 3]], [55, 40, 0]),
  );
  const { removed, facesAfter, volumeAfter } = await simplified(marked);
  assert.deepEqual(census(removed.filter(({ parent }) => !parent)), {
    boss: 1,
    engraving: 2,
    hole: 1,
    countersink: 1,
    pocket: 1,
    cutout: 1,
  });
  assert.equal(facesAfter, 10);
  close(volumeAfter, TEE);
});

Deno.test("a block is defeatured too, with a through hole and a blind one", async () => {
  const drilled = cut(block(), rod([30, 20, 20], 6, 11), rod([10, -1, 15], 5, 42, Y));
  const { removed, volumeAfter } = await simplified(drilled);
  assert.deepEqual(census(removed), { hole: 2 });
  close(removed.map(({ extent }) => extent).sort(), [5, 6], 1e-3);
  close(volumeAfter, 72000);
});

Deno.test("a bore whose mouth crosses the joint of two faces is found", async () => {
  const roof = prism([[0, 0], [60, 0], [60, 30], [30, 40], [0, 30]], 0, 30);
  const { removed, facesAfter, volumeAfter } = await simplified(cut(roof, rod([30, -1, 15], 6, 45, Y)));
  assert.deepEqual([census(removed), facesAfter], [{ hole: 1 }, 7]);
  close(volumeAfter, 30 * 60 * 35);
});

Deno.test("rounds with ball corners, a round over a round, and chamfers become sharp edges", async () => {
  const isTop = ([, , z]) => z > 29.9;
  const upright = await blend("round", await block(), 5, ([, , z]) => abs(z - 15) < 1);
  for (
    const solid of [
      blend("round", await block(), 2, () => true),
      blend("round", upright, 1, isTop),
      blend("chamfer", await block(), 1.5, isTop),
    ]
  ) {
    const { facesAfter, volumeAfter } = await simplified(solid);
    assert.equal(facesAfter, 6);
    close(volumeAfter, 72000);
  }
});

Deno.test("the fillets at a rib's root go by their width", async () => {
  const filleted = blend("round", await tee(), 2, ([x, y, z]) => abs(z - 2) + abs(y - 25) < 1e-6 && abs(x - 40) < 2);
  close((await simplified(filleted, { maxSize: 3 })).volumeAfter, TEE);
  close((await simplified(filleted, { maxSize: 2 })).volumeAfter, TEE + 100 * (4 - PI));
});

Deno.test("the smallest features go first, within the budget", async () => {
  const holed = cut(tee(), rod([15, 12, -1], 4, 4), rod([15, 35, -1], 8, 4), rod([62, 25, -1], 20, 4));
  const { removed, kept, massChangePercent } = await simplified(holed, {});
  close(removed.map(({ extent }) => extent).sort(), [4, 8], 1e-3);
  assert.match(kept[0].reason, /over 2%/);
  close(massChangePercent, 100 * 40 * PI / (TEE - 240 * PI));
});

Deno.test("a boss stays on a core that stays, which would otherwise break out", async () => {
  const cored = cut(fuse(tee(), rod([15, 25, 1], 10, 9)), rod([15, 25, -1], 6, 8));
  const { kept, massChangePercent } = await simplified(cored, { threshold: 100, keep: ["hole"] });
  assert.match(kept.find(({ type }) => type === "boss").reason, /pass through itself/);
  close(massChangePercent, 0);
  close((await simplified(cored)).volumeAfter, TEE);
});

Deno.test("a strut between two walls is no feature", async () => {
  const { removed, kept } = await simplified(fuse(block(), box([0, 0, 40], [60, 40, 70]), rod([30, 20, 29], 4, 12)));
  assert.deepEqual([removed, kept], [[], []]);
});

Deno.test("a housing loses its vents and lettering, and keeps the bends of its wall", async () => {
  const { removed, kept, massChangePercent } = await simplified(mouldedHousing(), {});
  const { hole, engraving } = census(removed);
  assert.ok(hole >= 3);
  assert.equal(engraving, 2);
  assert.ok([...removed, ...kept].every(({ type }) => type !== "round"));
  assert.ok(abs(massChangePercent) <= 2);
});
