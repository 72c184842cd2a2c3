import assert from "node:assert/strict";
import { Shape } from "../../lib/brep/shape.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { midsurface, readBendTable, validate } from "../../lib/mod.ts";
import { ASKEW, bytesOf, close, refused, stepOf } from "../helpers.ts";
import { SHEETS } from "../parts.ts";

const { PI } = Math;
const fileOf = async (name) => stepOf(moveBrep(ASKEW, await SHEETS[name].make()));

async function neutral(name, options = {}, tables?) {
  const solid = await fileOf(name);
  const given = { offset: "neutral", ...options };
  const { report, files: [file] } = await midsurface(solid, given, tables);
  assert.deepEqual((await validate(solid, file, { ...given, outputs: [] }, tables)).report.errors, []);
  const { faces } = await readCad(file);
  const radii = faces.flatMap(({ surface }) => surface.kind === "cylinder" ? [surface.radius] : []).sort();
  return {
    solid,
    file,
    ...report.bodies[0],
    warnings: report.warnings,
    radii,
    readArea: new Shape(await readCad(file)).area(),
  };
}

Deno.test("a bend's arc is its table's allowance", async () => {
  const tables = { shop: await readBendTable(bytesOf("Outside,refuse\nThickness \\ Radius,3\n2,5.7"), "shop") };
  const { radii, bends: [bend], readArea, solid, file } = await neutral("angle", { table: "shop" }, tables);
  close([radii[0], bend.neutralRadius, bend.allowance, readArea], [5.7 / (PI / 2), 5.7 / (PI / 2), 5.7, 50 * 75.7]);
  assert.deepEqual([bend.table.name, bend.cells[0].cell], ["shop", "B3"]);
  assert.equal((await validate(solid, file, { offset: "neutral", kFactor: 0.45 })).report.valid, false);
  await refused(async () => midsurface(await fileOf("joggle"), { table: "shop" }, tables), "outsideTable", /^bend1: /);
});

Deno.test("a wall between opposite bends lies midway, with a step at each", async () => {
  const { radii, patches, readArea } = await neutral("joggle", { kFactor: 0.3 });
  close([...radii, readArea], [2.6, 2.6, 50 * (61 + 2.6 * PI / 3 + 2 * 0.4)]);
  close(patches.filter(({ step }) => step).map(({ area }) => area), [20, 20]);
});

Deno.test("a bend's own rule beats the part's", async () => {
  const { bends, solid } = await neutral("narrowStrip", {
    yFactor: PI / 5,
    bendRules: '{"bend2":{"formula":"0.1*R/T + 0.2"}}',
  });
  close(bends.map(({ kFactor }) => kFactor), [0.4, 0.3, 0.4]);
  await refused(() => midsurface(solid, { bendRules: { bend9: { kFactor: 0.4 } } }), "badOption", /no bend9/);
  await refused(() => midsurface(solid, { kFactor: 0.4, table: "standard-1" }), "badOption", /one bend rule/);
  await refused(() => midsurface(solid, { offset: "neutral", formula: "2" }), "badAllowance", /outside the sheet/);
});

Deno.test("a table whose K varies with the radius places an uneven bend where validation expects it", async () => {
  close((await neutral("unevenRadii", { table: "din-6935" })).bends[0].kFactor, 0.325 + Math.log10(1.5) / 4);
});

Deno.test("a cone uses K or Y, never a table", async () => {
  const { bends: [bend], warnings, readArea } = await neutral("cone", { table: "standard-1", defaultKFactor: 0.25 });
  assert.deepEqual([bend.kFactor, bend.allowance, warnings.length], [0.25, null, 1]);
  close(readArea, 2 * 35.4 * 50);
});

for (
  const name of [
    "plate",
    "backToBack",
    "zeroRadius",
    "tightHem",
    "sharpTab",
    "roundedTray",
    "roundHoleAcrossBend",
    "unevenRadii",
    "dimple",
    "bead",
    "bridge",
    "windowFlange",
    "tube",
    "cup",
    "reliefs",
    "lofted",
  ]
) {
  Deno.test(`the neutral layer of ${name} is valid`, async () => {
    assert.equal((await neutral(name, { kFactor: 0.33 })).valid, true);
  });
}
