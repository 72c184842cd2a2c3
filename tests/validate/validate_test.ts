import assert from "node:assert/strict";
import { box, fuse, rectangle, sketch } from "../../fixtures/solids.ts";
import { combine, extract, moveBrep } from "../../lib/brep/bodies.ts";
import { flipped } from "../../lib/brep/brep.ts";
import { rotation, translation } from "../../lib/geometry/transform.ts";
import { frameAt } from "../../lib/geometry/vec.ts";
import { makeMidsurface } from "../../lib/midsurface/offset/offset.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { validateSurface } from "../../lib/validate/validate.ts";
import { ASKEW, close } from "../helpers.ts";
import { angle, plate, SHEETS } from "../parts.ts";

/** A flat surface at a height in the plate, made without the midsurface stage. */
const flat = (x0, x1, z = 1) => sketch(rectangle(x0, 0, x1, 50), translation([0, 0, z]));
const check = async (solid, surface, ...rest) =>
  validateSurface(moveBrep(ASKEW, await solid), moveBrep(ASKEW, surface), ...rest);
const kindsOf = ({ errors }) => [...new Set(errors.map(({ kind }) => kind))];
const only = (brep, faces) => extract(brep, [{ name: "", kind: "surface", faces }]);

Deno.test("a right surface passes, whichever way it faces, with the Hausdorff distance of half the thickness", async () => {
  for (const surface of [flat(0, 80), { ...flat(0, 80), faces: flat(0, 80).faces.map(flipped) }]) {
    const { valid, geometric, topological } = await check(plate(), surface);
    assert.equal(valid, true);
    close([geometric.thickness, geometric.hausdorff, geometric.coverage, geometric.maxOffCentre], [2, 1, 1, 0]);
    assert.deepEqual(
      [topological.solid.characteristic, topological.surface.characteristic, topological.surface.genus],
      [2, 1, 0],
    );
  }
});

Deno.test("offCentre has its size, and follows the tolerance and the offset", async () => {
  const result = await check(plate(), flat(0, 80, 1.3));
  assert.deepEqual(kindsOf(result), ["offCentre"]);
  close([result.errors[0].size, result.geometric.hausdorff], [0.3, 1.3]);
  assert.equal((await check(plate(), flat(0, 80, 1.3), 0.16)).valid, true);
  assert.equal((await check(plate(), flat(0, 80, 1.3), 0.05, 0.35)).valid, true);
});

Deno.test("an offset from the wrong skin is off centre", async () => {
  const solid = await angle();
  const surface = makeMidsurface(recognise(solid), 0.8).shape.brep;
  assert.deepEqual(kindsOf(await check(solid, surface, 0.05, 0.2)), ["offCentre"]);
});

Deno.test("missingPatch has its area and place, down to a narrow strip", async () => {
  const { errors: [error], geometric } = validateSurface(await plate(), flat(0, 60));
  assert.deepEqual([error.kind, error.unit, error.point[0] > 60], ["missingPatch", "mm2", true]);
  close([error.size / 1000, geometric.coverage], [1, 0.75], 0.05);
  assert.deepEqual(kindsOf(await check(plate(), flat(0, 79.5))), ["missingPatch"]);
});

Deno.test("a gap is found whether the edges coincide or stand apart", async () => {
  for (const width of [0, 0.05, 0.5]) {
    const { errors } = validateSurface(await plate(), combine([flat(0, 40), flat(40 + width, 80)]));
    const gap = errors.find(({ kind }) => kind === "gap");
    close([gap.size, gap.point[0]], [50, 40], 0.02);
    assert.ok(errors.some(({ kind }) => kind === "topology"));
  }
});

Deno.test("walls that stop short of a sharp corner leave a gap", async () => {
  const upright = sketch(rectangle(0, 2, 50, 30), frameAt([79, 0, 0], [1, 0, 0], [0, 1, 0]));
  assert.ok(
    kindsOf(await check(fuse(plate(), box([78, 0, 0], [80, 50, 30])), combine([flat(0, 78), upright]))).includes("gap"),
  );
});

Deno.test("overlap has its area", async () => {
  const { errors } = await check(plate(), combine([flat(0, 50), flat(30, 80)]));
  close(errors.find(({ kind }) => kind === "overlap").size / 1000, 1, 0.05);
});

Deno.test("overshoot has its reach", async () => {
  const result = await check(plate(), flat(0, 83));
  assert.deepEqual(kindsOf(result), ["overshoot"]);
  close(result.errors[0].size, 3);
});

Deno.test("extraPatch is found outside the material and across a wall", async () => {
  const across = moveBrep(
    rotation([0, 0, 0], [1, 0, 0], Math.PI / 2),
    sketch(rectangle(10, 0.2, 30, 1.8), translation([0, 0, -25])),
  );
  for (const [stray, area] of [[flat(0, 10, 30), 500], [across, 32]]) {
    const { errors } = await check(plate(), combine([flat(0, 80), stray]));
    const extra = errors.find(({ kind }) => kind === "extraPatch");
    assert.deepEqual(extra.faces, [1]);
    close(extra.size, area);
  }
});

Deno.test("a covered hole fails the Euler and genus test", async () => {
  const { topological, errors } = await check(SHEETS.counterbores.make(), flat(0, 80));
  assert.deepEqual([topological.valid, topological.solid.genus, topological.surface.genus], [false, 2, 0]);
  assert.deepEqual(errors.filter(({ kind }) => kind === "topology").map(({ size }) => size), [2, 2]);
});

Deno.test("a surface may ignore pockets, bosses and engraving, but not a form", async () => {
  for (const name of ["deepPocket", "engraved", "coined"]) {
    assert.deepEqual((await check(SHEETS[name].make(), flat(0, 80))).errors, []);
  }
  assert.equal((await check(SHEETS.dimple.make(), flat(0, 80))).valid, false);
});

Deno.test("each patch of a bent part is missed when it is left out", async () => {
  const solid = await SHEETS.joggle.make();
  const { brep, faces } = makeMidsurface(recognise(solid)).shape;
  for (const face of faces) {
    assert.ok(kindsOf(await check(solid, only(brep, faces.toSpliced(face, 1)))).includes("missingPatch"));
  }
});

Deno.test("a rib of another thickness needs its surface too", async () => {
  assert.ok(kindsOf(await check(fuse(plate(), box([39, 0, 0], [42, 50, 20])), flat(0, 80))).includes("missingPatch"));
});
