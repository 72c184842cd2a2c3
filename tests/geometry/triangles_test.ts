import assert from "node:assert/strict";
import * as fc from "fast-check";
import { range, span, sum } from "../../lib/collections.ts";
import { calipers, findCrossing, turn } from "../../lib/geometry/polygon.ts";
import { TriangleTree } from "../../lib/geometry/triangle_tree.ts";
import { triangulate } from "../../lib/geometry/triangulate.ts";
import { unit } from "../../lib/geometry/vec.ts";
import { close, SEEDED } from "../helpers.ts";

const square = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];

Deno.test("triangles fill a polygon round its holes, also where holes touch at corners", async () => {
  await fc.assert(
    fc.property(fc.subarray(range(25).filter((i) => i % 2 === 0)), (cells) => {
      const rings = [square(-1, -1, 7), ...cells.map((i) => square(i % 5, Math.floor(i / 5), 1))];
      const points = rings.flat();
      const corners = triangulate(rings);
      const areas = range(corners.length / 3).map((t) => turn(...range(3).map((k) => points[corners[3 * t + k]])) / 2);
      assert.ok(areas.every((area) => area > 0));
      close(sum(areas, (area) => area), 49 - cells.length);
    }),
    SEEDED,
  );
});

Deno.test("rings that cross are found, and are still triangulated", () => {
  const rings = [square(0, 0, 4), square(3.99, 1, 1)];
  assert.ok(findCrossing(rings, 1e-3));
  close(findCrossing([[[0, 0], [100, 40], [100, 0], [0, 20]]], 1e-3), [100 / 3, 40 / 3]);
  assert.equal(findCrossing([square(0, 0, 4), square(1, 1, 1)], 1e-3), undefined);
  assert.ok(triangulate(rings).length >= 6);
});

Deno.test("calipers measure a turned rectangle", () => {
  const { width, diameter } = calipers([[0, 0], [8, 6], [5, 10], [-3, 4], [2, 5]]);
  close([width, diameter], [5, Math.hypot(10, 5)]);
});

Deno.test("calipers find what trying every two points finds", () => {
  const coordinate = fc.integer({ min: -6, max: 6 });
  fc.assert(
    fc.property(
      fc.array(fc.tuple(coordinate, coordinate), { minLength: 1, maxLength: 30 }),
      coordinate,
      (grid, angle) => {
        const points = grid.map((
          [x, y],
        ) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)]);
        const pairs = points.flatMap((a) => points.map((b) => [a, b, Math.hypot(a[0] - b[0], a[1] - b[1])])).filter((
          pair,
        ) => pair[2]);
        const widths = pairs.map(([a, b, length]) => span(points, (p) => turn(a, b, p) / length)).map(([low, high]) =>
          high - low
        );
        const { width, diameter } = calipers(points);
        close([width, diameter], pairs.length ? [Math.min(...widths), span(pairs, (pair) => pair[2])[1]] : [0, 0]);
      },
    ),
    { ...SEEDED, numRuns: 500 },
  );
});

Deno.test("the tree finds what a search of every triangle finds", async () => {
  const point = fc.tuple(...range(3).map(() => fc.integer({ min: -1000, max: 1000 }).map((i) => i / 97)));
  await fc.assert(
    fc.property(fc.array(fc.tuple(point, point, point), { minLength: 20, maxLength: 60 }), point, (list, origin) => {
      const triangles = list.map((corners, owner) => ({ corners, owner }));
      const singles = triangles.map((triangle) => new TriangleTree([triangle]));
      const tree = new TriangleTree(triangles);
      const direction = unit([1, 2, 3]);
      assert.equal(tree.nearest(origin).distance, Math.min(...singles.map((one) => one.nearest(origin).distance)));
      assert.equal(
        tree.castAll(origin, direction, 99).length,
        singles.filter((one) => one.cast(origin, direction, 99)).length,
      );
    }),
    SEEDED,
  );
  const one = new TriangleTree([{ corners: [[0, 0, 0], [4, 0, 0], [0, 4, 0]], owner: 0 }]);
  close([
    one.nearest([1, 1, 3]).distance,
    one.nearest([-3, 1, 4]).distance,
    one.cast([1, 1, 3], [0, 0, -1], 9).distance,
  ], [3, 5, 3]);
});
