import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import { box, cut, folded, fuse, prism, rectangle, rod, strip, turned, X } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { range } from "../../lib/collections.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { movePoint, moveVector } from "../../lib/geometry/transform.ts";
import { distance, dot } from "../../lib/geometry/vec.ts";
import { inspect } from "../../lib/mod.ts";
import { ASKEW, BRACKET, bytesOf, census, close, refused } from "../helpers.ts";
import { angle, flange, mitred, NOT_SHEETS, overlapping, plate, SHEETS, squareTube, UPRIGHT } from "../parts.ts";

const { PI } = Math;
const bodyOf = async (solid, options) =>
  (await inspect(bytesOf(writeBrep(moveBrep(ASKEW, await solid))), { outputs: [], ...options })).report.bodies[0];
const first = ({ features }, type) => features.find((feature) => feature.type === type);
const broken = async (solid, options) =>
  (await bodyOf(solid, options)).warnings.map(({ rule, value, limit }) =>
    `${rule} ${value && +value.toFixed(3)} ${limit}`
  ).sort();

Deno.test("each body gets the first class that fits", async () => {
  const beam = folded([[0, 0], [40, 0], [40, 3], [22, 3], [22, 40], [18, 40], [18, 3], [0, 3]], 200);
  const classes = {
    sheet: [
      angle(),
      SHEETS.sharpZ.make(),
      SHEETS.unevenRadii.make(),
      SHEETS.collar.make(),
      SHEETS.washer.make(),
      strip([20, [90, 2], 20], 2, 300),
    ],
    poorSheet: [SHEETS.sharpTray.make(), SHEETS.roundedTray.make(), SHEETS.cup.make(), overlapping()],
    linear: [NOT_SHEETS.bar[1](), NOT_SHEETS.rod[1](), squareTube(), beam],
    thinWalled: [NOT_SHEETS.tee[1](), NOT_SHEETS.stepUp[1](), SHEETS.tube.make()],
    solid: [
      NOT_SHEETS.block[1](),
      NOT_SHEETS.ball[1](),
      turned([[0, 0], [5, 0], [5, 50], [9, 50], [9, 100], [0, 100]], [0, 0, 0]),
    ],
  };
  for (const [expected, solids] of Object.entries(classes)) {
    for (const [i, solid] of solids.entries()) {
      const body = await bodyOf(solid);
      assert.deepEqual([body.class, body.reason === null, body.flatSize !== null], [
        expected,
        expected === "sheet",
        expected === "sheet",
      ], `${expected} ${i}`);
    }
  }
});

Deno.test("a linear solid has its axis and length, whatever its holes and ends", async () => {
  const pipe = cut(
    turned(rectangle(8, 0, 10, 200), [0, 0, 0]),
    rod([-20, 0, 50], 5, 40, X),
    prism([[-20, 175], [20, 215], [-20, 215]], -20, 20, UPRIGHT),
  );
  for (
    const [solid, hollow, round, thickness] of [[pipe, true, true, 2], [squareTube(), true, false, 2], [
      NOT_SHEETS.rod[1](),
      false,
      true,
      null,
    ]]
  ) {
    const { linear, ...body } = await bodyOf(solid);
    assert.deepEqual([linear.hollow, linear.round, body.thickness], [hollow, round, thickness]);
    close([linear.length, Math.abs(dot(linear.axis, ASKEW.z))], [200, 1], 1e-3);
  }
  assert.equal((await bodyOf(plate())).linear, null);
});

Deno.test("features have their faces by side, their neighbours, and a place in faceFeatures", async () => {
  const { report, files } = await inspect(BRACKET);
  const [body] = report.bodies;
  const bend = first(body, "bend");
  assert.deepEqual(census(body.features), {
    flange: 2,
    bend: 1,
    hole: 5,
    slot: 1,
    countersink: 1,
    notch: 1,
    round: 2,
    pattern: 1,
  });
  assert.deepEqual([Object.keys(bend.faces), bend.adjacent.sort(), bend.valid], [["internal", "external"], [
    "flange1",
    "flange2",
  ], true]);
  assert.deepEqual([bend.faces.internal, Object.keys(first(body, "flange").faces)], [body.bends[0].faces.bottom, [
    "top",
    "bottom",
  ]]);
  for (const { id, faces } of body.features) {
    for (const face of Object.values(faces).flat()) assert.equal(body.faceFeatures[face][0], id);
  }
  assert.equal(body.faceFeatures.filter((ids) => ids[1] === "pattern1").length, 4);

  const materials = (await new WebIO().readBinary(files[0].bytes)).getRoot().listMaterials();
  assert.deepEqual(
    materials.map((material) => material.getName()).filter((name) => name.includes(":")).sort(),
    ["bend", "countersink", "flange", "hole", "notch", "round", "slot"].map((type) => `bracket: ${type}`),
  );
  assert.equal(new Set(materials.map((material) => material.getBaseColorFactor().join())).size, materials.length);
});

