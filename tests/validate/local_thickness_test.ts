import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, cut, named, rectangle, rod, sketch } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { midsurface, validate } from "../../lib/mod.ts";
import { modelOf } from "../../lib/midsurface/shell_model.ts";
import { meshSubject } from "../../lib/validate/mesh_specimen.ts";
import { validateSurface } from "../../lib/validate/validate.ts";
import { BRANCHED, draftedRib, housing, wedge } from "../branched_parts.ts";
import { ASKEW, BRACKET, bytesOf, close, refused, SEEDED, stepOf, textOf } from "../helpers.ts";
import { solve } from "../midsurface/solving.ts";
import { angle, plate, SHEETS } from "../parts.ts";

const kindsOf = ({ errors }) => [...new Set(errors.map(({ kind }) => kind))];
const RULE = { size: 4, shortest: 0, quads: true, order: 1, offset: 0, maxElements: 1e6 };
const meshOf = (solid, rule) => modelOf(solve(solid), { ...RULE, ...rule }).model;
const judge = (solid, mesh) => validateSurface(solid, meshSubject(mesh));

Deno.test("with draft from 0° to 7°, the right shell passes, and one with its rib left out, moved or misgauged fails", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 0, max: 70 }), async (tenths) => {
      const solid = await draftedRib(tenths / 10);
      assert.deepEqual(validateSurface(solid, solve(solid).shape.brep).errors, []);
      const bare = validateSurface(solid, sketch(rectangle(0, 0, 80, 50), translation([0, 0, 1])));
      assert.ok(kindsOf(bare).includes("missingPatch"));
      assert.ok(bare.geometric.coverage < 0.8);

      const mesh = meshOf(solid);
      assert.deepEqual(judge(solid, mesh).errors, []);
      const inRib = ({ nodes }) => nodes.some((node) => mesh.nodes[node][2] > 1.5);
      const moved = mesh.nodes.map(([x, y, z]) => [Math.abs(x - 40) < 1e-6 ? x + 0.4 : x, y, z]);
      const scaled = (factor) =>
        mesh.elements.map((each) => inRib(each) ? { ...each, thickness: each.thickness.map((t) => factor * t) } : each);
      assert.ok(
        kindsOf(judge(solid, { ...mesh, elements: mesh.elements.filter((each) => !inRib(each)) })).includes(
          "missingPatch",
        ),
      );
      assert.ok(kindsOf(judge(solid, { ...mesh, nodes: moved })).includes("offCentre"));
      for (const factor of [0.9, 1.1]) {
        assert.equal(kindsOf(judge(solid, { ...mesh, elements: scaled(factor) }))[0], "wrongThickness");
      }
    }),
    { ...SEEDED, numRuns: 10, examples: [[0], [10], [15], [70]] },
  );
});

Deno.test("a wedge at its mean thickness has the right mass, and fails", async () => {
  const solid = await wedge();
  const mesh = meshOf(solid);
  const result = judge(solid, {
    ...mesh,
    elements: mesh.elements.map((each) => ({ ...each, thickness: each.nodes.map(() => 2) })),
  });
  close(result.massRatio, 1);
  assert.deepEqual(kindsOf(result), ["wrongThickness", "mass"]);
  close(result.errors[1].size, 25 / 3, 1e-3);
});

Deno.test("a mesh that is a little too thick all over fails by its mass, even at a wide tolerance", async () => {
  const solid = await plate();
  const mesh = meshOf(solid);
  const heavy = { ...mesh, elements: mesh.elements.map((each) => ({ ...each, thickness: each.nodes.map(() => 2.2) })) };
  assert.match(
    validateSurface(solid, meshSubject(heavy), 0.2).errors.map(({ message }) => message).join(),
    /^The shell has 110.0%/,
  );
});

const PARTS = { ...SHEETS, ...BRANCHED, housing: { make: housing } };
for (
  const name of ["tube", "cone", "roundedTray", "perforated", "dimple", "lofted", "k", "shortLap", "pipeTee", "housing"]
) {
  Deno.test(`coarse and fine meshes of ${name} pass`, async () => {
    const solid = moveBrep(ASKEW, await PARTS[name].make());
    for (const rule of [{ size: 3, quads: false }, { size: 12 }]) {
      assert.deepEqual(judge(solid, meshOf(solid, rule)).errors, []);
    }
  });
}

Deno.test("a crack that runs into a mesh from its rim is a gap, although it changes no count", async () => {
  const solid = await plate();
  const { nodes, elements } = meshOf(solid, { size: 5 });
  const isOnCrack = (node) => Math.abs(nodes[node][0] - 40) < 1e-6 && nodes[node][1] < 19;
  const cracked = elements.map((each) =>
    each.nodes.some((node) => nodes[node][0] > 41)
      ? { ...each, nodes: each.nodes.map((node) => isOnCrack(node) ? node + nodes.length : node) }
      : each
  );
  const result = judge(solid, { nodes: [...nodes, ...nodes], elements: cracked });
  assert.deepEqual(kindsOf(result), ["gap"]);
  close(result.errors[0].size, 40);
});

Deno.test("validate takes each mesh format, of either order and at an offset", async () => {
  const solid = stepOf(await cut(angle(), rod([15, 25, -1], 6, 4)));
  for (const options of [{ order: 2, outputs: "inp,bdf,msh,vtu,stl" }, { offset: 1, outputs: "inp,bdf" }]) {
    for (const file of (await midsurface(solid, options)).files) {
      const { report } = await validate(solid, file, { outputs: "glb" });
      assert.deepEqual(report.errors, [], file.format);
      close(report.massRatio, 1, 0.03);
      assert.equal(/no thickness/.test(report.warnings.join()), file.format === "stl");
    }
  }
  await refused(() => validate(BRACKET, bytesOf("hello")), "unknownFormat", /inp, bdf, k, msh, vtu, STL or OBJ/);
});

Deno.test("an assembly's mesh is shared among its bodies, and errors name the elements", async () => {
  const solid = stepOf(combine([named(await plate(), "a"), named(await box([0, 0, 20], [40, 30, 21]), "b")]));
  const [{ bytes }] = (await midsurface(solid, { format: "inp", elementSize: 10 })).files;
  const { errors, bodies } =
    (await validate(solid, bytesOf(textOf(bytes).replace(/STEEL\n1\n/, "STEEL\n1.06\n")))).report;
  assert.deepEqual(bodies.map(({ valid }) => valid), [true, false]);
  assert.deepEqual(errors[0].elements.toSorted((a, b) => a - b), Array.from({ length: 12 }, (_, i) => 41 + i));
});
