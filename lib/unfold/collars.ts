/**
 * A collar is turned up from a smaller hole, so the blank must have a ring of stock inside what can be seen through it.
 * Where the collar is as thick as the sheet, the ring is as wide as the collar's middle is long, which is measured in
 * sections square to its lip. Where it is thinned, the ring holds the collar's volume.
 */
import type { Use } from "../brep/adjacency.ts";
import { volumeAdded } from "../brep/edit_volume.ts";
import { Editor } from "../brep/editor.ts";
import { fill } from "../brep/fill.ts";
import type { Shape } from "../brep/shape.ts";
import { cyclicSlice, flood, maxBy, memo, range } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import { clip } from "../geometry/paths/clip.ts";
import { fitPath } from "../geometry/paths/fit_path.ts";
import {
  beside,
  gap,
  headingAt,
  line,
  offSegment,
  type Path,
  pathArea,
  pathLength,
  reversePath,
} from "../geometry/paths/path.ts";
import { CUT, JOINT, SMOOTH, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import {
  along,
  angleBetween,
  cross,
  distance,
  dot,
  lerp,
  reject,
  sub,
  unit,
  type Vec2,
  type Vec3,
} from "../geometry/vec.ts";
import { isNarrow } from "../sheet/features/extrusions.ts";
import { type Feature, type Sheet } from "../sheet/sheet.ts";
import type { Piece } from "./piece.ts";

/** The sine of the angle by which a lip leans from square to its wall. One that leans less was punched as it is. */
const LIP_LEAN = 0.2;
/** A section through a collar crosses no more faces than this on one skin. */
const MOST_FACES = 12;
/** How many sections are taken along each edge of a lip. */
const STATIONS = 8;
/** A section through a vertex could follow either of its faces, so those at an edge's ends are this share inside it. */
const HAIR = 1e-7;

/** A form's opening, and the wall that it is in. */
interface Opening {
  readonly sheet: Sheet;
  readonly wall: Piece;
  readonly up: Vec3;
  /** What can be seen through the form, counter-clockwise. */
  readonly seen: Path;
}

/** The holes that are cut for an opening in a form, if a collar is turned up from them. There may be none. */
export function pilotHoles(sheet: Sheet, form: Feature, wall: Piece, up: Vec3, seen: Path): Path[] | undefined {
  const opening = { sheet, wall, up, seen };
  const pilots = lipsOf(opening, form).map((lip) => pilotByLength(opening, lip) ?? pilotByVolume(opening, lip))
    .filter((pilot) => pilot !== undefined);
  return pilots.length ? pilots.reduce((a, b) => clip("common", a, b)) : undefined;
}

/** The cut faces round an opening that look away from the wall. */
function lipsOf({ sheet, wall, up, seen }: Opening, form: Feature): number[][] {
  const { shape, sideOf, thickness } = sheet;
  const isLip = (face: number): boolean =>
    !sideOf[face] && isNarrow(sheet, [face]) && shape.samples(face, 3).every(({ point, normal }) => {
      const height = wall.height(point);
      return Math.sign(height) * dot(normal, up) > LIP_LEAN &&
        seen.some((segment) => offSegment(segment, wall.at(point)) <= thickness + JOINT);
    }) && shape.mesh(face).points.some((point) => Math.abs(wall.height(point)) > (0.5 + THICKNESS_SHARE) * thickness);
  return shape.adjacency.pieces(form.faces.filter(isLip));
}

function isLevel({ sheet: { shape, sideOf }, up }: Opening, face: number): boolean {
  const { surface } = shape.brep.faces[face];
  return sideOf[face] !== undefined && surface.kind === "plane" &&
    Math.abs(dot(surface.frame.z, up)) > Math.cos(SMOOTH);
}

/** A point on an edge. */
interface Crossing {
  readonly use: Use;
  readonly point: Vec3;
}

/** Where a plane through `from`, square to `tangent`, next leaves the face that it is on. */
function crossFace({ sheet: { shape } }: Opening, from: Crossing, tangent: Vec3): Crossing | undefined {
  const found = shape.adjacency.around(from.use.face).filter(({ edge, face, twin }) =>
    edge !== from.use.edge && twin.face !== face
  ).flatMap((use) => {
    const ahead = (share: number): number => dot(sub(shape.along(use, share).point, from.point), tangent);
    const shares = subdivided([0, 1], STATIONS);
    const values = shares.map(ahead);
    return range(STATIONS).filter((i) => values[i] > 0 !== values[i + 1] > 0).map((i): Crossing => {
      let [low, high] = [shares[i], shares[i + 1]];
      for (let round = 0; round < 36; round++) {
        const middle = (low + high) / 2;
        [low, high] = ahead(middle) > 0 === values[i] > 0 ? [middle, high] : [low, middle];
      }
      return { use, point: shape.along(use, low).point };
    });
  });
  return maxBy(found, ({ point }) => -distance(point, from.point));
}

/** Follows a skin down from the lip to where it is level, and gives the point to which it would reach if it lay flat. */
function unrolled(opening: Opening, lip: Crossing, tangent: Vec3): { root: Vec3; end: Vec3 } | undefined {
  const { sheet: { shape, sideOf }, up } = opening;
  let at: Crossing = { ...lip, use: lip.use.twin };
  let length = 0;
  for (let count = 0; count < MOST_FACES && sideOf[at.use.face]; count++) {
    const { face } = at.use;
    if (isLevel(opening, face)) {
      const inward = cross(shape.along(at.use, 0.5).tangent, shape.normal(face, at.point));
      const way = unit(cross(up, tangent));
      const towardsLip = dot(way, sub(lip.point, at.point));
      const sense = Math.sign(Math.abs(towardsLip) > CUT ? towardsLip : dot(way, inward));
      return { root: at.point, end: along(at.point, way, sense * length) };
    }
    const next = crossFace(opening, at, tangent);
    if (!next) return undefined;
    const half = angleBetween(shape.normal(face, at.point), shape.normal(face, next.point)) / 2;
    length += distance(at.point, next.point) * (half > 1e-6 ? half / Math.sin(half) : 1);
    at = { ...next, use: next.use.twin };
  }
  return undefined;
}

/** The pilot hole within `seen` for a collar that has two skins a thickness apart. */
function pilotByLength(opening: Opening, lip: readonly number[]): Path[] | undefined {
  const { sheet: { shape, sideOf, thickness }, wall, up, seen } = opening;
  const sectionAt = (use: Use, share: number): { root: Vec2; end: Vec2 } | undefined => {
    const { point, tangent: heading } = shape.along(use, share);
    const tangent = unit(reject(heading, up));
    const far = crossFace(opening, { use, point }, tangent);
    if (!far || Math.abs(distance(far.point, point) / thickness - 1) > THICKNESS_SHARE) return undefined;
    const [a, b] = [{ use, point }, far].map((each) => unrolled(opening, each, tangent));
    return a && b && { root: wall.at(a.root), end: wall.at(lerp(a.end, b.end, 0.5)) };
  };
  const pathsAlong = (use: Use): { root: Path; end: Path } | undefined => {
    const section = memo((share: number) => sectionAt(use, HAIR + share * (1 - 2 * HAIR)));
    const shares = subdivided([0, 1], STATIONS);
    if (!shares.every((share) => section(share))) return undefined;
    const [root, end] = (["root", "end"] as const)
      .map((key) => fitPath((share) => (section(share) ?? section(0.5))![key], shares));
    return { root, end: isInverted(root, end) ? [] : end };
  };

  const isOnTop = ({ twin }: Use): boolean => sideOf[twin.face] === "top";
  const loop = shape.adjacency.boundary(lip).find((uses) => uses.some(isOnTop)) ?? [];
  const start = Math.max(0, loop.findIndex((use, i) => isOnTop(use) && !isOnTop(loop.at(i - 1)!)));
  const paths = cyclicSlice(loop, start, start).filter(isOnTop).map(pathsAlong);
  if (!paths.length || !paths.every((each) => each !== undefined)) return undefined;
  const roots = paths.flatMap(({ root }) => root);
  const ends = paths.flatMap(({ end }) => end);
  if (loop.every(isOnTop)) {
    return clip("common", [seen], [closed(pathArea(closed(roots)) > 0 ? ends : reversePath(ends))]);
  }
  // A collar round only part of the opening takes a strip of it.
  const strip = closed([...roots, ...reversePath(ends)]);
  return clip("minus", [seen], [pathArea(strip) > 0 ? strip : reversePath(strip)]);
}

/** The pilot hole whose area is what the wall lacks, once the collar is melted back into it. */
function pilotByVolume(opening: Opening, lip: readonly number[]): Path[] | undefined {
  const { sheet: { shape, thickness }, seen } = opening;
  const collar = flood(lip, (face) => shape.adjacency.neighbours(face).filter((other) => !isLevel(opening, other)));
  const editor = editorOf(shape);
  const edit = fill(editor, collar);
  const volume = "reason" in edit ? undefined : volumeAdded(shape, editor, edit);
  if (volume === undefined) return undefined;
  if (volume <= 0) return [];
  // Steiner's formula gives the area of a parallel curve.
  const half = pathLength(seen) / 2;
  const inset = (half - Math.sqrt(half ** 2 - Math.PI * (pathArea(seen) - volume / thickness))) / Math.PI;
  if (!(inset > CUT)) return undefined;
  const sides = seen.map((side) => beside(side, inset)).filter((side, i) => !isInverted([seen[i]], [side]));
  return clip("common", [seen], [closed(sides)]);
}

const editors = new WeakMap<Shape, Editor>();

function editorOf(shape: Shape): Editor {
  return editors.get(shape) ?? editors.set(shape, new Editor(shape.brep)).get(shape)!;
}

/** Whether a parallel path has passed through the centre of the one that it follows. */
function isInverted([original]: Path, [parallel]: Path): boolean {
  return Math.cos(headingAt(original, 0) - headingAt(parallel, 0)) < 0;
}

/** The segments as a closed path, with a line across each gap that is wider than a hair. */
function closed(segments: Path): Path {
  return segments.flatMap((segment, i) => {
    const { from } = segments[(i + 1) % segments.length];
    return gap(segment.to, from) > CUT ? [segment, line(segment.to, from)] : [{ ...segment, to: from }];
  });
}
