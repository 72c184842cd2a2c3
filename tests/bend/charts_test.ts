import assert from "node:assert/strict";
import { exportTable } from "../../lib/bend/export/export_table.ts";
import { narrowed } from "../../lib/bend/choice.ts";
import { close, refused } from "../helpers.ts";
import { workbookOf } from "./layouts.ts";
import { read, ruleFor, ruleIn, TABLES } from "./tables.ts";

const lines = (...rows) => rows.join("\n");
const allowanceOf = (thickness, radius, k, angle = 90) => angle * Math.PI / 180 * (radius + k * thickness);
const deductionOf = (thickness, radius, k) => 2 * (thickness + radius) - allowanceOf(thickness, radius, k);
const kIn = (rule, thickness, radius, angle = 90) => rule.explain({ thickness, radius, angle }).kFactor;

/** A chart of deductions with one radius for each thickness. */
const chartAt = (k) => [
  ["Thickness", "Radius", "Bend deduction"],
  ...[1, 2, 3].map((t) => [t, t, deductionOf(t, t, k)].map(String)),
];
const textOf = (rows) => lines(...rows.map((row) => row.join()));

Deno.test("a material is chosen in any case, and a missing or unknown one lists the table's", async () => {
  const { table, reading } = await read(workbookOf([["Steel", chartAt(0.35)], ["Aluminium", chartAt(0.45)]]));
  assert.deepEqual(reading.materials, ["Steel", "Aluminium"]);
  close(kIn(await ruleFor(table, { material: "ALUMINIUM" }), 2, 2), 0.45);
  const listsThem = /one of "Steel", "Aluminium"/;
  await refused(async () => kIn(await ruleFor(table), 2, 2), "tableChoice", listsThem);
  await refused(() => ruleFor(table, { material: "brass" }), "tableChoice", listsThem);
});

Deno.test("a hidden sheet is left out with a warning, unless it is asked for", async () => {
  const book = workbookOf([["Old", chartAt(0.3)], ["Current", chartAt(0.4)]], ["Old"]);
  const { table, warnings } = await read(book);
  close(kIn(await ruleFor(table), 2, 2), 0.4);
  assert.deepEqual(warnings, ['Hidden sheets were left out: "Old".']);
  close(kIn(await ruleFor((await read(book, { sheet: "old" })).table), 2, 2), 0.3);
  await refused(() => read(book, { sheet: "New" }), "badOption", /It has "Old", "Current"/);
});

Deno.test("two unnamed sheets that disagree are refused, with the option that picks one", async () => {
  const book = workbookOf([["Sheet1", chartAt(0.3)], ["Sheet2", chartAt(0.4)]]);
  await refused(() => read(book), "badTable", /sheet=Sheet1 or sheet=Sheet2/);
});

Deno.test("a column of materials is one under any heading, so that two metals are never mixed", async () => {
  for (const heading of ["", "Notes", "Stock"]) {
    const { table } = await read(
      lines(`${heading},Thickness,Radius,K`, "Steel,2,1,0.33", "Steel,2,4,0.33", "Aluminium,2,2,0.45"),
    );
    close(kIn(await ruleFor(table, { material: "steel" }), 2, 2), 0.33);
  }
});

Deno.test("a die must be named only where the stock has several", async () => {
  const { table } = await read(lines("Thickness,V die,Radius,K", "1,8,1,0.34", "2,12,2,0.36", "2,16,2,0.4"));
  close(kIn(await ruleFor(table), 1, 1), 0.34);
  close(kIn(await ruleFor(table, { dieWidth: 16 }), 2, 2), 0.4);
  await refused(async () => kIn(await ruleFor(table), 2, 2), "tableChoice", /dieWidth as one of 12, 16/);
  await refused(() => ruleFor(table, { dieWidth: 20 }), "tableChoice", /no die of 20 mm.* 8, 12, 16/);
});

