import assert from "node:assert/strict";
import * as fc from "fast-check";
import { insphere, orient3d } from "robust-predicates";
import { range, sum } from "../../lib/collections.ts";
import { delaunay } from "../../lib/geometry/delaunay.ts";
import { close, SEEDED } from "../helpers.ts";

/** Each tetrahedron as its four points, and the count of those that are given. */
function tetrahedraOf(given) {
  const { points, corners } = delaunay(Float64Array.from(given.flat()));
  const used = range(corners.length / 4).map((i) => [...corners.subarray(4 * i, 4 * i + 4)]).filter(([first]) =>
    first >= 0
  );
  return used.map((own) => ({
    points: own.map((i) => [...points.subarray(3 * i, 3 * i + 3)]),
    isInner: own.every((i) => i < given.length),
  }));
}

const volumeOf = ({ points }) => orient3d(...points.flat()) / 6;

Deno.test("no point lies within a tetrahedron's sphere, and all turn the same way", () => {
  const coordinate = fc.integer({ min: 0, max: 12 });
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.tuple(coordinate, coordinate, coordinate), { minLength: 5, maxLength: 60, selector: String }),
      (given) => {
        const all = tetrahedraOf(given);
        const way = Math.sign(volumeOf(all[0]));
        for (const tetrahedron of all) {
          assert.equal(Math.sign(volumeOf(tetrahedron)), way);
          const centre = [0, 1, 2].map((k) => sum(tetrahedron.points, (point) => point[k]) / 4);
          const within = Math.sign(insphere(...tetrahedron.points.flat(), ...centre));
          assert.ok(given.every((point) => Math.sign(insphere(...tetrahedron.points.flat(), ...point)) !== within));
        }
      },
    ),
    SEEDED,
  );
});

Deno.test("a grid, where every eight points share a sphere, is filled once", () => {
  const grid = range(125).map((i) => [i % 5, Math.floor(i / 5) % 5, Math.floor(i / 25)]);
  close(Math.abs(sum(tetrahedraOf(grid).filter(({ isInner }) => isInner), volumeOf)), 64);
});
