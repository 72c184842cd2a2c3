import { maxBy, sum } from "../collections.ts";
import { inTurn, type Motion, motion, movePath, toSmallestRectangle, TURN_OVER } from "../geometry/paths/motion.ts";
import { bearing, boxOf, type Path, reversePath } from "../geometry/paths/path.ts";
import { CUT, PARALLEL } from "../geometry/tolerance.ts";
import { compose, type Transform } from "../geometry/transform.ts";
import { sub, unwrap, type Vec3 } from "../geometry/vec.ts";
import type { Flat } from "./flat.ts";

/** The flat, turned over if need be, and moved into its smallest rectangle, or else the one that has a side on a `heading`. */
export function squared(flat: Omit<Flat, "size">, over: boolean, heading?: number): Flat {
  const outline = over ? movePath(TURN_OVER, flat.outer.path) : flat.outer.path;
  const square = heading === undefined ? toSmallestRectangle(outline) : toRectangleAt(outline, heading);
  const by = over ? inTurn(TURN_OVER, square) : square;
  const move = (path: Path): Path => over ? reversePath(movePath(by, path)) : movePath(by, path);
  const [outer, ...inner] = [flat.outer, ...flat.inner].map(({ path, faces }) => ({ path: move(path), faces }));
  const [, , length, width] = boxOf(outer.path);
  return {
    ...flat,
    size: [length, width],
    outer,
    inner,
    bends: flat.bends.map((bend) => ({
      ...bend,
      lines: movePath(by, bend.lines),
      zone: bend.zone.map(move),
      brakeLines: bend.brakeLines?.map(({ lines, angle }) => ({ lines: movePath(by, lines), angle })),
    })),
    marks: flat.marks.map(({ feature, footprint, paths, kept }) => ({
      feature,
      footprint: footprint.map(move),
      paths: paths.map(move),
      kept: kept && compose(inSpace(by, flat.thickness), kept),
    })),
  };
}

/** The flat, square to the direction in which most of it is bent. */
export function squaredToBends(flat: Flat): Flat {
  const headings = flat.bends.filter(({ bend }) => bend.kind !== "cone" && bend.kind !== "lofted").map((
    { lines: [{ from, to }], length },
  ) => ({ heading: bearing(from, to), length }));
  const isSquareTo = (a: number, b: number): boolean => Math.abs(unwrap(a - b, 0, Math.PI / 2)) < PARALLEL;
  const main = maxBy(
    headings,
    ({ heading }) => sum(headings, (other) => isSquareTo(heading, other.heading) ? other.length : 0),
  );
  return !main || isSquareTo(main.heading, 0) ? flat : squared(flat, false, main.heading);
}

/** The longer side comes to lie along x. */
function toRectangleAt(path: Path, heading: number): Motion {
  const [left, bottom, right, top] = boxOf(movePath(motion(-heading), path));
  const angle = heading + (top - bottom > right - left + CUT ? Math.PI / 2 : 0);
  const [x, y] = boxOf(movePath(motion(-angle), path));
  return motion(-angle, [-x, -y]);
}

/** What a motion of the flat does to its solid. */
function inSpace(by: Motion, thickness: number): Transform {
  const image = (x: number, y: number): Vec3 => [...by([x, y]), by.mirrors ? thickness : 0];
  const origin = image(0, 0);
  return { origin, x: sub(image(1, 0), origin), y: sub(image(0, 1), origin), z: [0, 0, by.mirrors ? -1 : 1] };
}
