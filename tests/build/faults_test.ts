import assert from "node:assert/strict";
import { build } from "../../lib/mod.ts";
import { bytesOf, refused } from "../helpers.ts";
import { BASE, flange, hole, treeOf } from "./trees.ts";

const wall = (fields = {}) => flange({ height: 30, ...fields });

Deno.test("a bad tree is refused with its feature and field", async () => {
  const cases = [
    [[wall({ heigth: 3 })], "malformedTree", "f1", "heigth", /no such field/],
    [[wall({ profile: "q" })], "malformedTree", "f1", "profile", /one of i, arc/],
    [
      [wall({ relief: { start: { width: true } } })],
      "malformedTree",
      "f1",
      "relief.start.width",
      /number or a formula/,
    ],
    [[{ id: "x", type: "bend" }], "malformedTree", "x", "type", /one of wall/],
    [[hole({ center: [1] })], "malformedTree", "h1", "center", /two numbers/],
    [[wall({ on: "bass" })], "badTree", "f1", "on", /no feature "bass"/],
    [[wall({ on: "f2" }), wall({ id: "f2", on: "f1" })], "badTree", "f1", "on", /cycle/],
    [[hole(), wall({ on: "h1" })], "badTree", "f1", "on", /h1 makes none/],
    [[wall(), wall({ edge: 2 })], "badTree", "f1", "id", /same id/],
    [[wall({ edge: 4 })], "badTree", "f1", "edge", /3/],
    [[wall({ edge: [0, 2] })], "badTree", "f1", "edge", /follow|consecutive/],
    [[flange()], "badTree", "f1", "height", /needed/],
    [[wall({ height: 4 })], "badTree", "f1", "height", /straight/],
    [[wall({ height: "rise * 2" })], "badTree", "f1", "height", /rise/],
    [[wall({ height: "1 / 0" })], "badTree", "f1", "height", /./],
    [[wall({ start: -60, end: -60 })], "badTree", "f1", "end", /./],
    [[wall({ radius: 1, radiusSide: "outside" })], "badTree", "f1", "radius", /./],
    [[wall({ kFactor: 0.4, yFactor: 0.5 })], "badTree", "f1", "yFactor", /./],
    [[hole({ center: [500, 30] })], "badTree", "h1", undefined, /no material/],
    [[hole({ diameter: 70 })], "badTree", "h1", undefined, /disconnected/],
    [[hole({ diameter: 700 })], "badTree", "h1", undefined, /nothing of base/],
    [
      [{ id: "c", type: "cutout", on: "base", outline: [[9, 9], [30, 30], [30, 9], [9, 30]] }],
      "badTree",
      "c",
      "outline",
      /cross/,
    ],
    [[hole(), { id: "p", type: "pattern", of: ["h1"], count: 2.5, step: [9, 0] }], "badTree", "p", "count", /whole/],
    [
      [wall({ width: 20 }), { id: "p", type: "pattern", of: ["f1"], count: 2, step: [0, 9] }],
      "badTree",
      "p",
      "of",
      /edge/,
    ],
  ];
  for (const [features, code, feature, field, pattern] of cases) {
    const { data, message } = await refused(() => build(treeOf(features)), code, pattern);
    assert.deepEqual([data.features, data.field], [[feature], field], message);
  }
});

Deno.test("a field that would have no effect is refused", async () => {
  const cases = [
    [{ offset: 3 }, "offset"],
    [{ length: 20 }, "length"],
    [{ profile: "open", length: 20 }, "height"],
    [{ width: 30, start: -5 }, "start"],
    [{ type: "flatWall", inset: [1, 1] }, "inset.0"],
    [{ edge: [0, 1], edgeTreatment: { type: "gap", width2: 1 } }, "edgeTreatment.width2"],
    [{ edge: [0, 1], cornerRelief: { type: "circular", depth: 3 } }, "cornerRelief.depth"],
    [{ position: "constrained", start: -9, relief: { type: "rip", width: 3 } }, "relief.width"],
  ];
  for (const [fields, field] of cases) {
    assert.equal((await refused(() => build(treeOf([wall(fields)])), "badTree")).data.field, field);
  }
});

Deno.test("walls that collide are both named", async () => {
  const features = [wall({ angle: 150, height: 70 }), wall({ id: "f2", edge: 2, angle: 140, height: 70 })];
  assert.deepEqual((await refused(() => build(treeOf(features)), "collision")).data.features, ["f2", "f1"]);
});

Deno.test("a flat that overlaps itself is refused only where a flat is asked for", async () => {
  const outline = [[0, 0], [100, 0], [100, 40], [50, 40], [50, 90], [0, 90]];
  const tree = {
    ...treeOf([]),
    features: [{ ...BASE, outline }, wall({ edge: 2, end: -10 }), wall({ id: "f2", edge: 3, start: -10 })],
  };
  const { report } = await build(tree);
  assert.deepEqual([report.flatSize, report.bodies[0].warnings.map(({ rule }) => rule)], [null, ["flatOverlap"]]);
  for (const options of [{ format: "dxf" }, { shape: "flat" }]) {
    await refused(() => build(tree, options), "flatOverlap");
  }
});

Deno.test("what is no tree, or has bad parameters, is refused", async () => {
  await refused(() => build(bytesOf('{"features": [')), "malformedFile");
  await refused(() => build(bytesOf("ISO-10303-21;")), "malformedTree", /takes a feature tree/);
  await refused(() => build({ features: [BASE] }), "malformedTree", /SMT_THICKNESS: it is needed/);
  await refused(() => build(treeOf([], { a: "b", b: "a" })), "badOption", /a.*b/);
  await refused(() => build(treeOf([], { rise: 3 }), { parameters: { rize: 4 } }), "badOption", /Did you mean "rise"/);
});

Deno.test("patterns that multiply past the limit are refused before they are made", async () => {
  const patterns = ["h1", "p0", "p1"].map((of, i) => ({
    id: `p${i}`,
    type: "pattern",
    of: [of],
    count: 1000,
    step: [1, i],
  }));
  await refused(() => build(treeOf([hole(), ...patterns])), "tooLarge", /fewer copies/);
});
