import assert from "node:assert/strict";
import { bracket } from "../../fixtures/generate.ts";
import { cut, prism, rod } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { degrees } from "../../lib/geometry/vec.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { ASKEW, census, close, refused } from "../helpers.ts";
import { cornerRelieved, NOT_SHEETS, plate, SHEETS } from "../parts.ts";

const { PI } = Math;
const sheetOf = async (name) => recognise(moveBrep(ASKEW, await SHEETS[name].make()));
const secondary = ({ features }) => features.filter(({ rank }) => rank !== "primary");

/** Kind, angle and inside radius, by rising angle. */
const BENDS = {
  angle: [["cylinder", 90, 3]],
  tightHem: [["cylinder", 180, 0.001]],
  teardropHem: [["cylinder", 210, 3]],
  joggle: [["cylinder", 30, 2], ["cylinder", 30, 2]],
  backToBack: [["cylinder", 60, 4], ["cylinder", 60, 4]],
  zeroRadius: [["cylinder", 90, 0], ["cylinder", 90, 0]],
  sharpZ: [["sharp", 90, 0], ["sharp", 90, 0]],
  unevenRadii: [["uneven", 90, 3]],
  splitWalls: [["cylinder", 90, 3]],
  holeAcrossBend: [["cylinder", 90, 3]],
  tube: [["cylinder", 360, 20]],
  cone: [["cone", degrees(2), undefined]],
  dimple: [],
};
for (const [name, expected] of Object.entries(BENDS)) {
  Deno.test(`the bends of ${name}`, async () => {
    const rounded = (value) => value === undefined ? value : Number(value.toFixed(5));
    const { bends } = await sheetOf(name);
    assert.deepEqual(
      bends.map(({ kind, angle, radius }) => [kind, rounded(degrees(angle)), rounded(radius)]),
      expected.map(([kind, ...rest]) => [kind, ...rest.map(rounded)]),
    );
  });
}

const FEATURES = {
  narrowStrip: {},
  splitWalls: {},
  roundedTray: {},
  tube: { hole: 1 },
  holeAcrossBend: { cutout: 1 },
  roundHoleAcrossBend: { hole: 1 },
  countersinks: { countersink: 3 },
  counterbores: { countersink: 2 },
  chamferedRim: { chamfer: 2 },
  roundedRim: { round: 2 },
  engraved: { engraving: 2 },
  deepPocket: { pocket: 1 },
  pocketWithHoles: { engraving: 1, hole: 2 },
  bosses: { boss: 3, hole: 2 },
  splineCutout: { cutout: 1 },
  narrowWebs: { cutout: 3 },
  dimple: { form: 1 },
  emboss: { form: 1 },
  shiftedEmboss: { form: 1 },
  collar: { form: 1 },
  bridge: { form: 1 },
  louver: { form: 1 },
  shearedLouver: { form: 1 },
  bead: { rib: 1 },
  reliefs: { bendRelief: 2 },
  perforated: { hole: 12, pattern: 1 },
};
for (const [name, expected] of Object.entries(FEATURES)) {
  Deno.test(`the features of ${name}`, async () => {
    const sheet = await sheetOf(name);
    const owned = sheet.features.flatMap(({ faces }) => faces);
    assert.deepEqual(census(secondary(sheet)), expected);
    assert.equal(new Set(owned).size, owned.length);
  });
}

Deno.test("a bracket's skins, walls and features, with their sizes", async () => {
  const sheet = recognise(moveBrep(ASKEW, await bracket()));
  const { shape, skins, walls, bends: [bend], features } = sheet;
  close(sheet.thickness, 2);
  assert.deepEqual([skins.bottom.length, skins.top.length, sheet.cutFaces.length + 6], [3, 3, shape.faces.length]);
  assert.deepEqual([bend.inside, bend.joins], ["bottom", walls.map(({ id }) => id)]);
  assert.deepEqual(census(secondary(sheet)), { hole: 5, slot: 1, countersink: 1, notch: 1, round: 2, pattern: 1 });

  const measures = (type) =>
    features.filter((each) => each.type === type).map(({ size, extent }) => [size, extent]).sort((a, b) =>
      b[0] - a[0]
    )[0];
  // A large hole's size is what it opens in both skins, and a small one's is its own face.
  close(measures("hole"), [2 * 144 * PI, 24], 1e-4);
  close(measures("pattern"), [4 * 8 * PI, 4], 1e-4);
  close(measures("slot"), [2 * (72 + 9 * PI), 18], 1e-4);
  close(measures("notch"), [2 * 24, Math.hypot(4, 6)], 1e-4);
  close(measures("round"), [5 * PI, 5 * Math.SQRT2], 1e-4);
  assert.deepEqual(features.find(({ type }) => type === "slot").adjacent.length, 1);
});

Deno.test("a hole across a bend is measured in the flat", async () => {
  const [{ extent }] = secondary(await sheetOf("holeAcrossBend"));
  close(extent, Math.hypot(10, 13 + 2.5 * PI), 1e-3);
});

Deno.test("corner chamfers and corner reliefs", async () => {
  const chamfered = await prism([[3, 0], [77, 0], [80, 3], [80, 50], [0, 50], [0, 3]], 0, 2);
  assert.deepEqual(census(secondary(recognise(chamfered))), { chamfer: 2 });
  assert.deepEqual(census(secondary(recognise(await cornerRelieved()))), { cornerRelief: 1 });
});

Deno.test("like holes at uneven spacing are no pattern", async () => {
  const sheet = recognise(await cut(plate(), ...[10, 18, 40].map((x) => rod([x, 25, -1], 4, 4))));
  assert.deepEqual(census(secondary(sheet)), { hole: 3 });
});

for (const [name, [code, make]] of Object.entries(NOT_SHEETS)) {
  Deno.test(`a ${name} is refused as ${code}`, async () => {
    const solid = moveBrep(ASKEW, await make());
    const { data } = await refused(() => recognise(solid), code);
    assert.equal(code === "branched", data.faces?.length > 0);
  });
}
