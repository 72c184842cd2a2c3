import { keepTime } from "../../allotment.ts";
import { pointAt } from "../../geometry/triangle_mesh.ts";
import type { Vec3 } from "../../geometry/vec.ts";
import { List } from "./list.ts";

/** A mesh under construction, in grid units. It starts with the points of the sheets. */
export class RawMesh {
  readonly points: List<Float64Array>;
  /** For each point, the input triangle that it was made on, or −1. */
  readonly supports: List<Int32Array>;
  readonly triangles: List<Int32Array> = new List(Int32Array);
  /** For each triangle, the input triangle that it is a piece of, or −1. */
  readonly origins: List<Int32Array> = new List(Int32Array);

  constructor(points: Float64Array) {
    this.points = new List(Float64Array, points);
    this.supports = new List(Int32Array, new Int32Array(points.length / 3).fill(-1));
  }

  at(point: number): Vec3 {
    return pointAt(this.points.items, point);
  }

  addPoint(point: ArrayLike<number>, support: number): number {
    for (let k = 0; k < 3; k++) this.points.add(point[k]);
    return this.supports.add(support);
  }

  addTriangle(a: number, b: number, c: number, origin = -1): void {
    keepTime(1);
    this.triangles.add(a);
    this.triangles.add(b);
    this.triangles.add(c);
    this.origins.add(origin);
  }
}

/** The surface passes too near a line or a vertex of the grid for doubles to tell. Another grid will do. */
export class Unlucky extends Error {}
