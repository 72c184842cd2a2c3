/** Ruled faces are measured and weighed from their outlines. */
import assert from "node:assert/strict";
import { cut, rectangle, rod, sketch, turned, Z } from "../../fixtures/solids.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { facetedOf } from "../../lib/brep/faceted.ts";
import { turnInto } from "../../lib/brep/outline.ts";
import { straightAxisOf } from "../../lib/brep/rulings.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { movePoint, rotation, translation } from "../../lib/geometry/transform.ts";
import { distance } from "../../lib/geometry/vec.ts";
import { loft } from "../../lib/kernel/modelling.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { massOfFacets, massOfSolid } from "../../lib/validate/mass.ts";
import { notched } from "../bench/plates.ts";
import { ASKEW, close } from "../helpers.ts";
import { ANGLE, angle, asSplines } from "../parts.ts";

await loadLean();

const { PI, cos } = Math;

Deno.test("a solid of ruled splines has the volume and area of its planes and cylinders", async () => {
  const shape = new Shape(moveBrep(ASKEW, asSplines(await cut(angle(), rod([20, 25, -1], 8, 4)))));
  assert.ok(
    shape.brep.faces.every(({ surface }) => surface.kind === "spline" && straightAxisOf(surface) !== undefined),
  );
  const middle = ANGLE - 16 * PI;
  close([shape.volume(), shape.area()], [2 * middle, 2 * middle + 2 * (100 + 2 * ANGLE / 50 + 8 * PI)], 1e-5);
});

Deno.test("a twisted bar has Simpson's volume, and its facets are refined though its edges are straight", async () => {
  const square = rectangle(-5, -5, 5, 5);
  const bar = await loft([
    sketch(square, translation([0, 0, 0])),
    sketch(square, { ...rotation([0, 0, 0], Z, 0.6), origin: [0, 0, 60] }),
  ]);
  const shape = new Shape(bar);
  close(shape.volume(), 60 * 100 * (2 + 4 * cos(0.3) ** 2) / 6, 1e-6);
  assert.notEqual(shape.within(1e-4), shape);
});

Deno.test("a frustum's centre of gravity comes from its outline", async () => {
  const frustum = moveBrep(ASKEW, await turned([[0, 0], [20, 0], [5, 30], [0, 30]], [0, 0, 0]));
  const height = 30 * (400 + 2 * 100 + 3 * 25) / (4 * (400 + 100 + 25));
  assert.ok(distance(massOfSolid(new Shape(frustum, 0.005)).centre, movePoint(ASKEW, [0, 0, height])) < 0.02);
});

Deno.test("a point finds its turn in an outline that winds round several times, as a thread's does", () => {
  const flank = [[0, 0], [8 * PI, 4], [8 * PI, 4.5], [0, 0.5]];
  close(turnInto(flank, [PI, 2.75], 2 * PI), 5 * PI);
});

Deno.test("no facet runs from a far corner to each of many notches", () => {
  const shape = new Shape(notched(200));
  const sides = shape.facets().flatMap(({ corners }) =>
    corners.map((corner, i) => distance(corner, corners[(i + 1) % 3]))
  );
  assert.ok(Math.max(...sides) < 100);
  close(massOfFacets(facetedOf(shape)).volume, 1.5 * (1615 * 60 - 200 * 9));
});
