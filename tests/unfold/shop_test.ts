/** The tool's radius, rips, wrap templates, fans of brake lines and faceted solids, against closed forms. */
import assert from "node:assert/strict";
import { box, cut, folded, prism, rod, section, strip, turned, X } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { range, sum } from "../../lib/collections.ts";
import { blend } from "../../lib/kernel/modelling.ts";
import { inspect, readBendTable, unfold } from "../../lib/mod.ts";
import { ASKEW, bytesOf, close, refused, stepOf } from "../helpers.ts";
import { mitredSquareTube, notchedRoundTube, squareTube } from "../tubes.ts";

const { PI } = Math;
const fileOf = async (solid) => stepOf(moveBrep(ASKEW, await solid));
const flatOf = async (solid, options, tables) =>
  (await unfold(await fileOf(solid), { outputs: [], ...options }, tables)).report.bodies[0];
const deduction = (radius, degrees = 90) =>
  2 * (radius + 2) * Math.tan(degrees * PI / 360) - degrees * PI / 180 * (radius + 1);

/** A channel of 2 mm sheet, 100 wide and 40 high outside, with two holes in its web. */
const channel = (radius) =>
  cut(
    radius
      ? strip([38 - radius, [90, radius], 96 - 2 * radius, [90, radius], 38 - radius], 2, 60)
      : folded([[0, 0], [40, 0], [40, 100], [0, 100], [0, 98], [38, 98], [38, 2], [0, 2]], 60),
    rod([30, 30, 50], 10, 20, X),
  );
const sharpBox = () => cut(box([0, 0, 0], [100, 70, 30]), box([2, 2, 2], [98, 68, 31]));

Deno.test("any drawn radius unfolds at the tool's, with the outside sizes kept", async () => {
  for (const drawn of [0, 0.5, 4]) {
    for (const bendRadius of [1, 3, 4.66, 8]) {
      const { size, bends, area } = await flatOf(channel(drawn), { bendRadius, kFactor: 0.5 });
      const length = 180 - 2 * deduction(bendRadius);
      close([...size, area], [length, 60, 60 * length - 25 * PI], 1e-4);
      close(
        bends.map(({ radius, allowance }) => [radius, allowance]),
        Array(2).fill([bendRadius, PI / 2 * (bendRadius + 1)]),
      );
      close(Math.min(...bends.map(({ lines }) => lines[0][0][0])), 40 - deduction(bendRadius) / 2, 1e-4);
    }
  }
});

Deno.test("a tab between reliefs and an obtuse bend take the tool's radius too, but a rolled curve keeps its own", async () => {
  const tab = cut(strip([60, [90, 0.5], 20]), box([55, -1, -1], [70, 15, 30]), box([55, 35, -1], [70, 51, 30]));
  close((await flatOf(tab, { bendRadius: 6, kFactor: 0.5 })).size[0], 62.5 + 22.5 - deduction(6), 1e-4);
  const { size, bends } = await flatOf(strip([40, [45, 1], 30, [60, 25], 20]), { bendRadius: 4, kFactor: 0.5 });
  close(bends.map(({ radius }) => radius).sort(), [25, 4]);
  close(size[0], 90 + PI / 2 + 26 * PI / 3 + deduction(1, 45) - deduction(4, 45), 1e-4);
  assert.deepEqual(bends.map(({ process }) => process).sort(), ["bent", "rolled"]);
});

Deno.test("the tool's radius comes from the table's row, and must fit the walls", async () => {
  const chart = "Thickness (mm),Inside radius,Bend deduction\n1,1.3,1.9\n2,2.6,3.7\n3,4,5.6\n";
  const tables = { shop: await readBendTable(bytesOf(chart)) };
  const { size, bends } = await flatOf(channel(0), { table: "shop", bendRadius: "table" }, tables);
  close([size[0], bends[0].radius], [180 - 2 * 3.7, 2.6], 1e-4);
  await refused(() => flatOf(channel(0), { bendRadius: "table" }), "outsideTable", /lists a radius/);
  await refused(() => flatOf(channel(0), { bendRadius: 39 }), "shortLeg", /38 mm long/);
  await refused(() => flatOf(strip([60, [90, 1], 10, [-90, 1], 60]), { bendRadius: 7 }), "shortLeg", /take 12 mm/);
});

