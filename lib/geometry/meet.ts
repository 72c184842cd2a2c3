/** Points and curves where surfaces meet. */
import { span } from "../collections.ts";
import { type Arc, arcAt } from "./curve.ts";
import { fitArc } from "./fit_curve.ts";
import { leastSquares } from "./least_squares.ts";
import { project, type Surface } from "./surface.ts";
import { FIT, POINT } from "./tolerance.ts";
import { add, along, distance, dot, lerp, norm, sub, type Vec2, type Vec3 } from "./vec.ts";

/** A surface as a point sees it: the point's signed height above it, and the unit direction in which that grows. */
export type Level = (point: Vec3) => { readonly height: number; readonly normal: Vec3 };

export function levelOf(surface: Surface): Level {
  let near: Vec2 | undefined;
  return (point) => {
    const found = project(surface, point, near);
    near = found.uv;
    return found;
  };
}

export function planeLevel(origin: Vec3, normal: Vec3): Level {
  return (point) => ({ height: dot(sub(point, origin), normal), normal });
}

/** Levels that cross at less than about a third of a degree count as tangent and do not fix the point along them. */
const TANGENT_CUTOFF = 1e-5;

/**
 * The point nearest `guess` that lies on every level, and by how much it still misses one of them. A guess that is
 * within `enough` of them all stays where it is, so that a file's noise does not slide it along tangent faces.
 */
export function meet(
  guess: Vec3,
  levels: readonly Level[],
  enough: number = POINT / 100,
): { point: Vec3; miss: number } {
  for (let point = guess, round = 0;; round++) {
    const seen = levels.map((level) => level(point));
    const miss = span(seen, ({ height }) => Math.abs(height))[1];
    if (miss <= (round ? POINT / 100 : enough) || round === 20) return { point, miss };
    const [x, y, z] = leastSquares(seen.map(({ normal }) => normal), seen.map(({ height }) => -height), TANGENT_CUTOFF);
    if (!(norm([x, y, z]) > POINT / 100)) return { point, miss };
    point = add(point, [x, y, z]);
  }
}

/**
 * The curve on `levels` from `start` to `end` that runs beside `guide`, or undefined if the ends have changed places.
 * It runs the same way as the guide.
 */
export function meetBeside(
  guide: (share: number) => Vec3,
  start: Vec3,
  end: Vec3,
  levels: readonly Level[],
): Arc | undefined {
  const shiftStart = sub(start, guide(0));
  const shiftEnd = sub(end, guide(1));
  // A file's vertices miss their curves a little. Spreading that miss along the curve would bend a true arc.
  const at = (share: number): Vec3 => meet(add(guide(share), lerp(shiftStart, shiftEnd, share)), levels).point;
  const noise = Math.max(distance(at(0), start), distance(at(1), end));
  const arc = fitArc(at, Math.max(FIT, Math.min(noise, 20 * FIT)));
  const ahead = sub(guide(0.55), guide(0.45));
  return arc.to > arc.from && dot(arcAt(arc, 0.5).tangent, ahead) > 0 ? arc : undefined;
}

/** Where a straight line meets a level, searching from `origin`. */
export function pierce(origin: Vec3, direction: Vec3, level: Level): Vec3 {
  let point = origin;
  for (let round = 0; round < 8; round++) {
    const { height, normal } = level(point);
    const slope = dot(normal, direction);
    if (Math.abs(height) < POINT || Math.abs(slope) < 0.05) break;
    point = along(point, direction, -height / slope);
  }
  return point;
}
