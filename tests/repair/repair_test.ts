import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import { range } from "../../lib/collections.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { combine, extract, moveBrep } from "../../lib/brep/bodies.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { readBinaryStl } from "../../lib/formats/meshes/stl.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { cornersOf, countOf, soupOf } from "../../lib/geometry/triangle_mesh.ts";
import { midsurface, repair } from "../../lib/mod.ts";
import { intersect } from "../../lib/repair/intersections.ts";
import { repairStage } from "../../lib/stages/repair/stage.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { DEFAULT_LIMITS } from "../../lib/stages/stage.ts";
import { bytesOf, close, refused, stepOf } from "../helpers.ts";
import { ANGLE, angle } from "../parts.ts";
import { block, cracked, DAMAGE, mapped, patch, seeded, shifted, stlOf, tilted, turnedOver } from "./models.ts";
import { holdsPromise, measured } from "./promise.ts";

const cube = (steps = 8) => block([0, 0, 0], [10, 10, 10], () => steps);
const FINE = { tolerance: 0.1, maxGap: 0.3 };

async function repaired(patches, options = FINE) {
  const { report, files } = await repair(stlOf(patches), options);
  return { report, ...measured(files[0].bytes), mesh: readBinaryStl(files[0].bytes, Infinity) };
}

for (const kind of Object.keys(DAMAGE)) {
  Deno.test(`${kind}: the result keeps the promise, and needs no second repair`, async () => {
    for (const seed of [0, 1, 2, 11]) {
      const { report, stl } = await holdsPromise(kind, seed);
      const again = (await repair(stl, FINE)).report;
      assert.deepEqual([again.method, again.before, again.keptAreaPercent], ["weld", report.after, 100]);
    }
  });
}

Deno.test("triangles away from the cracks are the input's own, and creases and corners come back sharp", async () => {
  // Each face stops short of its edges.
  const faces = range(6).map((face) => {
    const inset = range(3).map((k) => k === face >> 1 ? 0 : 0.075);
    return block(inset, inset.map((x) => 10 - x), () => 8)[face];
  });
  const patches = tilted(faces, seeded(3));
  const { report, volume, mesh } = await repaired(patches);
  const keyOf = (corners) => corners.map((point) => point.map(Math.fround).join()).sort().join();
  const output = new Set(range(countOf(mesh)).map((t) => keyOf(cornersOf(mesh, t))));
  const isInner = (_, i) => [i >> 4, i >> 1 & 7].every((k) => k > 0 && k < 7);
  assert.ok(patches.flatMap((each) => each.filter(isInner)).every((corners) => output.has(keyOf(corners))));
  close(report.keptAreaPercent, 100 * 36 / 64, 0.01);
  close(volume, 1000, 0.1);
  assert.deepEqual([report.method, report.patches, report.before.openEdges], ["rebuild", 6, 6 * 32]);
  assert.ok(report.after.triangles < report.before.triangles + 2 * report.before.openEdges);
});

Deno.test("where welding and turning over are enough, nothing is rebuilt", async () => {
  const flipped = cube().map((each, i) => i < 2 ? turnedOver(each) : each);
  const exact = await repaired([...flipped, flipped[3].slice(0, 5)]);
  assert.deepEqual([exact.report.method, exact.report.before.flippedPatches, exact.report.keptAreaPercent], [
    "weld",
    2,
    100,
  ]);
  assert.deepEqual([exact.report.after.triangles, exact.volume], [768, 1000]);
  const near = await repaired(cracked(cube(), 0.001, seeded(1)));
  assert.deepEqual([near.report.method, near.report.after.triangles], ["weld", 768]);
  close((await repaired(cube().map(turnedOver))).volume, 1000);
});

Deno.test("a cavity stays, and a shell within the material goes", async () => {
  const inner = block([3, 3, 3], [6, 6, 6]);
  for (const outer of [cube(), cracked(cube(6), 0.05, seeded(2))]) {
    const hollow = await repaired([...outer, ...inner.map(turnedOver)]);
    const full = await repaired([...outer, ...inner]);
    close(full.volume - hollow.volume, 27, 0.01);
    assert.deepEqual([hollow.report.cavities, hollow.report.warnings], [1, []]);
    assert.match(full.report.warnings[0], /1 shell that lay within/);
  }
});

Deno.test("solids that share only an edge or a corner become manifold", async () => {
  for (const [z, kind, count] of [[0, "nonManifoldEdges", 8], [10, "nonManifoldVertices", 1]]) {
    const { report, volume } = await repaired([...cube(), ...block([10, 10, z], [20, 20, z + 10])]);
    assert.deepEqual([report.before[kind], report.after[kind]], [count, 0]);
    close(volume, 2000, 0.5);
  }
});

