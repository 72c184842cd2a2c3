import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, cut, folded, fuse, rod } from "../../fixtures/solids.ts";
import { midsurface, NOTHING, operatorCounts, operators, residualOf, topology, validate } from "../../lib/mod.ts";
import { BRANCHED, tee } from "../branched_parts.ts";
import { refused, SEEDED, stepOf } from "../helpers.ts";
import { angle, cornerRelieved, plate, SHEETS } from "../parts.ts";

const corner = () => cut(box([0, 0, 0], [40, 40, 40]), box([2, 2, 2], [50, 50, 50]));
/** A tube with a square cell at each of these places. */
const cells = (...places) =>
  cut(
    fuse(...places.map(([i, j]) => box([30 * i, 30 * j, 0], [30 * i + 32, 30 * j + 32, 60]))),
    ...places.map(([i, j]) => box([30 * i + 2, 30 * j + 2, -1], [30 * i + 30, 30 * j + 30, 61])),
  );

/** The worked parts: f, s, b + w, e, v, g, m and d, with a solid for those that a few boxes make. */
const ROWS = {
  "the opening example": [[11, 1, 12, 24, 26, 0, 0, 2]],
  "an extruded Y": [[3, 1, 1, 9, 8, 0, 0, -1], BRANCHED.y.make],
  "a three-facet corner": [[3, 1, 3, 6, 7, 0, 0, 1], corner],
  "a three-cell tube": [[10, 1, 8, 20, 16, 3, 0, -1], () => cells([0, 0], [1, 0], [0, 1])],
  "a four-cell tube": [[12, 1, 9, 24, 18, 4, 0, -2], () => cells([0, 0], [1, 0], [0, 1], [1, 1])],
  "a closed box with a partition": [
    [11, 1, 20, 0, 12, 0, 2, 10],
    () => cut(box([0, 0, 0], [60, 40, 40]), box([2, 2, 2], [29, 38, 38]), box([31, 2, 2], [58, 38, 38])),
  ],
  "a square torus": [[12, 1, 28, 0, 16, 2, 1, 17]],
  "a hexagonal prism less alternate sides": [[5, 1, 6, 12, 12, 2, 0, 2]],
};

for (const [name, [[f, s, lines, e, v, g, m, spare], make]] of Object.entries(ROWS)) {
  Deno.test(`the counts of ${name}`, async () => {
    const counts = { f, s, e, v, g, m };
    for (
      const given of [{ counts }, { counts: { ...counts, b: lines, w: 0 } }, ...make ? [stepOf(await make())] : []]
    ) {
      const { report } = await topology(given);
      const { b: _b, w: _w, r: _r, ...found } = report.counts;
      assert.deepEqual([found, report.valid, report.bendsAndWelds, report.spareJoints], [counts, true, lines, spare]);
    }
    assert.equal((await topology({ counts: { ...counts, b: lines, w: 1 } })).report.residual, 1);
  });
}

Deno.test("the opening example has two welds, and its operators build it", async () => {
  const { report } = await topology({ counts: { f: 11, e: 24, v: 26 } });
  assert.deepEqual([report.counts.b, report.counts.w, Object.values(report.operators)], [10, 2, [
    1,
    25,
    11,
    0,
    12,
    0,
    2,
  ]]);
  const built = Object.entries(report.operators).reduce(
    (counts, [name, times]) => operators[name](counts, times),
    NOTHING,
  );
  assert.deepEqual(built, report.counts);
});

Deno.test("the lines' facets say whether one blank can be enough", async () => {
  const blankOf = async (solid) => Object.values((await topology(stepOf(await solid))).report.oneBlank);
  assert.deepEqual(await blankOf(cells([0, 0], [1, 0], [0, 1])), [9, 9, true]);
  assert.deepEqual(await blankOf(cells([0, 0], [1, 0], [2, 0])), [9, 8, false]);
  assert.deepEqual(await blankOf(cells([0, 0], [1, 0], [0, 1], [1, 1])), [11, 10, false]);
  const y = { f: 3, e: 9, v: 8 };
  assert.deepEqual((await topology({ counts: y })).report.oneBlank, { needs: 2, allows: null, possible: null });
  const { report } = await topology({ counts: y, lines: [3] });
  assert.deepEqual([report.oneBlank.possible, report.lines], [false, [{ facets: 3, count: 1, maxBends: 1 }]]);
});

Deno.test("a bend counts as a line, a ring is left out, and an opening across a bend adds to the genus", async () => {
  const countsOf = async (solid) => {
    const { counts: { f, e, v, g, r }, bendsAndWelds, rings, valid } = (await topology(stepOf(await solid))).report;
    assert.ok(valid && g >= 0);
    return [f, bendsAndWelds, e, v, g, r, rings];
  };
  assert.deepEqual(await countsOf(cut(angle(), rod([15, 25, -1], 6, 4))), [2, 1, 6, 6, 0, 0, 1]);
  assert.deepEqual(await countsOf(SHEETS.holeAcrossBend.make()), [2, 2, 12, 12, 1, 0, 0]);
  assert.deepEqual(await countsOf(SHEETS.backToBack.make()), [2, 1, 6, 6, 0, 0, 0]);
  assert.deepEqual(await countsOf(SHEETS.roundedTray.make()), [5, 8, 4, 8, 0, 0, 0]);
  assert.deepEqual(await countsOf(SHEETS.dimple.make()), [1, 0, 4, 4, 0, 0, 0]);
  for (
    const solid of [
      SHEETS.windowFlange,
      SHEETS.louver,
      SHEETS.tube,
      SHEETS.holeIntoBend,
      SHEETS.cup,
      SHEETS.endsInBend,
      BRANCHED.shortRib,
      BRANCHED.gussetInBend,
      BRANCHED.dividedTray,
      BRANCHED.pipeTee,
      BRANCHED.pad,
    ]
  ) await countsOf(solid.make());
  await countsOf(cornerRelieved());
});

