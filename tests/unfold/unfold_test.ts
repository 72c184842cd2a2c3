import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  blob,
  box,
  cut,
  folded,
  fuse,
  prism,
  rectangle,
  rod,
  section,
  sketch,
  strip,
  turned,
  X,
  Z,
} from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { range, sum } from "../../lib/collections.ts";
import { asCircle, boxOf, discOf, gap, pathArea, pathLength, polygon } from "../../lib/geometry/paths/path.ts";
import { turn } from "../../lib/geometry/polygon.ts";
import { rotation, translation } from "../../lib/geometry/transform.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { blend, extrude, loft } from "../../lib/kernel/modelling.ts";
import { faultOf } from "../../lib/unfold/check.ts";
import { flatSolid } from "../../lib/unfold/solid.ts";
import { close, refused, SEEDED, stepOf } from "../helpers.ts";
import { angle, asSplines, flange, mitred, overlapping, plate, SHEETS, squareTube, UPRIGHT } from "../parts.ts";
import { flatOf } from "./flats.ts";

await loadLean();

const { PI, SQRT2, asin, cos, sin, sqrt } = Math;
const integral = (f, from, to, steps = 20000) =>
  sum(range(steps), (i) => f(from + (to - from) * (i + 0.5) / steps)) * (to - from) / steps;

/** Parts whose blank is a plain rectangle: its sides, and its bends' directions with the top skin up. */
const RECTANGLES = {
  angle: [70 + 2 * PI, 50, "down"],
  splitWalls: [70 + 2 * PI, 50, "down"],
  openHem: [55 + 2 * PI, 50, "down"],
  tightHem: [55 + 1.001 * PI, 50, "down"],
  closedHem: [55 + PI, 50, "down"],
  teardropHem: [48 + 14 * PI / 3, 50, "down"],
  joggle: [61 + PI, 50, "down up"],
  backToBack: [60 + 10 * PI / 3, 50, "down up"],
  shortFlange: [50, 40.4 + PI, "down"],
  endsInBend: [40 + 6 * PI, 50, "down"],
  rolled: [126, 50, "down"],
  zeroRadius: [80 + PI, 50, "down up"],
  sharpZ: [86 + PI, 50, "down up"],
  chamferedCorner: [66 + PI / 2, 50, "down"],
  unevenRadii: [60 + 2 * PI, 50, "down"],
  smallFillets: [84.4 + 1.4 * PI, 50, "down up"],
  bevelledRim: [80, 50, ""],
  chamferedRim: [80, 50, ""],
  roundedRim: [70 + 2 * PI, 50, "down"],
  // None of these is ever cut as a hole.
  engraved: [80, 50, ""],
  engravedAcrossBend: [70 + 2 * PI, 50, "down"],
  coined: [80, 50, ""],
  deepPocket: [80, 50, ""],
  hexStandoff: [80, 50, ""],
  dimple: [80, 50, ""],
  emboss: [80, 50, ""],
  shiftedEmboss: [80, 50, ""],
  bead: [80, 50, ""],
  louver: [80, 50, ""],
  shearedLouver: [80, 50, ""],
  bridge: [80, 50, ""],
};

for (const [name, [length, width, directions]] of Object.entries(RECTANGLES)) {
  Deno.test(`the blank of ${name} is a plain rectangle`, async () => {
    const flat = await flatOf(SHEETS[name].make());
    close([...flat.size, flat.area], [length, width, length * width]);
    assert.deepEqual([flat.outer.path.length, flat.inner.length], [4, 0]);
    assert.equal(flat.bends.map(({ direction }) => direction).sort().join(" "), directions);
    for (const { lines } of flat.bends) close(pathLength(lines), 50);
  });
}

