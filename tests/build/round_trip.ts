/** What must hold of any tree that builds, against stages that never see the tree. */
import assert from "node:assert/strict";
import { factorRule } from "../../lib/bend/rule.ts";
import { eulerCounts } from "../../lib/brep/euler.ts";
import { surfaceAt } from "../../lib/build/surface.ts";
import { parseTree } from "../../lib/build/tree.ts";
import { maxBy, span, unique } from "../../lib/collections.ts";
import { inTurn, movePath, placement, undo } from "../../lib/geometry/paths/motion.ts";
import { coverOf } from "../../lib/geometry/paths/overlay.ts";
import {
  bearing,
  between,
  gap,
  headingAt,
  pathArea,
  pathLength,
  pointAlong,
  polar,
  reversePath,
} from "../../lib/geometry/paths/path.ts";
import { depthIn } from "../../lib/geometry/paths/region.ts";
import { centroid, distance, scale, sub, unit } from "../../lib/geometry/vec.ts";
import { study } from "../../lib/inspect/study.ts";
import { survey } from "../../lib/inspect/survey.ts";
import { accepts } from "../../lib/kernel/checker.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { readSolids } from "../../lib/kernel/read_cad.ts";
import { Refusal } from "../../lib/refusal.ts";
import { facesOf } from "../../lib/sheet/sheet.ts";
import { DEFAULT_LIMITS } from "../../lib/stages/stage.ts";
import { buildPart, studyTree } from "../../lib/stages/trees.ts";
import { validateSurface } from "../../lib/validate/validate.ts";
import { readBoth } from "../formats/step_files.ts";
import { close, stepOf, textOf } from "../helpers.ts";
import { randomTree } from "./random_trees.ts";

await loadLean();

export async function partOf(tree, options = {}) {
  const context = { limits: DEFAULT_LIMITS, tables: {}, progress() {} };
  return (await buildPart(parseTree(tree, Infinity), options, context))[0];
}

const cutsOf = ({ outer, inner }) => [outer, ...inner].flatMap(({ path }) => path);

function strayOf(from, to) {
  const depth = depthIn(to, 1);
  const covers = coverOf(pathArea(from) > 0 ? from : reversePath(from));
  // The tip of a gap or a spike that tapers to nothing is narrower than the tolerance, and may be left out.
  const isInTip = (each, k) => {
    const point = pointAlong(each, k + 1e-3);
    const heading = headingAt(each, k + 1e-3);
    const [left, right] = [1, -1].map((way) => covers(polar(point, 0.005, heading + way * Math.PI / 2)));
    return left === right;
  };
  return span(
    from.flatMap((each) => [0, 0.3, 0.5, 0.7].filter((k) => !isInTip(each, k)).map((k) => pointAlong(each, k))),
    (point) => Math.abs(depth(point)),
  )[1];
}

/** How far two flats stray from each other when the first is best laid on the second, and the motions that do that. */
function laidOver(own, other, mirrors) {
  const [a, b] = [own, other].map(cutsOf);
  const chord = ({ from, to }) => gap(from, to);
  const longest = maxBy(a, chord);
  const frameOf = ({ from, to }, over) =>
    placement(between(from, to, 0.5), bearing(from, to) + (over ? Math.PI : 0), over);
  const motions = b.filter((each) => Math.abs(chord(each) - chord(longest)) < 0.5)
    .map((each) => inTurn(undo(frameOf(longest, false)), frameOf(each, mirrors)));
  return span(motions, (by) => Math.max(strayOf(movePath(by, a), b), strayOf(movePath(undo(by), b), a)))[0];
}

/** The kernel passes a solid whose walls cross. A wire along the middle of one would then meet the other's skin. */
function checkClear({ shape, origins, model: { thickness } }) {
  for (const face of shape.faces.filter((each) => origins[each].skin)) {
    // A steep web is sheared, so it is far thinner than the sheet along its own normal.
    const depth = thickness / (origins[face].tile.plate.kind === "web" ? 40 : 2);
    for (const { corners } of shape.triangles(face)) {
      const middle = corners.map((point) => sub(point, scale(shape.normal(face, point), depth)));
      const [hub, ...ends] = [centroid(middle), ...middle];
      for (const end of ends.filter((each) => distance(hub, each) > thickness / 10)) {
        const hit = shape.tree.cast(
          hub,
          unit(sub(end, hub)),
          0.98 * distance(hub, end),
          ({ owner }) => origins[owner].skin && origins[owner].tile !== origins[face].tile,
        );
        assert.ok(!hit, `${origins[face].name} passes through ${origins[hit?.owner]?.name}`);
      }
    }
  }
}

