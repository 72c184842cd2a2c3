import assert from "node:assert/strict";
import { build } from "../../lib/mod.ts";
import { close, refused } from "../helpers.ts";
import { checkRoundTrip } from "./round_trip.ts";
import { arc, BASE, flange, GAP, measure, measured, R, sample, T, treeOf } from "./trees.ts";

/** Two walls, 25 high, that meet at the base's point 1. Their inside skins cross R past it. */
const corner = (fields = {}) => flange({ edge: [0, 1], height: 30, ...fields });

Deno.test("a seam ends both walls, measured from where their inside skins cross", async () => {
  const cases = [
    [{}, [-GAP, -GAP]],
    [{ type: "open", gap: 0.5 }, [-0.5, -0.5]],
    [{ type: "gap", width: 2 }, [-Math.SQRT2, -Math.SQRT2]],
    [{ type: "blind", width: 1, width2: 4 }, [-1, -4]],
    [{ type: "overlap", gap: 0.3 }, [T, -0.3]],
    [{ type: "overlap", flip: true }, [-GAP, T]],
  ];
  for (const [edgeTreatment, past] of cases) {
    const apart = [flange({ id: "a", height: 30 }), flange({ id: "b", edge: 1, height: 30, edgeTreatment })];
    for (
      const [features, names] of [
        [[corner({ edgeTreatment })], ["f1@0", "f1@1"]],
        [[corner({ corners: { 1: { edgeTreatment } } })], ["f1@0", "f1@1"]],
        [apart, ["a", "b"]],
      ]
    ) {
      const { area } = await measure(features);
      close(names.map((name) => area(`${name}/top`) / 25), [100 + R + past[0], 60 + R + past[1]]);
    }
  }
});

Deno.test("a corner's bends end square, in a V, or on the plane between them", async () => {
  const plain = 6000 + 160 * arc(90) + 25 * (160 + 2 * (R - GAP));
  const flatOf = async (fields) => (await measure([corner(fields)])).flatArea;
  close(await flatOf({ cornerRelief: { type: "normal" } }), plain);
  close(await flatOf({}), plain + (R - GAP) * arc(90));
  // The inside skin reaches the plane R sin(a) past the corner, a degrees into the bend.
  for (const fields of [{ cornerRelief: { type: "none" } }, { edgeTreatment: { closeCorner: true } }]) {
    close(await flatOf(fields) - plain, 2 * R * arc(90) * 2 / Math.PI, 2e-3);
  }
});

Deno.test("a closed corner needs no mitre, however small the clearance", async () => {
  const outlines = [BASE.outline, [[0, 0], [100, 0], [130, 60], [0, 60]], [[0, 0], [100, 0], [70, 60], [0, 60]]];
  for (const outline of outlines) {
    for (const [angle, radius] of [[90, 3], [90, 12], [-45, 1], [120, 2], [60, 0.5]]) {
      const closed = corner({ angle, radius, height: 40, miter: false, cornerRelief: { type: "none" } });
      const { part } = await measured({ ...treeOf([]), features: [{ ...BASE, outline }, closed] });
      assert.ok(part.built.origins.every(({ name }) => !name.endsWith("/miter")));
    }
  }
});

Deno.test("a corner relief takes its shape from the base", async () => {
  const blind = { width: 3, depthType: "blind", depth: 6 };
  const slot = (depth) => 3 * depth - 9 / 4;
  const cases = [
    [{ type: "circular", width: 4 }, Math.PI],
    [{ type: "square", width: 4 }, 4],
    [{ type: "square", width: 4, rotation: 45 }, 4],
    [{ type: "rectangular", ...blind }, slot(6)],
    [{ type: "rectangular", ...blind, offset: 0.5 }, 18 - (2 ** 2 + 1 ** 2) / 2],
    [{ type: "rectangular", ...blind, origin: "bendLines", depth: 10 }, slot(10 - arc(90) / Math.SQRT2)],
    [{ type: "obround", ...blind }, slot(4.5) + 9 * Math.PI / 8],
    [{ type: "obround", width: 3, depthType: "upToBend" }, 0],
  ];
  for (const [cornerRelief, taken] of cases) {
    close((await measure([corner({ cornerRelief })])).area("base/top"), 6000 - taken);
  }
});

Deno.test("a relief in the flat only leaves the solid with its V notch", async () => {
  const circular = { type: "circular", width: 4 };
  const [notch, both, flat] = await Promise.all(
    [{}, circular, { ...circular, flatOnly: true }].map((cornerRelief) => measure([corner({ cornerRelief })])),
  );
  close([flat.volume, flat.flatArea], [notch.volume, both.flatArea], 1e-9);
  close(notch.flatArea - both.flatArea, 2 * (3 * Math.PI / 2 + 2 * Math.atan((R - GAP) / arc(90))));
});