Deno.test("bends have the effective allowance, deduction, K and die", async () => {
  const [bend] = (await bodyOf(angle(), { kFactor: 0.3 })).bends;
  close([bend.angle, bend.radius, bend.kFactor, bend.allowance, bend.deduction], [90, 3, 0.3, 1.8 * PI, 10 - 1.8 * PI]);
  assert.deepEqual([bend.feature, bend.dieWidth], ["bend1", null]);
  assert.equal((await bodyOf(angle(), { parameters: { dieWidth: "8*T" } })).bends[0].dieWidth, 16);
  await refused(() => bodyOf(angle(), { bendRules: { bend2: { kFactor: 0.3 } } }), "badOption", /no bend2/);
});

Deno.test("wrong bends and flanges are not valid", async () => {
  assert.equal(first(await bodyOf(SHEETS.unevenRadii.make()), "wrongBend").valid, false);
  const body = await bodyOf(NOT_SHEETS.thickerFlange[1]());
  const wrong = first(body, "wrongFlange");
  assert.deepEqual([census(body.features), body.thickness, wrong.thickness, wrong.valid], [
    { flange: 1, wrongFlange: 1 },
    2,
    2.6,
    false,
  ]);
});

Deno.test("hard edges and their common points", async () => {
  const { hardEdges, commonPoints, bends } = await bodyOf(SHEETS.sharpTray.make());
  assert.deepEqual([hardEdges.length, commonPoints.map(({ edges }) => edges.length)], [16, Array(8).fill(3)]);
  assert.ok(hardEdges.every(({ side, convex, features }) => convex === (side === "top") && features.length === 2));
  assert.ok(commonPoints.some(({ point }) => distance(point, movePoint(ASKEW, [2, 2, 2])) < 1e-5));
  assert.ok(bends.every(({ feature, radius }) => feature === null && radius === 0));
  assert.deepEqual((await bodyOf(angle())).hardEdges, []);
});

Deno.test("junctions and miters are the seams between walls", async () => {
  const body = await bodyOf(mitred());
  const miter = first(body, "miter");
  assert.deepEqual([census(body.features).junction, census(body.features).miter, miter.faces.all.length], [1, 1, 2]);
  assert.equal(miter.adjacent.filter((id) => id.startsWith("flange")).length, 2);
});

Deno.test("ribs, forms and lofted bends answer their own queries", async () => {
  const rib = first(await bodyOf(SHEETS.bead.make(), { parameters: { formUnfoldMode: "symbol" } }), "rib");
  assert.deepEqual([rib.profileRadius, rib.roundRadius, rib.explodable, rib.unfoldMode], [6, 0, true, "symbol"]);
  const ends = rib.curve.toSorted((a, b) => dot(a, moveVector(ASKEW, X)) - dot(b, moveVector(ASKEW, X)));
  close(ends, [[20, 25, -1], [60, 25, -1]].map((point) => movePoint(ASKEW, point)), 1e-4);
  assert.ok(first(await bodyOf(SHEETS.louver.make()), "form").faces.thickness.length);
  const { closed, samples, unfoldMode, analytical } = first(
    await bodyOf(SHEETS.lofted.make(), { samples: 20 }),
    "loftedBend",
  );
  assert.deepEqual([closed, samples, unfoldMode, analytical], [false, 20, "triangulation", false]);
  assert.deepEqual([
    first(await bodyOf(SHEETS.cone.make()), "bend").analytical,
    first(await bodyOf(SHEETS.pointedCone.make()), "bend").closed,
  ], [true, true]);
});

Deno.test("each check finds its fault with the measured value, and a sound part has none", async () => {
  const hole = (x, y, diameter = 4) => rod([x, y, -1], diameter, 4);
  assert.deepEqual(await broken(cut(angle(), hole(10, 10), hole(34, 40), hole(18, 10))), []);
  for (const name of ["reliefs", "windowFlange", "perforated", "openHem", "teardropHem", "rolled", "emboss"]) {
    assert.deepEqual(await broken(SHEETS[name].make()), [], name);
  }
  const cases = [
    [strip([40, [90, 2], 3]), ["minFlange 7 8"]],
    [strip([40, [90, 0.5], 30]), ["minRadius 0.5 2"]],
    [strip([40, [180, 0.1], 5]), ["hem 5 8"]],
    [cut(angle(), hole(35, 25)), ["holeToBend 3 4"]],
    [SHEETS.holeAcrossBend.make(), ["holeToBend 0 4"]],
    [cut(plate(), hole(3.5, 25)), ["holeToEdge 1.5 2"]],
    [cut(plate(), hole(30, 25), hole(33, 29)), ["holeToHole 1 4"]],
    [cut(plate(), hole(30, 25, 1.5), box([50, 10, -1], [51, 30, 3])), ["minHole 1 2", "minHole 1.5 2"]],
    [cut(SHEETS.shiftedEmboss.make(), hole(56, 25)), ["formToHole 4 6"]],
    [fuse(cut(plate(), box([74, 9.6, -1], [81, 60, 3])), flange([3, [90, 2], 12], [73, 0, 0], X, -50, -10)), [
      "missingRelief 0.4 1",
    ]],
  ];
  for (const [solid, expected] of cases) assert.deepEqual(await broken(solid), expected);
});

