import assert from "node:assert/strict";
import { box, cut, rod, turned, X } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { flipped } from "../../lib/brep/brep.ts";
import { eulerCounts, sealedVolumes } from "../../lib/brep/euler.ts";
import { flawOf } from "../../lib/brep/flaws.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { requireSolid } from "../../lib/brep/solid.ts";
import { readBrep } from "../../lib/formats/brep/read_brep.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { IDENTITY } from "../../lib/geometry/transform.ts";
import { add } from "../../lib/geometry/vec.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { ASKEW, close, refused, stepOf } from "../helpers.ts";
import { SHEETS } from "../parts.ts";

await loadLean();

const { PI } = Math;
/** Each with its volume, area and Euler characteristic. */
const SOLIDS = {
  box: [() => box([0, 0, 0], [3, 4, 5]), 60, 94, 2],
  cylinder: [() => rod([1, 2, 3], 4, 10, X), 40 * PI, 48 * PI, 2],
  cone: [() => turned([[0, 0], [3, 0], [0, 4]], [0, 0, 0]), 12 * PI, 24 * PI, 2],
  dome: [() => turned([[0, 0], [3, 0, Math.tan(PI / 8)], [0, 3]], [0, 0, 0]), 18 * PI, 27 * PI, 2],
  ball: [() => turned([[0, -3, 1], [0, 3]], [0, 0, 0]), 36 * PI, 36 * PI, 2],
  ring: [() => turned([[7, 0, 1], [11, 0, 1]], [0, 0, 0]), 72 * PI * PI, 72 * PI * PI, 0],
  hollow: [() => cut(box([0, 0, 0], [5, 5, 5]), box([1, 1, 1], [4, 4, 4])), 98, 204, 4],
  splineHole: [SHEETS.splineCutout.make, 8000 - 204 * PI, undefined, 0],
};
const MIRROR = { ...IDENTITY, x: [-1, 0, 0] };

for (const [name, [make, volume, area, euler]] of Object.entries(SOLIDS)) {
  Deno.test(`a ${name} keeps its measures when placed, mirrored, and written as BREP or STEP`, async () => {
    const made = await make();
    const placed = moveBrep(ASKEW, made);
    for (
      const brep of [
        made,
        placed,
        moveBrep(MIRROR, placed),
        readBrep(writeBrep(placed)),
        await readCad({ bytes: stepOf(placed) }),
      ]
    ) {
      const shape = new Shape(brep);
      close(shape.volume(), volume, 1e-4);
      if (area) close(shape.area(), area, 1e-4);
      assert.equal(eulerCounts(shape.adjacency, shape.faces).characteristic, euler);
      assert.deepEqual(shape.faces.flatMap((face) => flawOf(shape, face, 1e-4) ?? []), []);
      assert.ok(accepts(brep));
    }
  });
}

Deno.test("closed shells seal volumes, and open ones do not", async () => {
  const { adjacency, faces } = new Shape(await SOLIDS.hollow[0]());
  assert.deepEqual([sealedVolumes(adjacency, faces), sealedVolumes(adjacency, faces.slice(1))], [2, 1]);
});

Deno.test("facets are watertight, and as fine as asked", async () => {
  const shape = new Shape(await SHEETS.roundHoleAcrossBend.make()).within(0.001);
  const uses = new Map();
  for (const { corners, owner } of shape.faces.flatMap((face) => shape.triangles(face))) {
    corners.forEach((from, i) => uses.set(`${from} ${corners[(i + 1) % 3]}`, `${corners[(i + 1) % 3]} ${from}`));
    assert.ok(shape.contains(owner, [0, 1, 2].map((k) => (corners[0][k] + corners[1][k] + corners[2][k]) / 3), 0.004));
  }
  assert.ok(uses.values().every((back) => uses.has(back)));
});

Deno.test("an inside-out solid is turned, and an open one is refused", async () => {
  const cube = await box([0, 0, 0], [2, 2, 2]);
  close(requireSolid(new Shape({ ...cube, faces: cube.faces.map(flipped) })).volume(), 8);
  const { data } = await refused(
    () => requireSolid(new Shape({ ...cube, faces: cube.faces.slice(1) })),
    "invalidSolid",
    /4 edges/,
  );
  assert.equal(data.faces.length, 4);
});

Deno.test("a solid whose edges miss their vertices is refused", async () => {
  const brep = await box([0, 0, 0], [80, 50, 2]);
  const vertices = brep.vertices.with(3, add(brep.vertices[3], [0, 0.5, 0]));
  await refused(
    () => requireSolid(new Shape({ ...brep, vertices })),
    "invalidSolid",
    /miss them or each other by over 0.2 mm/,
  );
});

Deno.test("a spline face is measured truly, however unevenly its parameters run", async () => {
  const block = await box([0, 0, 0], [300, 200, 2]);
  const shape = new Shape(block);
  const top = shape.faces.find((face) => shape.normal(face, [0, 0, 0])[2] > 0.5);
  const shares = [0, 0.002, 0.004, 0.5, 0.996, 0.998, 1];
  const basis = { degree: 2, knots: [0, 0, 0, 0.45, 0.49, 0.51, 0.55, 1, 1, 1] };
  const poles = shares.map((u) => shares.map((v) => [300 * u, 200 * v, 2, 1]));
  const surface = { kind: "spline", u: basis, v: basis, poles };
  const faces = block.faces.map((face, i) => i === top ? { ...face, surface, reversed: false } : face);
  const uneven = new Shape({ ...block, faces });
  close(uneven.area(top), 300 * 200, 2e-3);
  close(uneven.volume(), 300 * 200 * 2, 1e-6);
});
