import assert from "node:assert/strict";
import { sum } from "../../lib/collections.ts";
import { build } from "../../lib/mod.ts";
import { close } from "../helpers.ts";
import { arc, flange, GAP, hole, K, measure, R, T, treeOf } from "./trees.ts";

const sin = (angle) => Math.sin(angle * Math.PI / 180);
const cos = (angle) => sin(90 - angle);
const tan = (angle) => sin(angle) / cos(angle);

Deno.test("six worked parts have their size, volume and flat", async () => {
  const parts = [
    [[flange({ angle: 90, height: 30, position: "bendOutside" }), hole()], [100, 65, 30], 18200.09, 91.095],
    [
      [flange({
        type: "flatWall",
        angle: 60,
        height: 30,
        position: "profileOnEdge",
        shape: "trapezoid",
        inset: [10, 20],
      })],
      [100, 75, 26.981],
      16869.66,
      88.290,
    ],
    [
      [flange({ angle: 135, height: 30, position: "constrained", start: -20, end: -20 })],
      [100, 60, 26.213],
      15510.17,
      89.142,
    ],
    [
      [flange({ profile: "open", length: 15, position: "offsetFromBendApex", offset: 2 })],
      [100, 62, 10],
      15913.27,
      79.189,
    ],
    [
      [flange({ profile: "joggle", angle: 30, length: 20, position: "offsetFromBendStart", offset: 4 })],
      [100, 88.268, 4],
      17741.09,
      88.580,
    ],
    [
      [flange({ height: 30 }), flange({ id: "f2", on: "f1", edge: 1, profile: "duck" })],
      [100, 65, 35],
      23228.02,
      115.512,
    ],
  ];
  for (const [features, size, volume, flat] of parts) {
    const { report } = await build(treeOf(features));
    close(report.size, size, 2e-5);
    close(report.volume, volume, 4e-7);
    close(report.flatSize, [Math.max(100, flat), Math.min(100, flat)], 1e-5);
  }
});

Deno.test("each profile is its bends and straights", async () => {
  const ramp = (step, angle) => (step - (2 * R + T) * (1 - cos(angle))) / sin(angle);
  const cases = [
    [{ height: 30 }, [[90]], [25], 30],
    [{ height: 30, heightIncludesThickness: false }, [[90]], [27], 32],
    [{ height: 30, radius: 7, radiusSide: "outside" }, [[90, 5]], [23], 30],
    [{ height: 30, radius: 0 }, [[90, 0]], [28], 30],
    [{ profile: "arc", angle: 120, radius: 10 }, [[120, 10]], [], 12 * (1 - cos(120))],
    [{ profile: "s", height: 20, length: 15 }, [[90], [90]], [ramp(18, 90), 10], 20],
    [{ profile: "joggle", step: 5, length: 15 }, [[45], [45]], [ramp(5, 45), 15 - 5 * tan(22.5)], 7],
    [{ profile: "open", length: 15 }, [[180]], [10], 10],
    [{ profile: "flushed", length: 15 }, [[180, GAP / 2]], [13 - GAP / 2], 4 + GAP],
    [{ profile: "duck", angle: 200, gap: 1 }, [[200]], [(R * (1 - cos(200)) - 1) / -sin(200)], 10],
    [{ profile: "c" }, [[270]], [], 10],
    [{ profile: "z", length: 20 }, [[180], [180]], [10, 15], 18],
    [{ profile: "user", segments: [{ angle: 90, length: 8 }, { angle: -90, radius: 1, length: 4 }] }, [[90], [90, 1]], [
      8,
      4,
    ], 16],
  ];
  for (const [fields, bends, straights, height] of cases) {
    const lengthAt = (k) =>
      60 + sum(bends, ([angle, radius]) => arc(angle, k, radius)) + sum(straights, (each) => each);
    const { volume, flatArea, high } = await measure([flange(fields)]);
    close([volume, flatArea, high[2]], [100 * T * lengthAt(0.5), 100 * lengthAt(K), height]);
  }
});

Deno.test("a negative angle mirrors a profile through the sheet", async () => {
  for (const fields of [{ angle: 70, height: 30 }, { angle: 180, profile: "z", length: 20 }]) {
    const [up, down] = await Promise.all(
      [1, -1].map((way) => measure([flange({ ...fields, angle: way * fields.angle })])),
    );
    close([down.volume, down.low[2], down.high[2]], [up.volume, T - up.high[2], T]);
  }
});

