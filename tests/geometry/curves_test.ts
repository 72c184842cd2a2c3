import assert from "node:assert/strict";
import * as fc from "fast-check";
import { arcAt, curveAt, lengthOf, parameterOf, toSpline, weighted } from "../../lib/geometry/curve.ts";
import { fitArc, refitArc } from "../../lib/geometry/fit_curve.ts";
import { levelOf, meet, meetBeside, planeLevel } from "../../lib/geometry/meet.ts";
import { interpolate, splineAt, trimSpline } from "../../lib/geometry/spline.ts";
import { IDENTITY } from "../../lib/geometry/transform.ts";
import { distance, unit } from "../../lib/geometry/vec.ts";
import { ASKEW, close, SEEDED } from "../helpers.ts";

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((i) => min + (max - min) * i / 1000);

Deno.test("a cubic is reproduced by interpolation, with its slope, and by any piece cut from it", async () => {
  const cubic = (t) => [t, t * t, t ** 3 - t];
  const params = [0, 0.1, 0.35, 0.4, 0.7, 0.95, 1];
  const spline = interpolate(params, params.map((t) => weighted(cubic(t))));
  await fc.assert(
    fc.property(between(0, 0.45), between(0.55, 1), between(0, 1), (from, to, share) => {
      const t = from + (to - from) * share;
      const piece = trimSpline(spline, from, to);
      close(splineAt(piece, t).slice(0, 3), cubic(t), 1e-12);
      close(piece.poles[0], weighted(cubic(from)), 1e-12);
      close(curveAt({ kind: "spline", ...spline }, t).tangent, [1, 2 * t, 3 * t * t - 1], 1e-10);
      close(parameterOf({ kind: "spline", ...spline }, cubic(t)), t, 1e-8);
    }),
    SEEDED,
  );
});

Deno.test("an arc written as a spline keeps its length and is refitted to its circle", async () => {
  await fc.assert(
    fc.property(between(0.1, 500), between(0, 3), between(0.1, 2 * Math.PI), (radius, from, sweep) => {
      const arc = { curve: { kind: "circle", frame: ASKEW, radius }, from, to: from + sweep };
      const spline = { ...arc, curve: { kind: "spline", ...toSpline(arc) } };
      const refitted = refitArc(spline, 1e-6);
      close(lengthOf(spline), radius * sweep);
      close([refitted.curve.radius, refitted.to - refitted.from], [radius, sweep]);
      close(arcAt(refitted, 0.25).point, arcAt(arc, 0.25).point);
    }),
    SEEDED,
  );
});

Deno.test("a helix stays a spline, within the fitting tolerance", () => {
  const helix = (s) => [5 * Math.cos(6 * s), 5 * Math.sin(6 * s), 8 * s];
  const arc = fitArc(helix);
  assert.equal(arc.curve.kind, "spline");
  close(lengthOf(arc), Math.hypot(30, 8), 1e-5);
  assert.ok(distance(arcAt(arc, 0.37).point, helix(0.37)) < 2e-5);
});

Deno.test("surfaces meet at their common point, and tangent ones do not slide it", () => {
  const cylinder = levelOf({ kind: "cylinder", frame: IDENTITY, radius: 5 });
  close(meet([4, 2, 1], [cylinder, planeLevel([0, 3, 0], [0, 1, 0]), planeLevel([0, 0, 7], [0, 0, 1])]).point, [
    4,
    3,
    7,
  ]);
  close(meet([5.1, 0, 2], [cylinder, planeLevel([5 + 1e-9, 0, 0], [1, 0, 0])]).point, [5, 0, 2]);
  close(meet([0, 0, 0], [planeLevel([0, 0, 1], [0, 0, 1]), planeLevel([0, 0, 3], [0, 0, 1])]).miss, 1);

  const slanted = planeLevel([0, 0, 0], unit([1, 0, 1]));
  const guide = (s) => [5 * Math.cos(s), 5 * Math.sin(s), 0];
  const arc = meetBeside(guide, [5, 0, -5], [...guide(1).slice(0, 2), -guide(1)[0]], [cylinder, slanted]);
  const [x, y, z] = arcAt(arc, 0.4).point;
  close([Math.hypot(x, y), x + z], [5, 0], 2e-5);
});