Deno.test("a box with fused corners is ripped into a cross, which folds back", async () => {
  const { valid, size, area, rips, bends, operations } = await flatOf(sharpBox(), {
    rip: "auto",
    ripGap: 0.2,
    kFactor: 0.5,
  });
  const flange = 30 - deduction(0) + 2;
  const setback = 0.2 / Math.SQRT2;
  assert.deepEqual([valid, bends.length, operations], [true, 4, []]);
  close(size, [96 + 2 * flange, 66 + 2 * flange], 1e-4);
  close(area, 96 * 66 - 4 * setback ** 2 + 2 * flange * (96 + 66 - 4 * setback), 1e-5);
  close(rips.map(({ length }) => length), [28, 28, 28, 28]);
});

Deno.test("with the tool's radius a ripped box gets reliefs at its corners", async () => {
  const { valid, size, bends } = await flatOf(sharpBox(), { rip: "auto", ripGap: 0.2, bendRadius: 5, kFactor: 0.5 });
  assert.equal(valid, true);
  close(size, [160, 130].map((outside) => outside - 2 * deduction(5)), 1e-4);
  close(bends.map(({ length }) => length).sort(), [55.6, 55.6, 85.6, 85.6], 1e-4);
});

Deno.test("a drawn box with round corners is slit down them, and loses what is curved both ways", async () => {
  const rounded = async (low, high, radius) =>
    blend("round", await box(low, high), radius, ([, , z]) => z < high[2] - 1);
  const tray = cut(rounded([0, 0, 0], [100, 70, 30], 5), rounded([2, 2, 2], [98, 68, 31], 3));
  const { valid, size, rips } = await flatOf(tray, { rip: "auto", kFactor: 0.5 });
  assert.deepEqual([valid, rips.length], [true, 4]);
  close(size, [160, 130].map((outside) => outside - 2 * deduction(3)), 1e-4);
});

Deno.test("a closed profile is ripped at the bend that its refusal names, or by itself", async () => {
  const { data } = await refused(() => flatOf(squareTube(100, 4)), "closedProfile");
  for (const rip of [data.bends[1], "auto"]) {
    const { size, rips, template } = await flatOf(squareTube(100, 4), { rip, kFactor: 0.5, ripGap: 0.5 });
    close([...size, rips[0].length], [128 + 6 * PI - 0.5, 100, 100], 1e-3);
    assert.deepEqual([template, rips.length], [false, 1]);
  }
  close((await flatOf(cut(rod([0, 0, 0], 60, 50), rod([0, 0, 0], 56, 50)), { rip: "auto", kFactor: 0.5 })).size, [
    58 * PI - 0.2,
    50,
  ], 1e-4);
  await refused(() => flatOf(squareTube(100, 4), { rip: "bend9" }), "badOption", /no bend9. Its bends are bend1/);
  await refused(() => flatOf(squareTube(100, 4), { rip: "bend1,bend2" }), "badOption", /2 pieces/);
});

Deno.test("a mitred square tube's template is its outside, with its sharp or round corners", async () => {
  for (const corner of [0, 4]) {
    const { size, area, template } = await flatOf(mitredSquareTube(corner), { rip: "auto" });
    const girth = 160 - 8 * corner + 2 * PI * corner;
    assert.equal(template, true);
    close([...size, area], [200, girth, 180 * girth], 1e-5);
  }
});

Deno.test("a notched round tube's template has its cope and its hole, clear of the seam", async () => {
  const { size, pierces, area } = await flatOf(notchedRoundTube(), { rip: "auto" });
  const hole = sum(
    range(2000),
    (i) => 2 * Math.sqrt(25 - (-5 + (i + 0.5) / 200) ** 2) / 200 / Math.sqrt(1 - ((-5 + (i + 0.5) / 200) / 20) ** 2),
  );
  const cope = sum(range(2000), (i) => Math.sqrt(900 - (20 * Math.sin(PI * i / 1000)) ** 2)) / 2000;
  close([...size, pierces], [200 - Math.sqrt(500), 40 * PI, 2], 1e-4);
  close(area, 40 * PI * (200 - cope) - hole, 1e-4);
});

