/** Materials, units, sets and steps, as the stage writes them. */
import assert from "node:assert/strict";
import { boltedLap } from "../../fixtures/assemblies.ts";
import { box, cut, named, rod } from "../../fixtures/solids.ts";
import { midsurface, validate } from "../../lib/mod.ts";
import { realIn } from "../../lib/solvers/deck.ts";
import { BRACKET, bytesOf, close, FOR_KERNEL, refused, stepOf, textOf } from "../helpers.ts";
import { fileOf, rowsUnder } from "../join/joining.ts";

const PLATE = stepOf(await cut(box([0, 0, 0], [80, 50, 2]), rod([30, 20, -1], 10, 4)));
const PAIR = await fileOf([
  named(await box([0, 0, 0], [50, 40, 2]), "Lid"),
  named(await box([0, 0, 20], [50, 40, 22]), "Base"),
]);
const BOLTED = await fileOf(boltedLap([30]));

async function deckOf(file, options) {
  const { report, files } = await midsurface(file, { format: "inp", elementSize: 5, ...options });
  return { report, deck: textOf(files[0].bytes) };
}
const constantsOf = (deck) =>
  [...deck.matchAll(/NAME=(\w+)\n\*ELASTIC\n(.*), (.*)\n\*DENSITY\n(.*)/g)].map((
    [, name, ...rest],
  ) => [name, ...rest.map(Number)]);
const pointsOf = (deck, set) => {
  const nodes = rowsUnder(deck, "*NODE, NSET=NALL");
  return rowsUnder(deck, `*NSET, NSET=${set}`).flat().map((node) => nodes[node - 1].slice(1));
};

Deno.test("a material is named or given by its constants, for all bodies or for each", async () => {
  const own = { name: "7075 T6", modulus: 71700, poisson: 0.33, density: 2810 };
  assert.deepEqual(constantsOf((await deckOf(PAIR, { materials: "Aluminum" })).deck), [[
    "ALUMINIUM",
    70000,
    0.3,
    2.7e-9,
  ]]);
  assert.deepEqual(constantsOf((await deckOf(PAIR, { materials: JSON.stringify(own) })).deck), [[
    "MATERIAL1_7075_T6",
    71700,
    0.33,
    2.81e-9,
  ]]);
  const { report, deck } = await deckOf(PAIR, { material: "copper", materials: { lid: "abs" } });
  assert.deepEqual(deck.match(/MATERIAL=\w+/g), ["MATERIAL=ABS", "MATERIAL=COPPER"]);
  const mass = 4000e-9 * (1040 + 8910);
  const weighed = { mass, centreOfGravity: [25, 20, (1040 + 21 * 8910) / (1040 + 8910)] };
  close([report.mass.model, report.mass.solids].map(Object.values), [weighed, weighed].map(Object.values));
});

