import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, cut, fuse, rectangle, rod, sketch } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { eulerCounts } from "../../lib/brep/euler.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { rising, sum } from "../../lib/collections.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { midsurface, pipeline, validate } from "../../lib/mod.ts";
import { BRANCHED, finsOnBlock, iBeam, tee } from "../branched_parts.ts";
import { ASKEW, bytesOf, close, refused, SEEDED, stepOf } from "../helpers.ts";
import { angle, NOT_SHEETS, plate, UPRIGHT } from "../parts.ts";

const fileOf = async (solid) => bytesOf(writeBrep(moveBrep(ASKEW, await solid)));
const bodyOf = async (solid, options) =>
  (await midsurface(await fileOf(solid), { outputs: [], ...options })).report.bodies[0];
const thicknessesOf = ({ patches }) => rising(patches.map(({ thickness }) => Number(thickness.toFixed(4))));

for (const [name, { make, area, junctions, thicknesses, holes = 0 }] of Object.entries(BRANCHED)) {
  Deno.test(`the midsurface of ${name} is one piece, with its edges shared`, async () => {
    const solid = await fileOf(make());
    const { report: { bodies: [body] }, files } = await midsurface(solid, { format: "brep" });
    const shape = new Shape(await readCad(files[0]));
    const { pieces, characteristic } = eulerCounts(shape.adjacency, shape.faces);
    assert.deepEqual([pieces, characteristic], [1, 1 - holes]);
    if (area) close([body.area, shape.area()], [area, area], 1e-5);
    if (junctions) assert.equal(body.junctions.map(({ type }) => type).sort().join(" "), junctions);
    if (thicknesses) assert.deepEqual(thicknessesOf(body), thicknesses);
    assert.deepEqual((await validate(solid, files[0], { outputs: [] })).report.errors, []);
  });
}

Deno.test("an I-beam gives its web and both flanges, joined, and the graph of its cells", async () => {
  const { patches, junctions, cells } = await bodyOf(iBeam());
  close(patches.map(({ thickness, area }) => [thickness, area]).sort((a, b) => a[0] - b[0]), [
    ...Array(4).fill([10, 12000]),
    [15, 21000],
  ]);
  assert.deepEqual(junctions.map(({ type, patches, length }) => [type, patches.length, length]), [["T", 3, 300], [
    "T",
    3,
    300,
  ]]);
  const web = cells.find(({ thickness }) => thickness === 15);
  const interfaces = cells.filter(({ kind }) => kind === "interface");
  assert.deepEqual([web.adjacent, web.faces.length], [interfaces.map(({ id }) => id), 2]);
  assert.ok(interfaces.every(({ adjacent }) => adjacent.length === 3 && adjacent.includes(web.id)));
});

Deno.test("any ribs on a plate have the area of their middles", async () => {
  const rib = fc.record({
    thickness: fc.constantFrom(1, 2, 3),
    height: fc.constantFrom(9, 12, 20),
    from: fc.constantFrom(0, 6),
    to: fc.constantFrom(44, 50),
  });
  await fc.assert(
    fc.asyncProperty(rib, rib, rib, async (a, b, across) => {
      const along = [a, b].map(({ thickness, height, from, to }, i) =>
        box([20 + 35 * i, from, 0], [20 + 35 * i + thickness, to, height])
      );
      const solid = fuse(
        plate(),
        ...along,
        box([across.from, 24, 0], [across.to + 30, 24 + across.thickness, across.height]),
      );
      const ribs = sum([a, b, { ...across, to: across.to + 30 }], ({ height, from, to }) => (height - 1) * (to - from));
      close((await bodyOf(solid)).area, 4000 + ribs);
    }),
    { ...SEEDED, numRuns: 15 },
  );
});

Deno.test("fins on a block get patches, and the block is reported as too thick", async () => {
  const { report } = await midsurface(await fileOf(finsOnBlock()));
  const [{ area, cells }] = report.bodies;
  const block = cells.find(({ kind }) => kind === "thick");
  close(area, 30 * (40 + 30));
  assert.deepEqual([block.patches, block.adjacent.length], [[], 2]);
  assert.match(report.warnings.join(), /Too thick for a shell.*only part of the solid/);
  for (const name of ["block", "spacer", "bar"]) await refused(() => bodyOf(NOT_SHEETS[name][1]()), "notThin");
});

Deno.test("minThickness, maxThickness and pairs choose the walls", async () => {
  assert.deepEqual(thicknessesOf(await bodyOf(NOT_SHEETS.thinRib[1](), { minThickness: 1.5 })), [2]);
  assert.deepEqual(thicknessesOf(await bodyOf(iBeam(), { maxThickness: 12 })), [10]);
  const slab = await box([0, 0, 0], [40, 30, 12]);
  const level = [...slab.faces.keys()].filter((face) => Math.abs(slab.faces[face].surface.frame.z[2]) > 0.9);
  await refused(() => bodyOf(slab), "notThin");
  for (
    const options of [{ maxThickness: 12 }, { pairs: level.join(":") }, { pairs: [level] }, {
      pairs: JSON.stringify([level]),
    }]
  ) {
    close((await bodyOf(slab, options)).area, 1200);
  }
  await refused(() => bodyOf(plate(), { minThickness: 3 }), "notThin", /within minThickness/);
  await refused(() => bodyOf(slab, { pairs: "0:99" }), "badOption", /faces 0 and 99/);
  await refused(() => bodyOf(slab, { pairs: "0-1" }), "badOption", /3:7/);
  await refused(() => bodyOf(slab, { minThickness: 3, maxThickness: 2 }), "badOption");
  await refused(() => bodyOf(tee(), { offset: 0.2 }), "branched", /only lie in the middle/);
});

Deno.test("a sheet keeps its bends, and has cells but no junctions", async () => {
  const { bends, junctions, cells } = await bodyOf(angle(), { maxThickness: 5 });
  assert.deepEqual([bends.length, junctions, cells.map(({ adjacent }) => adjacent.length).sort()], [1, [], [1, 1, 2]]);
});

Deno.test("the pipeline defeatures a branched part, and meshes what is left", async () => {
  const { report } = await pipeline(await fileOf(cut(tee(), rod([20, 25, -1], 4, 4))), { outputs: "inp" });
  const [{ area, mesh }] = report.midsurface.bodies;
  assert.deepEqual([report.valid, report.defeature.removed.map(({ type }) => type), mesh.triangles], [
    true,
    ["hole"],
    0,
  ]);
  close(area, 50 * (80 + 29));
});

Deno.test("validation finds a stem that stops short of its wall, or is not joined to it", async () => {
  const solid = stepOf(await tee());
  const base = sketch(rectangle(0, 0, 80, 50), translation([0, 0, 1]));
  for (const foot of [1, 2]) {
    const stem = sketch(rectangle(0, foot, 50, 30), { ...UPRIGHT, origin: [40, 0, 0], x: [0, 1, 0], z: [1, 0, 0] });
    const { errors } = (await validate(solid, bytesOf(writeBrep(combine([base, stem]))))).report;
    assert.deepEqual([...new Set(errors.map(({ kind }) => kind))], ["gap", "topology"]);
  }
});

Deno.test("validation finds a surface that runs on flat through a step", async () => {
  const solid = stepOf(await fuse(plate(), box([44, 0, 0], [80, 50, 4])));
  const flat = sketch(rectangle(0, 0, 80, 50), translation([0, 0, 1]));
  const { errors } = (await validate(solid, bytesOf(writeBrep(flat)))).report;
  assert.deepEqual(errors.map(({ kind, size }) => [kind, size]), [["offCentre", 1]]);
});
