/** These need CalculiX (`ccx`) and the Python module `meshio`, and fail without them. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { box, folded, fuse, named } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { sum } from "../../lib/collections.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { midsurface, validate } from "../../lib/mod.ts";
import { draftedRib, iBeam } from "../branched_parts.ts";
import { close, inProject, scratchFolder, stepOf, textOf } from "../helpers.ts";
import { rowsUnder } from "../join/joining.ts";
import { SHEETS } from "../parts.ts";
import { run } from "./run.ts";

const MODULUS = 210000;
const LOAD = 10;

/** The mean deflection of the end at x = `length` under the load along z, with the end at x = 0 held. */
async function tipDeflection(solid, length, options) {
  using folder = scratchFolder();
  const { report: { sets }, files: [{ bytes }] } = await midsurface(stepOf(await solid), { format: "inp", ...options });
  const [root, tip] = [0, length].map((x) => sets.filter(({ kind, point }) => kind === "edge" && point[0] === x));
  const nodesIn = (own) => new Set(own.flatMap(({ name }) => rowsUnder(textOf(bytes), `*NSET, NSET=${name}`).flat()));
  await Deno.writeFile(join(folder.path, "mesh.inp"), bytes);
  await Deno.writeTextFile(
    join(folder.path, "job.inp"),
    [
      "*INCLUDE, INPUT=mesh.inp",
      "*NSET, NSET=ROOT",
      ...root.map(({ name }) => name),
      "*NSET, NSET=TIP",
      ...nodesIn(tip),
      "*BOUNDARY",
      "ROOT, 1, 6",
      "*STEP",
      "*STATIC",
      "*CLOAD",
      `TIP, 3, ${(LOAD / nodesIn(tip).size).toFixed(8)}`,
      "*NODE PRINT, NSET=TIP",
      "U",
      "*END STEP\n",
    ].join("\n"),
  );
  await run("ccx", ["job"], folder.path);
  const rows = [...(await Deno.readTextFile(join(folder.path, "job.dat"))).matchAll(/^ +\d+ +\S+ +\S+ +(\S+)$/gm)];
  assert.equal(rows.length, nodesIn(tip).size);
  return sum(rows, ([, deflection]) => Number(deflection)) / rows.length;
}

function assertNearTheory(found, length, inertia) {
  const ratio = found / (LOAD * length ** 3 / (3 * MODULUS * inertia));
  console.log(`${(100 * ratio).toFixed(1)}% of beam theory`);
  close(ratio, 1, 0.03);
}

Deno.test("a cantilever strip deflects as beam theory says", async () => {
  assertNearTheory(await tipDeflection(box([0, 0, 0], [200, 20, 2]), 200, { elementSize: 4 }), 200, 20 * 8 / 12);
});

Deno.test("so does one of second-order triangles or quadrilaterals", async () => {
  for (const elements of ["tri", "quad"]) {
    const options = { elementSize: 4, elements, order: 2 };
    assertNearTheory(await tipDeflection(box([0, 0, 0], [200, 20, 2]), 200, options), 200, 20 * 8 / 12);
  }
});

Deno.test("so does a tapered one, by its nodal thicknesses", async () => {
  const [root, tip] = [4, 2];
  // The integral of x² / t(x)³ from the tip gives the inertia of an even beam that deflects as much.
  const compliance = (Math.log(root / tip) + 2 * tip / root - tip ** 2 / (2 * root ** 2) - 1.5) / (root - tip) ** 3;
  const solid = await folded([[0, -root / 2], [200, -tip / 2], [200, tip / 2], [0, root / 2]], 20);
  for (const order of [1, 2]) {
    assertNearTheory(await tipDeflection(solid, 200, { elementSize: 4, order }), 200, 20 / 12 / (3 * compliance));
  }
});

Deno.test("a cantilever tee deflects as beam theory says", async () => {
  const parts = [{ area: 80, z: 1, own: 40 * 8 / 12 }, { area: 76, z: 21, own: 2 * 38 ** 3 / 12 }];
  const centre = sum(parts, ({ area, z }) => area * z) / 156;
  const tee = fuse(box([0, 0, 0], [800, 40, 2]), box([0, 19, 0], [800, 21, 40]));
  assertNearTheory(
    await tipDeflection(tee, 800, { elementSize: 7 }),
    800,
    sum(parts, ({ area, z, own }) => own + area * (z - centre) ** 2),
  );
});

Deno.test("meshio reads each format back with the same nodes, elements, area and patches", async () => {
  using folder = scratchFolder();
  const file = stepOf(
    combine([
      named(await iBeam(), "beam $*"),
      named(moveBrep(translation([-1234.5, 0, 0]), await SHEETS.perforated.make()), "plate"),
    ]),
  );
  const { report: { bodies }, files } = await midsurface(file, { elementSize: 6, outputs: "inp,bdf,msh,vtu" });
  const total = (field) => sum(bodies, ({ mesh }) => mesh[field]);
  for (const { name, bytes } of files) {
    await Deno.writeFile(join(folder.path, name), bytes);
    // Debian's own Python, since that is the one which has Debian's modules.
    const output = await run(
      "/usr/bin/python3",
      [inProject("tests/external/read_mesh.py").pathname, name],
      folder.path,
    );
    const found = JSON.parse(output.trim().split("\n").at(-1));
    assert.deepEqual([found.nodes, found.quad, found.triangle, found.patches], [
      total("nodes"),
      total("quads"),
      total("triangles"),
      6,
    ], name);
    close(found.area, total("area"));
    if (found.thicknesses) assert.deepEqual(found.thicknesses, [2, 10, 15]);
  }
});

Deno.test("meshio reads tapered second-order meshes, and what it writes of them is read back", async () => {
  using folder = scratchFolder();
  const solid = stepOf(await draftedRib(3));
  const { report: { bodies: [{ mesh }] }, files } = await midsurface(solid, { order: 2, outputs: "msh,vtu" });
  for (const { name, bytes } of files) {
    await Deno.writeFile(join(folder.path, name), bytes);
    const script = `import meshio; mesh = meshio.read("${name}", ${
      name.endsWith("msh") ? '"gmsh"' : "None"
    }); print(len(mesh.points)); mesh.write("out.vtu")`;
    assert.equal(Number(await run("/usr/bin/python3", ["-c", script], folder.path)), mesh.nodes);
    const { report } = await validate(solid, await Deno.readFile(join(folder.path, "out.vtu")));
    assert.deepEqual(report.errors, []);
    close(report.massRatio, 1, 0.03);
  }
});