Deno.test("any folded strip is as long as its straights and allowances, with its hole round and its lines mid-bend", async () => {
  const bend = fc.tuple(fc.constantFrom(-90, -60, -15, 3, 45, 90), fc.constantFrom(0, 0.1, 1, 6));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0.5, 1.5, 3),
      bend,
      bend,
      fc.constantFrom(0, 0.33, 1),
      async (thickness, first, second, k) => {
        const flat = await flatOf(
          cut(strip([60, first, 9, second, 12], thickness), rod([10, 25, -0.1], 6, thickness + 0.2)),
          { k },
        );
        const [a, b] = [first, second].map(([turned, radius]) =>
          Math.abs(turned) * PI / 180 * (radius + k * thickness)
        );
        close([...flat.size, ...flat.diameters], [81 + a + b, 50, 6]);
        const [x] = asCircle(flat.inner[0].path).centre;
        close(flat.bends.map(({ lines }) => Math.abs(lines[0].from[0] - x)).sort((p, q) => p - q), [
          50 + a / 2,
          59 + a + b / 2,
        ]);
      },
    ),
    { ...SEEDED, numRuns: 25 },
  );
});

Deno.test("a slight bend of radius 0 has its allowance too", async () => {
  close((await flatOf(strip([40, [3, 0], 30]))).size, [70 + PI / 60, 50]);
});

Deno.test("the end face of a bend of radius 0 adds nothing to the wall that it is flush with", async () => {
  // Each skin is the inside of one bend, and each cut ends on a bend's axis.
  const zed = strip([40, [90, 0], 30, [-90, 0], 20]);
  for (const [from, to, holes] of [[-1, 10, 0], [20, 30, 2]]) {
    const flat = await flatOf(cut(cut(zed, box([25, from, -1], [40, to, 3])), box([42, from, 31], [57, to, 35])));
    close([flat.area, flat.inner.length], [50 * (90 + PI) - 2 * 15 * 10, holes]);
  }
});

Deno.test("planes and cylinders that are stored as splines give the same exact flat", async () => {
  const stored = await readCad({ bytes: stepOf(asSplines(await cut(angle(), rod([15, 25, -1], 8, 4)))) });
  const flat = await flatOf(stored);
  close([...flat.size, ...flat.diameters, flat.outer.path.length], [70 + 2 * PI, 50, 8, 4]);
});

Deno.test("the flat is seen from the side that is asked for, and is never its mirror image", async () => {
  // From above, which is the inside, the holes run counter-clockwise as they grow.
  const solid = await cut(angle(), rod([10, 10, -1], 3, 4), rod([30, 10, -1], 4, 4), rod([10, 40, -1], 5, 4));
  for (const [side, way, direction] of [["bottom", 1, "up"], ["top", -1, "down"]]) {
    const { inner, bends } = await flatOf(solid, { side });
    const discs = inner.map(({ path }) => asCircle(path)).sort((a, b) => a.radius - b.radius);
    close(turn(...discs.map(({ centre }) => centre)), way * 600);
    assert.equal(bends[0].direction, direction);
  }
});

Deno.test("a square hole across a bend keeps its sides, and parts the bend's line", async () => {
  const flat = await flatOf(SHEETS.holeAcrossBend.make(), { k: 0.25 });
  const [{ path }] = flat.inner;
  close([path.length, -pathArea(path)], [4, 10 * (13 + 1.75 * PI)]);
  close(flat.bends[0].lines.map((line) => pathLength([line])), [20, 20]);
});

