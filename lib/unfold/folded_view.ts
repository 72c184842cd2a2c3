/** The folded part as a line drawing, with what is hidden left out. */
import type { Shape } from "../brep/shape.ts";
import { maxBy, range, subsample } from "../collections.ts";
import { line, type Segment } from "../geometry/paths/path.ts";
import { normalOf } from "../geometry/triangle_mesh.ts";
import {
  along,
  cross,
  distance,
  dot,
  type Frame,
  frameAt,
  lerp,
  negate,
  scale,
  toLocal,
  unit,
  type Vec2,
  type Vec3,
  ZERO,
} from "../geometry/vec.ts";
import { type Bend, facesOf, type Sheet, type Side } from "../sheet/sheet.ts";

export interface FoldedView {
  /** Corners and silhouettes, and the edges where bends begin. */
  readonly outlines: readonly Segment[];
  readonly tangents: readonly Segment[];
  /** A point on each bend that can be seen. */
  readonly bends: ReadonlyMap<string, Vec2>;
}

/** Lines are tested for cover in steps of this share of the part's size. */
const STEP = 1 / 250;
const BEND_SAMPLES = 24;

/** The largest wall lies level with its `side` up, as the flat does, and is seen from above one corner. */
export function foldedView(shape: Shape, sheet: Pick<Sheet, "walls" | "bends"> | undefined, side: Side): FoldedView {
  const view = viewOf(shape, sheet, side);
  const size = distance(...shape.bounds());
  const clearance = Math.max(2 * Math.min(shape.sag, size / 200), size * 1e-4);
  const flat = (point: Vec3): Vec2 => [toLocal(view, point)[0], toLocal(view, point)[1]];
  const isSeen = (point: Vec3): boolean => !shape.tree.cast(along(point, view.z, clearance), view.z, Infinity);
  const seenOf = ([from, to]: readonly Vec3[]): Segment[] => {
    const count = Math.ceil(distance(from, to) / (STEP * size));
    const seen = range(count).map((i) => isSeen(lerp(from, to, (i + 0.5) / count)));
    return range(count).filter((i) => seen[i] && !seen[i - 1]).map((first) => {
      const end = seen.indexOf(false, first);
      return line(flat(lerp(from, to, first / count)), flat(lerp(from, to, end < 0 ? 1 : end / count)));
    });
  };
  const sidesOf = (isSmooth: boolean): Vec3[][] =>
    shape.adjacency.uses.flatMap(([use]) => {
      if (!use || use.face === use.twin.face || (shape.crease(use).kind === "smooth") !== isSmooth) return [];
      const { points } = shape.polyline(use.edge);
      return points.slice(1).map((point, i) => [points[i], point]);
    });
  const markOf = (bend: Bend): [string, Vec2][] => {
    const creases = shape.adjacency.uses.flatMap(([use]) =>
      use && isCrease(sheet!, bend, use.face, use.twin.face) ? [use] : []
    );
    const points = [
      ...facesOf(bend).flatMap((face) => shape.samples(face, BEND_SAMPLES)).map(({ point }) => point),
      ...creases.flatMap((use) => [0.3, 0.5, 0.7].map((share) => shape.along(use, share).point)),
    ];
    const seen = subsample(points, 4 * BEND_SAMPLES).filter(isSeen);
    const middle = maxBy(seen, (point) => -Math.max(...seen.map((other) => distance(point, other))));
    return middle ? [[bend.id, flat(middle)]] : [];
  };
  return {
    outlines: [...sidesOf(false), ...silhouettesOf(shape, view.z)].flatMap(seenOf),
    tangents: sidesOf(true).flatMap(seenOf),
    bends: new Map(sheet?.bends.flatMap(markOf)),
  };
}

function isCrease({ walls }: Pick<Sheet, "walls">, bend: Bend, ...faces: number[]): boolean {
  return !facesOf(bend).length &&
    bend.joins.every((id) => facesOf(walls.find((wall) => wall.id === id)!).some((face) => faces.includes(face)));
}

function viewOf(shape: Shape, sheet: Pick<Sheet, "walls"> | undefined, side: Side): Frame {
  const wall = maxBy(sheet?.walls ?? [], (each) => shape.area(facesOf(each)));
  const up: Vec3 = wall ? scale(wall.normal, side === "top" ? 1 : -1) : [0, 0, 1];
  const edges = (wall ? facesOf(wall) : shape.faces).flatMap((face) => shape.adjacency.around(face));
  const level = frameAt(ZERO, up, shape.along(maxBy(edges, ({ edge }) => shape.length(edge))!, 0.5).tangent);
  const towards = unit(along(along(scale(level.x, 0.55), negate(level.y), 1), up, 0.75));
  return frameAt(ZERO, towards, cross(up, towards));
}

/** The sides of facets at which a curved face turns away. */
function silhouettesOf(shape: Shape, towards: Vec3): Vec3[][] {
  return shape.faces.filter((face) => shape.brep.faces[face].surface.kind !== "plane").flatMap((face) => {
    const sides = shape.triangles(face).flatMap(({ corners }) =>
      corners.map((from, i) => ({ ends: [from, corners[(i + 1) % 3]], isFront: dot(normalOf(corners), towards) > 0 }))
    );
    return [...Map.groupBy(sides, ({ ends }) => ends.map(String).sort().join()).values()]
      .filter(([first, second]) => second && first.isFront !== second.isFront).map(([{ ends }]) => ends);
  });
}
