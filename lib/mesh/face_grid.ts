/**
 * One face's triangles. They start as a regular grid, which later pairs into squares. Where the grid meets the outline it
 * is refined by J. Ruppert's rule: a poor triangle gets a point at its circumcentre, unless that would encroach on a side
 * of the outline. That side is then to be halved, which is the caller's work, since other faces share it.
 */
import { keepTime } from "../allotment.ts";
import type { Face } from "../brep/brep.ts";
import { maxBy, range, span } from "../collections.ts";
import { between, gap, line, offSegment } from "../geometry/paths/path.ts";
import { turn } from "../geometry/polygon.ts";
import { normalAt } from "../geometry/surface.ts";
import { SAME } from "../geometry/tolerance.ts";
import { triangulate } from "../geometry/triangulate.ts";
import { angleBetween, radians, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Boundary, BoundarySide } from "./boundary.ts";
import type { FaceChart } from "./chart.ts";
import { finestOf, type Sizing, wholeCount } from "./sizing.ts";

export interface FaceGrid {
  readonly sides: readonly BoundarySide[];
  /** The start of each side, and then the points within the face. */
  readonly points: readonly Vec2[];
  readonly triangles: readonly (readonly number[])[];
  /** Sides that are too long for what lies near them. */
  readonly encroached: readonly BoundarySide[];
  /** No triangle asks for another point. */
  readonly isDone: boolean;
}

const LEAST_ANGLE = radians(20);
/** In radians, the most that the surface may turn through across one triangle. */
const MOST_TURN = 0.85;
/** In element sizes: a little over a square's diagonal. */
const LONGEST_SIDE = 1.6;
/** How near the outline a point of the grid may lie, in steps of the grid. */
const CLEARANCE = 0.5;
/** In lengths of a side: a new point this near its middle encroaches on it, and an old one this near it is dropped. */
const TOO_NEAR = { fresh: 0.45, old: 0.25 };
const PASSES = 4;

/** `before` is the face's grid from the last round, whose inner points are kept. */
export function gridFace(
  { surface }: Face,
  boundary: Boundary,
  chart: FaceChart,
  sizing: Sizing,
  before?: FaceGrid,
): FaceGrid {
  const { sides, rings } = boundary;
  const canHalve = ({ from, to }: BoundarySide): boolean => gap(from, to) > 2 * finestOf(sizing);
  // Coarse sides of edges that nearly touch may cross, and no triangle makes sense until they are finer.
  const encroached = new Set(
    sides.filter((side) => canHalve(side) && boundary.crossing(side.from, side.to, SAME).length),
  );
  const isTangled = encroached.size > 0;
  const inner = isTangled ? [] : startingPoints(boundary, chart, sizing, before);

  for (let pass = 0;; pass++) {
    const points = [...rings.flat(), ...inner];
    const corners = triangulate(rings, inner);
    const triangles = range(corners.length / 3).map((i) => corners.slice(3 * i, 3 * i + 3));
    const grid = { sides, points, triangles };
    if (pass === PASSES || isTangled) return { ...grid, encroached: [...encroached], isDone: false };
    const normals = surface.kind === "plane" ? undefined : points.map((point) => normalAt(surface, chart.toUv(point)));
    const poor = triangles.filter((triangle) => isPoor(triangle, grid, sizing, normals));
    const { added, blocking } = refine(poor.map((triangle) => triangle.map((i) => points[i])), boundary, sizing.size);
    for (const side of blocking.filter(canHalve)) encroached.add(side);
    if (!added.length) return { ...grid, encroached: [...encroached], isDone: true };
    for (const point of added) inner.push(point);
  }
}

function startingPoints(boundary: Boundary, chart: FaceChart, sizing: Sizing, before?: FaceGrid): Vec2[] {
  const old = before?.points.slice(before.sides.length) ?? [];
  const hugsOutline = (point: Vec2): boolean =>
    boundary.near([...point, ...point], TOO_NEAR.old * sizing.size)
      .some(({ from, to }) => offSegment(line(from, to), point) < TOO_NEAR.old * gap(from, to));
  return old.length ? old.filter((point) => !hugsOutline(point)) : regularGrid(boundary, chart.steps, sizing);
}