Deno.test("round and irregular holes in a bend are cut where a beam square to the sheet would pass", async () => {
  // The bend's axis is y. Each hole is made along a radius, so it is narrowest in angle on the outside, at 22.
  const rolled = moveBrep(translation([-10, 0, -22]), await strip([10, [120, 20], 10]));
  const tilted = (tool) => moveBrep(rotation([0, 0, 0], [0, 1, 0], -1), tool);
  const round = await flatOf(cut(rolled, tilted(await rod([0, 25, -30], 12, 20))));
  close(-pathArea(round.inner[0].path), integral((y) => 42 * asin(sqrt(36 - y * y) / 22), -6, 6), 5e-4);

  const lobed = await flatOf(cut(rolled, tilted(await extrude(blob([0, 25, -30], 6), [0, 0, 20]))));
  const at = (t) => [21 * asin(6 * (1 + 0.2 * cos(3 * t)) * cos(t) / 22), 6 * (1 + 0.2 * cos(3 * t)) * sin(t)];
  const area = sum(range(4000), (i) => turn([0, 0], at(i * PI / 2000), at((i + 1) * PI / 2000))) / 2;
  // The lobes lean back in places, where the inside skin hides a sliver more.
  close(-pathArea(lobed.inner[0].path), area, 0.02);
  for (const flat of [round, lobed]) {
    close([...flat.size, flat.inner.length, flat.outer.path.length], [20 + 14 * PI, 50, 1, 4]);
  }
});

Deno.test("a round hole that runs from a wall into a bend stays one hole, and round on the wall", async () => {
  for (const name of ["holeIntoBend", "roundHoleAcrossBend", "countersinkAtBend"]) {
    const flat = await flatOf(SHEETS[name].make());
    close([...flat.size, flat.inner.length, flat.outer.path.length], [70 + 2 * PI, 50, 1, 4]);
    if (name === "holeIntoBend") {
      close(discOf(flat.inner[0].path.toSorted((a, b) => pathLength([b]) - pathLength([a]))[0]).radius, 3.5);
    }
  }
});

Deno.test("countersunk, counterbored and chamfered holes are cut at the smaller diameter, whichever side is up", async () => {
  const bothWays = turned([[0, -1], [4, -1], [2.5, 0.5], [2.5, 0.7], [4.8, 3], [0, 3]], [20, 25, 0]);
  const knife = turned([[0, -1], [2, -1], [2, 0], [5, 3], [0, 3]], [60, 25, 0]);
  const rounded = await blend(
    "round",
    await cut(plate(), rod([40, 25, -1], 7, 4)),
    0.8,
    ([x, y, z]) => gap([x, y], [40, 25]) < 4 && z !== 1,
  );
  const cases = [[SHEETS.countersinks.make(), [4, 4, 4]], [SHEETS.counterbores.make(), [4, 4]], [
    cut(plate(), bothWays, knife),
    [4, 5],
  ], [rounded, [7]]];
  for (const [solid, diameters] of cases) {
    // A flange makes either skin the smaller in turn.
    for (const [side, way] of [["top", 90], ["bottom", -90]]) {
      const flat = await flatOf(fuse(solid, flange([1, [way, 2], 10], [79, 0, 0], X, -50, 0)), { side });
      close([flat.inner.length, ...flat.diameters], [diameters.length, ...diameters]);
    }
  }
});

Deno.test("a hole that leans is cut where one can see through it, and is named if nowhere", async () => {
  const leaning = (diameter) => cut(plate(), rod([30, 25, -9], diameter, 30, [1, 0, 1]));
  const { inner } = await flatOf(leaning(10));
  // Two ellipses of 5√2 by 5, a thickness apart.
  const shift = 1 / (5 * SQRT2);
  close(-pathArea(inner[0].path), 50 * SQRT2 * (Math.acos(shift) - shift * sqrt(1 - shift ** 2)), 1e-3);
  const blocked = await flatOf(leaning(1));
  assert.equal(blocked.inner.length, 0);
  assert.match(blocked.warnings[0], /not cut: hole1/);
});

Deno.test("holes through pockets, bosses and embosses are cut, and the rest of them is only marked", async () => {
  const cases = [[SHEETS.pocketWithHoles.make(), [3, 3]], [SHEETS.bosses.make(), [3, 3]], [
    cut(SHEETS.emboss.make(), rod([40, 25, -5], 5, 20)),
    [5],
  ]];
  for (const [solid, diameters] of cases) {
    const flat = await flatOf(solid);
    close([flat.inner.length, ...flat.diameters], [diameters.length, ...diameters]);
    assert.ok(flat.marks.length);
  }
});

