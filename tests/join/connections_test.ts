/** Laps, fasteners, blocks and loose bodies, and what the user may change of them. */
import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import { boltedLap } from "../../fixtures/assemblies.ts";
import { box, cut, named, rod, Y } from "../../fixtures/solids.ts";
import { facetedOf } from "../../lib/brep/faceted.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { range, sum } from "../../lib/collections.ts";
import { pointMassesOf } from "../../lib/join/point_masses.ts";
import { DEFAULT_MATERIAL } from "../../lib/mesh/materials.ts";
import { midsurface, pipeline } from "../../lib/mod.ts";
import { ASKEW, close, refused } from "../helpers.ts";
import { assertRigidlyFree, equationsOf, fileOf, joined, kindsOf, piecesOf, rowsUnder } from "./joining.ts";

const plate = (x, z) => box([x, 0, z], [x + 60, 30, z + 2]);
const tee = (gap = 0) => [plate(0, 0), box([29, 0, 2 + gap], [31, 30, 22]).then((rib) => named(rib, "rib"))];
const bodiesOf = ({ groups }) => groups.map(({ bodies }) => bodies);
const BOLTED = await boltedLap();

Deno.test("a lap is tied over its area, and its ties hold in any rigid motion", async () => {
  const { report, deck, mesh } = await joined([plate(0, 0), plate(42, 2)], { elementSize: 3 }, ASKEW);
  assert.deepEqual([kindsOf(report), bodiesOf(report), piecesOf(mesh)], [["lap"], [[0, 1]], 2]);
  close(report.connections[0].area, 18 * 30);
  assert.equal(assertRigidlyFree(deck), 3 * 7 * 11);
});

Deno.test("in a stack of four, no node depends on two ties or on a tied node", async () => {
  const { report, deck } = await joined(range(4).map((i) => plate(3 * i, 2 * [1, 3, 0, 2][i])), { elementSize: 6 });
  assert.deepEqual([kindsOf(report), report.groups.length], [["lap", "lap", "lap"], 1]);
  assert.ok(assertRigidlyFree(deck) > 3 * 3 * 40);
});

Deno.test("a lap narrower than an element, and a tube that only grazes, are tied off one line", async () => {
  const pipe = cut(rod([30, 0, 22], 40, 30, Y), rod([30, 0, 22], 38, 30, Y));
  for (const other of [plate(59, 2), pipe]) {
    const { report, deck } = await joined([plate(0, 0), other], { elementSize: 6 });
    const nodes = rowsUnder(deck, "*NODE, NSET=NALL");
    assert.deepEqual(bodiesOf(report), [[0, 1]]);
    assert.ok(new Set(equationsOf(deck).map(([[node]]) => nodes[node - 1][1])).size > 1);
  }
});

Deno.test("a screw with its washer and nut is one fastener and their masses, on a regular ring in each plate", async () => {
  const { report, deck, mesh } = await joined(BOLTED);
  assert.deepEqual(report.connections.map(({ kind, bodies }) => [kind, bodies]), [
    ["lap", [0, 1]],
    ["fastener", [0, 1, 2, 3, 4]],
    ["fastener", [0, 1, 5, 6, 7]],
  ]);
  close(report.connections.slice(1).map(({ point, diameter }) => [...point, diameter]), [[85, 15, 2, 6.6], [
    85,
    45,
    2,
    6.6,
  ]]);
  assert.deepEqual(report.rigidBodies.map(({ kind }) => kind), ["screw", "washer", "nut", "screw", "washer", "nut"]);
  assert.deepEqual([report.valid, report.bodies.length, report.warnings], [true, 2, []]);
  close(1e9 * rowsUnder(deck, "*MASS, ELSET=MASS2")[0][0], 7.85 * 1.5 * Math.PI * (36 - 3.2 ** 2), 1e-5);
  close(report.mass.model.mass / report.mass.solids.mass, 1, 1e-3);
  close(report.mass.model.centreOfGravity, report.mass.solids.centreOfGravity, 1e-3);
  assertRigidlyFree(deck, 2);

  const radiusOf = (node) => Math.hypot(mesh.nodes[node][0] - 85, mesh.nodes[node][1] - 15);
  const rings = mesh.elements.filter(({ nodes }) => nodes.some((node) => radiusOf(node) < 3.31));
  assert.equal(rings.length, 2 * 16);
  for (const { nodes } of rings) close(nodes.map(radiusOf).sort(), [3.3, 3.3, 5.28, 5.28], 1e-5);
});

Deno.test("holes in line are a fastener with no hardware, but a large opening is none", async () => {
  const holes = () => [rod([15, 15, -1], 5, 6), rod([60, 30, -1], 40, 6)];
  const { report } = await joined([0, 2].map((z) => cut(box([0, 0, z], [100, 60, z + 2]), ...holes())));
  assert.deepEqual(kindsOf(report), ["lap", "fastener"]);
});

