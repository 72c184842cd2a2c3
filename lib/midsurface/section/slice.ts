/** Finds the direction in which a solid is drawn out, and its section across that. */
import type { Shape } from "../../brep/shape.ts";
import { maxBy, range, span, sum } from "../../collections.ts";
import { levelOf, pierce } from "../../geometry/meet.ts";
import { bearing, between, gap } from "../../geometry/paths/path.ts";
import { ringArea } from "../../geometry/polygon.ts";
import { project } from "../../geometry/surface.ts";
import { PARALLEL, SAME } from "../../geometry/tolerance.ts";
import type { Triangle } from "../../geometry/triangle_tree.ts";
import {
  along,
  cross,
  directionIn,
  distance,
  dot,
  type Frame,
  frameAt,
  norm,
  pointIn,
  sub,
  toLocal,
  unit,
  type Vec2,
  type Vec3,
} from "../../geometry/vec.ts";
import type { Regions } from "../../sheet/sheet.ts";

/** A stretch of the section's outline on one face, with the material on its left. */
export interface SliceSide {
  readonly face: number;
  readonly points: readonly Vec2[];
}

export interface Slice {
  /** Its z is the direction of the sweep, and the section lies at z = 0. */
  readonly frame: Frame;
  /** Where along z the solid starts and ends. */
  readonly ends: readonly [number, number];
  /** The outer one is first. */
  readonly rings: readonly (readonly SliceSide[])[];
  readonly area: number;
  /** Of the solid's faces that run along the sweep. */
  readonly sideArea: number;
  /** Nothing is cut into the prism, and its ends are square. */
  readonly isWhole: boolean;
}

/** The longest straight edges give so many directions to try. */
const DIRECTIONS = 3;
const SLICES = 12;
/** The share of the solid's surface that must run along the sweep. */
const LEAST_SIDE_AREA = 0.7;
/** The solid's volume over that of the whole prism. Holes and mitres take from it, and nothing may add much. */
const FILLING = { least: 0.7, most: 1.02 };
const SIDE_SAMPLES = 5;

/** The largest section, since holes are cut in afterwards. Undefined if the solid is no prism. */
export function sliceOf(solid: Shape, regions: Regions): Slice | undefined {
  const fillingOf = ({ area, ends }: Slice): number => solid.volume() / (area * (ends[1] - ends[0]));
  const slices = directionsOf(solid).flatMap((direction) => largestSlice(solid, regions, direction) ?? []);
  const filled = slices.filter((slice) => fillingOf(slice) > FILLING.least && fillingOf(slice) < FILLING.most);
  return filled.find(({ isWhole }) => isWhole) ?? maxBy(filled, (slice) => slice.sideArea * fillingOf(slice));
}

function directionsOf({ brep }: Shape): Vec3[] {
  const runs = brep.edges.filter(({ curve }) => curve.kind === "line")
    .map(({ start, end }) => sub(brep.vertices[end], brep.vertices[start])).sort((a, b) => norm(b) - norm(a));
  const directions: Vec3[] = [];
  for (const direction of runs.map(unit)) {
    if (directions.every((other) => norm(cross(direction, other)) > PARALLEL)) directions.push(direction);
    if (directions.length === DIRECTIONS) break;
  }
  return directions;
}

function largestSlice(solid: Shape, regions: Regions, direction: Vec3): Slice | undefined {
  const isSide = (face: number): boolean =>
    solid.samples(face, SIDE_SAMPLES).every(({ normal }) => Math.abs(dot(normal, direction)) < PARALLEL);
  const sides = new Set(solid.faces.filter(isSide));
  const sideArea = solid.area(sides);
  if (sideArea < LEAST_SIDE_AREA * solid.area()) return undefined;
  const [origin] = solid.brep.vertices;
  const facets = solid.facets();
  const heightOf = (point: Vec3): number => dot(sub(point, origin), direction);
  const [low, high] = span(facets.flatMap(({ corners }) => corners), heightOf);
  const isEnd = (face: number): boolean =>
    [low, high].some((end) => solid.mesh(face).points.every((point) => Math.abs(heightOf(point) - end) < SAME));
  const isWhole = solid.faces.every((face) => sides.has(face) || isEnd(face));
  const slices = range(isWhole ? 1 : SLICES).flatMap((i): Slice[] => {
    // The golden ratio keeps clear of the round numbers at which vertices lie.
    const height = low + (high - low) * ((i + 1) * 0.6180339887 % 1);
    const frame = frameAt(along(origin, direction, height), direction);
    const rings = ringsAt(facets, frame, sides, regions);
    if (!rings) return [];
    return [{ frame, ends: [low - height, high - height], rings, area: sum(rings, areaOfRing), sideArea, isWhole }];
  });
  return maxBy(slices, ({ area }) => area);
}