Deno.test("a position moves the start of the bend", async () => {
  const cases = [
    [{}, 0],
    [{ position: "profileOnEdge" }, -(R + T) * tan(60)],
    [{ position: "profileOnEdge", flipThickness: true }, -R * tan(60)],
    [{ position: "constrained" }, -R - T],
    [{ position: "constrained", flipThickness: true }, -R],
    [{ position: "offsetFromBendStart", offset: 7 }, 7],
    [{ position: "offsetFromBendApex", offset: 7 }, 7 - R - T],
  ];
  for (const [fields, outward] of cases) {
    const { area, low } = await measure([flange({ angle: 120, height: 30, ...fields })]);
    close([area("base/top"), low[1]], [100 * (60 + outward), -outward - R - T]);
  }
});

Deno.test("ends are extended, trimmed, or stopped at the middle or by a point", async () => {
  const cases = [
    [{ start: 5, end: -10 }, [-5, 90]],
    [{ start: "none" }, [50, 100]],
    [{ start: { to: [20, 33] }, end: { to: ["70 + T", 0] } }, [20, 72]],
    [{ width: 40 }, [30, 70]],
  ];
  for (const [fields, span] of cases) {
    const { bounds } = await measure([flange({ height: 30, ...fields })]);
    close(bounds("f1/top").map(([x]) => x), span);
  }
});

Deno.test("a flat wall has the area of its shape", async () => {
  const wall = (fields) => flange({ type: "flatWall", width: 40, height: 30, ...fields });
  const cases = [
    [{}, 40 * 25],
    [{ shape: "trapezoid", inset: [4, 10] }, 33 * 25],
    [{ shape: "l", arm: [6, 8] }, 40 * 25 + 48],
    [{ shape: "t", arm: [6, 8] }, 40 * 25 + 96],
    [{ shape: "user", height: undefined, outline: [[5, 0], [5, 10, -1], [25, 10], [25, 0]] }, 200 + 50 * Math.PI],
  ];
  for (const [fields, expected] of cases) close((await measure([wall(fields)])).area("f1/top"), expected);
  const tab = await measure([wall({ angle: 0 })]);
  close([tab.volume, ...tab.size], [T * (6000 + 40 * 30), 100, 90, T]);
});

Deno.test("a feature's K, Y or table changes its flat alone, and a request's rule replaces the tree's", async () => {
  const tree = treeOf([
    flange({ height: 30 }),
    flange({ id: "k", on: "f1", edge: 1, height: 20, kFactor: 0.3 }),
    flange({ id: "y", edge: 2, height: 20, yFactor: 0.5 }),
    flange({ id: "table", on: "y", edge: 1, height: 20, bendTable: "din-6935" }),
  ], { preset: "bricscad" });
  const din = (0.65 + 0.5 * Math.log10(R / T)) / 2;
  const own = [0.3, 1 / Math.PI, din];
  for (
    const [options, factors] of [
      [{}, [0.27324, ...own]],
      [{ kFactor: 0.5 }, [0.5, ...own]],
      [{ bendRules: { bend2: { kFactor: 0.1 } } }, [0.27324, 0.1, ...own.slice(1)]],
    ]
  ) {
    const { report: { bends, flatSize, volume } } = await build(tree, options);
    assert.deepEqual(bends.map(({ feature }) => feature), ["f1", "k", "y", "table"]);
    close(bends.map(({ kFactor }) => kFactor), factors, 1e-5);
    close([flatSize[0], volume], [130 + sum(factors, (k) => arc(90, k)), 100 * T * (130 + 4 * arc(90, 0.5))]);
  }
});

Deno.test("a field follows its parameter unless it is given, and the request's parameters regenerate the part", async () => {
  const tree = treeOf([
    flange({ height: "rise + T" }),
    flange({ id: "f2", edge: 2, angle: 90, radius: 2, height: "10 * R" }),
  ], { rise: 28 });
  const { report } = await build(tree, {
    parameters: {
      rise: 40,
      SMT_THICKNESS: 1,
      SMT_DFLT_BEND_ANGLE: 30,
      SMT_DFLT_BEND_RADIUS: "5 * T",
      SMT_DFLT_RADIUS_SIDE: "outside",
    },
  });
  assert.deepEqual(report.bends.map(({ angle, radius }) => [Math.round(angle), radius]), [[30, 4], [90, 1]]);
  close(report.size[2], 41 * sin(30) + cos(30));
  assert.deepEqual(report.bodies[0].parameters.SMT_DFLT_BEND_RADIUS, { value: 5, type: "ratio" });
});
