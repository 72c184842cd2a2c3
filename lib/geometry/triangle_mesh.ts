import { sum } from "../collections.ts";
import { cross, norm, sub, unit, type Vec3 } from "./vec.ts";

/** Triangles that share their points. Side `3t + k` of triangle `t` runs from its corner `k` to the next. */
export interface TriangleMesh {
  /** Three coordinates each. */
  readonly points: Float64Array;
  /** Three indices each. */
  readonly triangles: Int32Array;
}

export type Corners = readonly [Vec3, Vec3, Vec3];

export const nextSide = (side: number): number => side % 3 === 2 ? side - 2 : side + 1;
export const lastSide = (side: number): number => side % 3 ? side - 1 : side + 2;
export const triangleOf = (side: number): number => side / 3 | 0;
export const countOf = ({ triangles }: TriangleMesh): number => triangles.length / 3;

export function pointAt(points: ArrayLike<number>, index: number): Vec3 {
  return [points[3 * index], points[3 * index + 1], points[3 * index + 2]];
}

export function cornersOf({ points, triangles }: TriangleMesh, t: number): Corners {
  return [
    pointAt(points, triangles[3 * t]),
    pointAt(points, triangles[3 * t + 1]),
    pointAt(points, triangles[3 * t + 2]),
  ];
}

export const normalOf = (c: Corners): Vec3 => unit(cross(sub(c[1], c[0]), sub(c[2], c[0])));
export const areaOf = ([a, b, c]: Corners): number => norm(cross(sub(b, a), sub(c, a))) / 2;

/** Triangles that share no points, from nine coordinates each. */
export function soupOf(points: Float64Array): TriangleMesh {
  const triangles = new Int32Array(points.length / 3);
  for (let i = 0; i < triangles.length; i++) triangles[i] = i;
  return { points, triangles };
}

/** The same from triangles with their corners. */
export function soupFrom(list: readonly { readonly corners: Corners }[]): TriangleMesh {
  const points = new Float64Array(9 * list.length);
  let at = 0;
  for (const { corners } of list) {
    for (const corner of corners) for (let k = 0; k < 3; k++) points[at++] = corner[k];
  }
  return soupOf(points);
}

/** One mesh from several, each with points of its own. */
export function joinMeshes(
  parts: readonly { readonly points: readonly Vec3[]; readonly triangles: readonly number[] }[],
): TriangleMesh {
  const points = new Float64Array(sum(parts, (part) => 3 * part.points.length));
  const triangles = new Int32Array(sum(parts, (part) => part.triangles.length));
  let at = 0;
  let corner = 0;
  parts.forEach((part) => {
    for (let i = 0; i < part.triangles.length; i++) triangles[corner++] = at / 3 + part.triangles[i];
    for (const point of part.points) points[at++] = point[0], points[at++] = point[1], points[at++] = point[2];
  });
  return { points, triangles };
}

/** Six bounds for each triangle, `margin` wider than it. */
export function boxesOf({ points, triangles }: TriangleMesh, margin = 0): Float64Array {
  const boxes = new Float64Array(2 * triangles.length);
  for (let i = 0; i < triangles.length; i += 3) {
    for (let k = 0; k < 3; k++) {
      const a = points[3 * triangles[i] + k];
      const b = points[3 * triangles[i + 1] + k];
      const c = points[3 * triangles[i + 2] + k];
      boxes[2 * i + k] = Math.min(a, b, c) - margin;
      boxes[2 * i + k + 3] = Math.max(a, b, c) + margin;
    }
  }
  return boxes;
}

/** The lowest and highest corners of the box round some points. */
export function extentOf(points: ArrayLike<number>): [Vec3, Vec3] {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    if (points[i] < low[i % 3]) low[i % 3] = points[i];
    if (points[i] > high[i % 3]) high[i % 3] = points[i];
  }
  return [pointAt(low, 0), pointAt(high, 0)];
}

/** These triangles alone, with only the points that they use. */
export function subMesh({ points, triangles }: TriangleMesh, chosen: ArrayLike<number>): TriangleMesh {
  const index = new Int32Array(points.length / 3).fill(-1);
  const kept: number[] = [];
  const corners = new Int32Array(3 * chosen.length);
  for (let i = 0; i < corners.length; i++) {
    const old = triangles[3 * chosen[triangleOf(i)] + i % 3];
    if (index[old] < 0) index[old] = kept.push(points[3 * old], points[3 * old + 1], points[3 * old + 2]) / 3 - 1;
    corners[i] = index[old];
  }
  return { points: Float64Array.from(kept), triangles: corners };
}