Deno.test("a gap up to maxGap is bridged, and a wider one is refused with its width and place", async () => {
  const patches = cube().with(5, shifted(cube()[5], [0, 0, 1.5]));
  const { volume, report } = await repaired(patches, { tolerance: 0.2, maxGap: 1.6 });
  close(volume, 1150, 25);
  assert.ok(report.maxDeviation < 1);
  await refused(() => repaired(patches), "openMesh", /about 1\.5 mm across, near \(.*Raise maxGap/);
  await refused(() => repaired(cube().slice(1)), "openMesh", /about 10 mm across/);
  await refused(() => repaired([cube()[0]], { ...FINE, bestEffort: true }), "openMesh", /enclose nothing/);
});

Deno.test("a slit within one patch is closed", async () => {
  const whole = cube();
  const parted = mapped(whole[5].slice(0, 64), ([x, y, z]) => [x === 5 && y % 10 ? 4.8 : x, y, z]);
  const { report, volume } = await repaired([...whole.slice(0, 5), parted, whole[5].slice(64)]);
  assert.deepEqual([report.patches, report.before.openEdges], [1, 16]);
  close(volume, 1000, 0.1);
});

Deno.test("a loose end is dropped with a warning, but an open body is never lost in silence", async () => {
  const wider = patch((u, v) => [11.5 * u, 10 * v, 10], 9);
  const trimmed = await repaired(cube().with(5, wider));
  close(trimmed.volume, 1000, 1);
  assert.ok(trimmed.box.max[0] < 10.2 && trimmed.genus === 0);
  assert.match(trimmed.report.warnings[0], /enclosed nothing and was dropped/);

  const two = [...cube(), ...block([20, 0, 0], [23, 3, 3]).slice(1)];
  await refused(() => repaired(two), "openMesh");
  const { report, volume } = await repaired(two, { ...FINE, bestEffort: true });
  assert.deepEqual([report.valid, volume], [false, 1000]);
});

Deno.test("the defaults follow the wall, and a maxGap that could fuse its skins is warned of", async () => {
  const sheet = cracked(block([0, 0, 0], [20, 15, 0.5], () => 5), 0.02, seeded(4));
  const { report, genus } = await repaired(sheet, {});
  close(report.tolerance, 0.026, 0.001);
  assert.ok(report.maxGap <= 0.28 && !report.warnings.length && genus === 0);
  assert.match((await repaired(sheet, { tolerance: 0.05, maxGap: 0.6 })).report.warnings[0], /fuse the two skins/);
});

Deno.test("a tolerance that is too fine is refused with one that fits", async () => {
  const file = { bytes: stlOf(cracked(cube(), 0.2, seeded(5))) };
  const limits = { ...DEFAULT_LIMITS, maxCells: 20_000 };
  const run = (tolerance) => runStage(repairStage, { file }, { tolerance, maxGap: 0.7 }, { limits });
  const error = await run(0.001).catch((error) => error);
  assert.equal(error.status, 413);
  assert.equal((await run(Number(/tolerance of ([\d.]+) or more/.exec(error.message)[1]))).report.valid, true);
  const far = cracked(cube(), 0.05, seeded(5)).map((each) => shifted(each, [1e5, 0, 0]));
  await refused(() => repaired(far, { tolerance: 0.01 }), "tooLarge", /single-precision.*0\.39 or more/);
});

Deno.test("faces that do not sew are sent to repair, which closes them", async () => {
  const solid = await angle();
  const random = seeded(6);
  const shape = new Shape(solid);
  // The rims move by more than is ever sewn. The skins hold the volume.
  const gapOf = (face) => shape.area(face) < shape.area() / 10 ? 0.3 : 0.06;
  const loose = combine(
    solid.faces.map((_, face) =>
      moveBrep(
        translation(range(3).map(() => gapOf(face) * random())),
        extract(solid, [{ name: "", kind: "surface", faces: [face] }]),
      )
    ),
  );
  for (const bytes of [stepOf(loose), bytesOf(writeBrep(loose))]) {
    const { data } = await midsurface(bytes).catch((error) => error);
    assert.deepEqual([data.code, data.openEdges[0].from.length], ["noSolid", 3]);
    assert.match(data.detail, /\d+ edges open.*repair/);
    const { report, files } = await repair(bytes, { tolerance: 0.2, maxGap: 0.8 });
    close(measured(files[0].bytes).volume / (2 * ANGLE), 1, 0.03);
    assert.equal(report.patches, solid.faces.length);
  }
});

Deno.test("every format holds the same result, and the glb shows what was rebuilt", async () => {
  const stl = stlOf(DAMAGE.cracks(seeded(7)).patches);
  const options = { ...FINE, outputs: ["stl", "obj", "glb"] };
  const { report, files } = await repair(stl, options);
  assert.deepEqual((await repair(stl, options)).files, files);
  for (const { bytes } of files) {
    const again = (await repair(bytes)).report;
    assert.deepEqual([again.before, again.volume], [report.after, report.volume]);
  }
  const materials = (await new WebIO().readBinary(files[2].bytes)).getRoot().listMaterials();
  assert.deepEqual(materials.map((each) => each.getName()), ["kept", "rebuilt"]);
});

Deno.test("triangles intersect wherever they have a point in common that they do not share by index", () => {
  const points = [[0, 0, 0], [4, 0, 0], [0, 4, 0]];
  const meets = (...corners) => {
    const all = [...points];
    const ids = corners.map((each) => typeof each === "number" ? each : all.push(each) - 1);
    const mesh = { ...soupOf(Float64Array.from(all.flat())), triangles: Int32Array.of(0, 1, 2, ...ids) };
    assert.equal(intersect(mesh, 0, 1), intersect(mesh, 1, 0));
    return intersect(mesh, 0, 1);
  };
  assert.ok(meets([1, 1, -1], [1, 1, 1], [5, 5, 1]), "through");
  assert.ok(meets([2, 0, 0], [2, -1, 1], [3, -1, 1]), "a corner on a side");
  assert.ok(meets([1, 1, 0], [2, 1, 0], [1, 2, 0]), "within");
  assert.ok(meets(0, 1, [1, 1, 0]), "folded");
  assert.ok(meets(0, [2, 0, 0], [1, -1, 0]), "along a side");
  assert.ok(!meets(0, 1, [1, 1, 1e-30]), "nearly folded");
  assert.ok(!meets(0, [-4, 0, 0], [0, -4, 0]), "at a shared corner");
  assert.ok(!meets([1, 1, 1e-30], [2, 1, 1], [1, 2, 1]), "just above");
});
