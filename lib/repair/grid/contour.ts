/** Closes the clipped mesh through the critical cells: the cuts on each face are linked, and each cell's loops filled. */
import { pointAt } from "../../geometry/triangle_mesh.ts";
import { centroid, clamp, lerp, type Vec3 } from "../../geometry/vec.ts";
import type { Planes } from "../planes.ts";
import { CELL_EDGES } from "./clip.ts";
import type { Cuts } from "./cuts.ts";
import { LAST, NEXT } from "./octree.ts";
import { Unlucky } from "./raw_mesh.ts";
import type { Zone } from "./zone.ts";

/** In cells: how far new points keep from a cell's faces, so that no fan lies in one. */
const INSET = 0.02;
/** In cells: how far the point where planes meet may miss them, or leave its cell. */
const MISS = 0.1;

/**
 * Every cut must part the outside from the rest. `borders` are as clipping gives them, but with the outside in front, and with −1 for the start of any that is gone.
 * Gives the input triangles that each fan's centre lies on.
 */
export function contour(
  zone: Zone,
  cuts: Cuts,
  outside: Uint8Array,
  borders: Int32Array,
  planes: Planes,
): Map<number, number[]> {
  const { grid, mesh } = cuts;
  const centres = new Map<number, number[]>();
  const detours = new Map<number, number>();
  const firstBorder = new Int32Array(zone.nodes.length).fill(-1);
  const nextBorder = new Int32Array(borders.length / 4);
  nextBorder.forEach((_, i) => {
    if (borders[4 * i] < 0) return;
    const cell = zone.place[borders[4 * i + 2]];
    nextBorder[i] = firstBorder[cell];
    firstBorder[cell] = i;
  });

  /** A link between two cuts of one edge goes through a point in the face. */
  const detour = (node: number, axis: number, edge: number, from: number, to: number, rank: number): number => {
    const key = 4 * from + rank;
    if (!detours.has(key)) {
      const middle = lerp(mesh.at(from), mesh.at(to), 0.5);
      const inward = 3 - axis - edge % 3;
      const low = grid.position(node)[inward];
      detours.set(key, mesh.addPoint(middle.with(inward, clamp(middle[inward], low + 0.1, low + 0.9)), -1));
    }
    return detours.get(key)!;
  };

  /** Adds each link's start, end and face. Every stretch of air round the face is closed off by itself. */
  const link = (cell: number, face: number, links: number[]): void => {
    const axis = face >> 1;
    const node = face & 1 ? grid.up(cell, axis) : cell;
    const b = NEXT[axis];
    const c = LAST[axis];
    const edges = [3 * node + b, 3 * grid.up(node, b) + c, 3 * grid.up(node, c) + b, 3 * node + c];
    const points: number[] = [];
    const ranks: number[] = [];
    edges.forEach((edge, k) => {
      if (!cuts.has(edge)) return;
      for (const cut of k < 2 ? cuts.on(edge) : cuts.on(edge).reverse()) {
        points.push(cuts.pointOf(cut));
        ranks.push(k);
      }
    });
    if (points.length % 2) throw new Unlucky();
    for (let enter = outside[zone.place[node]]; enter < points.length; enter += 2) {
      const leave = (enter + 1) % points.length;
      const path = [points[leave], points[enter]];
      const k = ranks[enter];
      if (k === ranks[leave]) path.splice(1, 0, detour(node, axis, edges[k], path[0], path[1], k));
      if (!(face & 1)) path.reverse();
      for (let i = 1; i < path.length; i++) links.push(path[i - 1], path[i], face);
    }
  };

  /** `faces` has the face of the link that leaves each point. */
  const fill = (cell: number, loop: number[], faces: number[]): void => {
    const supports = planes.distinct(loop.map((point) => mesh.supports.items[point]));
    // A chord that lay in a face might be the next cell's too.
    const isChordClear = (i: number): boolean =>
      i < 2 || i === loop.length - 1 ||
      ![faces[i - 1], faces[i]].some((face) => face === faces[0] || face === faces.at(-1));
    const low = grid.position(cell);
    const middle = centroid(loop.map((point) => mesh.at(point)));
    const within = (point: Vec3, inset: number): Vec3 =>
      pointAt(point.map((x, k) => clamp(x, low[k] + inset, low[k] + 1 - inset)), 0);
    const sharp = supports.length > 1 ? planes.meeting(supports, middle, MISS) : undefined;
    const isSharp = sharp && within(sharp, -MISS).every((x, k) => x === sharp[k]);
    if (!isSharp && loop.length < 7 && new Set(faces).size > 2 && loop.every((_, i) => isChordClear(i))) {
      for (let i = 2; i < loop.length; i++) mesh.addTriangle(loop[0], loop[i - 1], loop[i]);
      return;
    }
    const centre = mesh.addPoint(isSharp ? within(sharp, 1e-4) : within(middle, INSET), -1);
    if (isSharp) centres.set(centre, supports);
    loop.forEach((point, i) => mesh.addTriangle(centre, point, loop[(i + 1) % loop.length]));
  };

  for (const cell of grid.cells) {
    const links: number[] = [];
    const corners = grid.corners(cell);
    for (let i = firstBorder[zone.place[cell]]; i >= 0; i = nextBorder[i]) {
      links.push(borders[4 * i + 1], borders[4 * i], borders[4 * i + 3]);
    }
    if (CELL_EDGES.some(({ corner, axis }) => cuts.has(3 * corners[corner] + axis))) {
      for (let face = 0; face < 6; face++) {
        if (grid.isCritical(face & 1 ? corners[1 << (face >> 1)] : grid.down(cell, face >> 1))) link(cell, face, links);
      }
    }
    for (let first = 0; first < links.length; first += 3) {
      const start = links[first];
      const loop: number[] = [];
      const faces: number[] = [];
      if (start < 0) continue;
      for (let at = first;;) {
        const end = links[at + 1];
        loop.push(links[at]);
        faces.push(links[at + 2]);
        links[at] = -1;
        if (end === start) break;
        for (at = first; links[at] !== end; at += 3) if (at >= links.length) throw new Unlucky();
      }
      fill(cell, loop, faces);
    }
  }
  return centres;
}
