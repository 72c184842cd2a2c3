/** Sweeps a section of bends and straights along a guide that lies in a wall. */
import { discOf, headingAt, pointAlong, polar, type Segment } from "../../geometry/paths/path.ts";
import type { Surface } from "../../geometry/surface.ts";
import type { Transform } from "../../geometry/transform.ts";
import { cross, directionIn, frameAt, negate, pointIn, sub, unit, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { type Chart, overSquare } from "../chart.ts";

/** A bend or straight of a section, whose points are a distance to the guide's left and a height. */
export interface Span {
  at(share: number, z: number): Vec2;
  readonly centre?: Vec2;
}

/** The section that starts level at the guide. Angles are in radians, positive towards the top, and radii are inside. */
export function spansOf(
  steps: readonly { angle: number; radius: number; length: number }[],
  thickness: number,
): Span[] {
  const spans: Span[] = [];
  let heading = 0;
  for (const { angle, radius, length } of steps) {
    const up = heading + Math.PI / 2;
    const level = angle > 0 ? thickness + radius : -radius;
    const centre = polar(spans.at(-1)?.at(1, 0) ?? [0, 0], level, up);
    spans.push({ centre, at: (share, z) => polar(centre, z - level, up + share * angle) });
    const start = spans.at(-1)!.at(1, 0);
    const ahead = heading += angle;
    if (length) spans.push({ at: (share, z) => polar(polar(start, share * length, ahead), z, ahead + Math.PI / 2) });
  }
  return spans;
}

/** The sheet that one span makes along one segment of the guide, with x along the guide. */
export function swept(fold: Transform, guide: Segment, span: Span): Chart {
  const place = (share: number, [left, height]: Vec2): Vec3 =>
    pointIn(fold, ...polar(pointAlong(guide, share), left, headingAt(guide, share) + Math.PI / 2), height);
  const at: Chart["at"] = ([x, y], z) => place(x, span.at(y, z));
  return overSquare(at, (z): Surface => {
    const heading = headingAt(guide, 0.5);
    const ahead = directionIn(fold, Math.cos(heading), Math.sin(heading), 0);
    const { centre } = span;
    const middle = at([0.5, 0.5], z);
    const [from, to] = [0, 1].map((share) => span.at(share, z));
    const minor = centre ? Math.hypot(from[0] - centre[0], from[1] - centre[1]) : 0;
    // Each surface's own seam and poles are put away from the face.
    if (!guide.bulge) {
      if (!centre) return { kind: "plane", frame: frameAt(middle, cross(ahead, sub(at([0.5, 1], z), middle))) };
      const origin = place(0.5, centre);
      return { kind: "cylinder", frame: frameAt(origin, ahead, sub(origin, middle)), radius: minor };
    }
    const disc = discOf(guide);
    const way = Math.sign(guide.bulge);
    const radiusAt = ([left]: Vec2): number => disc.radius - way * left;
    const onAxis = ([, height]: Vec2): Vec3 => pointIn(fold, ...disc.centre, height);
    const behind = sub(onAxis([0, 0]), place(0.5, [0, 0]));
    if (centre) {
      const major = radiusAt(centre);
      const origin = onAxis(centre);
      return major < 1e-6
        ? { kind: "sphere", frame: frameAt(origin, ahead, sub(origin, middle)), radius: minor }
        : { kind: "torus", frame: frameAt(origin, fold.z, behind), major, minor };
    }
    const widening = radiusAt(to) - radiusAt(from);
    const rise = to[1] - from[1];
    const radius = radiusAt(from);
    if (Math.abs(widening) < 1e-9) return { kind: "cylinder", frame: frameAt(onAxis(from), fold.z, behind), radius };
    const frame = frameAt(onAxis(from), unit(widening * rise > 0 ? fold.z : negate(fold.z)), behind);
    return { kind: "cone", frame, radius, angle: Math.atan(Math.abs(widening / rise)) };
  });
}