Deno.test("a chart with one tool for each stock keeps that row's K at any radius and angle", async () => {
  const rows = [[1, 1, 0.3], [2, 2.6, 0.36], [3, 4, 0.42]];
  const rule = await ruleIn(
    lines("Thickness,Radius,BD", ...rows.map(([t, r, k]) => [t, r, deductionOf(t, r, k)].join())),
  );
  for (const [thickness, , k] of rows) close(kIn(rule, thickness, 1.7, 60), k);
  assert.match(rule.explain({ thickness: 2, radius: 1, angle: 90 }).warnings[0], /nearest radius .* 2.6 mm/);
});

Deno.test("a chart with no radius keeps its deduction", async () => {
  const rule = await ruleIn(lines("Thickness,Bend deduction", "1,1.8", "2,3.6", "3,5.4"));
  for (const radius of [1, 2, 2.5]) close(rule.explain({ thickness: 2, radius, angle: 90 }).deduction, 3.6);
});

Deno.test("a sheet within 3% of a stock takes its K and gauge, and one beyond falls back or is refused", async () => {
  const chart = lines("Gauge,Thickness (in),Radius (in),K", "16,0.059,0.03,0.33", "16,0.059,0.06,0.33");
  const near = (await ruleIn(chart)).explain({ thickness: 1.5, radius: 1, angle: 90 });
  close(near.kFactor, 0.33);
  assert.equal(near.method, "stock");
  assert.equal(near.gauge, "16 ga");
  assert.match(near.warnings[0], /stock of 0.059 in \(16 ga\)/);
  const far = { thickness: 1.55, radius: 1, angle: 90 };
  assert.equal((await ruleIn(chart)).explain(far).method, "fallback");
  await refused(async () => (await ruleIn(chart, { strict: true })).explain(far), "outsideTable");
});

Deno.test("merged cells repeat, a dash is no bend, and rows may fill different columns", async () => {
  const rows = [["Radius", "Thickness", "BA", "K"], ["1", "2", `${allowanceOf(2, 1, 0.3)}`, ""], ["3", "", "", "0.4"]];
  const rule = await ruleIn(workbookOf([["Sheet1", rows, ["B2:B3"]]]));
  close([kIn(rule, 2, 1), kIn(rule, 2, 3)], [0.3, 0.4]);
  const dashed = await ruleIn(lines("Type,k-factor", "Outside,refuse", "Thickness \\ Radius,1,2,3", "2,0.3,-,0.4"));
  await refused(() => kIn(dashed, 2, 2), "outsideTable");
});

Deno.test("the account gives the reading, and every cell that was not used", async () => {
  const { reading } = await read(lines(
    "Brake 2",
    "Thickness (in),Radius (in),Inside angle,K-factor (DIN),Tonnage",
    "0.06,0.06,135,0.7,4",
    "0.12,0.1,90,0.8,9",
  ));
  assert.deepEqual({ ...reading, ignored: reading.ignored.map(({ cell, text }) => `${cell} ${text}`) }, {
    unit: "in",
    types: ["din-k-factor"],
    angles: "opening",
    sheets: [],
    materials: [],
    dieWidths: [],
    thickness: [0.06, 0.12],
    radius: [0.06, 0.1],
    angle: [45, 90],
    kFactor: [0.35, 0.4],
    unconfirmed: false,
    ignored: ["A1 Brake 2", "E2 Tonnage", "E3 4", "E4 9"],
    ignoredCount: 4,
  });
});

Deno.test("where two readings stay possible, the refusal names the option that settles it", async () => {
  const mislabelled = [[1, 4], [2, 9], [3, 10]].map(([t, r]) => [t, r, allowanceOf(t, r, 0.4)].join());
  const cases = [
    [lines("TABLE", " 0.0625 0.125", "0.0625 0.137 0.236"), "unit", "in"],
    [lines("Thickness,Radius,BD", "0.06,0.06,0.108"), "unit", "in"],
    [lines("Thickness,Radius,K", "1,1,0.7", "2,4,0.8"), "type", "din-k-factor"],
    [textOf(chartAt(0.4)).replace("Bend deduction", "Value"), "type", "deduction"],
    [lines("Thickness,Radius,Bend deduction", ...mislabelled), "type", "allowance"],
  ];
  for (const [file, option, value] of cases) {
    const { data } = await refused(() => read(file), "badTable", new RegExp(`${option}=${value}`));
    assert.equal(data.option, option);
    const [least, most] = (await read(file, { [option]: value })).reading.kFactor;
    assert.ok(least > 0.34 && most < 0.41, `K ${least} to ${most}`);
  }
});