Deno.test("every operator keeps the invariant, and its inverse undoes it", () => {
  const names = Object.keys(operators);
  const start = { f: 40, s: 40, b: 40, w: 40, e: 40, v: 120, g: 40, m: 40 };
  assert.equal(names.length, 14);
  fc.assert(
    fc.property(fc.array(fc.nat(13), { maxLength: 12 }), (steps) => {
      const end = steps.reduce((counts, i) => operators[names[i]](counts), start);
      assert.equal(residualOf(end), 0);
      assert.deepEqual(steps.reduceRight((counts, i) => operators[names[i ^ 1]](counts), end), start);
      const net = (i) =>
        steps.filter((step) => step === 2 * i).length - steps.filter((step) => step === 2 * i + 1).length;
      assert.deepEqual(
        Object.values(operatorCounts(end)),
        Object.values(operatorCounts(start)).map((count, i) => count + net(i)),
      );
    }),
    SEEDED,
  );
  assert.throws(() => operators.KEF(NOTHING), /KEF would leave e at -1/);
});

Deno.test("bad counts are refused by name", async () => {
  await refused(() => topology({ counts: { f: 3, e: 9 } }), "malformedFile", /counts.v must be a whole number/);
  await refused(() => topology({ counts: { f: 3, e: 9, v: 8, G: 1 } }), "malformedFile", /no more than/);
  await refused(
    () => topology({ counts: { f: 3, e: 9, v: 8, b: 1, w: 0 }, lines: [2, 2] }),
    "malformedFile",
    /lines has 2/,
  );
  assert.equal((await topology({ counts: { f: 1, e: 9, v: 4 } })).report.valid, false);
});

const sharp = (...path) => folded(path, 50);
const SHAPES = {
  plate,
  l: () => sharp([0, 0], [40, 0], [40, 30], [38, 30], [38, 2], [0, 2]),
  tee,
  teeWithHole: () => cut(tee(), rod([15, 25, -1], 6, 4)),
  strip: SHEETS.sharpZ.make,
  corner,
  openBox: SHEETS.sharpTray.make,
  flangeOnSide: SHEETS.sharpTab.make,
  squareTube: () => cells([0, 0]),
  y: BRANCHED.y.make,
};

async function countsBothWays(name) {
  const solid = stepOf(await SHAPES[name]());
  const { report } = await validate(solid, (await midsurface(solid, { format: "brep" })).files[0], { outputs: [] });
  assert.ok(report.valid);
  return report.topological;
}

const entities = ({ faces, edges, vertices }) => [faces, edges, vertices];

/** Each patch cell's touching sides, the interfaces, the prediction, and what the surface has if that differs. */
const TO_SURFACE = {
  plate: [[0], 0, [1, 4, 4]],
  l: [[1, 1], 1, [2, 7, 6]],
  tee: [[1, 1, 1], 1, [3, 10, 8]],
  teeWithHole: [[1, 1, 1], 1, [3, 11, 9]],
  strip: [[1, 1, 2], 2, [3, 10, 8]],
  corner: [[2, 2, 2], 3, [3, 9, 6], [3, 9, 7]],
  openBox: [[3, 3, 3, 3, 4], 8, [5, 12, 4], [5, 12, 8]],
  // The plate steps in beside the flange, which takes two more edges than a plate with no thickness would.
  flangeOnSide: [[1, 1], 1, [2, 7, 6], [2, 11, 10]],
};

for (const [name, [sides, interfaces, predicted, actual]] of Object.entries(TO_SURFACE)) {
  Deno.test(`from the solid ${name} to its surface`, async () => {
    const { solidToSurface: found } = await countsBothWays(name);
    assert.deepEqual([
      found.cells.sides.sort(),
      found.cells.interfaces,
      entities(found.predicted),
      entities(found.actual),
    ], [sides, interfaces, predicted, actual ?? predicted]);
    assert.deepEqual([found.applies, found.matches], [!actual, !actual]);
  });
}

/** The classes of the surface's entities, the prediction, what the solid has, and whether the formulas apply. */
const TO_SOLID = {
  plate: [[1, 0, 4, 0, 0, 0, 0, 4, 0], [6, 12, 8], [6, 12, 8], true],
  l: [[2, 2, 2, 4, 1, 0, 0, 4, 2], [8, 18, 12], [8, 18, 12], true],
  tee: [[3, 2, 3, 6, 1, 0, 0, 6, 2], [11, 27, 18], [10, 24, 16], false],
  y: [[3, 2, 3, 6, 1, 0, 0, 6, 2], [11, 27, 18], [11, 27, 18], true],
  teeWithHole: [[3, 2, 3, 6, 1, 0, 1, 6, 2], [12, 30, 20], [11, 27, 18], false],
  strip: [[3, 2, 2, 4, 2, 2, 0, 4, 4], [10, 24, 16], [10, 24, 16], true],
  squareTube: [[4, 2, 0, 0, 4, 8, 0, 0, 8], [10, 24, 16], [10, 24, 16], false],
  openBox: [[5, 1, 0, 0, 8, 4, 0, 0, 8], [11, 24, 16], [11, 24, 16], false],
};

for (const [name, row] of Object.entries(TO_SOLID)) {
  Deno.test(`from the surface of ${name} to its solid`, async () => {
    const { surfaceToSolid: { classes, predicted, actual, applies, matches } } = await countsBothWays(name);
    assert.deepEqual([Object.values(classes), entities(predicted), entities(actual), applies], row);
    assert.equal(matches, applies);
  });
}
