import assert from "node:assert/strict";
import { section } from "../../fixtures/solids.ts";
import { components, range } from "../../lib/collections.ts";
import { writeDxf } from "../../lib/formats/dxf.ts";
import { clip } from "../../lib/geometry/paths/clip.ts";
import { bearing, circle, discOf, gap, pathArea, polar, polygon } from "../../lib/geometry/paths/path.ts";
import { midcurve } from "../../lib/mod.ts";
import { bytesOf, close, refused, textOf } from "../helpers.ts";

const { PI } = Math;
const WORKED_T = [[0, 25], [25, 25], [25, 20], [15, 20], [15, 0], [10, 0], [10, 20], [0, 20]];
const asJson = (path) => path.map(({ from, bulge }) => [...from, bulge]);

/** The outline of strokes 2 wide. A third point's number lengthens that end, to square a corner. */
function strokes(...lines) {
  const bars = lines.map(([a, b]) => {
    const angle = bearing(a, b);
    const [from, to] = [polar(a, -(a[2] ?? 0), angle), polar(b, b[2] ?? 0, angle)];
    return polygon([[from, -1], [to, -1], [to, 1], [from, 1]].map(([end, side]) => polar(end, side, angle + PI / 2)));
  });
  const [outer, ...holes] = clip("union", bars).sort((a, b) => pathArea(b) - pathArea(a)).map(asJson);
  return { outer, holes };
}

/** How many ends of segments meet at each point. */
function degreesOf(segments) {
  const ends = segments.flatMap(({ from, to }) => [from, to]);
  return [...Map.groupBy(ends, String).values()].map(({ length }) => length);
}

/** Each letter's profile, the length of its centre lines, their free ends, and their loops. */
const LETTERS = {
  A: [strokes([[0, 0], [20, 48, 0.4]], [[40, 0], [20, 48, 0.4]], [[7.5, 18], [32.5, 18]]), 129, 2, 1],
  E: [strokes([[0, 0, 1], [0, 40, 1]], ...[0, 20, 40].map((y) => [[0, y], [25, y]])), 115, 3],
  H: [strokes([[0, 0], [0, 40]], [[25, 0], [25, 40]], [[0, 20], [25, 20]]), 105, 4],
  K: [strokes([[0, 0], [0, 40]], [[0, 20], [24, 38]], [[0, 20], [24, 2]]), 100, 4],
  L: [strokes([[0, 0, 1], [0, 40]], [[0, 0], [25, 0]]), 65, 2],
  O: [{ outer: [[21, 0, 1], [-21, 0, 1]], holes: [[[19, 0, 1], [-19, 0, 1]]] }, 40 * PI, 0, 1],
  S: [
    { outer: section([10, [180, 9], 5, [-180, 9], 10], 2).map(([x, y, bulge = 0]) => [x, y, bulge]) },
    25 + 20 * PI,
    2,
  ],
  T: [strokes([[0, 40], [30, 40]], [[15, 0], [15, 40]]), 70, 3],
  X: [strokes([[0, 0], [30, 40]], [[30, 0], [0, 40]]), 100, 4],
  Y: [strokes([[15, 0], [15, 20]], [[15, 20], [0, 40]], [[15, 20], [30, 40]]), 70, 3],
  // A bowl with an arc that runs into the stem.
  P: [
    {
      outer: [[0, 0], [2, 0], [2, 20], [12, 20, 1], [12, 42], [0, 42]],
      holes: [[[2, 22], [12, 22, 1], [12, 40], [2, 40]]],
    },
    63 + 10 * PI,
    1,
    1,
  ],
};

for (const [letter, [profile, length, ends, loops = 0]] of Object.entries(LETTERS)) {
  Deno.test(`the centre lines of ${letter} are connected, with no spurs`, async () => {
    const { report: { segments, ...report } } = await midcurve(profile);
    const degrees = degreesOf(segments);
    const touch = (a, b) => [a.from, a.to].some((end) => gap(end, b.from) === 0 || gap(end, b.to) === 0);
    assert.equal(components(segments, (a) => segments.filter((b) => touch(a, b))).length, 1);
    assert.deepEqual([degrees.filter((count) => count === 1).length, segments.length - degrees.length + 1], [
      ends,
      loops,
    ]);
    close([report.length, ...segments.map(({ thickness }) => thickness)], [length, ...segments.map(() => 2)], 1e-4);
    if (letter === "O") assert.ok(segments.every((arc) => Math.abs(discOf(arc).radius - 20) < 1e-4));
  });
}

Deno.test("the worked T has its stem run up to the middle of its bar", async () => {
  const { report, files } = await midcurve({ outer: WORKED_T }, { outputs: "svg,dxf" });
  assert.deepEqual(
    report.segments.map(({ from, to, bulge, thickness }) => [...[from, to].sort(), bulge, thickness].join(" ")).sort(),
    [
      "0,22.5 12.5,22.5 0 5",
      "12.5,0 12.5,22.5 0 5",
      "12.5,22.5 25,22.5 0 5",
    ],
  );
  assert.deepEqual(
    [textOf(files[0].bytes).includes('id="MIDCURVE"'), textOf(files[1].bytes).match(/^LINE$/gm).length],
    [true, 3],
  );
});

