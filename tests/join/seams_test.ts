/** Welded plates. Whatever their meshes, a whole seam leaves the free edge that the joined middles have. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { weldedFrame } from "../../fixtures/assemblies.ts";
import { box, cut, folded, prism, rod, X } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { rotation } from "../../lib/geometry/transform.ts";
import { ASKEW, close, SEEDED } from "../helpers.ts";
import { freeLengthOf, joined, kindsOf, piecesOf } from "./joining.ts";

const base = () => box([0, 0, 0], [80, 50, 2]);
const BASE_RIM = 260;
const tube = (origin, diameter, length, axis) =>
  cut(rod(origin, diameter, length, axis), rod(origin, diameter - 4, length, axis));

/** The solids, the length of their seams, and the area and free edge of the joined middles. */
const WELDS = {
  "a tee": [() => [base(), box([39, 0, 2], [41, 50, 32])], 50, 4000 + 50 * 31, BASE_RIM + 50 + 62],
  "a short stiffener": [() => [base(), box([13, 22, 2], [60, 25, 22])], 47, 4000 + 47 * 21, BASE_RIM + 47 + 42],
  "a closed corner": [() => [base(), box([0, 0, 2], [2, 50, 32])], 50, 50 * (79 + 31), 100 + 2 * 110],
  "an open corner": [() => [base(), box([-2, 0, 2], [0, 50, 32])], 50, 50 * (81 + 31), 100 + 2 * 112],
  "a mitred corner": [
    () => [folded([[0, 0], [80, 0], [80, 2], [2, 2]], 50), folded([[0, 0], [2, 2], [2, 32], [0, 32]], 50)],
    50,
    50 * (79 + 31),
    100 + 2 * 110,
  ],
  "a butt joint": [() => [base(), box([80, 0, 0], [130, 50, 2])], 50, 6500, 360],
  "a butt joint with a gap": [() => [base(), box([80.3, 10, 0], [130, 40, 2])], 30, 5500, 360],
  "a rib that is sunk into its plate": [() => [base(), box([39, 0, 1.5], [41, 50, 32])], 50, 5550, BASE_RIM + 112],
  "a tube on a plate": [
    () => [base(), tube([40, 25, 2], 32, 30)],
    30 * Math.PI,
    4000 + 930 * Math.PI,
    BASE_RIM + 30 * Math.PI,
  ],
  "a tube through a plate": [
    () => [cut(base(), rod([40, 25, -1], 32, 4)), tube([40, 25, -15], 32, 40)],
    32 * Math.PI,
    4000 + (1200 - 225) * Math.PI,
    BASE_RIM + 60 * Math.PI,
  ],
  "a tray of five plates": [
    () => [
      base(),
      ...[0, 78].map((x) => box([x, 0, 2], [x + 2, 50, 22])),
      ...[0, 48].map((y) => box([2, y, 2], [78, y + 2, 22])),
    ],
    100 + 152 + 80,
    78 * 48 + 252 * 21,
    252,
  ],
};

for (const [name, [solids, length, area, free]] of Object.entries(WELDS)) {
  Deno.test(`${name} shares its nodes all along its seams, in any place and at any size`, async () => {
    for (const options of [{}, { elementSize: 7 }, { elementSize: 4.3, elements: "tri" }]) {
      const { report, mesh, deck } = await joined(solids(), options, ASKEW);
      assert.deepEqual(new Set(kindsOf(report)), new Set(["seam"]));
      assert.equal(piecesOf(mesh), 1);
      assert.doesNotMatch(deck, /EQUATION/);
      close(
        report.connections.reduce((total, each) => total + each.length, 0) / length,
        1,
        options.elementSize ? 0.15 : 0.05,
      );
      close([report.mesh.area / area, freeLengthOf(mesh) / free], [1, 1], 0.012);
      assert.ok(report.mesh.minAngle > 12, `${report.mesh.minAngle}°`);
    }
  });
}

Deno.test("a rib at any angle and of any length is welded whole", () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 0, max: 179 }),
      fc.integer({ min: 8, max: 22 }),
      fc.integer({ min: 15, max: 80 }),
      async (degrees, half, tenths) => {
        const turn = rotation([40, 25, 0], [0, 0, 1], degrees * Math.PI / 180);
        const rib = moveBrep(turn, await box([40 - half, 24.5, 2], [40 + half, 25.5, 20]));
        const { report, mesh } = await joined([base(), rib], { elementSize: tenths / 10 });
        close([report.mesh.area, freeLengthOf(mesh)], [4000 + 38 * half, BASE_RIM + 2 * half + 38], 1e-4);
        assert.ok(report.mesh.minAngle > 10, `${report.mesh.minAngle}°`);
      },
    ),
    { ...SEEDED, numRuns: 15 },
  ));

Deno.test("a branch that is cut to a pipe is welded round its saddle", async () => {
  const branch = cut(tube([40, 0, 0], 26, 50), rod([0, 0, 0], 44, 80, X));
  const { report, mesh } = await joined([tube([0, 0, 0], 44, 80, X), branch]);
  assert.deepEqual(kindsOf(report), ["seam"]);
  close(freeLengthOf(mesh), (2 * 42 + 24) * Math.PI, 0.01);
});

Deno.test("a tab in its slot closes the slot", async () => {
  const wall = prism([[0, 2], [15, 2], [15, 0], [35, 0], [35, 2], [50, 2], [50, 30], [0, 30]], 39, 41, {
    origin: [0, 0, 0],
    x: [0, 1, 0],
    y: [0, 0, 1],
    z: X,
  });
  const { report, mesh } = await joined([cut(base(), box([39, 15, -1], [41, 35, 3])), wall]);
  assert.equal(piecesOf(mesh), 1);
  assert.equal(report.sets.filter(({ kind }) => kind === "hole").length, 0);
  close(report.mass.model.mass / report.mass.solids.mass, 1, 0.02);
});

Deno.test("a frame of tubes has only its open ends free, also at second order", async () => {
  for (const order of [1, 2]) {
    const { report, mesh, deck } = await joined(weldedFrame(), { order, elementSize: 6 });
    assert.deepEqual(report.groups.map(({ bodies }) => bodies), [[0, 1, 2, 3, 4]]);
    close(freeLengthOf(mesh), 4 * 112 + 18.5 * Math.PI, 0.005);
    assert.equal(/TYPE=S8R/.test(deck), order === 2);
    assert.equal(/TYPE=S[34]\b/.test(deck), order === 1);
  }
});

Deno.test("a tapered rib keeps its own thickness down to its seam", async () => {
  const { mesh } = await joined([base(), folded([[38, 2], [42, 2], [41, 32], [39, 32]], 50)]);
  const corners = mesh.elements.flatMap(({ nodes, thickness }) =>
    nodes.map((node, i) => [mesh.nodes[node][2], thickness[i]])
  );
  for (const [z, thickness] of corners.filter(([z]) => z > 2)) close(thickness, 4 - (z - 2) / 15, 0.02);
});