Deno.test("a flat that overlaps and walls that collide are warnings with a place, and walls that touch are not", async () => {
  assert.ok((await broken(overlapping())).includes("flatOverlap null null"));
  const loop = (last) => strip([60, [90, 2], 10, [90, 2], 10, [90, 2], last]);
  assert.deepEqual(await broken(loop(12)), []);
  const [warning] = (await bodyOf(loop(20))).warnings;
  assert.deepEqual([warning.rule, warning.features.length], ["collision", 2]);
});

Deno.test("a warning has its features and place, a pattern gives one, and checks sets the limits", async () => {
  const solid = await cut(plate(), ...range(5).map((i) => rod([20 + 6 * i, 25, -1], 4, 4)));
  const { warnings, features } = await bodyOf(solid);
  assert.deepEqual([warnings.length, warnings[0].features.length], [1, 2]);
  assert.deepEqual(warnings[0].point, features.find(({ id }) => id === warnings[0].features[0]).point);
  assert.deepEqual(await broken(solid, { checks: { holeToHole: 0, minHole: "2.5*T" } }), ["minHole 4 5"]);
  await refused(() => bodyOf(solid, { checks: '{"holeToHoel":1}' }), "badOption", /minFlange/);
  await refused(() => bodyOf(solid, { checks: { hem: "2T" } }), "badOption", /checks: hem.*operator/);
});

Deno.test("parameters are echoed with their type, and set the bend rule and the thickness", async () => {
  const solid = await angle();
  const body = await bodyOf(solid, {
    parameters: { preset: "bricscad", SMT_GAP: 0.1, slack: "0.25*T", reliefExtension: "slack+R" },
  });
  const { SMT_GAP, SMT_DFLT_BEND_RADIUS, reliefExtension, SMT_THICKNESS, SMT_DFLT_BEND_REL_DEPTH } = body.parameters;
  assert.deepEqual(
    [SMT_THICKNESS, SMT_GAP, SMT_DFLT_BEND_RADIUS, reliefExtension, SMT_DFLT_BEND_REL_DEPTH].map(Object.values),
    [[2, "absolute"], [0.1, "absolute"], [2, "ratio"], [2.5, "ratio"], [6, "ratio"]],
  );
  close(body.bends[0].kFactor, 0.27324, 1e-5);
  close((await bodyOf(solid, { parameters: { preset: "creo" } })).bends[0].kFactor, 1 / PI);
  assert.equal(
    (await bodyOf(solid, { parameters: { preset: "creo" }, kFactor: 0.4 })).parameters.SMT_PART_BEND_ALLOWANCE_FACTOR
      .value,
    0.4,
  );
  assert.equal(
    (await bodyOf(solid, { parameters: { SMT_PART_BEND_TABLE_NAME: "din-6935" } })).bends[0].table.name,
    "din-6935",
  );
  const flanged = await bodyOf(fuse(plate(), box([77.4, 0, 0], [80, 50, 45])), { parameters: { SMT_THICKNESS: 2.6 } });
  assert.deepEqual([flanged.thickness, first(flanged, "wrongFlange").thickness], [2.6, 2]);
  assert.match(
    (await bodyOf(solid, { parameters: { SMT_THICKNESS: 3 } })).reason.detail,
    /no wall of the stated thickness/,
  );

  const faults = [
    [{ SMT_GAPP: 1 }, /no "SMT_GAPP"/],
    [{ diewidth: 1 }, /write dieWidth/],
    [{ a: "b", b: "a+1" }, /a needs b needs a/],
    [{ SMT_GAP: "gap" }, /Unknown name gap/],
    [{ SMT_GAP: "1-T" }, /SMT_GAP must be 0 or more/],
    [{ preset: "catia" }, /one of bricscad, creo/],
    [{ SMT_PART_BEND_ALLOWANCE_FACTOR: 1.2 }, /most is 1/],
    ["[1]", /parameters must be JSON/],
  ];
  for (const [parameters, pattern] of faults) await refused(() => bodyOf(solid, { parameters }), "badOption", pattern);
  await refused(
    () => bodyOf(solid, { kFactor: 0.4, parameters: { SMT_PART_BEND_ALLOWANCE_FACTOR: 0.3 } }),
    "badOption",
    /not both/,
  );
});
