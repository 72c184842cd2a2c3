import assert from "node:assert/strict";
import { midsurfaceStage } from "../../lib/stages/midsurface.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { limitsWithin } from "../../lib/stages/stage.ts";
import { cut, rod } from "../../fixtures/solids.ts";
import { TABLE_LIMITS } from "../../lib/bend/table.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { cyclic, sum } from "../../lib/collections.ts";
import { distanceToSurface } from "../../lib/geometry/surface.ts";
import { centroid, cross, distance, dot, sub, unit } from "../../lib/geometry/vec.ts";
import { reviewMesh } from "../../lib/mesh/quality.ts";
import { meshShell } from "../../lib/mesh/shell_mesh.ts";
import { midsurface } from "../../lib/mod.ts";
import { partRulesOf } from "../../lib/stages/bend_rule.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { surfaceOf } from "../../lib/stages/surface.ts";
import { BRANCHED, iBeam } from "../branched_parts.ts";
import { ASKEW, BRACKET, close, refused, stepOf, textOf } from "../helpers.ts";
import { angle, plate, SHEETS } from "../parts.ts";

await loadLean();
const rules = await partRulesOf({ bendRules: {} }, {}, TABLE_LIMITS);
const surfaceFor = async (solid, offset = 0.5) => surfaceOf(moveBrep(ASKEW, await solid), { offset }, rules).shape;
const meshOf = (shape, size, quads = true) => meshShell(shape, { size, thickness: 2, quads, maxElements: 1e6 });
const sidesOf = ({ elements }) => elements.flatMap(({ nodes }) => nodes.map((node, i) => [node, cyclic(nodes, i + 1)]));

const PARTS = {
  ...Object.fromEntries(
    [
      "tightHem",
      "tube",
      "cone",
      "pointedCone",
      "cup",
      "roundedTray",
      "roundHoleAcrossBend",
      "splineCutout",
      "narrowWebs",
      "dimple",
      "shearedLouver",
      "lofted",
      "perforated",
    ].map((name) => [name, SHEETS[name]]),
  ),
  ...Object.fromEntries(
    ["k", "shortLap", "shortRib", "curvedRib", "gussetInBend", "ribFromHole", "pipeTee", "flangedDome"].map((
      name,
    ) => [name, BRANCHED[name]]),
  ),
};

for (const [name, { make, holes = 0 }] of Object.entries(PARTS)) {
  Deno.test(`the mesh of ${name} shares its nodes, lies on the surface and faces its way`, async () => {
    const shape = await surfaceFor(make());
    for (const quads of [true, false]) {
      const mesh = meshOf(shape, 5, quads);
      const { nodes, elements } = mesh;
      const { quality, fault } = reviewMesh(mesh, shape);
      const edges = new Set(sidesOf(mesh).map((side) => side.sort().join()));
      assert.deepEqual([fault, nodes.length - edges.size + elements.length], [undefined, 1 - holes]);
      close(quality.area, shape.area(), 0.015);
      assert.ok(quality.slivers < 0.02 * elements.length && quality.maxSide < 1.8 * 5);
      assert.ok(quads ? quality.quads > quality.triangles : !quality.quads);
      for (const { nodes: ids, patch } of elements) {
        const corners = ids.map((id) => nodes[id]);
        const normal = unit(cross(sub(corners[2], corners[0]), sub(corners.at(-1), corners[1])));
        assert.ok(corners.every((corner) => distanceToSurface(shape.brep.faces[patch].surface, corner) < 0.01));
        assert.ok(dot(normal, shape.normal(patch, centroid(corners))) > 0.7);
      }
    }
  });
}

Deno.test("a plate is meshed in squares of the size asked for, and neighbours agree in their normals", async () => {
  const { quality } = reviewMesh(meshOf(await surfaceFor(plate()), 5), await surfaceFor(plate()));
  close([quality.quads, quality.triangles, quality.minSide, quality.maxSide, quality.minAngle], [160, 0, 5, 5, 90]);
  const sides = sidesOf(meshOf(await surfaceFor(BRANCHED.shortLap.make()), 5)).map(String);
  assert.equal(new Set(sides).size, sides.length);
});