Deno.test("a dart in a bend is a form, and the blank is that of the plain bend", async () => {
  const flat = await flatOf(SHEETS.dart.make(), { formMode: "keep" });
  close([flat.area, flat.bends.length, flat.bends[0].lines.length, flat.marks.length], [50 * (70 + 2 * PI), 1, 2, 1]);
  assert.match(flat.warnings.join(), /Only a form within one wall can be kept/);
});

Deno.test("a collar is cut as the pilot hole that keeps its length", async () => {
  const flat = await flatOf(
    fuse(
      cut(plate(), rod([40, 25, -1], 30, 4)),
      turned(section([2, [90, 1], 3], 2).map(([r, z, b]) => [16 - r, z, -(b ?? 0)]), [40, 25, 0]),
    ),
  );
  close(flat.diameters, [2 * (14 - PI - 3)]);
  assert.match(flat.warnings.join(), /pilot hole/);
});

Deno.test("a spline edge is cut within the tolerance, and a pocket with one is not cut", async () => {
  close(-pathArea((await flatOf(SHEETS.splineCutout.make())).inner[0].path), 102 * PI, 2e-4);
  for (const z of [0.4, 1.6, -2.4, -3.6]) {
    const flat = await flatOf(
      cut(angle(), extrude(blob([20, 25, z], 10), [0, 0, 4]), extrude(blob([0, 5, z], 4), [0, 0, 4])),
    );
    close([...flat.size, flat.outer.path.length, flat.inner.length], [70 + 2 * PI, 50, 4, 0]);
    close(Math.abs(pathArea(flat.marks[0].paths[0])), 102 * PI, 2e-4);
  }
});

Deno.test("a slanted bend end is one clean run", async () => {
  const flat = await flatOf(SHEETS.slantedEnd.make());
  const volume = flat.sheet.shape.volume();
  // The blank holds all of the bevel, whose area is under 2 × 40 and whose slope is 18 in 61.
  assert.ok(flat.area > volume / 2 && flat.area < volume / 2 + 40 * 18 / 61);
  assert.ok(flat.outer.path.length < 15);
});

Deno.test("a flange whose tip touches a wall unfolds, as does a second bend on a mitred flange", async () => {
  const touching = await flatOf(strip([60, [90, 1], 10, [90, 1], 10, [90, 1], 11]));
  close([...touching.size, touching.outer.path.length], [91 + 3 * PI, 50, 4]);
  const flat = await flatOf(mitred());
  close([...flat.size, flat.bends.length, flat.inner.length], [102 + 2 * PI, 72 + 2 * PI, 4, 0]);
  // Each return is 10 wide and loses a triangle and a half gap to the miter.
  const strips = (49 + 79) * (22 + 2 * PI);
  const mitres = 2 * (9 + 0.25 * SQRT2) ** 2 / 2;
  close(flat.area, 4000 + strips - mitres);
});

Deno.test("tabs with sharp corners, reliefs and windows keep their outlines", async () => {
  close((await flatOf(SHEETS.sharpTabsBothWays.make())).area, 4000 + 2 * 20 * (16 + PI / 2));
  for (const name of ["reliefs", "windowFlange", "narrowWebs", "perforated", "washer"]) {
    const flat = await flatOf(SHEETS[name].make());
    close([flat.area, flat.inner.length], [SHEETS[name].area, SHEETS[name].holes ?? 0]);
  }
});

Deno.test("flanges that meet only through their wall's rim make no bend between them", async () => {
  const flat = await flatOf(fuse(plate(), box([78, 0, 0], [80, 50, 20]), box([20, 0, 0], [70, 2, 20])));
  close([flat.bends.length, flat.area], [2, 4000 + 100 * (16 + PI / 2)]);
});

