import assert from "node:assert/strict";
import { writeBdf, writeInp } from "../../lib/formats/decks.ts";

const mesh = (offset) => ({
  name: "a*b,\n$c",
  nodes: [[0, 0, 0], [-12345.678901, 0, 1e-9], [1, 1, 0], [0, 1, 0], [2, 2, 0]],
  elements: [{ nodes: [2, 3, 4], patch: 0 }, { nodes: [0, 1, 2, 3], patch: 0 }],
  thicknesses: [2],
  offset,
});

Deno.test("bodies of one thickness keep their own offsets in an Abaqus deck", () => {
  const deck = writeInp([mesh(0.5), mesh(0)]);
  assert.match(deck, /ELSET=SECTION1\n1, 3\n\*ELSET, ELSET=SECTION2\n2, 4\n/);
  assert.match(deck, /SECTION1, MATERIAL=STEEL, OFFSET=0.5\n2\n.*SECTION2, MATERIAL=STEEL\n2\n$/);
});

Deno.test("each value of a Nastran card is in its own columns, and each real has a point", () => {
  const lines = writeBdf([mesh(0.25)]).split("\n");
  const fieldsOf = (name, width = 8, index = 0) =>
    lines.filter((line) => line.slice(0, 8).trim() === name)[index].slice(8).match(new RegExp(`.{${width}}`, "g"))
      .map((field) => field.trim().replace(/(\.\d*?)0+$/, "$1"));
  assert.ok(lines.every(({ length }) => length <= 72));
  assert.deepEqual([...fieldsOf("GRID*", 16, 1), ...fieldsOf("*", 16, 1)], [
    "2",
    "",
    "-12345.678901",
    "0.",
    "0.000000001",
  ]);
  // ZOFFS runs from the nodes to the middle of the wall, which is the other way from Abaqus's OFFSET.
  assert.deepEqual(fieldsOf("CQUAD4"), ["1", "1", "1", "2", "3", "4", "", "-0.5"]);
  assert.deepEqual(fieldsOf("CTRIA3"), ["2", "1", "3", "4", "5", "", "-0.5"]);
  assert.deepEqual(fieldsOf("PSHELL"), ["1", "1", "2.", "1", "", "1"]);
  assert.deepEqual(fieldsOf("MAT1"), ["1", "210000.", "", "0.3", "7.85E-9"]);
});