Deno.test("an unknown material is refused unless a table may mean it, and so are constants in other units", async () => {
  await refused(() => deckOf(PAIR, { materials: "steal" }), "badOption", /Did you mean "?steel/);
  await refused(() => deckOf(PAIR, { materials: { Lit: "steel" } }), "badOption", /no body "Lit"/);
  for (const [modulus, density] of [[2.1e11, 7850], [210000, 7.85e-9], [210000, 7.85]]) {
    await refused(() => deckOf(PAIR, { materials: { modulus, poisson: 0.3, density } }), "badOption", /MPa and kg\/m³/);
  }
  await refused(() => deckOf(PAIR, { materials: '{"Lid":"steel"' }), "badOption", /must be a name/);
  const { report } = await deckOf(PAIR, { table: "din-6935", material: "S235" });
  assert.match(report.warnings.join(), /steel for "S235"/);
});

Deno.test("each system of units has steel's constants and the plate's size, and is read back in millimetres", async () => {
  const systems = {
    "mm-t-s": [1, 210000, 7.85e-9],
    "m-kg-s": [1000, 2.1e11, 7850],
    "mm-kg-ms": [1, 210, 7.85e-6],
    "mm-g-ms": [1, 210000, 7.85e-3],
    "in-lbf-s": [25.4, 210000 * 145.0377, 7850 / 27679.9 / 386.0886],
  };
  for (const [deckUnits, [unit, modulus, density]] of Object.entries(systems)) {
    const { deck } = await deckOf(PLATE, { deckUnits });
    const [[, stiffness, , weight]] = constantsOf(deck);
    const thickness = Number(deck.trim().split("\n").at(-1));
    close([stiffness / modulus, weight / density, thickness * unit], [1, 1, 2], 1e-5);
    for (const file of (await midsurface(PLATE, { deckUnits, outputs: "inp,bdf,k" })).files) {
      close((await validate(PLATE, file)).report.massRatio, 1, 0.002);
    }
  }
});

Deno.test("a real fits its field with its point, and with the digits that there is room for", () => {
  const cases = [[2, "2.00000"], [7.85e-9, "7.85-9"], [2.1e11, "2.1+11"], [0.000123456, "1.2346-4"], [
    -1234567.8,
    "-1.235+6",
  ]];
  assert.deepEqual(cases.map(([value]) => [value, realIn(8, value, "")]), cases);
});

Deno.test("a body, its hole and each of its edges have a set, which the report places", async () => {
  const { report: { sets }, deck } = await deckOf(PLATE, { order: 2 });
  assert.deepEqual(sets.map(({ name }) => name), ["BODY0", "HOLE1", "EDGE1", "EDGE2", "EDGE3", "EDGE4"]);
  close([...sets[1].point, sets[1].diameter], [30, 20, 1, 10]);
  for (const [x, y] of pointsOf(deck, "HOLE1")) close(Math.hypot(x - 30, y - 20), 5);
  const end = sets.find(({ kind, point }) => kind === "edge" && point[0] === 80);
  close([end.length, end.nodes, end.from[1] + end.to[1]], [50, 21, 50]);
  close(pointsOf(deck, end.name).map(([x]) => x), Array(21).fill(80));
});

/** The file with a name, and maybe a colour, on one of its faces. */
function labelled(text, ordinal, name, colour = "") {
  const [{ 0: head, 1: id }] = [...text.matchAll(/#(\d+)\s*=\s*ADVANCED_FACE\('[^']*'/g)].slice(ordinal);
  const n = 900000 + 10 * ordinal;
  const style = colour &&
    `#${n}=OVER_RIDING_STYLED_ITEM('',(#${n + 1}),#${id},$);#${n + 1}=PRESENTATION_STYLE_ASSIGNMENT((#${n + 2}));
    #${n + 2}=SURFACE_STYLE_USAGE(.BOTH.,#${n + 3});#${n + 3}=SURFACE_SIDE_STYLE('',(#${n + 4}));#${
      n + 4
    }=SURFACE_STYLE_FILL_AREA(#${n + 5});
    #${n + 5}=FILL_AREA_STYLE('',(#${n + 6}));#${n + 6}=FILL_AREA_STYLE_COLOUR('',#${n + 7});#${n + 7}=${colour};\n`;
  return text.replace(head, `#${id}=ADVANCED_FACE('${name}'`).replace(/ENDSEC;\s*END-ISO/, (end) => style + end);
}

Deno.test("a named skin is a set of its elements, and a coloured rim one of its nodes, by either reader", async () => {
  const { patches } = (await midsurface(BRACKET)).report.bodies[0];
  const wall = patches.find(({ surface }) => surface === "cylinder");
  for (const text of [textOf(BRACKET), FOR_KERNEL]) {
    const { report } = await deckOf(bytesOf(labelled(text, wall.faces.top[0], "Load, *here")));
    const [set, ...others] = report.sets.filter(({ kind }) => kind === "face");
    assert.deepEqual([set.name, set.label, others], ["FACE_LOAD_HERE", "Load, *here", []]);
    close(set.area / (50 * 2 * Math.PI), 1, 0.01);
  }
  const bore = textOf(PLATE).split("ADVANCED_FACE").length - 2;
  const { deck } = await deckOf(bytesOf(labelled(textOf(PLATE), bore, "NONE", "COLOUR_RGB('',1.,0.,0.2)")));
  assert.deepEqual(pointsOf(deck, "COLOUR_FF0033").sort(), pointsOf(deck, "HOLE1").sort());
});

Deno.test("a modal step asks for the rigid motions of each piece and the modes after them", async () => {
  const { files: [deck] } = await midsurface(PAIR, { analysis: "modal" });
  assert.match(textOf(deck.bytes), /\*STEP\n\*FREQUENCY\n22\n[^]*\*END STEP\n$/);
  assert.match(
    (await deckOf(PLATE, { analysis: "modal", modes: 3, format: "bdf" })).deck,
    /SOL 103\nCEND\nMETHOD = 1\n[^]*\nEIGRL {10}1 {23}9\n/,
  );
  assert.match((await deckOf(PLATE, { analysis: "modal", modes: 3, format: "k" })).deck, /_EIGENVALUE\n {9}9\n/);
});

Deno.test("Nastran and LS-DYNA get the same ties, spider and masses, in their own columns", async () => {
  const { files } = await midsurface(BOLTED, { join: true, elementSize: 6, outputs: "bdf,k" });
  const [bdf, k] = files.map(({ bytes }) => textOf(bytes));
  const cardsOf = (name) =>
    bdf.split(/\n(?![+*])/).filter((card) => card.startsWith(name))
      .map((card) => card.split("\n").flatMap((line) => line.slice(8).match(/.{8}/g)).map((field) => field.trim()));
  const blocksOf = (name, width = 10) =>
    k.split("\n*").filter((block) => block.startsWith(`${name}\n`))
      .map((block) =>
        block.split("\n").slice(1).map((line) =>
          line.match(new RegExp(`.{1,${width}}`, "g")).map((field) => field.trim())
        )
      );
  assert.ok(k.split("\n").every(({ length }) => length <= 80));

  const ties = cardsOf("RBE3");
  assert.ok(ties.length > 30);
  close(
    blocksOf("CONSTRAINED_INTERPOLATION").map(([[, node, freedoms], ...masters]) =>
      [node, freedoms, ...masters.flatMap(([id, ways, weight]) => [weight, ways, id])].map(Number)
    ),
    ties.map((fields) => fields.slice(2).map((field) => Number(field.replace(/(?<=\d)-/, "e-")))),
  );
  const [[, hub, freedoms, ...nodes]] = cardsOf("RBE2");
  const [[[, , set]]] = blocksOf("CONSTRAINED_NODAL_RIGID_BODY");
  const [, , ...members] = blocksOf("SET_NODE_LIST_TITLE").find(([, [id]]) => id === set);
  assert.deepEqual([freedoms, members.flat()], ["123456", [hub, ...nodes]]);
  assert.deepEqual(blocksOf("ELEMENT_MASS", 8)[0].map(([, node]) => node), cardsOf("CONM2").map(([, node]) => node));
  await refused(() => deckOf(PLATE, { format: "k", order: 2 }), "badOption", /first order/);
});

Deno.test("LS-DYNA is told to sort triangles from quadrilaterals, where there are any", async () => {
  assert.match((await deckOf(PLATE, { format: "k", elements: "tri" })).deck, /\*CONTROL_SHELL\n.{10} {9}1\n/);
  assert.doesNotMatch((await deckOf(stepOf(await box([0, 0, 0], [80, 40, 2])), { format: "k" })).deck, /CONTROL_SHELL/);
});
