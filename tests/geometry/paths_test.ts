import assert from "node:assert/strict";
import * as fc from "fast-check";
import { range, span, sum } from "../../lib/collections.ts";
import { subdivided } from "../../lib/geometry/curve.ts";
import { clip } from "../../lib/geometry/paths/clip.ts";
import { fitPath } from "../../lib/geometry/paths/fit_path.ts";
import { motion, movePath, toSmallestRectangle } from "../../lib/geometry/paths/motion.ts";
import {
  asCircle,
  boxOf,
  circle,
  discOf,
  gap,
  nearestPoints,
  offSegment,
  pathArea,
  pathLength,
  polygon,
} from "../../lib/geometry/paths/path.ts";
import { tidy } from "../../lib/geometry/paths/tidy.ts";
import { convexHull } from "../../lib/geometry/polygon.ts";
import { CUT } from "../../lib/geometry/tolerance.ts";
import { close, SEEDED } from "../helpers.ts";

const { PI, cos, sin } = Math;
const square = (x, y, side) => polygon([[x, y], [x + side, y], [x + side, y + side], [x, y + side]]);

Deno.test("a circle has its closed-form measures", () => {
  const path = circle({ centre: [3, 4], radius: 2 });
  close([pathArea(path), pathLength(path), ...boxOf(path), asCircle(path).radius], [4 * PI, 4 * PI, 1, 2, 5, 6, 2]);
  const other = circle({ centre: [9, 12], radius: 1 });
  close(Math.min(...path.flatMap((a) => other.map((b) => gap(...nearestPoints(a, b))))), 7);
});

Deno.test("clipping keeps arcs as arcs", () => {
  const [bitten] = clip("minus", [square(0, 0, 20)], [circle({ centre: [20, 10], radius: 5 })]);
  const arcs = bitten.filter(({ bulge }) => bulge);
  close([bitten.length, arcs.length, discOf(arcs[0]).radius, pathArea(bitten)], [6, 1, 5, 400 - 12.5 * PI], 1e-4);
});

Deno.test("the union and the common part of any two shapes have the area of both", () => {
  const place = fc.integer({ min: -6, max: 6 });
  const shape = fc.tuple(fc.boolean(), place, place, fc.integer({ min: 1, max: 8 }))
    .map(([round, x, y, size]) => round ? circle({ centre: [x, y], radius: size }) : square(x, y, size));
  fc.assert(
    fc.property(
      shape,
      shape,
      (a, b) =>
        close(
          sum([...clip("union", [a], [b]), ...clip("common", [a], [b])], pathArea),
          pathArea(a) + pathArea(b),
          1e-3,
        ),
    ),
    { ...SEEDED, numRuns: 200 },
  );
});

Deno.test("a path with no area, which folds back on itself, clips to nothing", () => {
  assert.deepEqual(clip("union", [polygon([[3, 0], [0, 0], [0, 15], [0, 15], [0, 0], [1, 0]])]), []);
});

Deno.test("tidying drops spurs and joins what is in line", () => {
  const path = tidy(polygon([[5, 0], [10, 0], [12, 0], [10, 0], [10, 10], [10, 10.0001], [0, 10], [0, 0]]));
  close([path.length, pathArea(path)], [4, 100], 1e-4);
});

Deno.test("a fitted path stays within the tolerance, in few segments", () => {
  const at = (t) => [30 * cos(t), 8 * sin(t)];
  const path = fitPath(at, subdivided([0, 2 * PI], 24));
  assert.ok(path.length < 50);
  for (const t of subdivided([0, 2 * PI], 999)) assert.ok(span(path, (segment) => offSegment(segment, at(t)))[0] < CUT);
});

Deno.test("no turn of a polygon fits a smaller rectangle than the smallest", () => {
  const point = fc.tuple(fc.integer({ min: 0, max: 200 }), fc.integer({ min: 0, max: 90 }));
  fc.assert(
    fc.property(fc.array(point, { minLength: 3, maxLength: 12 }), (points) => {
      const hull = convexHull(points);
      const path = polygon(hull);
      fc.pre(hull.length > 2);
      const [left, bottom, length, width] = boxOf(movePath(toSmallestRectangle(path), path));
      close([left, bottom], [0, 0]);
      assert.ok(length > width - CUT);
      for (const degree of range(90)) {
        const [a, b, c, d] = boxOf(movePath(motion(degree * PI / 180), path));
        assert.ok(length * width <= (c - a + CUT) * (d - b + CUT));
      }
    }),
    SEEDED,
  );
});
