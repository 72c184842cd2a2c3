import { CUT, FIT } from "../tolerance.ts";
import type { Vec2 } from "../vec.ts";
import { arcThrough, between, gap, line, offSegment, type Path, type Segment, sweepAngle } from "./path.ts";

const MOST_DEPTH = 14;
/** An arc that goes further round than this is too poorly fixed by its ends. */
export const WIDEST_SWEEP = 1.51 * Math.PI;

/** The one line or arc that runs through the points in order, within `tolerance`. */
function segmentThrough(points: readonly Vec2[], tolerance: number): Segment | undefined {
  const from = points[0];
  const to = points[points.length - 1];
  const straight = line(from, to);
  if (points.every((point) => offSegment(straight, point) <= tolerance)) return straight;
  const evenness = (point: Vec2): number => Math.min(gap(from, point), gap(point, to));
  const arc = arcThrough(from, points.reduce((a, b) => evenness(b) > evenness(a) ? b : a), to);
  const fits = Math.abs(sweepAngle(arc)) < WIDEST_SWEEP && points.every((point) => offSegment(arc, point) <= tolerance);
  return fits ? arc : undefined;
}

/**
 * Lines and arcs that follow a curve, given at rising `params` that are dense enough to show its shape. A line or a
 * circle comes out exact, and anything else within the cutting tolerance.
 */
export function fitPath(at: (t: number) => Vec2, params: readonly number[]): Path {
  const rough = params.map(at);
  const middle = rough.length >> 1;
  const whole = segmentThrough(rough, FIT);
  if (whole) return [whole];
  const halves = [rough.slice(0, middle + 1), rough.slice(middle)].flatMap((half) =>
    half.length > 4 && segmentThrough(half, FIT) || []
  );
  if (halves.length === 2 && halves.every(({ bulge }) => bulge)) return halves;

  const points = [rough[0]];
  const refine = (a: number, b: number, end: Vec2, depth: number): void => {
    const t = (a + b) / 2;
    const point = at(t);
    if (depth < MOST_DEPTH && gap(point, between(points[points.length - 1], end, 0.5)) > CUT / 4) {
      refine(a, t, point, depth + 1);
      refine(t, b, end, depth + 1);
    } else points.push(point, end);
  };
  for (let i = 1; i < params.length; i++) refine(params[i - 1], params[i], rough[i], 0);

  const path: Segment[] = [];
  for (let start = 0; start < points.length - 1;) {
    // Every other point is a chord's middle, so any run that is tried has points to spare.
    let reached = start + 2;
    let best = line(points[start], points[reached]);
    for (let stride = 2, growing = true; stride >= 2 && reached < points.length - 1; stride *= growing ? 2 : 0.5) {
      const end = Math.min(reached + stride, points.length - 1);
      const found = segmentThrough(points.slice(start, end + 1), CUT / 2);
      if (found) [best, reached] = [found, end];
      else growing = false;
    }
    path.push(best);
    start = reached;
  }
  return path;
}

/** Lines and arcs from the first point to the last, halved until they pass within `tolerance` of them all. */
export function fitPoints(points: readonly Vec2[], tolerance: number): Path {
  const whole = points.length > 1 && (segmentThrough(points, FIT) ?? segmentThrough(points, tolerance));
  if (whole || points.length < 2) return whole ? [whole] : [];
  const middle = points.length >> 1;
  return [...fitPoints(points.slice(0, middle + 1), tolerance), ...fitPoints(points.slice(middle), tolerance)];
}
