/** Meshes that are made directly, of parts whose middles and masses are known. */
import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import { box, cut, fuse, rod } from "../../fixtures/solids.ts";
import { blade, mouldedHousing } from "../../fixtures/thin_parts.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { facetedOf } from "../../lib/brep/faceted.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { span, sum } from "../../lib/collections.ts";
import { withinCurvature } from "../../lib/mesh/curvature_limit.ts";
import { characteristicOf, elementArea, meanOf, sideKey, sidesOf, usersOfSides } from "../../lib/mesh/model.ts";
import { checkMesh, checkSurvey } from "../../lib/midsurface/medial/checks.ts";
import { byMedial } from "../../lib/midsurface/medial/method.ts";
import { midsurface, pipeline, validate } from "../../lib/mod.ts";
import { massOfFacets } from "../../lib/validate/mass.ts";
import { openWalls, surveyShell } from "../../lib/validate/survey.ts";
import { draftedRib, tee } from "../branched_parts.ts";
import { ASKEW, close, refused, stepOf, textOf } from "../helpers.ts";
import { NOT_SHEETS, plate } from "../parts.ts";

const ORDER = { size: 4, shortest: 0, quads: true, order: 1, maxElements: 1e6, progress() {} };
const facetsOf = async (solid) => facetedOf(new Shape(await solid, 0.02));
const direct = async (solid, order) => byMedial(await facetsOf(solid), "part", { ...ORDER, ...order });
const areaOf = (model) => sum(model.elements, (element) => elementArea(model, element));
const HOUSING = stepOf(await mouldedHousing());

Deno.test("a plate's mesh lies in its middle, reaches its rims and keeps its hole", async () => {
  const { model, failures } = await direct(cut(plate(), rod([30, 25, -1], 16, 4)));
  assert.deepEqual(failures, []);
  close([0, 1, 2].map((k) => span(model.nodes, (node) => node[k])), [[0, 80], [0, 50], [1, 1]], 0.01);
  close(areaOf(model), 4000 - 64 * Math.PI, 0.01);
  close(span(model.elements, ({ thickness }) => meanOf(thickness)), [2, 2], 0.03);
  assert.equal(characteristicOf(model), 0);
  assert.ok(model.elements.filter(({ nodes }) => nodes.length === 4).length > 0.85 * model.elements.length);
});

Deno.test("a tee's junction is straight, on the crossing of its walls' middles, and each wall has a set", async () => {
  const { model } = await direct(tee());
  const users = usersOfSides(model);
  const junction = model.elements.flatMap(sidesOf).filter(([a, b]) => users.get(sideKey(a, b)).length > 2);
  const points = junction.flat().map((node) => model.nodes[node]);
  close([0, 1, 2].map((k) => span(points, (point) => point[k])), [[40, 40], [0, 50], [1, 1]], 0.02);
  const sets = [...Map.groupBy(model.elements, ({ patch }) => patch).values()];
  close(sets.map((elements) => areaOf({ ...model, elements })).sort((a, b) => a - b), [1450, 2000, 2000], 0.06);
});

Deno.test("a drafted rib has its own thickness at each height", async () => {
  const { model } = await direct(draftedRib(3));
  const corners = model.elements.flatMap(({ nodes, thickness }) =>
    nodes.map((node, i) => [model.nodes[node][2], thickness[i]])
  );
  const inRib = corners.filter(([z]) => z > 8 && z < 28);
  assert.ok(inRib.length > 100);
  for (const [z, thickness] of inRib) close(thickness, 1.5 + 2 * (32 - z) * Math.tan(Math.PI / 60), 0.06);
});

Deno.test("lettering is no wall, and its mass is kept", async () => {
  const { model, solid } = await direct(
    fuse(plate(), box([20, 10, 1], [21, 40, 2.6]), box([20, 10, 1], [40, 11, 2.6])),
  );
  assert.ok(span(model.nodes, ([, , z]) => z)[1] < 1.6);
  close(sum(model.elements, (element) => elementArea(model, element) * meanOf(element.thickness)), solid.volume, 0.005);
});

Deno.test("a housing is meshed directly in any place, as inp by default, and passes validation", async () => {
  const file = stepOf(moveBrep(ASKEW, await mouldedHousing()));
  const { report, files } = await midsurface(file, { method: "medial" });
  assert.deepEqual([report.valid, report.bodies[0].method, files.map(({ format }) => format)], [true, "medial", [
    "inp",
  ]]);
  close(report.massRatio, 1, 0.045);
  assert.deepEqual((await validate(file, files[0])).report.errors, []);
});

Deno.test("a blade has no exact surface, so step is refused with the formats that work", async () => {
  const file = stepOf(await blade());
  const steps = [];
  const { report, files } = await midsurface(file, { outputs: "inp,bdf,msh,vtu,stl,glb" });
  assert.equal(report.bodies[0].method, "medial");
  assert.equal(files.length, 6);
  const layers = (await new WebIO().readBinary(files[5].bytes)).getRoot().listMeshes().map((mesh) => mesh.getName());
  assert.ok(layers.length > 4 && layers.every((name) => /^blade: [\d.]+ to [\d.]+ mm$/.test(name)), layers.join());
  for (const format of ["step", "brep"]) {
    await refused(
      () => midsurface(file, { format, method: "medial" }),
      "noExactSurface",
      /inp, bdf, k, msh, vtu, stl or glb/,
    );
  }
  await direct(plate(), { progress: (step) => steps.push(step) });
  assert.match(steps.join(), /sites.*remeshing.*checking/);
});

