/** Cuts the critical cells out of the sheets. Which edge or face is crossed is decided by exact predicates. */
import { orient2d, orient3d } from "robust-predicates";
import { type Corners, cornersOf, countOf, nextSide, normalOf, pointAt } from "../../geometry/triangle_mesh.ts";
import { triangulate } from "../../geometry/triangulate.ts";
import { clamp, cross, dot, lerp, sub, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import type { Sheets } from "../sheets.ts";
import { Cuts } from "./cuts.ts";
import { List } from "./list.ts";
import { LAST, NEXT, type Octree } from "./octree.ts";
import { RawMesh, Unlucky } from "./raw_mesh.ts";

export interface Clipped {
  /** What is left of the sheets, facing as they do. */
  readonly mesh: RawMesh;
  readonly cuts: Cuts;
  /** Four numbers for each side that clipping left open: its start, its end, its critical cell, and that cell's face. */
  readonly borders: Int32Array;
}

/** A cell's edges, as the corner where each starts and its axis. */
export const CELL_EDGES = [0, 1, 2].flatMap((axis) =>
  [0, 1, 2, 3].map((k) => ({ corner: (k & 1) << NEXT[axis] | (k >> 1) << LAST[axis], axis }))
);

/** On which side of a segment the line through (u, v) along `axis` passes. */
function passes(p: Vec3, q: Vec3, axis: number, u: number, v: number): number {
  return Math.sign(orient2d(p[NEXT[axis]], p[LAST[axis]], q[NEXT[axis]], q[LAST[axis]], u, v));
}

/** Whether a segment passes through the face that is square to `axis` and has its lowest corner `at`. */
function throughFace(p: Vec3, q: Vec3, axis: number, at: readonly number[]): boolean {
  if (p[axis] < at[axis] === q[axis] < at[axis]) return false;
  const b = NEXT[axis];
  const c = LAST[axis];
  return passes(p, q, c, at[axis], at[b]) !== passes(p, q, c, at[axis], at[b] + 1) &&
    passes(p, q, b, at[c], at[axis]) !== passes(p, q, b, at[c] + 1, at[axis]);
}

export function clip(sheets: Sheets, grid: Octree): Clipped {
  const mesh = new RawMesh(sheets.points);
  const cuts = new Cuts(grid, mesh);
  const borders = new List(Int32Array);
  const { triangles, across } = sheets;
  /** For each edge of the sheets, its points by the face that it passes through there. */
  const onEdges = new Map<number, Map<number, number>>();
  const edgeOf = (side: number): number => across[side] < 0 ? side : Math.min(side, across[side]);
  const isKept = (point: number): boolean => !grid.isCritical(grid.cellAt(pointAt(sheets.points, point)));

  const pointOnSide = (side: number, face: number, level: number, t: number): number => {
    const known = onEdges.get(edgeOf(side)) ?? onEdges.set(edgeOf(side), new Map()).get(edgeOf(side))!;
    if (known.has(face)) return known.get(face)!;
    const p = pointAt(sheets.points, triangles[side]);
    const q = pointAt(sheets.points, triangles[nextSide(side)]);
    const axis = face % 3;
    const at = lerp(p, q, (level - p[axis]) / (q[axis] - p[axis])).with(axis, level);
    return known.set(face, mesh.addPoint(at, t)).get(face)!;
  };

  /** Notes where a triangle cuts a cell's edges, and adds the open sides that it has on the cell's outer faces. */
  const clipIn = (t: number, corners: Corners, normal: Vec3, cell: number, sides: number[]): void => {
    const [a, b, c] = corners;
    const low = grid.position(cell);
    const nodes = grid.corners(cell);
    const heights = nodes.map((_, k) =>
      orient3d(
        a[0],
        a[1],
        a[2],
        b[0],
        b[1],
        b[2],
        c[0],
        c[1],
        c[2],
        low[0] + (k & 1),
        low[1] + (k >> 1 & 1),
        low[2] + (k >> 2),
      )
    );
    // Two numbers for each cut: the cut, and its edge's place among the cell's.
    const found: number[] = [];
    for (let i = 0; i < 12; i++) {
      const { corner, axis } = CELL_EDGES[i];
      const from = heights[corner];
      const to = heights[corner | 1 << axis];
      if (from < 0 === to < 0) continue;
      const u = low[NEXT[axis]] + (i & 1);
      const v = low[LAST[axis]] + (i >> 1 & 1);
      const sense = passes(a, b, axis, u, v);
      if (passes(b, c, axis, u, v) !== sense || passes(c, a, axis, u, v) !== sense) continue;
      // The predicate is negative in front of the triangle.
      found.push(cuts.add(3 * nodes[corner] + axis, t, clamp(from / (from - to), 0, 1), to < 0), i);
    }
    for (let face = 0; face < 6; face++) {
      const axis = face >> 1;
      const high = face & 1;
      if (grid.isCritical(high ? nodes[1 << axis] : grid.down(cell, axis))) continue;
      const at = high ? low.with(axis, low[axis] + 1) : low;
      const ends: number[] = [];
      for (let i = 0; i < found.length; i += 2) {
        const edge = CELL_EDGES[found[i + 1]];
        if (edge.axis !== axis && (edge.corner >> axis & 1) === high) ends.push(cuts.pointOf(found[i]));
      }
      for (let k = 0; k < 3; k++) {
        if (!throughFace(corners[k], corners[(k + 1) % 3], axis, at)) continue;
        ends.push(pointOnSide(3 * t + k, 3 * nodes[high << axis] + axis, at[axis], t));
      }
      if (!ends.length) continue;
      if (ends.length !== 2) throw new Unlucky();
      // What is kept lies to the left, and beyond the face.
      const left = cross(normal, sub(mesh.at(ends[1]), mesh.at(ends[0])));
      if (left[axis] > 0 !== Boolean(high)) ends.reverse();
      sides.push(ends[0], ends[1]);
      for (const item of [...ends, cell, face]) borders.add(item);
    }
  };

  /** Adds the stretches of a triangle's own side that lie outside the critical cells. */
  const addKept = (side: number, sides: number[]): void => {
    const from = triangles[side];
    const to = triangles[nextSide(side)];
    const start = mesh.at(from);
    const run = sub(mesh.at(to), start);
    const stops = [...onEdges.get(edgeOf(side))?.values() ?? []]
      .map((point) => [dot(sub(mesh.at(point), start), run), point]).sort((p, q) => p[0] - q[0]);
    const chain = [...isKept(from) ? [from] : [], ...stops.map(([, point]) => point), ...isKept(to) ? [to] : []];
    if (chain.length % 2) throw new Unlucky();
    for (const point of chain) sides.push(point);
  };

  for (let t = 0; t < countOf(sheets); t++) {
    const corners = cornersOf(sheets, t);
    const normal = normalOf(corners);
    const sides: number[] = [];
    for (const cell of grid.cellsMeeting(corners)) clipIn(t, corners, normal, cell, sides);
    if (sides.length) {
      for (let k = 0; k < 3; k++) addKept(3 * t + k, sides);
      fill(mesh, sides, normal, t);
    } else if (isKept(triangles[3 * t])) {
      mesh.addTriangle(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], t);
    }
  }
  return { mesh, cuts, borders: borders.all };
}

