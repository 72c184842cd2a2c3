/**
 * A tube's wrap template: the outline of its outside, unrolled. Paper that is cut to it goes once round the tube and shows where
 * to cut. It is no blank, since a blank's length is that of the neutral layer.
 */
import type { Shape } from "../brep/shape.ts";
import { maxBy, range, sum } from "../collections.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { clip } from "../geometry/paths/clip.ts";
import { fitPath } from "../geometry/paths/fit_path.ts";
import { motion, movePath } from "../geometry/paths/motion.ts";
import { boxOf, gap, line, type Path, pathArea, polygon, reversePath } from "../geometry/paths/path.ts";
import { CUT } from "../geometry/tolerance.ts";
import { clamp, type Frame, toLocal, unwrap, type Vec2, type Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import type { Flat } from "./flat.ts";
import { squared } from "./squared.ts";

/** A rectangle with round corners, of which a circle is one, about a frame's z. */
export interface TubeOutside {
  readonly frame: Frame;
  readonly half: readonly [number, number];
  readonly corner: number;
  readonly outside: readonly number[];
}

/** The seam is tried at so many places round the tube, for one that crosses no opening. */
const SEAM_PLACES = 16;
/** The share by which a template's area may differ from that of the faces. */
const AREA_SLACK = 0.002;

export function wrapTemplate(shape: Shape, tube: TubeOutside, thickness: number): Flat {
  const { frame, outside } = tube;
  const { girth, placeOf, corners } = girthOf(tube);
  const unrolled = (point: Vec3, near: number): Vec2 => {
    const [x, y, z] = toLocal(frame, point);
    return [unwrap(placeOf(x, y), near, girth), z];
  };
  const faces = outside.flatMap((face) => {
    const loops = shape.outline(face).loops.map((loop) => unrolledLoop(shape, loop, unrolled));
    const outer = loops[shape.outline(face).outer];
    return loops.map((loop) => pathArea(outer) > 0 ? loop : reversePath(loop));
  });
  const [, bottom, , top] = boxOf(faces.flat());
  const repeated = range(5).flatMap((k) => faces.map((path) => movePath(motion(0, [(k - 2) * girth, 0]), path)));
  const cutFrom = (seam: number): Path[] =>
    clip("common", repeated, [
      polygon([[seam, bottom - 1], [seam + girth, bottom - 1], [seam + girth, top + 1], [seam, top + 1]]),
    ]);
  const hasOpenings = shape.adjacency.boundary(outside).length > 2;
  const tries = range(hasOpenings ? SEAM_PLACES : 1).map((i) => girth * i / SEAM_PLACES)
    .map((seam) => ({ seam, paths: cutFrom(seam) }));
  const { seam, paths } = maxBy(tries, (each) => sum(each.paths, (path) => -Math.sign(pathArea(path))))!;
  const outlines = paths.filter((path) => pathArea(path) > 0);
  if (outlines.length !== 1 || Math.abs(sum(paths, pathArea) / shape.area(outside) - 1) > AREA_SLACK) {
    throw new Refusal("failedCheck", "The tube's outside does not unroll as one piece. Give a kFactor for its blank.");
  }
  const folds = corners.map((place) => seam + (place - seam + girth) % girth).map((
    place,
  ) => [line([place, bottom], [place, top])]);
  return squared(
    {
      thickness,
      outer: { path: outlines[0], faces: [] },
      inner: paths.filter((path) => pathArea(path) < 0).map((path) => ({ path, faces: [] })),
      bends: [],
      marks: folds.length ? [{ feature: "corners", footprint: [], paths: folds }] : [],
      operations: [],
      errors: [],
      warnings: [
        "This is a template to wrap round the tube's outside, and no blank. For a blank to roll or bend, give a bend rule.",
      ],
      isTemplate: true,
    },
    false,
    0,
  );
}

/** The distance round the outside from the middle of the side at +x, for any point of it, and at the middle of each corner. */
function girthOf(
  { half: [a, b], corner }: TubeOutside,
): { girth: number; placeOf(x: number, y: number): number; corners: number[] } {
  const [flatX, flatY] = [a - corner, b - corner];
  const quarter = flatX + flatY + corner * Math.PI / 2;
  const inQuarter = (x: number, y: number): number => {
    const turn = x > flatX + CUT / 100 || y > flatY + CUT / 100
      ? Math.atan2(Math.max(0, y - flatY), Math.max(0, x - flatX))
      : 0;
    return Math.min(y, flatY) + corner * turn + flatX - clamp(x, 0, flatX);
  };
  const placeOf = (x: number, y: number): number => {
    const within = inQuarter(Math.abs(x), Math.abs(y));
    return Math.sign(y || 1) * (x < 0 ? 2 * quarter - within : within);
  };
  const first = flatY + corner * Math.PI / 4;
  const corners = flatX + flatY > CUT ? [first, 2 * quarter - first, 2 * quarter + first, 4 * quarter - first] : [];
  return { girth: 4 * quarter, placeOf, corners };
}

/** Each point is put near the one before it, so a loop that goes round the tube comes out whole. */
function unrolledLoop(
  shape: Shape,
  loop: ReturnType<Shape["outline"]>["loops"][number],
  unrolled: (point: Vec3, near: number) => Vec2,
): Path {
  let reached = 0;
  const segments = loop.flatMap(({ coedge: { edge, reversed } }) => {
    const { curve } = shape.brep.edges[edge];
    const params = subdivided(shape.polyline(edge).params, 4);
    const places = new Map(
      (reversed ? params.toReversed() : params).map((
        t,
      ) => [t, reached = unrolled(curveAt(curve, t).point, reached)[0]]),
    );
    const path = fitPath(
      (t) => unrolled(curveAt(curve, t).point, places.get(params.find((each) => each >= t) ?? params.at(-1)!)!),
      params,
    );
    return reversed ? reversePath(path) : path;
  });
  return segments.flatMap((segment, i) => {
    const { from } = segments[(i + 1) % segments.length];
    return gap(segment.to, from) ? [segment, line(segment.to, from)] : [segment];
  });
}