Deno.test("a sharp lip on a rolled sheet unfolds as a bend of radius 0", async () => {
  const bulge = Math.tan(PI / 8);
  const flat = await flatOf(
    folded([[10, 0], [32, 0, bulge], [0, 32], [0, 30, -Math.tan((PI / 2 - asin(2 / 30)) / 4)], [sqrt(896), 2], [
      10,
      2,
    ]], 50),
  );
  const lip = sqrt(896) - 10;
  const rolled = 31 * PI / 2;
  assert.deepEqual(flat.bends.map(({ bend }) => bend.kind), ["cylinder", "sharp"]);
  close(flat.size[0], lip + (PI / 2 + asin(2 / 30)) + rolled - 31 * asin(2 / 30));
});

Deno.test("a rip of no width is cut once, as a hairline", async () => {
  const flat = await flatOf(prism([[0, 0], [40, 0], [40, 20], [40, 0], [80, 0], [80, 50], [0, 50]], 0, 2));
  close([pathLength(flat.outer.path), flat.area], [300, 4000], 1e-4);
});

Deno.test("walls that a bend of radius 0 joins, and that touch only in the flat, get a hairline", async () => {
  // An arm of the first wall ends in a hook, which lies against the second wall's side when that is laid flat.
  const arm = prism([[0, 0], [0, -20], [60, -20], [60, 0], [48, 0], [48, -3], [35, -3], [35, 0]], 0, 2);
  const flat = await flatOf(fuse(strip([40, [90, 0], 30]), arm));
  close(
    [pathLength(flat.outer.path), flat.area],
    [2 * (70 + PI / 2 + 70 + 13 + 3 + 12), 50 * (70 + PI / 2) + 1161],
    1e-4,
  );
});

Deno.test("a cone unfolds exactly, at its own K", async () => {
  for (const k of [0.2, 0.5]) {
    const flat = await flatOf(SHEETS.cone.make(), { k });
    const near = (20 + 1.6 * k) / 0.6;
    close(flat.outer.path.filter(({ bulge }) => bulge).map((arc) => discOf(arc).radius).sort((a, b) => a - b), [
      near,
      near + 50,
    ]);
    close([flat.outer.path.length, flat.area, flat.bends[0].length], [4, 0.6 * ((near + 50) ** 2 - near ** 2), 50]);
  }
});

Deno.test("a lofted bend lies flat in strips, by either mode, and has no analytical flat", async () => {
  const solid = await SHEETS.lofted.make();
  const area = new Shape(solid).volume() / 2;
  for (const loftMode of ["triangulation", "quadrangulation"]) {
    close((await flatOf(solid, { loftMode })).area, area, 0.01);
  }
  const [coarse, fine] = [await flatOf(solid, { samples: 2 }), await flatOf(solid, { samples: 8 })];
  assert.ok(coarse.outer.path.length < fine.outer.path.length);
  await refused(() => flatOf(solid, { loftMode: "analytical" }), "notDevelopable", /loftUnfoldMode/);
  const twist = (i) =>
    sketch(rectangle(-20, -0.1, 20, 0.1), { ...rotation([0, 0, 0], Z, 0.6 * i), origin: [0, 0, 60 * i] });
  await refused(() => flatOf(loft([twist(0), twist(1)])), "notDevelopable");
});

Deno.test("each form mode shows a form in its own way", async () => {
  const solid = await SHEETS.emboss.make();
  const drawn = async (formMode) => (await flatOf(solid, { formMode })).marks[0].paths;
  const radii = async (formMode) => (await drawn(formMode)).map((path) => discOf(path[0]).radius).sort((a, b) => a - b);
  // The top skin's bends have radii of 1 and 3, in one order or the other, and the flank between them is 2 long.
  close(await radii("contour"), [6 + 3 * SQRT2]);
  const projected = await radii("project");
  close([projected.length, projected[0], projected[2] - projected[1], projected[3]], [4, 6, SQRT2, 6 + 3 * SQRT2]);
  assert.deepEqual(await drawn("remove"), []);
  const cross = await drawn("symbol");
  const [left, bottom, right, top] = boxOf(cross.flat());
  close([cross.length, (left + right) / 2, (bottom + top) / 2], [2, 40, 25]);
});

