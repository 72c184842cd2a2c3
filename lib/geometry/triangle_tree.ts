import { Bvh } from "./bvh.ts";
import { boxesOf, type Corners, cornersOf, normalOf, soupFrom, type TriangleMesh } from "./triangle_mesh.ts";
import { along, type Vec3 } from "./vec.ts";

export interface Triangle {
  readonly corners: Corners;
  /** What the triangle belongs to, such as a face. */
  readonly owner: number;
}

export interface Hit {
  readonly distance: number;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly owner: number;
}

/** Rays and distances. In a mesh with no `owners`, each triangle's owner is its index. */
export class TriangleTree {
  readonly bvh: Bvh;
  readonly #mesh: TriangleMesh;
  readonly #owners?: ArrayLike<number>;
  #last = 0;

  constructor(triangles: readonly Triangle[] | TriangleMesh, owners?: ArrayLike<number>) {
    this.#mesh = "points" in triangles ? triangles : soupFrom(triangles);
    this.#owners = "points" in triangles ? owners : triangles.map(({ owner }) => owner);
    this.bvh = new Bvh(boxesOf(this.#mesh, 1e-9));
  }

  /** Of an item of `bvh`. */
  cornersOf(triangle: number): Corners {
    return cornersOf(this.#mesh, triangle);
  }

  #hit(t: number, distance: number, point: Vec3): Hit {
    return { distance, point, normal: normalOf(cornersOf(this.#mesh, t)), owner: this.#owners?.[t] ?? t };
  }

  /** The first hit within `reach` of a ray with a unit direction, among those that `accept` takes. */
  cast(origin: Vec3, direction: Vec3, reach: number, accept: (hit: Hit) => boolean = () => true): Hit | undefined {
    let best: Hit | undefined;
    this.bvh.alongRay(origin, direction, reach, (t) => {
      const distance = rayDistance(this.#mesh, t, origin, direction);
      if (!(distance >= 0 && distance <= reach)) return reach;
      const hit = this.#hit(t, distance, along(origin, direction, distance));
      return accept(hit) ? reach = (best = hit).distance : reach;
    });
    return best;
  }

  /** Every hit within `reach`, nearest first. */
  castAll(origin: Vec3, direction: Vec3, reach: number): Hit[] {
    const hits: Hit[] = [];
    this.cast(origin, direction, reach, (hit) => !hits.push(hit));
    return hits.sort((a, b) => a.distance - b.distance);
  }

  /** The nearest point within `reach`, on triangles whose owner `accept` takes. */
  nearest(point: Vec3, reach = Infinity, accept?: (owner: number) => boolean): Hit | undefined {
    const t = this.#nearestTriangle(point, reach, accept);
    if (t < 0) return undefined;
    const distance = distanceToTriangle(this.#mesh, t, point);
    return this.#hit(t, distance, [point[0] - away[0], point[1] - away[1], point[2] - away[2]]);
  }

  /** Whether there is such a point. The first that is found ends the search. */
  reaches(point: Vec3, reach: number, accept?: (owner: number) => boolean): boolean {
    let found = false;
    this.bvh.fromPoint(point, reach, (t) => {
      found ||= (!accept || accept(this.#owners?.[t] ?? t)) && distanceToTriangle(this.#mesh, t, point, reach) <= reach;
      return found ? -1 : reach;
    });
    return found;
  }

  /** The nearest triangle, found quickly when each point is near the one before. */
  follow(point: Vec3): { triangle: number; distance: number } {
    const found = this.#nearestTriangle(point, distanceToTriangle(this.#mesh, this.#last, point));
    if (found >= 0) this.#last = found;
    return { triangle: this.#last, distance: distanceToTriangle(this.#mesh, this.#last, point) };
  }

  /** The index of the nearest triangle, or −1. */
  #nearestTriangle(point: Vec3, reach: number, accept?: (owner: number) => boolean): number {
    let best = -1;
    this.bvh.fromPoint(point, reach, (t) => {
      if (accept && !accept(this.#owners?.[t] ?? t)) return reach;
      const distance = distanceToTriangle(this.#mesh, t, point, reach);
      if (!(distance <= reach)) return reach;
      best = t;
      return reach = distance;
    });
    return best;
  }
}

/** Möller and Trumbore's test, NaN for a miss. The triangle is a hair too large, so that no ray slips between two. */
function rayDistance({ points: p, triangles }: TriangleMesh, t: number, origin: Vec3, d: Vec3): number {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  const bx = p[b] - p[a];
  const by = p[b + 1] - p[a + 1];
  const bz = p[b + 2] - p[a + 2];
  const cx = p[c] - p[a];
  const cy = p[c + 1] - p[a + 1];
  const cz = p[c + 2] - p[a + 2];
  const px = d[1] * cz - d[2] * cy;
  const py = d[2] * cx - d[0] * cz;
  const pz = d[0] * cy - d[1] * cx;
  const det = bx * px + by * py + bz * pz;
  if (Math.abs(det) < 1e-14) return NaN;
  const sx = origin[0] - p[a];
  const sy = origin[1] - p[a + 1];
  const sz = origin[2] - p[a + 2];
  const u = (sx * px + sy * py + sz * pz) / det;
  if (u < -1e-9 || u > 1 + 1e-9) return NaN;
  const qx = sy * bz - sz * by;
  const qy = sz * bx - sx * bz;
  const qz = sx * by - sy * bx;
  const v = (d[0] * qx + d[1] * qy + d[2] * qz) / det;
  return v < -1e-9 || u + v > 1 + 1e-9 ? NaN : (cx * qx + cy * qy + cz * qz) / det;
}

/** From the foot of the last distance to its point. These calls come by the million, so they allocate nothing. */
const away = new Float64Array(3);

/** Past `reach`, the answer may be too small but is still past it. */
export function distanceToTriangle(
  { points: p, triangles }: TriangleMesh,
  t: number,
  to: Vec3,
  reach = Infinity,
): number {
  const a = 3 * triangles[3 * t];
  const b = 3 * triangles[3 * t + 1];
  const c = 3 * triangles[3 * t + 2];
  const bx = p[b] - p[a];
  const by = p[b + 1] - p[a + 1];
  const bz = p[b + 2] - p[a + 2];
  const cx = p[c] - p[a];
  const cy = p[c + 1] - p[a + 1];
  const cz = p[c + 2] - p[a + 2];
  const nx = by * cz - bz * cy;
  const ny = bz * cx - bx * cz;
  const nz = bx * cy - by * cx;
  const size = Math.sqrt(nx * nx + ny * ny + nz * nz) || 1;
  const height = ((to[0] - p[a]) * nx + (to[1] - p[a + 1]) * ny + (to[2] - p[a + 2]) * nz) / size;
  if (Math.abs(height) > reach) return Math.abs(height);
  let least = Infinity;
  for (let k = 0; k < 3; k++) {
    const from = k === 0 ? a : k === 1 ? b : c;
    const end = k === 0 ? b : k === 1 ? c : a;
    const sx = p[end] - p[from];
    const sy = p[end + 1] - p[from + 1];
    const sz = p[end + 2] - p[from + 2];
    let x = to[0] - p[from];
    let y = to[1] - p[from + 1];
    let z = to[2] - p[from + 2];
    if ((sy * z - sz * y) * nx + (sz * x - sx * z) * ny + (sx * y - sy * x) * nz > 0) continue;
    const share = Math.min(1, Math.max(0, (x * sx + y * sy + z * sz) / (sx * sx + sy * sy + sz * sz || 1)));
    x -= sx * share;
    y -= sy * share;
    z -= sz * share;
    if (x * x + y * y + z * z >= least) continue;
    least = x * x + y * y + z * z;
    away[0] = x;
    away[1] = y;
    away[2] = z;
  }
  if (least < Infinity) return Math.sqrt(least);
  away[0] = nx * height / size;
  away[1] = ny * height / size;
  away[2] = nz * height / size;
  return Math.abs(height);
}