/** Triangulates the part of a plane that has these sides, two points each, round it. */
function fill(mesh: RawMesh, sides: readonly number[], normal: Vec3, origin: number): void {
  const onward = new Map<number, number[]>();
  const rings: number[][] = [];
  for (let i = 0; i < sides.length; i += 2) {
    onward.get(sides[i])?.push(sides[i + 1]) ?? onward.set(sides[i], [sides[i + 1]]);
  }
  for (const [start, ends] of onward) {
    while (ends.length) {
      const ring = [start];
      for (let at = ends.pop(); at !== start; at = onward.get(at)?.pop()) {
        if (at === undefined) throw new Unlucky();
        ring.push(at);
      }
      rings.push(ring);
    }
  }
  const ids = rings.flat();
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  if (ids.length === 3) return mesh.addTriangle(ids[0], ids[1], ids[2], origin);
  // Dropping a coordinate keeps points on one plane of the grid exactly in line. They are spread so that none merge.
  const [u, v] = normal[axis] > 0 ? [NEXT[axis], LAST[axis]] : [LAST[axis], NEXT[axis]];
  const points = mesh.points.items;
  const spread = (id: number, k: number): number => (points[3 * id + k] - Math.floor(points[3 * ids[0] + k])) * 4096;
  const corners = triangulate(rings.map((ring) => ring.map((id): Vec2 => [spread(id, u), spread(id, v)])));
  for (let i = 0; i < corners.length; i += 3) {
    mesh.addTriangle(ids[corners[i]], ids[corners[i + 1]], ids[corners[i + 2]], origin);
  }
}
