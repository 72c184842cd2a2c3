import assert from "node:assert/strict";
import { boundsOf } from "../../lib/brep/bounds.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { sum } from "../../lib/collections.ts";
import { asCircle, pathArea } from "../../lib/geometry/paths/path.ts";
import { build } from "../../lib/mod.ts";
import { close, refused } from "../helpers.ts";
import { arc, BASE, flange, hole, K, measure, measured, T, treeOf } from "./trees.ts";

const on = (type, fields) => ({ id: "d", type, on: "base", ...fields });

Deno.test("a cut takes its own area from the solid and the flat", async () => {
  const cases = [
    [hole(), 9 * Math.PI],
    [hole({ center: [0, 30] }), 4.5 * Math.PI],
    [on("slot", { center: [50, 30], length: 30, width: 8, rotation: 35 }), 22 * 8 + 16 * Math.PI],
    [on("cutout", { outline: [[20, 20], [40, 20, 1], [40, 30], [20, 30]] }), 200 + 12.5 * Math.PI],
    [on("chamfer", { vertex: 2, distance: 10 }), 50],
    [on("round", { vertex: 0, radius: 10 }), 100 - 25 * Math.PI],
  ];
  for (const [feature, taken] of cases) {
    const { volume, flatArea } = await measure([feature]);
    close([volume / T, flatArea], [6000 - taken, 6000 - taken]);
  }
  const { volume } = await measured({
    ...treeOf([]),
    features: [{ ...BASE, holes: [[[10, 10], [10, 20], [30, 10]]] }],
  });
  close(volume, T * 5900);
});

Deno.test("a hole across a bend is round in the flat", async () => {
  const { flat, volume } = await measure([flange({ height: 30 }), hole({ center: [50, -arc(90) / 2], diameter: 5 })]);
  close(asCircle(flat.inner[0].path).radius, 2.5);
  close(volume / T, 100 * (85 + arc(90, 0.5)) - 6.25 * Math.PI * arc(90, 0.5) / arc(90));
});

Deno.test("patterns, patterns of patterns and mirrors place their copies", async () => {
  const { bounds, flat } = await measure([
    hole({ center: [10, 10], diameter: 4 }),
    { id: "row", type: "pattern", of: ["h1"], count: 3, step: [8, 0] },
    { id: "grid", type: "pattern", of: ["row"], count: 2, step: [0, 8] },
    { id: "far", type: "mirror", of: ["grid"], line: [[50, 0], [50, 1]] },
    hole({ id: "h2", center: [60, 42], diameter: 4 }),
    { id: "ring", type: "pattern", of: ["h2"], count: 4, center: [50, 42], stepAngle: 90 },
  ]);
  assert.equal(flat.inner.length, 16);
  close(bounds("row#3").flat(), [24, 8, 0, 28, 12, T], 0.02);
  close(bounds("ring#2").flat(), [48, 50, 0, 52, 54, T], 0.02);
});

Deno.test("a copied wall lands on an edge with what is on it", async () => {
  const { size, flat, area } = await measure([
    flange({ height: 30, start: -10, end: -60 }),
    hole({ on: "f1", center: [15, 15] }),
    { id: "pair", type: "pattern", of: ["f1", "h1"], count: 2, step: [50, 0] },
    { id: "back", type: "mirror", of: ["pair"], line: [[0, 30], [1, 30]] },
  ]);
  close([...size, flat.inner.length, flat.bends.length, area("pair#2:f1/top")], [100, 70, 30, 4, 4, 750 - 9 * Math.PI]);
});

Deno.test("a form rises by its height, at the sheet's thickness, and is not cut", async () => {
  const center = [50, 30];
  const form = (fields) => on("form", { height: 4, ...fields });
  for (
    const [feature, rise] of [
      [form({ kind: "dimple", center, diameter: 30 }), 4],
      [form({ kind: "dimple", center, diameter: 30, height: -5, angle: 60, radius: 1.5 }), -5],
      [form({ kind: "emboss", outline: [[20, 15], [80, 15], [80, 45], [20, 45]] }), 4],
      [form({ kind: "louver", center, length: 40, width: 16, rotation: 20 }), 4],
      [on("rib", { curve: [[25, 30, 0.2], [75, 30]], profileRadius: 5 }), 5],
    ]
  ) {
    const { low, high, flat, flatArea } = await measure([feature]);
    close([low[2], high[2], flatArea, flat.marks.length], [Math.min(0, rise), T + Math.max(0, rise), 6000, 1], 1e-4);
  }
});