Deno.test("strokes of unequal width keep their own, and a ring drawn as a polygon keeps its sides", async () => {
  const { segments } = (await midcurve({ outer: [[0, 0], [40, 0], [40, 4], [1.5, 4], [1.5, 30], [0, 30]] })).report;
  close(segments.map(({ from, to, thickness }) => [thickness, gap(from, to)]).sort(), [[1.5, 28], [4, 39.25]]);
  const ring = (radius) => range(36).map((i) => polar([0, 0], radius, i * PI / 18));
  close((await midcurve({ outer: ring(21), holes: [ring(19)] })).report.length, 72 * 20 * Math.sin(PI / 36), 1e-5);
});

const dxf = (entities, units = 4) =>
  bytesOf(
    `0 SECTION 2 HEADER 9 $INSUNITS 70 ${units} 0 ENDSEC 0 SECTION 2 ENTITIES ${entities} 0 ENDSEC 0 EOF`.replaceAll(
      " ",
      "\r\n",
    ),
  );
const lineOf = ([a, b], [c, d]) => `0 LINE 8 0 10 ${a} 20 ${b} 11 ${c} 21 ${d}`;

Deno.test("a DXF may hold polylines, loose lines and arcs, circles, ellipses and splines, in any unit", async () => {
  const lengthOf = async (bytes) => (await midcurve(bytes)).report.length;
  const ring = [21, 19].map((radius) => circle({ centre: [5, 5], radius }));
  close(
    await lengthOf(
      bytesOf(
        await writeDxf([{ name: "A", colour: 7, paths: [polygon(WORKED_T)] }, {
          name: "NOTES",
          colour: 7,
          paths: ring,
        }], [0, 0, 1, 1]),
      ),
    ),
    47.5,
  );
  const loose = WORKED_T.map((point, i) =>
    i % 2 ? lineOf(point, WORKED_T.at(i - 1)) : lineOf(WORKED_T.at(i - 1), point)
  ).sort();
  close(await lengthOf(dxf(`${loose.join(" ")} 0 TEXT 1 note`, 1)), 47.5 * 25.4);
  close(
    await lengthOf(dxf(`0 POLYLINE 70 1 ${WORKED_T.map(([x, y]) => `0 VERTEX 10 ${x} 20 ${y}`).join(" ")} 0 SEQEND`)),
    47.5,
  );
  // The second arc faces down, so its x is mirrored.
  const arcs = "0 ARC 10 0 20 0 40 21 50 0 51 90 0 ARC 10 0 20 0 40 19 50 90 51 180 230 -1";
  close(await lengthOf(dxf(`${arcs} ${lineOf([19, 0], [21, 0])} ${lineOf([0, 19], [0, 21])}`)), 10 * PI);
  const quarter = `0 SPLINE 71 2 ${
    [0, 0, 0, 1, 1, 1].map((knot) => `40 ${knot}`).join(" ")
  } 41 1 41 ${Math.SQRT1_2} 41 1 10 21 20 0 10 21 20 21 10 0 20 21`;
  close(
    await lengthOf(
      dxf(
        `${quarter} 0 ELLIPSE 10 0 20 0 11 19 21 0 40 1 41 0 42 ${PI / 2} ${lineOf([19, 0], [21, 0])} ${
          lineOf([0, 19], [0, 21])
        }`,
      ),
    ),
    10 * PI,
  );
});

Deno.test("a profile that cannot be used is refused with the place and the cause", async () => {
  const cases = [
    [{ outer: [[0, 0], [30, 2], [30, 0], [0, 3]] }, "badProfile", /crosses itself/],
    [{ outer: WORKED_T, holes: [[[50, 0], [60, 0], [60, 5]]] }, "badProfile", /\(50, 0\)|\(60, [05]\)/],
    [{ outer: [[0, 0], [5, 0]] }, "badProfile", /no area/],
    [{ outer: [[0, 0], [5, "a"], [1, 1]] }, "malformedFile", /outer.1.1 must be/],
    [dxf("0 LWPOLYLINE 70 1 10 0 20 0 10 5 20 0 10 0 20 1e8"), "badProfile", /10 km/],
    [{ outline: WORKED_T }, "malformedFile", /outer/],
    [{ outer: [[0, 0], [10, 0], [10, 9], [0, 9]] }, "notThin", /no strip/],
    [dxf(`${lineOf([0, 0], [9, 0])} ${lineOf([9, 0], [9, 2])}`), "badProfile", /open at \(9, 2\)/],
    [dxf("0 INSERT 2 block"), "unsupportedGeometry", /Explode/],
    [dxf("0 CIRCLE 10 0 20 0 40 1,5"), "malformedFile", /"1,5"/],
    [dxf(lineOf([0, 0], [9, 0])).slice(0, -12), "malformedFile", /damaged/],
    [bytesOf("ISO-10303-21;"), "unknownFormat", /neither JSON nor DXF/],
  ];
  for (const [profile, code, pattern] of cases) await refused(() => midcurve(profile), code, pattern);
});

Deno.test("a spike that no method can follow is refused, however long or fine it is", async () => {
  const stem = [[15, 20], [15, 0], [10, 0], [10, 20], [0, 20]];
  for (const tip of [[1e5, 20], [2, 20]]) {
    await refused(() => midcurve({ outer: [[0, 25], [25, 25], tip, ...stem] }), "failedCheck");
  }
});
