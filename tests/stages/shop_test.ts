/** A shop's table, unit and spreadsheets, from the request to the cut file. */
import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import Papa from "papaparse";
import { cut, named, rod, strip } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { TABLE_LIMITS } from "../../lib/bend/table.ts";
import { rowsAsText } from "../../lib/bend/row_file.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { bendAllowance, build, flatLength, inspect, midsurface, readBendTable, unfold } from "../../lib/mod.ts";
import { rowsIn } from "../../lib/stages/calculators/rows.ts";
import { workbookOf } from "../bend/layouts.ts";
import { bytesOf, close, refused, stepOf, textOf } from "../helpers.ts";
import { angle } from "../parts.ts";

const { PI } = Math;
const rowsOf = (bytes) => Papa.parse(textOf(bytes), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const tablesOf = async (text) => ({ shop: await readBendTable(bytesOf(text), "shop") });
const METALS = "Material,Gauge,Thickness,Radius,K\nSteel,14,2,3,0.3\nAluminium,12,2,3,0.5";

async function twins() {
  const part = await angle();
  return stepOf(combine([named(part, "Lid"), named(moveBrep(translation([0, 100, 0]), part), "Base")]));
}

Deno.test("materials chooses by body, so that two copies in different metals are two parts", async () => {
  const options = { table: "shop", material: "steel", materials: '{"lid":"Aluminium"}' };
  const tables = await tablesOf(METALS);
  for (const stage of [unfold, inspect, midsurface]) {
    const { bodies } = (await stage(await twins(), options, tables)).report;
    close(bodies.map(({ bends }) => bends[0].kFactor), [0.5, 0.3]);
    if (stage !== midsurface) assert.deepEqual(bodies.map(({ gauge }) => gauge), ["12 ga", "14 ga"]);
  }
  const misspelt = { ...options, materials: { Lit: "Steel" } };
  await refused(async () => unfold(await twins(), misspelt, tables), "badOption", /Did you mean "Lid"/);
  await refused(async () => unfold(await twins(), { table: "shop" }, tables), "tableChoice", /"Steel", "Aluminium"/);
});

Deno.test("a fall-back is written in the cut file and the parts list, and strict refuses it", async () => {
  const tables = await tablesOf("Thickness,Radius,K\n1,1,0.3\n1,3,0.3");
  const file = stepOf(combine([named(await angle(), "thick"), named(await strip([40, [90, 2], 30], 1), "thin")]));
  const archive = unzipSync((await unfold(file, { table: "shop", format: "zip" }, tables)).files[0].bytes);
  const said = /bend1 fell back to K 0.44/;
  assert.match(textOf(archive["thick.dxf"]), said);
  assert.doesNotMatch(textOf(archive["thin.dxf"]), said);
  assert.deepEqual(rowsOf(archive["parts.csv"]).map(({ note }) => said.test(note)), [true, false]);
  await refused(async () => unfold(stepOf(await angle()), { table: "shop", strict: "on" }, tables), "outsideTable");
});

/** Each number of a report, by its path. */
function numbersIn(value, path = "") {
  if (typeof value === "number") return [[path, value]];
  return typeof value === "object" && value
    ? Object.entries(value).flatMap(([key, each]) => numbersIn(each, `${path}/${key}`))
    : [];
}

/** A bracket whose lengths are these figures, in units of `scale` millimetres. */
async function bracket(scale) {
  const runs = [40 * scale, [90, 3 * scale], 30 * scale];
  const holes = [[10, 10, 5], [36, 30, 1]].map(([x, y, size]) =>
    rod([x * scale, y * scale, -scale], size * scale, 4 * scale)
  );
  return stepOf(await cut(strip(runs, 2 * scale, 50 * scale), ...holes));
}

Deno.test("a part in inches has the report that the same figures have in millimetres", async () => {
  for (const stage of [unfold, inspect]) {
    const options = { formula: "0.3 + T/20", bendLineExtent: 1 };
    const given = stage === unfold ? options : { formula: options.formula };
    const metric = new Map(numbersIn((await stage(await bracket(1), given)).report));
    const inches = numbersIn((await stage(await bracket(25.4), { ...given, unit: "in" })).report);
    assert.deepEqual(inches.map(([path]) => path), [...metric.keys()]);
    const differing = inches.filter(([path, value]) => Math.abs(value - metric.get(path)) > 1e-5 * Math.max(1, value));
    assert.deepEqual(differing, []);
  }
});

Deno.test("unit=in puts the DXF, the drawing and the lists in inches", async () => {
  const options = { unit: "in", kFactor: 0.5, outputs: "dxf,svg,csv,zip" };
  const [dxf, svg, csv, zip] = (await unfold(await bracket(25.4), options)).files.map(({ bytes }) => bytes);
  const length = 70 + 2 * PI;
  assert.match(textOf(dxf), /\$INSUNITS\n70\n1\n/);
  close(/\$EXTMAX\n10\n(.*)\n20\n(.*)\n/.exec(textOf(dxf)).slice(1).map(Number), [length, 50]);
  close([...textOf(dxf).matchAll(/AcDbCircle\n(?:.*\n.*\n)*?40\n(.*)/g)].map(([, radius]) => +radius).sort(), [
    0.5,
    2.5,
  ]);
  assert.match(textOf(svg), />76.2832<[^]*2 in thick/);
  close(rowsOf(csv)[0].allowance, 2 * PI, 1e-5);
  close(rowsOf(unzipSync(zip)["parts.csv"])[0].flatLength, length, 1e-5);
});

const PLATE = {
  parameters: { SMT_THICKNESS: 1, length: 100, depth: 60 },
  features: [{ id: "base", type: "wall", outline: [[0, 0], ["length", 0], ["length", "depth"], [0, "depth"]] }],
};

Deno.test("build takes its parameters in inches, and leaves the tree's own in millimetres", async () => {
  const { report } = await build(PLATE, { unit: "in", parameters: { length: 4, SMT_THICKNESS: "1/16" } });
  close(report.size, [4, 60 / 25.4, 1 / 16]);
});

Deno.test("rows of parameters may have titles, units, other columns, totals and line breaks, on a later sheet", async () => {
  const rows = [
    ["Order 1182"],
    [],
    ["Name", "Length (in)", "Customer note", "Depth"],
    ["short\nshelf", "2", "rush,\nif possible", "30"],
    ["long", "4", "", "40"],
    ["Total", "6", "", "70"],
  ];
  const book = workbookOf([["Read me", [["Fill in the next sheet"]]], ["Parts", rows]]);
  const { bodies, warnings } = (await build(PLATE, { parameters: await rowsAsText(book, TABLE_LIMITS) })).report;
  assert.deepEqual(bodies.map(({ name }) => name), ["short shelf", "long"]);
  close(bodies.map(({ size }) => size), [[50.8, 30, 1], [101.6, 40, 1]]);
  assert.match(warnings.join(), /ignored: "Customer note".*totals or notes: "Total"/);
  await refused(() => build(PLATE, { parameters: "name,lenght\na,5" }), "badOption", /Did you mean "length"/);
});

Deno.test("rows of bends are read as charts are", async () => {
  const text = "```csv\nJob 12\nThk;IR;Inside angle;Qty\nin;in;°;-\n０,０６;1/16;135;4\nTotal;;;4\n```";
  const { rows } = await rowsIn(bytesOf(text), TABLE_LIMITS);
  assert.equal(rows.length, 1);
  const { thickness, radius, angle, unit } = await bendAllowance(rows[0]);
  assert.deepEqual({ thickness, radius, angle, unit }, { thickness: 0.06, radius: 0.0625, angle: 45, unit: "in" });
});

Deno.test("options take numbers as people type them, and refuse what could be two", async () => {
  const thicknessOf = async (thickness, unit?) => (await bendAllowance({ thickness, radius: 1, unit })).thickness;
  for (
    const [typed, expected] of [["2mm", 2], ["0.06 in", 1.524], ['1/16"', 1.5875], ["1,5", 1.5], ["1,200.5", 1200.5], [
      " 2 ",
      2,
    ]]
  ) {
    close(await thicknessOf(typed), expected);
  }
  close(await thicknessOf("1/16", "in"), 0.0625);
  close(await thicknessOf("2.54 mm", "in"), 0.1);
  close((await bendAllowance({ thickness: 1, radius: 1, angle: "45°" })).angle, 45);
  for (const typed of ["1,200", "90°", "2 kg"]) await refused(() => thicknessOf(typed), "badOption", /thickness/);
  await refused(() => bendAllowance({ thickness: 1, radius: 1, kFactor: "0.4 mm" }), "badOption", /kFactor/);
});

Deno.test("radius=2,5 is a decimal where it cannot be a list, and a warning where it can", async () => {
  const lay = (legs, radius) => flatLength({ legs, radius, thickness: 2, kFactor: 0.5 });
  const radiiOf = ({ bends }) => bends.map(({ neutralRadius }) => neutralRadius - 1);
  const single = await lay("30,30", "2,5");
  close(radiiOf(single), [2.5]);
  assert.deepEqual(single.warnings, []);
  const double = await lay("30,50,30", "2,5");
  close(radiiOf(double), [2, 5]);
  assert.match(double.warnings[0], /2 for the first bend and 5 for the second. For one value, write 2.5/);
  const parted = await lay("30;50,5;30", "2,5;2,5");
  close(radiiOf(parted), [2.5, 2.5]);
  assert.deepEqual(parted.warnings, []);
});