Deno.test("a dimple has the volume of its section turned about its axis", async () => {
  const { volume } = await measure([
    on("form", { kind: "dimple", center: [50, 30], diameter: 30, height: 6, angle: 90, radius: 1 }),
  ]);
  // The middle line: two quarter turns of radius 2 with a riser of 2 between, which lie evenly about a radius of 13.
  close(volume / T, 6000 - Math.PI * (15 ** 2 - 11 ** 2) + 2 * Math.PI * 13 * (2 * Math.PI + 2));
});

Deno.test("a form's unfold mode decides what the flat shows", async () => {
  const dimple = on("form", { kind: "dimple", center: [50, 30], diameter: 30, height: 4 });
  const markOf = async (unfoldMode, parameters = {}) =>
    (await measure([{ ...dimple, unfoldMode }], parameters)).flat.marks[0];
  close(Math.abs(sum((await markOf()).paths, pathArea)), 225 * Math.PI);
  assert.deepEqual((await markOf(undefined, { formUnfoldMode: "remove" })).paths, []);
  assert.equal((await markOf("symbol", { formUnfoldMode: "remove" })).paths.length, 2);
  assert.ok((await markOf("project")).paths.length > 2);
  const heights = [];
  for (const unfoldMode of ["keep", "contour"]) {
    const { files: [file] } = await build(treeOf([{ ...dimple, unfoldMode }]), { shape: "flat", format: "brep" });
    heights.push(new Shape(await readCad(file), 0.01));
  }
  close(heights.map((shape) => boundsOf(shape)[1][2] - boundsOf(shape)[0][2]), [T + 4, T], 1e-4);
});

Deno.test("a lofted cone lies flat exactly, and strips come close to that", async () => {
  const half = (r) => [[r, 0, 1], [-r, 0]];
  const loft = (fields) => ({
    parameters: { SMT_THICKNESS: T },
    features: [{ id: "cone", type: "loftedBend", from: half(60), to: half(30), height: 40, ...fields }],
  });
  // The slant is 50, and the skin's normal has 4/5 of its length along a radius.
  const areaAt = (k) => Math.PI * (45 + 0.8 * k * T) * 50;
  const exact = await measured(loft({}));
  close([exact.flatArea, exact.volume], [areaAt(K), T * areaAt(0.5)], 1e-5);
  close((await measured(loft({ kFactor: 0.1 }))).flatArea, areaAt(0.1), 1e-5);
  for (const unfoldMode of ["triangulation", "quadrangulation"]) {
    const errorAt = async (samples) =>
      Math.abs((await measured(loft({ unfoldMode, samples }))).flatArea / areaAt(K) - 1);
    assert.ok(await errorAt(32) < Math.min(1e-3, await errorAt(4)));
  }
  await refused(
    () => build(loft({ to: [[40, 0, 0.5], [-20, 0]], unfoldMode: "analytical" })),
    "badTree",
    /^cone\.unfoldMode/,
  );
});

Deno.test("the report lists the form to which each feature reduces", async () => {
  const { report: { able } } = await build(treeOf([
    flange({ height: 30 }),
    hole({ center: [20, 20] }),
    { id: "row", type: "pattern", of: ["h1"], count: 3, step: [0, 12] },
    on("form", { kind: "dimple", center: [65, 30], diameter: 30, height: 4 }),
  ]));
  assert.deepEqual(able.map(({ feature, operation, form }) => `${feature} ${operation} ${form}`), [
    "base union extrude",
    "f1 union revolve",
    "f1 union extrude",
    "h1 difference extrude",
    "row copy translate",
    "d difference extrude",
    "d union sweep",
    "d union extrude",
  ]);
  assert.deepEqual([able[1].guide, able[4].copies], [{ angle: 90, radius: 3 }, 2]);
});
