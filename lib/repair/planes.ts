import { cornersOf, lastSide, normalOf, pointAt, triangleOf } from "../geometry/triangle_mesh.ts";
import { add, along, cross, dot, scale, type Vec3, ZERO } from "../geometry/vec.ts";
import type { Sheets } from "./sheets.ts";

/** In cells: how far triangles may stray from a plane that stands for them all. */
const COPLANAR = 0.01;
/** Planes closer in angle than about twice the root of this make no crease. */
const DAMPING = 2e-3;
/** The cosine past which two planes are the sides of a slit or a blade. */
const PARALLEL = 0.99;

/** The planes of the input's triangles. Neighbours in one plane share it, and a plane is named by its first triangle. */
export class Planes {
  readonly of: Int32Array;
  /** For each plane, how far a point may leave it before it might meet another surface. */
  readonly room: Float32Array;
  /** Four numbers for each triangle: its normal and its distance from the origin. */
  readonly #equations: Float64Array;

  constructor(sheets: Sheets) {
    const { points, triangles, across } = sheets;
    this.of = new Int32Array(triangles.length / 3).fill(-1);
    this.room = new Float32Array(this.of.length).fill(Infinity);
    this.#equations = new Float64Array(4 * this.of.length);
    this.of.forEach((_, t) => {
      const corners = cornersOf(sheets, t);
      const normal = normalOf(corners);
      this.#equations.set([...normal, dot(normal, corners[0])], 4 * t);
    });
    for (let plane = 0; plane < this.of.length; plane++) {
      if (this.of[plane] >= 0) continue;
      const queue = [this.of[plane] = plane];
      for (const t of queue) {
        for (const mate of across.subarray(3 * t, 3 * t + 3)) {
          const other = triangleOf(mate);
          if (mate < 0 || this.of[other] >= 0 || this.cosine(plane, this.normal(other)) < 0.999) continue;
          if (Math.abs(this.height(plane, points, triangles[lastSide(mate)])) > COPLANAR) continue;
          this.of[other] = plane;
          queue.push(other);
        }
      }
    }
  }

  /** Notes that two triangles pass `apart` from each other, if they are nearly parallel. */
  crowd(s: number, t: number, apart: number): void {
    if (Math.abs(this.cosine(s, this.normal(t))) < PARALLEL) return;
    for (const plane of [this.of[s], this.of[t]]) {
      this.room[plane] = Math.min(this.room[plane], Math.max(COPLANAR, apart / 3));
    }
  }

  normal(plane: number): Vec3 {
    const all = this.#equations;
    return [all[4 * plane], all[4 * plane + 1], all[4 * plane + 2]];
  }

  cosine(plane: number, normal: ArrayLike<number>): number {
    const all = this.#equations;
    return all[4 * plane] * normal[0] + all[4 * plane + 1] * normal[1] + all[4 * plane + 2] * normal[2];
  }

  /** How far one of `points` lies in front. */
  height(plane: number, points: ArrayLike<number>, index = 0): number {
    const all = this.#equations;
    const at = 4 * plane;
    return all[at] * points[3 * index] + all[at + 1] * points[3 * index + 1] + all[at + 2] * points[3 * index + 2] -
      all[at + 3];
  }

  /** The planes of some triangles, once each. −1 is no triangle. */
  distinct(triangles: readonly number[]): number[] {
    const found: number[] = [];
    for (const t of triangles) if (t >= 0 && !found.includes(this.of[t])) found.push(this.of[t]);
    return found;
  }

  /** The least-squares point of some planes that is nearest to `near`, if it is within `miss` of each. */
  meeting(planes: readonly number[], near: Vec3, miss: number): Vec3 | undefined {
    let rows: Vec3[] = [[DAMPING, 0, 0], [0, DAMPING, 0], [0, 0, DAMPING]];
    let pull = ZERO;
    for (const plane of planes) {
      const normal = this.normal(plane);
      rows = rows.map((row, k) => along(row, normal, normal[k]));
      pull = along(pull, normal, -this.height(plane, near));
    }
    const inverse = rows.map((_, k) => cross(rows[(k + 1) % 3], rows[(k + 2) % 3]));
    const point = add(near, scale(pointAt(inverse.map((row) => dot(row, pull)), 0), 1 / dot(rows[0], inverse[0])));
    return planes.every((plane) => Math.abs(this.height(plane, point)) <= miss) ? point : undefined;
  }
}