/** The points of a grid that fits the outline's box, where they are inside the outline and clear of it. */
export function regularGrid({ rings: [outer], near }: Boundary, steps: Vec2, sizing: Sizing): Vec2[] {
  const [[left, right], [bottom, top]] = [0, 1].map((k) => span(outer, (point) => point[k]));
  const [columns, rows] = [right - left, top - bottom].map((length, k) =>
    wholeCount(length / steps[k], length, sizing)
  );
  const dx = (right - left) / columns;
  const dy = (top - bottom) / rows;
  const inSteps = ([x, y]: Vec2): Vec2 => [x / dx, y / dy];
  const isClear = ([x, y]: Vec2): boolean =>
    near([x - dx, y - dy, x + dx, y + dy])
      .every(({ from, to }) => offSegment(line(inSteps(from), inSteps(to)), inSteps([x, y])) > CLEARANCE);
  return range(rows - 1).flatMap((row) => {
    const y = bottom + dy * (row + 1);
    const crossings = near([left, y, right, y]).filter(({ from, to }) => from[1] > y !== to[1] > y)
      .map(({ from, to }) => from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1])).sort((a, b) => a - b);
    const inside: Vec2[] = [];
    for (let i = 0; i + 1 < crossings.length; i += 2) {
      for (let column = Math.ceil((crossings[i] - left) / dx); left + column * dx < crossings[i + 1]; column++) {
        inside.push([left + column * dx, y]);
      }
    }
    return inside.filter(isClear);
  });
}

/** Whether a triangle is too large, too curved or too sharp, and a new point could mend that. */
function isPoor(
  corners: readonly number[],
  { sides, points }: Pick<FaceGrid, "sides" | "points">,
  sizing: Sizing,
  normals?: readonly Vec3[],
): boolean {
  keepTime(1);
  const [a, b, c] = corners.map((i) => points[i]);
  const lengths = [gap(b, c), gap(c, a), gap(a, b)];
  const [shortest, longest] = span(lengths, (length) => length);
  const finest = finestOf(sizing);
  if (longest < 2 * finest) return false;
  const isCurved = normals && corners.some((i, k) => angleBetween(normals[i], normals[corners.at(k - 1)!]) > MOST_TURN);
  if (longest > LONGEST_SIDE * sizing.size || isCurved) return true;

  const twiceArea = turn(a, b, c);
  const isSharp = twiceArea * shortest < Math.sin(LEAST_ANGLE) * lengths[0] * lengths[1] * lengths[2];
  // No point can blunt a sharp corner of the outline itself.
  const tip = corners[lengths.indexOf(shortest)];
  const isCorner = tip < sides.length &&
    corners.every((i) => i === tip || sides[i]?.nextNode === sides[tip].node || sides[i]?.node === sides[tip].nextNode);
  // Nor can it mend a hair of material, which would only turn into many slivers.
  const isHair = twiceArea < longest * finest / 2;
  return isSharp && !isCorner && !isHair;
}

/** The circumcentres to add, and the sides that keep others from being added. */
function refine(
  poor: readonly (readonly Vec2[])[],
  boundary: Boundary,
  size: number,
): { added: Vec2[]; blocking: BoundarySide[] } {
  const added: Vec2[] = [];
  const blocking: BoundarySide[] = [];
  const byCell = new Map<string, Vec2[]>();
  const cellOf = ([x, y]: Vec2, i = 0, j = 0): string => `${Math.floor(x / size) + i} ${Math.floor(y / size) + j}`;
  const addedNear = (point: Vec2): Vec2[] =>
    [-1, 0, 1].flatMap((i) => [-1, 0, 1].flatMap((j) => byCell.get(cellOf(point, i, j)) ?? []));
  for (const [a, b, c] of poor) {
    const centre = circumcentre(a, b, c);
    const radius = gap(centre, a);
    if (!Number.isFinite(radius)) continue;
    const sides = encroachedBy(centre, between(a, between(b, c, 0.5), 2 / 3), boundary, size);
    blocking.push(...sides);
    // A point that was added in this pass and lies in the circle will already have changed the triangle.
    if (sides.length || addedNear(centre).some((other) => gap(other, centre) < radius)) continue;
    byCell.set(cellOf(centre), [...byCell.get(cellOf(centre)) ?? [], centre]);
    added.push(centre);
  }
  return { added, blocking };
}

/** The first side between a triangle's centroid and its circumcentre, or else those that the circumcentre is too near. */
function encroachedBy(centre: Vec2, centroid: Vec2, boundary: Boundary, size: number): BoundarySide[] {
  const first = maxBy(boundary.crossing(centroid, centre, 0), ({ from, to }) => -offSegment(line(from, to), centroid));
  if (first) return [first];
  return boundary.near([...centre, ...centre], size / 2)
    .filter(({ from, to }) => gap(centre, between(from, to, 0.5)) < TOO_NEAR.fresh * gap(from, to));
}

function circumcentre(a: Vec2, b: Vec2, c: Vec2): Vec2 {
  const [px, py, qx, qy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
  const pSquared = px * px + py * py;
  const qSquared = qx * qx + qy * qy;
  const divisor = 2 * turn(a, b, c);
  return [a[0] + (qy * pSquared - py * qSquared) / divisor, a[1] + (px * qSquared - qx * pSquared) / divisor];
}