Deno.test("the options of a mesh all apply", async () => {
  const file = stepOf(await tee());
  const meshBy = async (options) => (await midsurface(file, { method: "medial", ...options })).report.bodies[0].mesh;
  const [coarse, fine] = [await meshBy({ elementSize: 6 }), await meshBy({ elementSize: 3 })];
  close(fine.elements / coarse.elements, 4, 0.25);
  assert.equal((await meshBy({ elementSize: 6, elements: "tri" })).quads, 0);
  assert.ok((await meshBy({ elementSize: 6, minElementSize: 3 })).minSide >= 3);
  const [deck] = (await midsurface(file, { method: "medial", elementSize: 6, order: 2 })).files;
  assert.match(textOf(deck.bytes), /TYPE=S8R/);
  await refused(() => meshBy({ offset: 0.2 }), "badOption", /neither offset nor pairs/);
});

Deno.test("the range of thickness takes walls out, with a warning", async () => {
  const { model, warnings } = await direct(fuse(plate(), box([38, 0, 0], [42, 50, 30])), { maxThickness: 3 });
  close(areaOf(model), 4000, 0.05);
  assert.match(warnings[0], /^4\d% of the part's mass is outside the range/);
  await refused(() => direct(plate(), { minThickness: 3 }), "notThin", /within minThickness/);
});

Deno.test("blocks, bars, slabs and stocky tubes are refused as such", async () => {
  const solids = [
    ...["block", "bar", "spacer", "rod", "ball"].map((name) => NOT_SHEETS[name][1]()),
    box([0, 0, 0], [40, 30, 12]),
  ];
  for (const solid of solids) await refused(() => direct(solid), "notThin", /mostly a block/);
});

Deno.test("the pipeline defeatures a housing and meshes it", async () => {
  const { report } = await pipeline(HOUSING, { format: "inp" });
  assert.equal(report.valid, true);
  assert.ok(report.defeature.facesAfter < report.defeature.facesBefore);
  close(report.massRatio * (1 + report.massChangePercent / 100), 1, 0.07);
});

Deno.test("each check of a direct mesh is tripped by its own fault", async () => {
  const solid = await facetsOf(tee());
  const { model } = await direct(tee());
  const { lines } = openWalls(solid);
  const checksOn = (change) => {
    const changed = { ...model, ...change };
    return [...checkSurvey(surveyShell(solid, lines, changed)), ...checkMesh(changed, massOfFacets(solid), 100)]
      .map(({ check }) => check);
  };
  const { nodes, elements } = model;
  const isHigh = (element) => element.nodes.some((node) => nodes[node][2] > 15);
  const lifted = (by) => nodes.map(([x, y, z]) => [x, y, z + by]);
  const copy = elements.filter((each) => !isHigh(each)).map((each) => ({
    ...each,
    nodes: each.nodes.map((node) => node + nodes.length),
  }));
  const scaled = (factor) =>
    elements.map((each) => ({ ...each, thickness: each.thickness.map((own) => factor * own) }));
  assert.deepEqual(checksOn({}), []);
  assert.ok(checksOn({ elements: elements.filter((each) => !isHigh(each)) }).includes("missingPatch"));
  assert.deepEqual(checksOn({ nodes: lifted(0.4) }), ["offCentre"]);
  assert.ok(checksOn({ nodes: lifted(1.2) }).includes("overshoot"));
  assert.deepEqual(checksOn({ elements: scaled(1.15) }), ["wrongThickness", "mass"]);
  assert.deepEqual(checksOn({ nodes: [...nodes, ...lifted(0.2)], elements: [...elements, ...copy] }).slice(0, 2), [
    "overlap",
    "pieces",
  ]);
  const squeezed = nodes.map(([x, y, z]) => [x, y / 30, z]);
  assert.ok(checksOn({ nodes: squeezed }).includes("mesh"));
});

Deno.test("a thick quadrilateral that is warped is cut in two, and a narrow element on a crease is thinned", () => {
  const element = (nodes, thickness) => ({ nodes, patch: 0, offset: 0, thickness: nodes.map(() => thickness) });
  const limited = (nodes, elements) => withinCurvature({ name: "", patchCount: 1, nodes, elements }).elements;
  const warped = [[0, 0, 0], [1, 0, 0], [1, 1, 0.6], [0, 1, 0]];
  assert.deepEqual(limited(warped, [element([0, 1, 2, 3], 1)]).map(({ nodes }) => nodes.length), [4]);
  assert.deepEqual(limited(warped, [element([0, 1, 2, 3], 5)]).map(({ nodes }) => nodes.length), [3, 3]);
  const creased = [[0, 0, 0], [4, 0, 0], [2, 0.2, 0], [2, -4, 4 * Math.tan(0.2)]];
  const [narrow, wide] = limited(creased, [element([0, 1, 2], 3), element([1, 0, 3], 3)]);
  assert.ok(narrow.thickness[0] < 1.5);
  assert.deepEqual(wide.thickness, [3, 3, 3]);
});