Deno.test("a junction's nodes belong to all its walls", async () => {
  const mesh = meshOf(await surfaceFor(iBeam()), 10);
  const users = Map.groupBy(sidesOf(mesh), (side) => side.sort().join());
  close(
    sum([...users.values()].filter(({ length }) => length === 3), ([[a, b]]) => distance(mesh.nodes[a], mesh.nodes[b])),
    600,
  );
});

Deno.test("elements are finer round small holes and bends", async () => {
  const shape = await surfaceFor(cut(angle(), rod([15, 25, -1], 6, 4)));
  const mesh = meshOf(shape, 10);
  const bend = shape.faces.find((face) => shape.brep.faces[face].surface.kind === "cylinder");
  const { frame } = shape.brep.faces[bend].surface;
  const rows = new Set(
    mesh.elements.filter(({ patch }) => patch === bend).flatMap(({ nodes }) => nodes).map((id) =>
      (dot(sub(mesh.nodes[id], frame.origin), frame.x) + 9).toFixed(3)
    ),
  );
  const { curve } = shape.brep.edges.find(({ curve }) => Math.abs(curve.radius - 3) < 1e-6);
  assert.deepEqual([
    rows.size,
    mesh.nodes.filter((node) => Math.abs(distance(node, curve.frame.origin) - 3) < 1e-6).length,
  ], [5, 16]);
});

Deno.test("the hair-thin steps of a neutral layer are welded shut, not meshed", async () => {
  const shape = await surfaceFor(SHEETS.joggle.make(), "neutral");
  const { quality, fault } = reviewMesh(meshOf(shape, 5), shape);
  assert.ok(shape.faces.length > 5);
  assert.deepEqual([fault, quality.slivers], [undefined, 0]);
});

Deno.test("a deck has a set for each patch and a section for each thickness, and the report its quality", async () => {
  const { report, files } = await midsurface(stepOf(await iBeam()), { elementSize: 10, outputs: "inp,bdf" });
  const [inp, bdf] = files.map(({ bytes }) => textOf(bytes));
  assert.deepEqual([...inp.matchAll(/\*SHELL SECTION.*\n(.*)/g)].map(([, thickness]) => Number(thickness)).sort(), [
    10,
    15,
  ]);
  assert.deepEqual([inp.match(/ELSET=PATCH/g).length, bdf.match(/^PSHELL/gm).length, bdf.match(/^CQUAD4/gm).length], [
    5,
    5,
    690,
  ]);
  assert.ok(bdf.split("\n").every((line) => line.length <= 72));
  const { elements, elementSize, minAngle, slivers } = report.bodies[0].mesh;
  assert.deepEqual([elements, elementSize, minAngle, slivers], [690, 10, 90, 0]);
  assert.match(textOf((await midsurface(BRACKET, { offset: 1, format: "inp" })).files[0].bytes), /OFFSET=0.5\n2\n/);
  assert.equal((await midsurface(BRACKET)).report.bodies[0].mesh, undefined);
});

Deno.test("a mesh over the limit is refused at once, with a size that fits", async () => {
  const limits = limitsWithin(135e6);
  const meshAt = (elementSize) =>
    runStage(midsurfaceStage, { file: { bytes: BRACKET } }, { elementSize, format: "inp" }, { limits, tables: {} });
  const { message } = await refused(() => meshAt(0.001), "tooLarge", /the limit is 8300\b/);
  const { elements } = (await meshAt(Number(/elementSize of ([\d.]+) or more/.exec(message)[1]))).report.bodies[0].mesh;
  assert.ok(elements > limits.maxElements / 2 && elements < limits.maxElements, `${elements} elements`);
  await refused(() => midsurface(BRACKET, { elements: "hex" }), "badOption", /quad, tri/);
});
