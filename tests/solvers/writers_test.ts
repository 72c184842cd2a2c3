import assert from "node:assert/strict";
import { written } from "./written.ts";

const writeInp = (models) => written("inp", models);
const writeBdf = (models) => written("bdf", models);
const NODES = [[0, 0, 0], [-12345.678901, 0, 1e-6], [1, 1, 0], [0, 1, 0], [2, 2, 0]];
const modelOf = (elements, nodes = NODES) => ({ name: "a*b,\n$c", nodes, elements, patchCount: 2 });
const even = (offset) =>
  modelOf([[2, 3, 4], [0, 1, 2, 3]].map((nodes) => ({ nodes, patch: 0, thickness: nodes.map(() => 2), offset })));

/** The fields of each card of this name, with its continuations. */
function cardsOf(deck, name, width = 8) {
  assert.ok(deck.split("\n").every(({ length }) => length <= 72));
  return deck.split(/\n(?![+*])/).filter((card) => card.slice(0, 8).trim() === name).map((card) =>
    card.split("\n").map((line) => line.slice(8).padEnd(64)).join("").trimEnd().match(new RegExp(`.{${width}}`, "g"))
      .map((field) => field.trim().replace(/(\.\d*?)0+$/, "$1"))
  );
}

Deno.test("bodies of one thickness keep their own offsets in an Abaqus deck", () => {
  const deck = writeInp([even(0.5), even(0)]);
  assert.match(deck, /ELSET=SECTION1\n1, 3\n\*ELSET, ELSET=SECTION2\n2, 4\n/);
  assert.match(deck, /SECTION1, MATERIAL=STEEL, OFFSET=0.5\n2\n.*SECTION2, MATERIAL=STEEL\n2\n$/);
});

Deno.test("a tapered wall has nodal thicknesses, and one that would contradict them has a section of its own", () => {
  const deck = writeInp([modelOf([
    { nodes: [0, 1, 2, 3], patch: 0, thickness: [1, 1, 2, 2], offset: 0 },
    { nodes: [2, 3, 4], patch: 1, thickness: [0.9, 0.9, 1.2], offset: 0 },
  ])]);
  assert.match(deck, /\*NODAL THICKNESS\n1, 1\n2, 1\n3, 2\n4, 2\n\*/);
  assert.match(deck, /SECTION1, MATERIAL=STEEL, NODAL THICKNESS\n.*\n.*SECTION2, MATERIAL=STEEL\n1\n$/);
});

Deno.test("each value of a Nastran card is in its own columns, and each real has a point", () => {
  const deck = writeBdf([even(0.25)]);
  assert.deepEqual(cardsOf(deck, "GRID*", 16)[1], ["2", "", "-12345.678901", "0.", "0.000001"]);
  // ZOFFS runs from the nodes to the middle of the wall, which is the other way from Abaqus's OFFSET.
  assert.deepEqual(cardsOf(deck, "CQUAD4"), [["1", "1", "1", "2", "3", "4", "", "-0.5"]]);
  assert.deepEqual(cardsOf(deck, "CTRIA3"), [["2", "1", "3", "4", "5", "", "-0.5"]]);
  assert.deepEqual(cardsOf(deck, "PSHELL"), [["1", "1", "2.", "1", "", "1"]]);
  assert.deepEqual(cardsOf(deck, "MAT1"), [["1", "210000.", "", "0.3", "7.85-9"]]);
});

Deno.test("T1 to T4 and ZOFFS stand where each Nastran card has them", () => {
  const nodes = Array.from({ length: 8 }, (_, i) => [i, i * i, 0]);
  const cardOf = (name, corners, middles) => {
    const element = {
      nodes: corners,
      middles,
      patch: 0,
      thickness: [1, 3, 2, 2].slice(0, corners.length),
      offset: 0.5,
    };
    return cardsOf(writeBdf([modelOf([element], nodes)]), name)[0].slice(2).join();
  };
  assert.equal(cardOf("CTRIA3", [0, 1, 2]), "1,2,3,,-1.,,,,1.,3.,2.");
  assert.equal(cardOf("CQUAD4", [0, 1, 2, 3]), "1,2,3,4,,-1.,,,1.,3.,2.,2.");
  assert.equal(cardOf("CTRIA6", [0, 1, 2], [3, 4, 5]), "1,2,3,4,5,6,,-1.,1.,3.,2.");
  assert.equal(cardOf("CQUAD8", [0, 1, 2, 3], [4, 5, 6, 7]), "1,2,3,4,5,6,7,8,1.,3.,2.,2.,,-1.");
});