Deno.test("a steady K that no metal has is a warning", async () => {
  assert.match((await read(textOf(chartAt(0.95)))).warnings.join(), /K of about 0.95, which is rare/);
});

Deno.test("SolidWorks's simple gauge table and the lists of other vendors are read, and marked unconfirmed", async () => {
  const files = [
    lines(
      "Type:,Steel Gauge Table",
      "K-Factor,0.35",
      "Unit:,millimeters",
      "Gauge No.,Gauge(Thickness),Available Bend Radius",
      "16 ga,1.5,1; 2",
    ),
    lines("MATERIAL_TABLE", "MATERIAL_NAME,THICKNESS,BEND_RADIUS,NEUTRAL_FACTOR", "Steel_1.5,1.5,2,0.35"),
    lines("SheetMetalStandard\tThickness (mm)\tDefaultBendRadius (mm)\tKFactor", "16 ga\t1.5\t2\t0.35"),
  ];
  for (const file of files) {
    const { table, reading } = await read(file);
    close(kIn(await ruleFor(table), 1.5, 2), 0.35);
    assert.equal(reading.unconfirmed, true);
  }
});

Deno.test("an Inventor table by DIN 6935, which deducts nothing from shallow bends, has no warning", async () => {
  const radii = [0.5, 1, 2, 4, 8, 16];
  const deduction = (t, r, turn) => {
    const k = Math.min(1, 0.65 + 0.5 * Math.log10(r / t)) / 2;
    return turn <= 15 ? 0 : 2 * (r + t) * Math.tan(Math.min(turn, 90) * Math.PI / 360) - allowanceOf(t, r, k, turn);
  };
  const blocks = [0.5, 1, 3].flatMap((t) => [
    `/S ${t}`,
    `/R ${radii.join(" ")}`,
    ...[5, 10, 15, 20, 45, 90, 135, 179].map((turn) =>
      `/A ${180 - turn} ${radii.map((r) => deduction(t, r, turn).toFixed(3)).join(" ")}`
    ),
  ]);
  assert.deepEqual((await read(lines("/U mm", ...blocks))).warnings, []);
});

Deno.test("an export keeps every material, or asks for one where its format holds no more", async () => {
  const { table } = await read(workbookOf([["Steel", chartAt(0.35)], ["Aluminium", chartAt(0.45)]]));
  for (const format of ["csv", "xlsx"]) {
    const { bytes } = await exportTable(table, format);
    close(kIn(await ruleIn(bytes, { material: "aluminium" }), 2, 1), 0.45);
  }
  await refused(() => exportTable(table, "creo"), "tableChoice", /material/);
  close(kIn(await ruleIn((await exportTable(narrowed(table, { material: "steel" }), "creo")).bytes), 2, 2), 0.35);
});

Deno.test("a row of totals is no bend", async () => {
  const { reading } = await read(
    lines("Material,Thickness,Radius,K", "Steel,1,1,0.4", "Steel,2,2,0.4", "Total,3,3,0.8"),
  );
  assert.deepEqual(reading.materials, ["Steel"]);
  assert.deepEqual(reading.thickness, [1, 2]);
});

Deno.test("a material's name counts wherever it stands, and picks its own column of thicknesses", async () => {
  const centred = lines("Steel", "K,Radius,Thickness", "0.3,1,1", "", ",,Aluminium", "K,Radius,Thickness", "0.5,2,2");
  const twoGauges = lines("Steel thickness,Aluminium thickness,Radius,Steel K,Aluminium K", "2.3,2,2,0.3,0.5");
  for (const file of [centred, twoGauges]) {
    close(kIn(await ruleIn(file, { material: "aluminium", strict: true }), 2, 2), 0.5);
  }
});

Deno.test("a constant is ignored only if no formula names it", async () => {
  const table = TABLES.grid.replace("Outside,refuse", "Spare,7\nFar,1.1\nOutside,=FAR*T").replace("C7", "C9");
  assert.deepEqual((await read(table)).reading.ignored.map(({ text }) => text), ["Spare", "7"]);
});