Deno.test("a bend relief is cut from the parent where material lies beside the bend", async () => {
  const beside = (relief) => flange({ height: 30, position: "offsetFromBendStart", offset: -8, start: -20, relief });
  const cases = [
    [undefined, 1 * 8.2],
    [{ type: "rip" }, GAP * 8],
    [{ type: "none" }, GAP * 8],
    [{ width: 3, depthType: "blind", depth: 12 }, 36],
    [{ width: 3, depthType: "tangentToBend" }, 24],
    [{ type: "obround", width: 4 }, 4 * 8.2 + 2 * Math.PI],
    [{ start: { type: "obround", width: 4, depthType: "tangentToBend" } }, 24 + 2 * Math.PI + 2 * GAP],
    [{ width: 3, depthType: "blind", depth: 12, lengthType: "blind", length: 5 }, 15 + 7 * GAP],
  ];
  for (const [relief, taken] of cases) {
    close((await measure([beside(relief)])).area("base/top"), 6000 - 80 * 8 - taken, 1e-7);
  }

  const rules = async (type) =>
    (await build(treeOf([beside({ type })]))).report.bodies[0].warnings.map(({ rule }) => rule);
  assert.deepEqual([await rules("none"), await rules("rectangular")], [["missingRelief"], []]);
  const { flatArea } = await measure([beside({ type: "stretch", width: 4 })]);
  close(flatArea, 6000 + 80 * (arc(90) + 25 - 8));
});

Deno.test("a bend relief runs to the next free boundary, or through all", async () => {
  // An arm of the base passes in front of the edge, 10 away, and the flange stands between them.
  const outline = [[0, 0], [100, 0], [100, 60], [-20, 60], [-20, -20], [100, -20], [100, -10], [0, -10]];
  const areaOf = async (lengthType) => {
    const wall = flange({ profile: "arc", position: "constrained", start: -20, relief: { width: 3, lengthType } });
    return (await measured({ ...treeOf([]), features: [{ ...BASE, outline }, wall] })).area("base/top");
  };
  close(await areaOf("toNext"), 8600 - 80 * 5 - 3 * 5.2);
  await refused(() => areaOf("throughAll"), "badTree", /^f1: it leaves material of base disconnected/);
});

Deno.test("return flanges are mitred, and collide if they are not", async () => {
  const tray = sample("tray");
  const { area, part } = await measured(tray);
  // The lip's straight starts 3 in from each outside face, and a gap of 0.5 takes 0.25 √2 from each end.
  close(area("sides@0.1/top"), 11 * (160 - 2 * 3 - 11 - 0.5 * Math.SQRT2));
  await checkRoundTrip(part);
  tray.features[1].miter = false;
  await refused(() => build(tray), "collision", /sides@\d.* and sides@\d.* pass through each other/);
});

Deno.test("each parameter does what the fields that follow it do", async () => {
  const beside = { height: 30, position: "offsetFromBendStart", offset: -8, start: -20 };
  const lips = { height: undefined, profile: "user", segments: [{ angle: 90, length: 9 }, { angle: 90, length: 9 }] };
  const cases = [
    [corner, "edgeTreatment", { type: ["EDGE_TREA_TYPE", "gap"], width: ["EDGE_TREA_WIDTH", 2] }],
    [(fields) => corner({ ...lips, ...fields }), "miter", {
      width: ["MITER_CUT_WIDTH", 1],
      offset: ["MITER_CUT_OFFSET", 2],
    }],
    [corner, "cornerRelief", {
      type: ["CRNR_REL_TYPE", "obround"],
      width: ["CRNR_REL_WIDTH", 3],
      depthType: ["CRNR_REL_DEPTH_TYPE", "blind"],
      depth: ["CRNR_REL_DEPTH", 6],
    }],
    [(fields) => flange({ ...beside, ...fields }), "relief", {
      width: ["BEND_REL_WIDTH", 3],
      depthType: ["BEND_REL_DEPTH_TYPE", "blind"],
      depth: ["BEND_REL_DEPTH", 12],
      lengthType: ["BEND_REL_LENGTH_TYPE", "blind"],
      length: ["BEND_REL_LENGTH", 5],
    }],
    [(fields) => flange({ ...beside, ...fields }), "relief", {
      type: ["BEND_REL_TYPE", "stretch"],
      angle: ["BEND_REL_ANGLE", 60],
    }],
  ];
  for (const [featureOf, option, settings] of cases) {
    const fields = {};
    const parameters = {};
    const volumes = [(await measure([featureOf({})])).volume];
    for (const [field, [name, value]] of Object.entries(settings)) {
      fields[field] = parameters[`SMT_DFLT_${name}`] = value;
      const { volume } = await measure([featureOf({})], parameters);
      assert.equal(volume, (await measure([featureOf({ [option]: fields })])).volume, name);
      assert.ok(volumes.every((other) => Math.abs(other - volume) > 1e-3), name);
      volumes.push(volume);
    }
  }
});

Deno.test("an option whose occasion does not arise is a warning", async () => {
  const { report } = await build(treeOf([flange({ height: 30, relief: { type: "obround" }, miter: false })]));
  assert.deepEqual(report.warnings, ["f1: nothing there calls for its relief, miter."]);
});
