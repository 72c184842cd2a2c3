/** Each guard that refuses a midsurface is shown a result that is wrong in its way. */
import assert from "node:assert/strict";
import { box, fuse, rectangle, sketch } from "../../fixtures/solids.ts";
import { combine, extract } from "../../lib/brep/bodies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { bareProbes, checkMiddles, checkSoundness, checkThinMaterial } from "../../lib/midsurface/cells/checks.ts";
import {
  findCandidates,
  findFacePairs,
  isThin,
  mapRegions,
  withContinuations,
} from "../../lib/midsurface/cells/face_pairs.ts";
import { byCells, makeSurface } from "../../lib/midsurface/cells/method.ts";
import { workpieceOf } from "../../lib/midsurface/choose.ts";
import { checkMidsurface } from "../../lib/midsurface/offset/check.ts";
import { byOffsetOfBlank } from "../../lib/midsurface/offset/method.ts";
import { verify } from "../../lib/midsurface/verify.ts";
import { weigh } from "../../lib/midsurface/weigh.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { findRegions } from "../../lib/sheet/regions.ts";
import { probeFaces } from "../../lib/sheet/thickness.ts";
import { tee } from "../branched_parts.ts";
import { close, refused } from "../helpers.ts";
import { angle, NOT_SHEETS, plate } from "../parts.ts";
import { rules, solve } from "./solving.ts";

const ORDER = { offset: 0.5, rules };
const flat = (x0, x1) => sketch(rectangle(x0, 0, x1, 50), translation([0, 0, 1]));
const BOW_TIE = sketch([[0, 0], [80, 50], [80, 0], [0, 60]], translation([0, 0, 1]));
const messagesOf = (failures) => failures.map(({ message }) => message).join();

async function cellsOf(solid) {
  const { shape } = workpieceOf(await solid);
  const regions = findRegions(shape);
  const probes = probeFaces(shape, 4);
  const { pairs } = findFacePairs(shape, regions, probes, {});
  return { solid: shape, regions, probes, pairs, surface: makeSurface(shape, regions, pairs) };
}

/** The surface without the patches of one wall. */
function without({ shape, patches, thickness }, pair) {
  const faces = shape.faces.filter((face) => !patches[face].pairs.includes(pair));
  const brep = extract(shape.brep, [{ name: "", kind: "surface", faces }]);
  return { shape: new Shape(brep, shape.sag), patches: faces.map((face) => patches[face]), thickness };
}

Deno.test("a bend is too narrow to be a wall by itself, and is one as it carries its neighbours on", async () => {
  const { solid, regions, probes } = await cellsOf(angle());
  const map = mapRegions(solid, regions);
  const candidates = findCandidates(map, probes);
  const walls = candidates.filter((each) => isThin(map, each));
  const chosen = withContinuations(
    map,
    candidates,
    walls.filter(({ smaller }) => map.surface(smaller).kind === "plane"),
  );
  close(walls.map(({ thickness }) => thickness), walls.map(() => 2));
  assert.deepEqual(chosen.map(({ smaller }) => map.surface(smaller).kind), ["plane", "plane", "cylinder"]);
});

Deno.test("the cells notice a wall with no patch, and thin material with none", async () => {
  const { probes, pairs, surface } = await cellsOf(tee());
  const thinFailures = (each, unwanted = []) => checkThinMaterial(probes, bareProbes(each, probes), 2, unwanted);
  assert.deepEqual([...checkMiddles(surface, pairs), ...thinFailures(surface)], []);
  for (const pair of pairs) {
    const lacking = without(surface, pair);
    assert.deepEqual(checkMiddles(lacking, pairs).map(({ faces }) => faces), [pair.skins.flat()]);
    assert.match(messagesOf(thinFailures(lacking)), /thin walls are left with no patch/);
    assert.deepEqual(thinFailures(lacking, [pair]), []);
  }
});

Deno.test("the cells refuse a part with a thin wall that they do not find", async () => {
  const slats = [10, 20, 30, 40, 50, 60].map((x) => box([x, 24, 0], [x + 1, 25.2, 40]));
  const { failures } = byCells(workpieceOf(await fuse(tee(), ...slats.filter((_, i) => i !== 3))), ORDER);
  assert.match(messagesOf(failures), /thin walls are left with no patch/);
});

Deno.test("a patch whose outline crosses itself fails each method's check, and the kernel's", async () => {
  const shape = new Shape(BOW_TIE, 0.04);
  const patches = [{ pairs: [], faces: { top: [3], bottom: [] } }];
  assert.match(messagesOf(checkSoundness({ shape, patches, thickness: 2 })), /patch 0 is not sound/);
  assert.match(messagesOf(checkMidsurface(recognise(await plate()), shape, [[]], 0.5)), /patch 0 is not sound/);
  assert.match(messagesOf(verify({ shape, patches }, () => [])), /touches or crosses itself/);
});

Deno.test("a sheet's surface in two pieces fails", async () => {
  const failures = checkMidsurface(
    recognise(await plate()),
    new Shape(combine([flat(0, 40), flat(40, 80)])),
    [[], []],
    0.5,
  );
  assert.deepEqual(failures.map(({ check }) => check), ["pieces", "euler"]);
});

Deno.test("a blank's surface may not pass over a large pad", async () => {
  const padded = workpieceOf(await fuse(plate(), box([30, 15, 0], [45, 30, 5])));
  await refused(() => byOffsetOfBlank(padded, ORDER), "branched", /too large/);
});

Deno.test("a result must have the solid's mass and centre of gravity", async () => {
  const solid = await plate();
  const right = solve(solid);
  const failuresWith = (change) => weigh(workpieceOf(solid).shape, { ...right, ...change }, ORDER).failures;
  assert.deepEqual(failuresWith({}), []);
  assert.match(messagesOf(failuresWith({ shape: new Shape(flat(0, 40), 0.04) })), /50% of the part's mass/);
  assert.match(
    messagesOf(failuresWith({ patches: [{ ...right.patches[0], thickness: 3 }] })),
    /150% of the part's mass/,
  );
  assert.match(messagesOf(failuresWith({ shape: new Shape(flat(5, 85), 0.04) })), /centre of gravity is 5 mm/);
});

Deno.test("a refusal says why each method declined", async () => {
  const { data, message } = await refused(async () => solve(await NOT_SHEETS.block[1]()), "notThin");
  assert.deepEqual(data.declined.map(({ method }) => method), ["offset", "cells", "section"]);
  assert.match(message, /^By offset: .*thin-walled.* By cells: .*no thin wall/);
});
