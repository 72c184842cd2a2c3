import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import { unzipSync } from "fflate";
import { bracket } from "../../fixtures/generate.ts";
import { box, folded, named, rectangle, sketch } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { defeature, midsurface, pipeline, validate } from "../../lib/mod.ts";
import { BRACKET, close, refused, stepOf, textOf } from "../helpers.ts";
import { ANGLE, angle, plate } from "../parts.ts";

const { PI } = Math;
const lifted = (brep, z) => moveBrep(translation([0, 0, z]), brep);
const shapeIn = async ({ bytes }) => new Shape(await readCad({ bytes }));
const three = async () =>
  stepOf(
    combine([
      named(await plate(), "plate"),
      named(await box([0, 0, 50], [40, 40, 80]), "block"),
      named(lifted(await angle(), 100), "angle"),
    ]),
  );

Deno.test("the sample bracket is what its generator makes", async () => {
  const stored = await shapeIn({ bytes: BRACKET });
  const made = new Shape(await bracket());
  close([stored.volume(), stored.faces.length], [made.volume(), made.faces.length]);
});

Deno.test("the pipeline takes the bracket to a valid surface with its one large hole", async () => {
  const { report, files } = await pipeline({ bytes: BRACKET, name: "parts/bracket.step" }, {
    threshold: 5,
    outputs: "step,brep,zip",
  });
  assert.deepEqual([
    report.valid,
    report.validation.valid,
    report.validation.topological.surface.genus,
  ], [true, true, 1]);
  assert.match(report.warnings.join("|"), /^Defeaturing made the part [\d.]+% heavier[^|]*$/);
  close(report.defeature.faceReductionPercent, (1 - 11 / report.defeature.facesBefore) * 100);
  assert.deepEqual(report.midsurface.bodies[0].bends.map(({ angle, radius }) => [angle, radius]), [[90, 3]]);
  assert.deepEqual(files.map(({ name }) => name), [
    "bracket-pipeline.step",
    "bracket-pipeline.brep",
    "bracket-pipeline.zip",
  ]);

  const archive = unzipSync(files[2].bytes);
  const area = 50 * (110 + 2 * PI) - 144 * PI;
  for (const file of [files[0], files[1], { bytes: archive["midsurface.step"] }]) {
    close((await shapeIn(file)).area(), area);
  }
  close((await shapeIn({ bytes: archive["defeatured.step"] })).volume(), 2 * area);
  assert.deepEqual(JSON.parse(textOf(archive["report.json"])), report);
});

Deno.test("the stages chain through their files, and the same input gives the same output", async () => {
  const solid = (await defeature(BRACKET, { maxSize: 8 })).files[0];
  const surface = await midsurface(solid, { outputs: ["step", "glb", "stl"] });
  assert.equal((await validate(solid, surface.files[0])).report.valid, true);
  assert.equal((await validate(BRACKET, surface.files[0])).report.valid, false);
  assert.deepEqual(await midsurface(solid, { outputs: ["step", "glb", "stl"] }), surface);
});

Deno.test("one failing body does not lose the others", async () => {
  const file = await three();
  const { report, files } = await midsurface(file);
  assert.deepEqual(report.bodies.map(({ name, error }) => [name, error?.code]), [["plate", undefined], [
    "block",
    "notThin",
  ], ["angle", undefined]]);
  assert.deepEqual([report.valid, (await pipeline(file)).report.valid], [false, false]);
  assert.match(report.warnings[0], /Body 1 \(block\): left out/);
  close((await shapeIn(files[0])).area(), 4000 + ANGLE);
  assert.deepEqual((await validate(file, files[0])).report.bodies.map(({ valid }) => valid), [true, false, true]);
  assert.equal((await validate(file, files[0], { body: "angle" })).report.valid, true);
});

Deno.test("body picks by index or name", async () => {
  const file = await three();
  for (const body of [2, "2", "angle"]) {
    assert.deepEqual((await pipeline(file, { body })).report.bodies, [{ index: 2, name: "angle", valid: true }]);
  }
  await refused(() => pipeline(file, { body: "block" }), "notThin");
  await refused(() => defeature(file, { body: 3 }), "badOption", /0 to 2.*"plate"/);
});

Deno.test("a result that fails its checks is refused, unless bestEffort asks for it", async () => {
  // The corner's outside is so much rounder than its inside that neither skin's offset stays in the material.
  const quarter = Math.tan(PI / 8);
  const file = stepOf(await folded([[0, 0], [34, 0, quarter], [40, 6], [40, 30], [38, 30], [38, 2], [0, 2]], 50));
  assert.ok(
    (await refused(() => midsurface(file, { format: "step" }), "failedCheck", /bestEffort/)).data.errors.length,
  );
  const { report, files } = await midsurface(file, { bestEffort: true });
  assert.deepEqual([report.valid, report.bodies[0].errors[0].check, files.length], [false, "overshoot", 1]);
  assert.equal((await pipeline(file, { bestEffort: "true" })).report.valid, false);
});

Deno.test("validate colours its errors, and says which file it cannot use", async () => {
  const solid = stepOf(await plate());
  const { report, files } = await validate(solid, stepOf(sketch(rectangle(0, 0, 60, 50), translation([0, 0, 1.4]))));
  const materials = (await new WebIO().readBinary(files[0].bytes)).getRoot().listMaterials().map((material) =>
    material.getName()
  );
  assert.deepEqual(report.errors.map(({ kind }) => kind), ["missingPatch", "offCentre"]);
  assert.deepEqual(new Set(materials), new Set(["missingPatch", "offCentre"]));
  await refused(() => validate(solid, solid), "noSurface", /^midsurface: .*swapped/);
});

Deno.test("bad options name the option and what it takes", async () => {
  const cases = [
    [{ treshold: 3 }, /Did you mean "threshold"/],
    [{ fileID: "x" }, /Did you mean "fileId"/],
    [{ maxsize: 3 }, /Did you mean "maxSize"/],
    [{ threshold: "five" }, /threshold must be a percentage.*"five"/],
    [{ threshold: "1,200" }, /threshold must be/],
    [{ maxSize: -1 }, /maxSize must be/],
    [{ offset: 1.5 }, /offset must be "mid", "neutral" or/],
    [{ tolerance: 0 }, /tolerance must be/],
    [{ bestEffort: "perhaps" }, /true or false/],
    [{ keep: "holes" }, /keep must be a list of feature ids/],
    [{ keep: "hole99" }, /no feature hole99/],
    [{ keep: "hole", remove: "slot,hole" }, /Both keep and remove/],
    [{ format: "dxf" }, /one of step, brep, glb, stl, zip/],
    [{ format: "step", outputs: "glb" }, /not both/],
  ];
  for (const [options, pattern] of cases) await refused(() => pipeline(BRACKET, options), "badOption", pattern);
});
