import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import Papa from "papaparse";
import { box, cut, named, rod, strip } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { findCopies } from "../../lib/brep/copies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { IDENTITY, movePoint, translation } from "../../lib/geometry/transform.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { inspect, readBendTable, unfold } from "../../lib/mod.ts";
import { ASKEW, BRACKET, bytesOf, close, refused, stepOf, textOf } from "../helpers.ts";
import { angle, SHEETS } from "../parts.ts";

const { PI } = Math;
const rowsOf = (bytes) => Papa.parse(textOf(bytes), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

/** A DXF file's entities, each with its values by group code. */
function entitiesOf(bytes) {
  const lines = textOf(bytes).trimEnd().split("\n");
  const entities = [];
  assert.deepEqual([lines.length % 2, lines.at(-1)], [0, "EOF"]);
  for (let i = lines.indexOf("ENTITIES") + 1; lines[i + 1] !== "ENDSEC"; i += 2) {
    assert.match(lines[i], /^\d+$/);
    if (lines[i] === "0") entities.push({ type: lines[i + 1] });
    else (entities.at(-1)[lines[i]] ??= []).push(lines[i + 1]);
  }
  return entities;
}

const handed = () => cut(angle(), rod([10, 10, -1], 5, 4));
async function assembly(name = "bracket") {
  const part = named(await handed(), name);
  return stepOf(combine([
    part,
    named(await box([0, 0, 100], [40, 40, 130]), "block"),
    moveBrep(ASKEW, part),
    moveBrep({ ...translation([0, -10, 0]), y: [0, -1, 0] }, part),
    named(moveBrep(translation([0, 0, -50]), await SHEETS.washer.make()), "washer"),
  ]));
}

Deno.test("the bracket's DXF has each thing on its layer, in millimetres, with arcs as bulges", async () => {
  const { report, files } = await unfold({ bytes: BRACKET, name: "bracket.step" });
  const [body] = report.bodies;
  const length = 110 + 1.94 * PI;
  const area = 50 * length - 50 * (1 - PI / 4) - 24 - 72 - PI * (144 + 9 + 4 + 16);
  const cutLength = 2 * length + 100 + 8 - 20 + 24 + PI * (5 + 24 + 6 + 4 + 16);
  close([...body.size, body.area, body.cutLength, body.pierces], [length, 50, area, cutLength, 8]);
  assert.deepEqual([files[0].name, textOf(files[0].bytes).includes("$INSUNITS\n70\n4\n")], [
    "bracket-unfold.dxf",
    true,
  ]);

  const entities = entitiesOf(files[0].bytes);
  const on = (layer) => entities.filter((entity) => entity[8][0] === layer);
  const [outer] = on("OUTER");
  assert.deepEqual(
    ["OUTER", "INNER", "BEND_UP", "BEND_DOWN", "FORM"].map((layer) =>
      on(layer).map(({ type }) => type[0]).sort().join("")
    ),
    ["L", "CCCCCCL", "", "L", ""],
  );
  assert.deepEqual([outer[70], outer[10].length], [["1"], 10]);
  close(outer[42].map(Number), [Math.tan(PI / 8), Math.tan(PI / 8)]);
  assert.equal(on("NOTES")[0][1][0], "1: DOWN 90%%d R3");
  assert.deepEqual((await unfold({ bytes: BRACKET, name: "bracket.step" })).files, files);
});

Deno.test("the SVG has the dimensions and labels, the STEP the blank, and the CSV the bends", async () => {
  const { report, files: [svg, step, csv] } = await unfold(BRACKET, {
    side: "bottom",
    kFactor: 0.5,
    outputs: "svg,step,csv",
  });
  for (const text of [">116.28<", ">50<", ">1: UP 90° R3<"]) assert.ok(textOf(svg.bytes).includes(text), text);
  close(new Shape(await readCad(step)).volume(), 2 * report.bodies[0].area);
  const [row] = rowsOf(csv.bytes);
  assert.deepEqual([row.part, row.bend, row.direction], ["bracket", "bend1", "up"]);
  close([row.angle, row.radius, row.length, row.allowance, row.deduction, Math.abs(row.y2 - row.y1)], [
    90,
    3,
    50,
    2 * PI,
    10 - 2 * PI,
    50,
  ], 1e-4);
});

Deno.test("each bend takes the allowance of its own rule, from a table or a K", async () => {
  const file = stepOf(await strip([40, [90, 3], 20, [90, 2], 30]));
  const shop = await readBendTable(bytesOf("thickness,radius,angle,deduction\n2,3,90,4\n2,2,90,3.5\n"), "shop", "mm");
  const lengthWith = async (options) => (await unfold(file, options, { shop })).report.bodies[0];
  const { size, bends } = await lengthWith({ table: "shop" });
  const tight = bends.find(({ radius }) => radius === 2).id;
  close(size[0], 90 + 6 + 4.5);
  close((await lengthWith({ table: "shop", bendRules: { [tight]: { kFactor: 0 } } })).size[0], 90 + 6 + PI);
  await refused(() => lengthWith({ bendRules: { bend3: { kFactor: 0 } } }), "badOption", /no bend3/);
  await refused(() => lengthWith({ side: "up" }), "badOption", /one of bottom, top/);
});

Deno.test("a table's dies are reported with the one in use", async () => {
  const block = (die, value) => `Thickness,2\nDieWidth,${die}\nAngleValues,,90\nRadius,3,${value}\n`;
  const shop = await readBendTable(
    bytesOf(
      `BricsCAD\nVersion,1\nAngleType,Internal\nLengthType,BendDeductionTangent\n${block(12, 4)}${block(16, 4.2)}`,
    ),
    "shop",
    "mm",
  );
  const [body] = (await inspect(stepOf(await angle()), { table: "shop", dieWidth: 16 }, { shop })).report.bodies;
  assert.deepEqual([body.dieWidths, body.bends[0].dieWidth, body.bends[0].deduction], [[12, 16], 16, 4.2]);
});

Deno.test("copies are found in any order of their faces, and a mirror image is another part", async () => {
  const part = await handed();
  const shuffled = { ...part, faces: part.faces.toReversed() };
  const rebuilt = await cut(await cut(angle(), rod([10, 10, -1], 2, 4)), rod([10, 10, -1], 5, 4));
  const found = findCopies([
    part,
    moveBrep(ASKEW, shuffled),
    moveBrep({ ...IDENTITY, x: [-1, 0, 0] }, part),
    rebuilt,
    await cut(angle(), rod([10, 10.01, -1], 5, 4)),
  ]);
  assert.deepEqual(found.map(({ original }) => original), [0, 0, 2, 0, 4]);
  assert.deepEqual(found[1].faces, [...part.faces.keys()].reverse());
  close(movePoint(found[1].motion, [1, 2, 3]), movePoint(ASKEW, [1, 2, 3]));
});

Deno.test("identical bodies are counted, and each keeps its own places", async () => {
  const { report: { bodies }, files } = await inspect(await assembly(), { format: "csv" });
  assert.deepEqual(bodies.map(({ sameAs, quantity }) => [sameAs, quantity]), [[null, 2], [null, 1], [0, 2], [null, 1], [
    null,
    1,
  ]]);
  close(bodies[2].features.find(({ type }) => type === "hole").point, movePoint(ASKEW, [10, 10, 1]), 1e-4);
  const rows = rowsOf(files[0].bytes);
  assert.deepEqual(rows.map((row) => [row.name, row.quantity, row.class, row.thickness, row.bends]), [
    ["bracket", 2, "sheet", 2, 1],
    ["block", 1, "solid", null, null],
    ["bracket", 1, "sheet", 2, 1],
    ["washer", 1, "sheet", 2, 0],
  ]);
  close([rows[3].flatLength, rows[3].flatWidth, rows[3].cutLength], [40, 40, 50 * PI], 1e-4);
});

Deno.test("an assembly gives a zip with a DXF for each distinct sheet, and a list that names what is left out", async () => {
  const file = await assembly();
  const { report, files } = await unfold(file, { outputs: "zip,dxf,svg,step" });
  const archive = unzipSync(files[0].bytes);
  assert.deepEqual(Object.keys(archive), ["bracket.dxf", "bracket-3.dxf", "washer.dxf", "parts.csv"]);
  assert.deepEqual(rowsOf(archive["parts.csv"]).map((row) => row.file ?? row.note.slice(0, 38)), [
    "bracket.dxf",
    "Left out. The solid is not thin-walled",
    "bracket-3.dxf",
    "washer.dxf",
  ]);
  assert.deepEqual([report.valid, report.bodies[1].error.code, files.map(({ format }) => format)], [false, "notThin", [
    "zip",
    "zip",
    "zip",
    "step",
  ]]);
  assert.ok("washer.svg" in unzipSync(files[2].bytes));
  assert.equal((await readCad(files[3])).bodies.length, 3);
  assert.equal((await unfold(file, { body: "washer" })).files[0].format, "dxf");
});

Deno.test("a body's name stays text in the archive, the list, the DXF and the SVG", async () => {
  const name = '=../<b>&"%%u\n0\nEOF';
  const { files } = await unfold(await assembly(name), { outputs: "dxf,svg" });
  const [cuts, drawings] = files.map(({ bytes }) => unzipSync(bytes));
  assert.ok(Object.keys(cuts).every((path) => /^[\w][\w .-]*$/.test(path)));
  assert.equal(rowsOf(cuts["parts.csv"])[0].name, `'${name}`);
  assert.ok(entitiesOf(Object.values(cuts)[0]).some((entity) => entity[1]?.[0] === '=../<b>&"% %u 0 EOF'));
  assert.ok(!textOf(Object.values(drawings)[0]).includes("<b>"));
});
