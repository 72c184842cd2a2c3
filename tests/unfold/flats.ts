import assert from "node:assert/strict";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { sum } from "../../lib/collections.ts";
import { asCircle, flatten, offSegment, pathArea, pathLength, pointAlong } from "../../lib/geometry/paths/path.ts";
import { findCrossing } from "../../lib/geometry/polygon.ts";
import { recognise } from "../../lib/sheet/recognise.ts";
import { unfold } from "../../lib/unfold/unfold.ts";
import { ASKEW } from "../helpers.ts";

export const ruleAt = (k, { thickness }) => ({
  widthOf: ({ angle, radius }) => ({
    kFactor: k,
    allowance: radius === undefined ? null : angle * (radius + k * thickness),
  }),
  side: "top",
  formMode: "contour",
  loftMode: "triangulation",
  bendLineExtent: 0,
});

/** The flat of a part that is turned in space, at K 0.5 unless told otherwise. Its contours are checked to be clean. */
export async function flatOf(solid, { k = 0.5, ...modes } = {}, known = undefined) {
  const sheet = known ?? recognise(moveBrep(ASKEW, await solid), "blank");
  const flat = unfold(sheet, { ...ruleAt(k, sheet), ...modes });
  const paths = [flat.outer, ...flat.inner].map(({ path }) => path);
  const segments = paths.flat();
  for (const path of paths) path.forEach(({ from }, i) => assert.deepEqual(from, path.at(i - 1).to));
  assert.equal(findCrossing(paths.map((path) => flatten(path, 1e-4)), 1e-6), undefined);
  for (const segment of segments) {
    assert.ok(pathLength([segment]) > 5e-4, "a segment has no length");
    assert.equal(
      segments.filter((other) => offSegment(other, pointAlong(segment, 0.5)) < 2e-4).length,
      1,
      "segments are stacked",
    );
  }
  assert.ok(flat.bends.every(({ lines }) => lines.length));
  const diameters = flat.inner.map(({ path }) => 2 * asCircle(path)?.radius).sort((a, b) => a - b);
  return { ...flat, sheet, area: sum(paths, pathArea), diameters };
}