Deno.test("a tight cone is bent along a fan of equal angles, and a wide one is rolled", async () => {
  const cone = (small) =>
    turned([[small, 0], [small + 1.25, 0], [small + 31.25, 40], [small + 30, 40]], [0, 0, 0], [0, 0, 1], PI / 2);
  const [{ process, brakeLines }] = (await flatOf(cone(4))).bends;
  assert.deepEqual([process, brakeLines.length], ["stepped", 8]);
  close(sum(brakeLines, ({ angle }) => angle), 90 * 0.8, 1e-3);
  const bearings = brakeLines.map(({ lines: [[a, b]] }) => Math.atan((b[1] - a[1]) / (b[0] - a[0])));
  for (const i of range(7)) close(Math.abs(Math.sin(bearings[i + 1] - bearings[i])), Math.sin(0.6 * PI / 16), 1e-3);
  assert.equal((await flatOf(cone(30))).bends[0].process, "rolled");
  assert.equal((await flatOf(cone(30), { brakeAngle: 15 })).bends[0].brakeLines.length, 5);
});

/** A path with each arc as so many chords. */
function faceted(path, count) {
  return path.flatMap(([x, y, bulge = 0], i) => {
    const [toX, toY] = path[(i + 1) % path.length];
    const half = 2 * Math.atan(bulge);
    return !bulge ? [[x, y]] : range(count).map((k) => {
      const [reach, turn] = [Math.sin(half * k / count) / Math.sin(half), -half * (1 - k / count)];
      const [c, s] = [reach * Math.cos(turn), reach * Math.sin(turn)];
      return [x + c * (toX - x) - s * (toY - y), y + s * (toX - x) + c * (toY - y)];
    });
  });
}
const polygon = (sides, radius, x) =>
  range(sides).map((i) => [x + radius * Math.cos(2 * PI * i / sides), 25 + radius * Math.sin(2 * PI * i / sides)]);

Deno.test("runs of facets are one bend and one round hole, but a hexagon and an octagon stay", async () => {
  for (const count of [4, 8, 22]) {
    const holes = [polygon(24, 4, 10), polygon(6, 4, 22), polygon(8, 4, 34)].map((path) => prism(path, -1, 3));
    const file = await fileOf(cut(folded(faceted(section([50, [90, 3], 30], 2), count), 50), ...holes));
    const { bodies: [{ bends, flatSize, features, flatArea }], warnings } =
      (await inspect(file, { kFactor: 0.5 })).report;
    close([bends.length, bends[0].radius, bends[0].angle, ...flatSize], [1, 3, 90, 80 + 2 * PI, 50], 1e-5);
    assert.equal(features.filter(({ type }) => type === "hole").length, 1);
    close(flatArea, 50 * (80 + 2 * PI) - 16 * (PI + 1.5 * Math.sqrt(3) + 2 * Math.SQRT2), 1e-5);
    assert.match(warnings[0], /taken for 3 round ones/);
  }
});

Deno.test("a faceted bend with a slanted end is one bend too", async () => {
  const slant = prism([[0, 51], [100, 20], [100, 60]], -1, 50);
  assert.equal((await flatOf(cut(folded(faceted(section([50, [90, 3], 30], 2), 6), 50), slant))).bends.length, 1);
});

Deno.test("holes are noted with their kind, size and side", async () => {
  const plate = cut(
    box([0, 0, 0], [120, 50, 3]),
    turned([[0, -1], [2.25, -1], [2.25, 1], [5.25, 4], [0, 4]], [15, 25, 0]),
    turned([[0, -1], [5, -1], [5, 1], [3, 1], [3, 4], [0, 4]], [45, 25, 0]),
    rod([70, 25, -1], 6.8, 5),
    rod([95, 25, -1], 7, 5),
  );
  const [counterbore, countersink, tap, ...others] = (await flatOf(plate)).holes.toSorted((a, b) =>
    a.kind.localeCompare(b.kind)
  );
  close([countersink.diameter, countersink.size, countersink.angle, counterbore.diameter, counterbore.size], [
    4.5,
    8.5,
    90,
    6,
    10,
  ]);
  assert.deepEqual([countersink.direction, counterbore.direction].sort(), ["down", "up"]);
  assert.deepEqual([tap.kind, tap.thread, others], ["tapDrill", "M8", []]);
});

Deno.test("align=bends squares a flat that would lie askew", async () => {
  const part = await cut(
    strip([40, [10, 3], 40], 2, 50),
    cut(box([-50, -50, -1], [150, 150, 30]), prism([[0, 5], [10, 0], [78, 45], [68, 50]], -2, 40)),
  );
  const headingOf = ({ bends: [{ lines: [[a, b]] }] }) => Math.abs(Math.sin(2 * Math.atan2(b[1] - a[1], b[0] - a[0])));
  assert.ok(headingOf(await flatOf(part)) > 0.5);
  close(headingOf(await flatOf(part, { align: "bends" })), 0);
});
