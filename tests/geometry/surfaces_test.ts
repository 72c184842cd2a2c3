import assert from "node:assert/strict";
import * as fc from "fast-check";
import { segment, splineArc } from "../../lib/geometry/fit_curve.ts";
import { refitSurface } from "../../lib/geometry/fit_surface.ts";
import { offsetSurface } from "../../lib/geometry/offset.ts";
import { distanceToSurface, invert, normalAt, sameSurface, surfaceAt } from "../../lib/geometry/surface.ts";
import { extrudedSurface, revolvedSurface } from "../../lib/geometry/sweep.ts";
import { IDENTITY, moveSurface } from "../../lib/geometry/transform.ts";
import { along, distance, frameAt } from "../../lib/geometry/vec.ts";
import { ASKEW, close, SEEDED } from "../helpers.ts";

const wave = extrudedSurface(splineArc((t) => [20 * t, 2 * Math.sin(4 * t), 0], 0, 1), [0, 0.6, 0.8], [0, 1]);
const SURFACES = [
  { kind: "plane", frame: ASKEW },
  { kind: "cylinder", frame: ASKEW, radius: 5 },
  { kind: "cone", frame: ASKEW, radius: 5, angle: 0.6 },
  { kind: "sphere", frame: ASKEW, radius: 5 },
  { kind: "torus", frame: ASKEW, major: 9, minor: 3 },
  moveSurface(ASKEW, wave),
];
const share = fc.integer({ min: 1, max: 999 }).map((i) => i / 1000);

for (const surface of SURFACES) {
  Deno.test(`a ${surface.kind}'s offset keeps its kind and its (u, v)`, async () => {
    const offset = offsetSurface(surface, -0.8);
    assert.equal(offset.kind, surface.kind);
    await fc.assert(
      fc.property(fc.tuple(share, share), (uv) => {
        const expected = along(surfaceAt(surface, uv).point, normalAt(surface, uv), -0.8);
        assert.ok(distance(surfaceAt(offset, uv).point, expected) < (surface.kind === "spline" ? 3e-4 : 1e-9));
        close(invert(surface, expected), uv);
      }),
      SEEDED,
    );
  });
}

Deno.test("an offset past the centre gives no surface", () => {
  assert.equal(offsetSurface(SURFACES[1], -5), undefined);
  assert.equal(offsetSurface(SURFACES[4], -3.5), undefined);
});

Deno.test("splines are refitted to the analytic surfaces that they are, and others are left", () => {
  const spin = (profile) => revolvedSurface(profile, [0, 0, 0], [0, 0, 1], [0.2, 2.5]);
  const meridian = (centre, radius) => ({
    curve: { kind: "circle", frame: frameAt([centre, 0, 0], [0, -1, 0], [1, 0, 0]), radius },
    from: 0.1,
    to: 1.2,
  });
  const cases = [
    [spin(segment([2, 0, 0], [9, 0, 0])), { kind: "plane", frame: IDENTITY }],
    [spin(segment([5, 0, 0], [5, 0, 9])), { kind: "cylinder", frame: IDENTITY, radius: 5 }],
    [spin(segment([5, 0, 0], [8, 0, 4])), { kind: "cone", frame: IDENTITY, radius: 5, angle: Math.atan(0.75) }],
    [spin(meridian(0, 5)), { kind: "sphere", frame: IDENTITY, radius: 5 }],
    [spin(meridian(9, 3)), { kind: "torus", frame: IDENTITY, major: 9, minor: 3 }],
  ];
  for (const [spline, expected] of cases) {
    const placed = moveSurface(ASKEW, spline);
    const { surface } = refitSurface(placed, 1e-4);
    assert.ok(sameSurface(surface, moveSurface(ASKEW, expected)), expected.kind);
    assert.ok(distanceToSurface(surface, surfaceAt(placed, [1, 0.5]).point) < 1e-6);
  }
  assert.equal(refitSurface(wave, 1e-4), undefined);
});
