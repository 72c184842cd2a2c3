/** Solids that come as triangles. */
import assert from "node:assert/strict";
import { box } from "../../fixtures/solids.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { writeStl } from "../../lib/formats/meshes/stl.ts";
import { STEEL, writeGlb } from "../../lib/formats/meshes/write_glb.ts";
import { soupFrom } from "../../lib/geometry/triangle_mesh.ts";
import { defeature, midsurface } from "../../lib/mod.ts";
import { tee } from "../branched_parts.ts";
import { tessellatedStepOf } from "../formats/step_files.ts";
import { bytesOf, close, refused } from "../helpers.ts";

const SHAPE = new Shape(await tee());
const FACETS = SHAPE.facets();
const AREA = 50 * (80 + 29);
const stlOf = (facets) => writeStl(soupFrom(facets));
const shifted = (facets, by) => facets.map(({ corners }) => ({ corners: corners.map(([x, y, z]) => [x, y + by, z]) }));
const objOf = (facets) =>
  bytesOf(
    facets.map(({ corners }) => `${corners.map((corner) => `v ${corner.join(" ")}\n`).join("")}f -3 -2 -1\n`).join(""),
  );

const FILES = {
  STL: () => stlOf(FACETS),
  OBJ: () => objOf(FACETS),
  glTF: () => writeGlb([{ name: "tee", colour: STEEL, shape: SHAPE }]),
  "tessellated STEP": () => bytesOf(tessellatedStepOf(SHAPE)),
};

for (const [name, make] of Object.entries(FILES)) {
  Deno.test(`a tee in ${name} is meshed`, async () => {
    const { report, files } = await midsurface(await make(), { elementSize: 5 });
    const [{ method, area, thickness }] = report.bodies;
    assert.deepEqual([report.warnings, method, files[0].format], [[], "medial", "inp"]);
    close([area, thickness], [AREA, 2], 0.01);
  });
}

Deno.test("a cracked mesh is repaired first, with a warning", async () => {
  const cracked = FACETS.flatMap((facet) => shifted([facet], facet.owner % 2 * 0.004));
  const { report } = await midsurface(stlOf(cracked), { elementSize: 5 });
  assert.match(report.warnings.join(), /was repaired/);
  close(report.bodies[0].area, AREA, 0.01);
});

Deno.test("each shell is a body, and a block among them fails alone", async () => {
  const block = new Shape(await box([0, 100, 0], [30, 130, 30])).facets();
  const { report } = await midsurface(stlOf([...FACETS, ...block]), { elementSize: 5 });
  assert.deepEqual(report.bodies.map(({ error }) => error?.code), [undefined, "notThin"]);
});

Deno.test("what needs exact faces is refused with the cause", async () => {
  await refused(() => midsurface(FILES.STL(), { format: "step" }), "noExactSurface");
  await refused(() => midsurface(FILES.STL(), { method: "cells" }), "badOption", /only triangles/);
  await refused(
    () => defeature(FILES["tessellated STEP"]()),
    "unknownFormat",
    /only triangles, which midsurface and repair take/,
  );
});