const areaOfRing = (ring: readonly SliceSide[]): number => ringArea(ring.flatMap(({ points }) => points.slice(1)));

/** Undefined unless the plane cuts only `sides`, and the section is one piece. */
function ringsAt(
  facets: readonly Triangle[],
  frame: Frame,
  sides: ReadonlySet<number>,
  regions: Regions,
): SliceSide[][] | undefined {
  const cuts = facets.flatMap((facet) => cutOf(facet, frame) ?? []);
  if (!cuts.length || cuts.some(({ face }) => !sides.has(face))) return undefined;
  const startingAt = new Map(cuts.map((cut) => [String(cut.points[0]), cut]));
  const rings: SliceSide[][] = [];
  for (const [key, first] of startingAt) {
    const ring = [first];
    startingAt.delete(key);
    for (let next; (next = startingAt.get(String(ring.at(-1)!.points[1])));) {
      startingAt.delete(String(next.points[0]));
      ring.push(next);
    }
    if (String(ring.at(-1)!.points[1]) !== key) return undefined;
    rings.push(byFace(ring, regions));
  }
  rings.sort((a, b) => areaOfRing(b) - areaOfRing(a));
  return rings.slice(1).every((ring) => areaOfRing(ring) < 0) ? rings : undefined;
}

/** Both facets of an edge compute its crossing alike, so that their cuts join exactly. */
function cutOf({ corners, owner }: Triangle, frame: Frame): SliceSide | undefined {
  const local = corners.map((corner) => toLocal(frame, corner));
  const crossing = (below: Vec3, above: Vec3): Vec2 =>
    between([below[0], below[1]], [above[0], above[1]], below[2] / (below[2] - above[2]));
  const falling = local.findIndex((corner, i) => corner[2] > 0 && local[(i + 1) % 3][2] <= 0);
  const rising = local.findIndex((corner, i) => corner[2] <= 0 && local[(i + 1) % 3][2] > 0);
  if (rising < 0) return undefined;
  const points = [crossing(local[(falling + 1) % 3], local[falling]), crossing(local[rising], local[(rising + 1) % 3])];
  return { face: owner, points };
}

function byFace(cuts: readonly SliceSide[], regions: Regions): SliceSide[] {
  const opensSide = (i: number): boolean => regions.of[cuts[i].face] !== regions.of[cuts.at(i - 1)!.face];
  const first = Math.max(0, range(cuts.length).findIndex(opensSide));
  const sides: { face: number; points: Vec2[] }[] = [];
  for (const i of range(cuts.length).map((k) => (first + k) % cuts.length)) {
    if (i === first || opensSide(i)) sides.push({ face: cuts[i].face, points: [cuts[i].points[0]] });
    sides.at(-1)!.points.push(cuts[i].points[1]);
  }
  return sides;
}

/** A face as a point of the section sees it. `depth` is positive in the material, and `outward` is a bearing. */
export interface Footing {
  readonly foot: Vec2;
  readonly depth: number;
  readonly outward: number;
}

/** The solid's exact faces, in the plane of a slice. */
export class SlicePlane {
  constructor(readonly solid: Shape, readonly slice: Slice) {}

  footOn(face: number, point: Vec2): Footing {
    const { surface, reversed } = this.solid.brep.faces[face];
    const { frame } = this.slice;
    const { foot, normal, height } = project(surface, pointIn(frame, ...point, 0));
    const [x, y] = toLocal(frame, foot);
    const way = reversed ? -1 : 1;
    const outward = bearing([0, 0], [way * dot(normal, frame.x), way * dot(normal, frame.y)]);
    return { foot: [x, y], depth: -way * height, outward };
  }

  /** How far the material goes on from a point in it. */
  reach(point: Vec2, heading: number): number {
    const { frame } = this.slice;
    const origin = pointIn(frame, ...point, 0);
    const way = directionIn(frame, Math.cos(heading), Math.sin(heading), 0);
    const hit = this.solid.tree.cast(origin, way, Infinity, ({ normal }) => dot(normal, way) > 0);
    return hit ? distance(origin, pierce(hit.point, way, levelOf(this.solid.brep.faces[hit.owner].surface))) : 0;
  }

  /** Points on a side from its start, no farther apart than `spacing`. Its end is the next side's. */
  spaced({ face, points }: SliceSide, spacing: number): Vec2[] {
    const lengths = points.slice(1).map((point, i) => gap(points[i], point));
    const total = sum(lengths, (length) => length);
    const count = Math.max(2, Math.ceil(total / spacing));
    let piece = 0;
    let passed = 0;
    return range(count).map((i) => {
      while (passed + lengths[piece] <= total * i / count) passed += lengths[piece++];
      const point = between(points[piece], points[piece + 1], (total * i / count - passed) / lengths[piece]);
      return this.footOn(face, point).foot;
    });
  }
}