Deno.test("the flat solid is valid and holds the blank, with any forms that are kept", async () => {
  for (
    const name of ["holeIntoBend", "cone", "splineCutout", "washer", "dimple", "emboss", "louver", "collar", "bridge"]
  ) {
    for (const [formMode, side] of [["contour", "top"], ["keep", "top"], ["keep", "bottom"]]) {
      const flat = await flatOf(SHEETS[name].make(), { formMode, side });
      const solid = await readCad({ bytes: stepOf(flatSolid(flat.sheet, flat, name)) });
      assert.ok(accepts(solid) && solid.bodies.length === 1 && solid.bodies[0].kind === "solid", name);
      close(
        new Shape(solid).volume(),
        formMode === "keep" && flat.marks.length ? flat.sheet.shape.volume() : 2 * flat.area,
        1e-4,
      );
    }
  }
});

Deno.test("the flat lies in its smallest rectangle", async () => {
  const flat = await flatOf(prism([[0, 0], [100, 0], [130, 40], [30, 40]], 0, 2));
  close(flat.size, [130, 40]);
  close((await flatOf(prism([[0, 0, 0.1], [100, 0, 0.5]], 0, 2))).size, [100, 30], 1e-4);
});

Deno.test("bend lines pass the contour or stop short of it, and never double", async () => {
  const lengths = async (bendLineExtent) =>
    (await flatOf(SHEETS.holeAcrossBend.make(), { bendLineExtent })).bends[0].lines.map((line) => pathLength([line]));
  close([...await lengths(2), ...await lengths(-2), ...await lengths(6)], [24, 24, 16, 16, 62]);
});

Deno.test("a closed profile is refused with its faces and the bends at which a rip would open it", async () => {
  const { data } = await refused(
    () => flatOf(squareTube()),
    "closedProfile",
    /rip at any one of bend1, bend2, bend3, bend4/,
  );
  assert.deepEqual([data.faces.length, data.bends.length], [16, 4]);
  assert.deepEqual((await refused(() => flatOf(SHEETS.tube.make()), "closedProfile")).data.bends, ["bend1"]);
  // The four upright corners, and not the longer ones round the floor.
  const tray = await refused(() => flatOf(SHEETS.sharpTray.make()), "closedProfile", /rip at each of/);
  assert.equal(tray.data.bends.length, 4);
});

Deno.test("a flat that overlaps itself is refused with the faces, as is a drawn part", async () => {
  const { data } = await refused(() => flatOf(overlapping()), "flatOverlap", /flange\d and flange\d share/);
  assert.ok(data.faces.length >= 4 && data.features.length >= 2);
  const tongue = fuse(
    cut(plate(), box([30, 14, -1], [45, 36, 3])),
    prism(section([31, [90, 2], 25], 2), -35, -15, UPRIGHT),
  );
  await refused(() => flatOf(tongue), "flatOverlap");
  for (const name of ["cup", "roundedTray"]) {
    assert.ok(
      (await refused(() => flatOf(SHEETS[name].make()), "notDevelopable", /curved both ways/)).data.faces.length,
    );
  }
});

Deno.test("the stage's own checks catch a lost hole, a second outline and missing material", async () => {
  const { sheet, outer, inner } = await flatOf(SHEETS.narrowWebs.make());
  const faultWith = (contours) => faultOf(sheet, { contours, slantedArea: 0 }, [], 0);
  assert.equal(faultWith([outer, ...inner]), undefined);
  assert.match(faultWith([outer, ...inner.slice(1)]), /2 holes where the part has 3/);
  assert.match(faultWith([outer, outer, ...inner]), /2 outlines/);
  assert.match(
    faultWith([{ path: polygon([[0, 0], [80, 0], [80, 51], [0, 51]]) }, ...inner]),
    /of the part's material/,
  );
});
