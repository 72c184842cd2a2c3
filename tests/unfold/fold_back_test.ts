/** Each wrong blank here comes from a misreading of the solid that also explains its material, or from a damaged contour. */
import assert from "node:assert/strict";
import { circle, pathArea, polygon } from "../../lib/geometry/paths/path.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { facesOf } from "../../lib/sheet/sheet.ts";
import { findWallsAndBends } from "../../lib/sheet/walls_and_bends.ts";
import { flatBend } from "../../lib/unfold/bend_lines.ts";
import { findContacts } from "../../lib/unfold/contacts.ts";
import { findContours } from "../../lib/unfold/contours.ts";
import { Development } from "../../lib/unfold/development.ts";
import { foldBack } from "../../lib/unfold/fold_back/fold_back.ts";
import { layOut } from "../../lib/unfold/layout.ts";
import { angle, plate, SHEETS } from "../parts.ts";
import * as parts from "../stamped_parts.ts";
import { ruleAt } from "./flats.ts";

await loadLean();

/** A sheet's pieces and its own blank, where they were laid. `place` takes a point of the main wall into the flat. */
function laidOut(sheet, modes = {}) {
  const rule = { ...ruleAt(0.5, sheet), ...modes };
  const contacts = findContacts(sheet);
  const pieces = layOut(sheet, rule, contacts);
  const owner = new Map(pieces.flatMap((piece) => facesOf(piece).map((face) => [face, piece])));
  const development = new Development(sheet.shape, sheet.thickness, (face) => owner.get(face));
  const contours = findContours(sheet, development, pieces, contacts, "top").contours.map(({ path }) => path);
  const bends = sheet.bends.map((bend) => flatBend(development, bend, pieces.find(({ id }) => id === bend.id), rule));
  const place = ([x, y]) => pieces[0].at([x, y, 0]);
  const ring = (points, way = 1) => {
    const path = polygon(points.map(place));
    return pathArea(path) * way > 0 ? path : polygon(points.toReversed().map(place));
  };
  const faultsWith = (paths = contours) =>
    foldBack(development, pieces, { contours: paths, contested: [], bends }).faults.map(({ cause }) => cause).join();
  return { contours, place, ring, faultsWith };
}

const blankOf = async (solid) => laidOut(recognise(await solid, "blank"));
const rectangle = (x0, y0, x1, y1) => [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];

Deno.test("a true blank folds back to its part", async () => {
  for (const make of [angle, SHEETS.cone.make, parts.flangedSlot, parts.hemOnTab, parts.embossAtEdge, parts.domedTab]) {
    assert.equal((await blankOf(make())).faultsWith(), "");
  }
});

Deno.test("a blank that is a tenth of a millimetre short or long does not", async () => {
  const { ring, faultsWith } = await blankOf(plate());
  assert.match(faultsWith([ring(rectangle(0, 0, 79.9, 50))]), /blank has no metal for the part/);
  assert.match(faultsWith([ring(rectangle(0, 0, 80.2, 50))]), /not cut where the part is open/);
});

Deno.test("a blank that runs on past a knife edge does not", async () => {
  const { ring, faultsWith } = await blankOf(SHEETS.bevelledRim.make());
  assert.match(faultsWith([ring(rectangle(0, 0, 81, 50))]), /part has no metal for the blank's edge/);
});

Deno.test("a blank that lacks a hole, or has one too many, does not", async () => {
  const { contours, place, faultsWith } = await blankOf(SHEETS.narrowWebs.make());
  assert.match(faultsWith(contours.slice(0, -1)), /not cut where the part is open/);
  assert.match(faultsWith([...contours, circle({ centre: place([60, 25]), radius: 8 }, -1)]), /no metal for the part/);
});

Deno.test("a fused hem that is taken for a boss does not", async () => {
  assert.match(laidOut(recognise(await parts.hemOnTab(), "solid")).faultsWith(), /blank has no metal/);
});

Deno.test("a collar that is cut at its bore does not", async () => {
  for (const [make, radius] of [[SHEETS.collar.make, 6], [parts.extrudedHole, 4]]) {
    const { place, ring, faultsWith } = await blankOf(make());
    const bore = circle({ centre: place([40, 25]), radius }, -1);
    assert.match(faultsWith([ring(rectangle(0, 0, 80, 50)), bore]), /edge that is turned up/);
  }
});

Deno.test("an emboss at the rim that is cut away as a notch does not", async () => {
  const { ring, faultsWith } = await blankOf(parts.halfShearAtRim());
  const notched = ring([[0, 0], [80, 0], [80, 10], [60, 10], [60, 30], [80, 30], [80, 50], [0, 50]]);
  assert.match(faultsWith([notched]), /no metal for the part/);
});

Deno.test("a lance that is taken for a flange does not", async () => {
  const sheet = recognise(await parts.lance(), "blank");
  const { ring, faultsWith } = laidOut({ ...sheet, features: [], ...findWallsAndBends(sheet, new Set(), "blank") });
  assert.match(faultsWith([ring(rectangle(0, 0, 80, 50))]), /bend1 ends in uncut metal/);
});

Deno.test("a tab that is taken for a form does not", async () => {
  const sheet = recognise(await parts.domedTab(), "blank");
  const { ring, faultsWith } = laidOut({ ...sheet, walls: sheet.walls.slice(0, 1), bends: [], features: [] });
  assert.match(faultsWith([ring(rectangle(0, 0, 80, 50))]), /tab is not laid flat/);
});

Deno.test("a loft whose rims are chords does not", async () => {
  const sheet = recognise(await SHEETS.lofted.make(), "blank");
  assert.match(laidOut(sheet).faultsWith(laidOut(sheet, { samples: 2 }).contours), /no metal/);
});
