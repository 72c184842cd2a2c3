import { boxTree } from "../geometry/paths/box_tree.ts";
import {
  arcThrough,
  bearing,
  between,
  boxOf,
  gap,
  line,
  nearestOnSegment,
  offSegment,
  type Path,
  polar,
  type Segment,
  sweepAngle,
} from "../geometry/paths/path.ts";
import { CUT, SAME } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";

/**
 * Where an outline runs along itself, as in a rip of no width, one cut would be lost or drawn twice. This gives a
 * hairline to take out along each such stretch. `parts` says which two of the segments must be kept apart at a point.
 */
export function hairlines<S extends Segment>(segments: readonly S[], parts: (a: S, b: S, at: Vec2) => boolean): Path[] {
  const near = boxTree(segments, (segment) => boxOf([segment]));
  return segments.flatMap((a) =>
    near(boxOf([a]), SAME).flatMap((b) => {
      const shared = [a.from, b.to, b.from, a.to].filter((point) =>
        offSegment(a, point) + offSegment(b, point) <= SAME
      );
      const [from, to] = [shared[0], shared.find((point) => gap(point, shared[0]) > 2 * CUT)];
      if (a === b || !to) return [];
      const middle = nearestOnSegment(a, between(from, to, 0.5));
      if (offSegment(b, middle) > SAME || !parts(a, b, middle)) return [];
      return [widened(a.bulge ? arcThrough(from, middle, to) : line(from, to))];
    })
  );
}

/** A hairline along a segment, which passes both of its ends. */
export function widened(segment: Segment): Path {
  const { from, to, bulge } = segment;
  const heading = bearing(from, to);
  const half = sweepAngle(segment) / 2;
  const corner = (end: Vec2, angle: number): Vec2 => polar(end, CUT * Math.SQRT2, angle);
  const [a, d] = [-0.75, 0.75].map((k) => corner(from, heading - half + k * Math.PI));
  const [b, c] = [-0.25, 0.25].map((k) => corner(to, heading + half + k * Math.PI));
  return [{ from: a, to: b, bulge }, line(b, c), { from: c, to: d, bulge: -bulge }, line(d, a)];
}
