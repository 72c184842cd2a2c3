/** The options of a cut file, and the drawing. */
import assert from "node:assert/strict";
import { unzlibSync } from "fflate";
import { PDFDocument } from "pdf-lib";
import { boltedLap } from "../../fixtures/assemblies.ts";
import { named, strip } from "../../fixtures/solids.ts";
import { range, sum, unique } from "../../lib/collections.ts";
import { latin1 } from "../../lib/formats/detect.ts";
import { inDrawnOrder } from "../../lib/formats/wide_font.ts";
import { unfold } from "../../lib/mod.ts";
import { BRACKET, close, refused, stepOf, textOf } from "../helpers.ts";
import { fileOf } from "../join/joining.ts";

const dxfOf = async (file, options) => textOf((await unfold(file, options)).files[0].bytes);

/** Each with its type, and the values of each group code. */
function entitiesOf(dxf) {
  const lines = dxf.split(/ENTITIES\r?\n/)[1].split(/\r?\n/);
  const entities = [];
  for (let i = 0; lines[i + 1] !== "ENDSEC"; i += 2) {
    if (Number(lines[i]) === 0) entities.push({ type: lines[i + 1] });
    else (entities.at(-1)[Number(lines[i])] ??= []).push(lines[i + 1]);
  }
  return entities;
}
const kindsIn = (dxf) => unique(entitiesOf(dxf).map((each) => `${each[8]} ${each.type}`));

Deno.test("a cut-only file of segments has just the named layers, with lines and arcs", async () => {
  for (const layers of ["outer:CUT, inner:CUT", '{"OUTER":"CUT","INNER":"CUT"}', { OUTER: "CUT", INNER: "CUT" }]) {
    assert.deepEqual(kindsIn(await dxfOf(BRACKET, { layers, dxfEntities: "segments" })).sort(), [
      "CUT ARC",
      "CUT LINE",
    ]);
  }
  assert.deepEqual(kindsIn(await dxfOf(BRACKET, { layers: ["OUTER:0", "BEND_DOWN"], dxfVersion: "r12" })), [
    "0 POLYLINE",
    "0 VERTEX",
    "0 SEQEND",
    "BEND_DOWN LINE",
  ]);
  assert.deepEqual(kindsIn(await dxfOf(BRACKET, { layers: "OUTER:Cut", dxfVersion: "R12" }))[0], "CUT POLYLINE");
  for (const layers of ["CUT", "OUTER:a\n0", "OUTER:a b"]) {
    await refused(() => dxfOf(BRACKET, { layers }), "badOption", /OUTER, INNER/);
  }
});

Deno.test("older releases hold only ASCII, with an escape for any other letter", async () => {
  const file = stepOf(named(await strip([40, [90, 3], 30]), "支架\n0"));
  for (const [dxfVersion, code] of [["R12", "AC1009"], [2000, "AC1015"]]) {
    const dxf = await dxfOf(file, { dxfVersion });
    assert.match(dxf, new RegExp(`ACADVER\\s+1\\s+${code}`));
    assert.match(dxf, /^[ -~\r\n]*$/);
    assert.match(dxf, /\\U\+652F\\U\+67B6 0/);
  }
});

Deno.test("fold marks are notches in the outline or short etched lines, at the ends of the bend", async () => {
  const file = stepOf(await strip([40, [90, 3], 30]));
  const lengthOf = (each) => Math.hypot(each[11] - each[10], each[21] - each[20]);
  const linesOn = async (layer, options) =>
    entitiesOf(await dxfOf(file, { dxfEntities: "segments", kFactor: 0.5, ...options })).filter((each) =>
      each[8][0] === layer
    );
  const notched = await linesOn("OUTER", { foldMarks: "cut", foldMarkSize: 1, bendLineExtent: 3 });
  close(sum(notched, lengthOf), 2 * (120 + 2 * Math.PI) + 4 * (Math.SQRT2 - 1));
  const etched = await linesOn("ETCH", { foldMarks: "etch" });
  close(etched.map((each) => [Number(each[20]), Number(each[21])]).sort(), [[0, 5], [50, 45]]);
  await refused(() => dxfOf(file, { foldMarks: "etch", layers: "OUTER" }), "badOption", /ETCH/);
});

Deno.test("holes are labelled only on request", async () => {
  const labelsOf = async (options) =>
    entitiesOf(await dxfOf(BRACKET, options)).filter((each) => each[8][0] === "HOLES").map((each) => each[1][0]);
  assert.deepEqual(await labelsOf({}), []);
  for (const options of [{ holeMarks: true }, { layers: "OUTER,HOLES" }]) {
    assert.deepEqual(await labelsOf(options), ["CSK Ø7 x 90%%d DOWN"]);
  }
});

/** The texts of each page that are in one of PDF's own fonts. */
async function pagesOf(file, options) {
  const document = await PDFDocument.load((await unfold(file, { format: "pdf", ...options })).files[0].bytes);
  return document.getPages().map((page) => {
    const content = latin1(unzlibSync(page.node.Contents().lookup(0).contents));
    return [...content.matchAll(/<(\w*)> Tj/g)].map(([, hex]) =>
      hex.replace(/../g, (byte) => String.fromCharCode(parseInt(byte, 16)))
    );
  });
}

Deno.test("a drawing has the flat's sizes, its bend's place and figures, and a title block", async () => {
  const file = stepOf(named(await strip([40, [60, 3], 30]), "Bracket (left)"));
  const [texts, other] = await pagesOf(file, { kFactor: 0.5, material: "DC01" });
  const allowance = 4 * Math.PI / 3;
  const figures = [70 + allowance, 30 + allowance / 2, 10 * Math.tan(Math.PI / 6) - allowance].map((each) =>
    each.toFixed(2)
  );
  assert.equal(other, undefined);
  for (const text of [...figures, "60°", "120°", "Bracket (left)", "DC01", "2 mm", "K 0.5", "2:1"]) {
    assert.ok(texts.includes(text), text);
  }
});

Deno.test("an assembly's drawing starts with its parts list, and a long bend table goes on over a page", async () => {
  const [list, ...sheets] = await pagesOf(await fileOf((await boltedLap()).slice(1)));
  assert.deepEqual([list.filter((text) => text.startsWith("Bought")).length, sheets.length], [3, 1]);
  const zigzag = stepOf(await strip([...range(30).flatMap((i) => [10, [i % 2 ? 40 : -40, 2]]), 10]));
  assert.equal((await pagesOf(zigzag)).flat().filter((text) => text === "140°").length, 30);
});

Deno.test("Hebrew and Arabic are turned round for drawing, and Arabic is joined", () => {
  assert.equal(inDrawnOrder("A אבג 12"), "A גבא 12");
  assert.equal(inDrawnOrder("باب"), "\ufe8f\ufe8e\ufe91");
});