Deno.test("a block between plates is rigid, with a warning, and keeps its moments of inertia", async () => {
  const block = await box([20, 5, 2], [40, 21, 14]);
  const { report, deck } = await joined([plate(0, 0), plate(0, 14), block]);
  assert.deepEqual([kindsOf(report), bodiesOf(report)], [["rigid"], [[0, 1, 2]]]);
  assert.match(report.warnings[0], /^1 block with 35% of the mass/);
  assertRigidlyFree(deck, 1);
  const masses = pointMassesOf({ solid: facetedOf(new Shape(block)), material: DEFAULT_MATERIAL });
  const spreadOf = (k, middle) => sum(masses, ({ point }) => (point[k] - middle) ** 2) / masses.length;
  close([spreadOf(0, 30), spreadOf(1, 13), spreadOf(2, 8)], [400 / 12, 256 / 12, 144 / 12]);
});

Deno.test("a body beyond the gap is loose, and is named with its distance until joinGap takes it in", async () => {
  const { report, mesh } = await joined(tee(0.8));
  assert.deepEqual([bodiesOf(report), report.connections, piecesOf(mesh)], [[[0], [1]], [], 2]);
  close(report.groups[1].distance, 0.8);
  assert.match(report.warnings[0], /2 groups.* 1 \(rib\), 0.8 mm from the rest/);
  for (const [gap, joinGap] of [[0.4, undefined], [0.8, 1]]) {
    assert.equal(piecesOf((await joined(tee(gap), { joinGap })).mesh), 1);
  }
});

Deno.test("without join, bodies that touch give a warning, and others none", async () => {
  const warningsAt = async (gap) => (await midsurface(await fileOf(tee(gap)))).report.warnings;
  assert.match((await warningsAt(0)).join(), /^Bodies 0 .* and 1 \(rib\) touch.*join=true/);
  assert.deepEqual(await warningsAt(1), []);
});

Deno.test("connections are dropped or changed by id and by kind", async () => {
  const outcome = async (solids, connections) => {
    const { report, mesh, deck } = await joined(solids, { connections, elementSize: 3 });
    return [kindsOf(report).join(), report.groups.length, piecesOf(mesh), equationsOf(deck).length / 3];
  };
  assert.deepEqual(await outcome(tee(), '{"c1":"none"}'), ["none", 2, 2, 0]);
  assert.deepEqual(await outcome(tee(), { seam: "lap" }), ["lap", 1, 2, 22]);
  assert.deepEqual(await outcome(tee(), { c1: "rigid" }), ["rigid", 1, 2, 22 + 33]);
  assert.deepEqual(await outcome([plate(0, 0), plate(42, 2)], { lap: "seam" }), ["seam", 1, 2, 7 * 11 - 5 * 9]);
  assert.deepEqual(await outcome(BOLTED, { lap: "none" }), ["none,fastener,fastener", 1, 2, 2 * (64 + 3)]);
  await refused(
    () => joined(tee(), { connections: { c2: "none" } }),
    "badOption",
    /no connection "c2". The last is c1/,
  );
  await refused(() => joined(tee(), { connections: { c1: "fastener" } }), "badOption", /can be made lap, rigid/);
  await refused(() => joined(tee(), { connections: { c1: "glue" } }), "badOption", /one of seam, lap/);
});

Deno.test("options that a joined model cannot honour are refused", async () => {
  await refused(() => joined(tee(), { format: "step" }), "noExactSurface", /inp, bdf, k/);
  await refused(() => joined(tee(), { offset: 0 }), "badOption", /middles/);
  await refused(() => joined(tee(), { join: false, connections: {} }), "badOption", /without join/);
  assert.match((await joined(BOLTED, { format: "vtu" })).report.warnings.join(), /vtu cannot hold laps/);
});

Deno.test("the pipeline keeps bolt holes for join, and its glb has a layer for each connection", async () => {
  const { report, files } = await pipeline(await fileOf(BOLTED), { join: true, format: "glb" });
  close(report.connections.map(({ diameter }) => diameter ?? 0), [0, 6.6, 6.6]);
  const layers = (await new WebIO().readBinary(files[0].bytes)).getRoot().listMeshes().map((mesh) => mesh.getName());
  assert.deepEqual(layers, ["lower", "upper", "c1: lap", "c2: fastener", "c3: fastener"]);
});

Deno.test("a screw whose hole has been filled still holds both plates", async () => {
  const options = { join: true, maxSize: 8, connections: { lap: "none" } };
  assert.equal((await pipeline(await fileOf(BOLTED), options)).report.groups.length, 1);
});

Deno.test("a bolted lap that is made rigid keeps its bolts and their mass", async () => {
  const [tied, rigid] = [await joined(BOLTED), await joined(BOLTED, { connections: { c1: "rigid" } })];
  assert.deepEqual([kindsOf(rigid.report), rigid.report.groups.length], [["rigid", "fastener", "fastener"], 1]);
  close(rigid.report.mass.model.mass, tied.report.mass.model.mass);
});
