import assert from "node:assert/strict";
import { cut, rod } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { cyclic, sum } from "../../lib/collections.ts";
import { distanceToSurface } from "../../lib/geometry/surface.ts";
import { centroid, cross, distance, dot, sub, unit } from "../../lib/geometry/vec.ts";
import { sideKey, usersOfSides } from "../../lib/mesh/model.ts";
import { meshFault, qualityOf } from "../../lib/mesh/quality.ts";
import { meshShell } from "../../lib/mesh/shell_mesh.ts";
import { modelOf } from "../../lib/midsurface/shell_model.ts";
import { midsurface } from "../../lib/mod.ts";
import { midsurfaceStage } from "../../lib/stages/midsurface/stage.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { limitsWithin } from "../../lib/stages/stage.ts";
import { BRANCHED, iBeam } from "../branched_parts.ts";
import { ASKEW, BRACKET, close, refused, stepOf, textOf } from "../helpers.ts";
import { solve } from "../midsurface/solving.ts";
import { angle, plate, SHEETS } from "../parts.ts";

const surfaceFor = async (solid, offset = 0.5) => solve(moveBrep(ASKEW, await solid), { offset }).shape;
const meshOf = (shape, size, quads = true) => meshShell(shape, { size, shortest: 0, quads, maxElements: 1e6 }, 2);
const reviewMesh = (mesh, shape) => ({ quality: qualityOf(mesh), fault: meshFault(mesh, shape) });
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

Deno.test("a mesh that lacks an element, or is of a smaller surface, is not one of its surface", async () => {
  const shape = await surfaceFor(plate());
  const mesh = meshOf(shape, 5);
  const users = usersOfSides(mesh);
  const inner = mesh.elements.findIndex(({ nodes }) =>
    nodes.every((node, i) => users.get(sideKey(node, cyclic(nodes, i + 1))).length === 2)
  );
  assert.match(
    meshFault({ ...mesh, elements: mesh.elements.toSpliced(inner, 1) }, shape),
    /Euler characteristic is 0 where .* 1/,
  );
  assert.match(
    meshFault({ ...mesh, nodes: mesh.nodes.map((node) => node.map((x) => 0.9 * x)) }, shape),
    /81.0% of the surface's area/,
  );
});

Deno.test("a mesh too coarse for its part is refused, unless bestEffort is given", async () => {
  const tube = stepOf(await cut(rod([0, 0, 0], 20, 60), rod([0, 0, -1], 18, 70)));
  const options = { elementSize: 30, minElementSize: 14, outputs: [] };
  await refused(() => midsurface(tube, options), "failedCheck", /of the surface's area/);
  assert.equal((await midsurface(tube, { ...options, bestEffort: true })).report.valid, false);
});

const RULE = { size: 6, shortest: 0, quads: true, order: 1, offset: 0, maxElements: 1e6 };

for (const name of ["roundHoleAcrossBend", "roundedTray", "splineCutout", "pipeTee"]) {
  Deno.test(`the mid-side nodes of ${name} are shared, and lie on the surface and its rims`, async () => {
    const solution = solve(moveBrep(ASKEW, await PARTS[name].make()));
    const { shape } = solution;
    for (const quads of [true, false]) {
      const { model } = modelOf(solution, { ...RULE, quads, order: 2 });
      const users = usersOfSides(model);
      assert.equal(model.nodes.length, modelOf(solution, { ...RULE, quads }).model.nodes.length + users.size);
      let rim = 0;
      for (const { nodes, middles, patch } of model.elements) {
        assert.ok(
          middles.every((node) => distanceToSurface(shape.brep.faces[patch].surface, model.nodes[node]) < 0.005),
        );
        nodes.forEach((node, i) => {
          const [a, middle, b] = [node, middles[i], cyclic(nodes, i + 1)].map((each) => model.nodes[each]);
          // Huygens's formula for an arc through three points.
          if (users.get(sideKey(node, cyclic(nodes, i + 1))).length === 1) {
            rim += (4 * (distance(a, middle) + distance(middle, b)) - distance(a, b)) / 3;
          }
        });
      }
      close(
        rim,
        sum(shape.adjacency.uses.filter(({ length }) => length === 1), ([{ edge }]) => shape.length(edge)),
        1e-4,
      );
    }
  });
}

for (
  const name of [
    "tightHem",
    "roundedTray",
    "roundHoleAcrossBend",
    "splineCutout",
    "dimple",
    "k",
    "gussetInBend",
    "pipeTee",
  ]
) {
  Deno.test(`minElementSize bounds the sides of ${name}`, async () => {
    const solution = solve(moveBrep(ASKEW, await PARTS[name].make()));
    for (const quads of [true, false]) {
      const { model, fault, shortSides, closedHoles } = modelOf(solution, { ...RULE, quads, shortest: 2 });
      const { minSide, slivers, elements } = qualityOf(model);
      assert.equal(fault, undefined);
      assert.deepEqual(shortSides, []);
      assert.equal(closedHoles, 0);
      assert.ok(minSide > 2 - 1e-6, `${minSide}`);
      assert.ok(slivers <= 0.01 * elements);
    }
  });
}

Deno.test("minElementSize closes a pinhole and says so, and names a web that is too narrow for it", async () => {
  const reportOf = async (solid) =>
    (await midsurface(stepOf(await solid), { elementSize: 6, minElementSize: 2, outputs: [] })).report;
  const pinhole = await reportOf(cut(plate(), rod([40, 25, -1], 1, 4)));
  assert.equal(pinhole.bodies[0].mesh.closedHoles, 1);
  assert.ok(pinhole.bodies[0].mesh.minSide >= 2);
  assert.match(pinhole.warnings.join(), /closed 1 hole/);
  const web = await reportOf(cut(plate(), rod([34.75, 25, -1], 10, 4), rod([45.25, 25, -1], 10, 4)));
  assert.match(web.warnings.join(), /too narrow in places.* at \(40\.\d, 2\d\.\d, 1\.0\)/);
  await refused(() => midsurface(BRACKET, { elementSize: 3, minElementSize: 2 }), "badOption", /half of elementSize/);
});

Deno.test("an Abaqus deck of first-order triangles warns, and one of second order does not", async () => {
  const run = (options) => midsurface(BRACKET, { elements: "tri", outputs: "inp", ...options });
  assert.match((await run({})).report.warnings.join(), /too stiff. Give order=2/);
  assert.deepEqual((await run({ outputs: "bdf" })).report.warnings, []);
  const { report, files } = await run({ order: "2" });
  assert.deepEqual(report.warnings, []);
  assert.match(textOf(files[0].bytes), /TYPE=S6\n/);
  await refused(() => run({ order: 3 }), "badOption", /1 or 2/);
});