export async function checkRoundTrip(part) {
  const { built } = part;
  const { shape, model } = built;
  const sheet = part.sheet();
  const text = JSON.stringify(built.tree);
  assert.ok(accepts(shape.brep, shape.faces), "the kernel rejects the solid");
  assert.equal(eulerCounts(shape.adjacency, shape.faces).pieces, 1);
  checkClear(built);

  const surface = surfaceAt(built, sheet, 0.5);
  const isStretched = model.plates.some(({ kind }) => kind === "web");
  assert.deepEqual(surface.failures, []);
  assert.deepEqual(validateSurface(shape.brep, surface.shape.brep).errors.map(({ message }) => message), []);

  const bytes = stepOf(shape.brep);
  const { solids } = await readSolids({ bytes });
  await readBoth(textOf(bytes), "direct", 1e-4);
  assert.equal(solids.length, 1);
  const found = survey(solids[0]);
  close(found.shape.volume() / shape.volume(), 1, 1e-4);
  if (isStretched) return;
  if (found.sheet instanceof Refusal) throw found.sheet;

  const bendAt = (face) => {
    const { owner } = shape.tree.nearest(found.shape.samples(face, 1)[0].point);
    return sheet.bends.find((each) => facesOf(each).includes(owner));
  };
  const twins = new Map(found.sheet.bends.map((bend) => {
    const twin = bendAt(maxBy(facesOf(bend), (each) => found.shape.area(each)));
    close(bend.radius ?? -1, twin.radius ?? -1, 1e-4);
    return [bend.id, twin];
  }));
  // A cut may leave a stub of a bend that hangs from one wall. Without the tree, that is a bend of its own.
  const isStub = ({ id, joins, angle }) => joins.length === 1 && angle < twins.get(id).angle - 1e-4;
  const whole = found.sheet.bends.filter((bend) => !isStub(bend));
  for (const { id, angle } of whole) close(angle, twins.get(id).angle, 1e-4);
  // Two curls on one axis of one wall are the same solid as one curl with a notch in it.
  const covered = whole.flatMap((bend) =>
    bend.joins.length === 1 ? unique(facesOf(bend).map(bendAt)) : [twins.get(bend.id)]
  );
  assert.deepEqual(new Set(covered), new Set(sheet.bends));
  assert.equal(covered.length, sheet.bends.length, "the count of bends");

  const { loft } = model;
  const { flat: own, allowances } = studyTree(part, { side: "top" });
  if (text.includes('"flatOnly":true') || own.code === "badTree") return;
  const ruleFor = (id) => {
    if (!id) return part.rules.ruleFor();
    const twin = twins.get(id);
    const { kFactor } = allowances.bends.find((each) => each.id === twin.id);
    return whole.some((bend) => bend.id === id) ? part.rules.ruleFor(twin.id) : factorRule({ kFactor });
  };
  const loftMode = loft?.unfoldMode === "analytical" ? undefined : loft?.unfoldMode;
  // Without a tree a cone is always laid exactly, so one that the tree asks to have in strips is called lofted.
  const bends = found.sheet.bends.map((bend) => loftMode && bend.kind === "cone" ? { ...bend, kind: "lofted" } : bend);
  const { flat } = study({ ...found, sheet: { ...found.sheet, bends } }, { ...part.rules, ruleFor }, {
    side: "top",
    loftMode,
    samples: loft?.samples,
  });
  if (own instanceof Refusal) {
    // Pieces that just touch are a fault of the tree, but a solid from elsewhere gets a hairline between them.
    if (/no room for a cut|narrows to nothing/.test(own.message)) return;
    return assert.ok(flat instanceof Refusal, `only the tree's flat is refused: ${own.message}`);
  }
  if (flat instanceof Refusal) throw flat;

  const [first] = flat.bends;
  const twin = first && own.bends.find(({ bend }) => bend.id === twins.get(first.bend.id).id);
  const ways = first ? [first.direction !== twin.direction] : [false, true];
  assert.equal(flat.inner.length, own.inner.length, "the count of inner cuts");
  const stray = span(ways, (mirrors) => laidOver(own, flat, mirrors))[0];
  assert.ok(stray >= 0 && stray < 0.01, `the flats stray by ${stray} mm`);
  for (const { bend, direction, lines } of flat.bends.filter(({ bend }) => !isStub(bend))) {
    const other = own.bends.find((each) => each.bend.id === twins.get(bend.id).id);
    assert.equal(direction !== other.direction, ways[0]);
    if (whole.length === twins.size && whole.length === covered.length) {
      close(pathLength(lines), pathLength(other.lines), 0.05);
    }
  }
}

/** Checks the tree of a seed. Gives the refusal if it is one that cannot be built, such as of walls that collide. */
export async function tryTree(seed) {
  try {
    const part = await partOf(randomTree(seed)).catch((error) => {
      if (error.code === "badTree" || error.code === "collision") return error;
      throw error;
    });
    return part instanceof Refusal ? part : await checkRoundTrip(part);
  } catch (cause) {
    throw new Error(`the tree of seed ${seed}: ${cause.message}`, { cause });
  }
}
