import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import earcut from "earcut";
import { keepTime } from "../allotment.ts";
import { type Ring, ringArea, turn } from "./polygon.ts";
import type { Vec2 } from "./vec.ts";

/**
 * Counter-clockwise triangles that fill `rings`, of which the first is the outer one. They index the rings' points in
 * order, and then `inner`. Constrained Delaunay; rings that cross, as coarse arcs near each other may, are ear-clipped.
 */
export function triangulate(rings: readonly Ring[], inner: readonly Vec2[] = []): number[] {
  keepTime();
  const points = rings.length === 1 && !inner.length ? rings[0] : ([] as Vec2[]).concat(rings.flat(), inner);
  let triangles: number[];
  try {
    triangles = (points.length === 4 && points === rings[0] && halves(points)) || delaunay(rings, points);
  } catch {
    let start = 0;
    triangles = earcut(rings.flat(2), rings.slice(0, -1).map((ring) => start += ring.length));
  }
  for (let i = 0; i < triangles.length; i += 3) {
    if (turn(points[triangles[i]], points[triangles[i + 1]], points[triangles[i + 2]]) < 0) {
      [triangles[i], triangles[i + 1]] = [triangles[i + 1], triangles[i]];
    }
  }
  return triangles;
}

/** A convex quadrilateral, cut along its shorter diagonal. */
function halves([a, b, c, d]: readonly Vec2[]): number[] | undefined {
  const way = turn(a, b, c);
  if (!(turn(b, c, d) * way > 0 && turn(c, d, a) * way > 0 && turn(d, a, b) * way > 0)) return undefined;
  const isFirst = Math.hypot(a[0] - c[0], a[1] - c[1]) <= Math.hypot(b[0] - d[0], b[1] - d[1]) * (1 + 1e-9);
  return isFirst ? [0, 1, 2, 0, 2, 3] : [0, 1, 3, 1, 2, 3];
}

/**
 * Counter-clockwise triangles across a ring whose two sides each run steadily along x, as most faces on a cylinder do.
 * Undefined for any other ring.
 */
export function zipped(ring: Ring): number[] | undefined {
  const count = ring.length;
  const way = ringArea(ring) > 0 ? 1 : count - 1;
  const triangles: number[] = [];
  let low = 0;
  for (let i = 1; i < count; i++) if (ring[i][0] < ring[low][0]) low = i;
  for (let high = low, left = count - 1; left > 0; left--) {
    const onLow = (low + way) % count;
    const onHigh = (high + count - way) % count;
    const isLow = ring[onLow][0] <= ring[onHigh][0];
    const next = isLow ? onLow : onHigh;
    if (ring[next][0] < ring[isLow ? low : high][0] - 1e-6) return undefined;
    if (low !== high) {
      if (!(turn(ring[low], ring[next], ring[high]) > 1e-6)) return undefined;
      triangles.push(low, next, high);
    }
    if (isLow) low = next;
    else high = next;
  }
  return triangles;
}

function delaunay(rings: readonly Ring[], points: readonly Vec2[]): number[] {
  // Rings may touch at a point, which the triangulation must see once.
  const seen = new Map<number, number>();
  const kept: number[] = [];
  const coords: number[] = [];
  const rounded = (value: number): number => Math.round(value * 1e8);
  let low = Infinity;
  let high = -Infinity;
  const ids = points.map((point, i) => {
    const x = point[0];
    const y = point[1];
    let hash = (Math.imul(rounded(x) % 1000003, 7919) + rounded(y) % 1000000007) & 0x3fffffff;
    for (let id; (id = seen.get(hash)) !== undefined; hash++) {
      if (rounded(coords[2 * id]) === rounded(x) && rounded(coords[2 * id + 1]) === rounded(y)) return id;
    }
    seen.set(hash, kept.length);
    coords.push(x, y);
    low = Math.min(low, x, y);
    high = Math.max(high, x, y);
    return kept.push(i) - 1;
  });
  // A surrounding square keeps rows of collinear points off the hull, where they would make flat triangles.
  const [a, b] = [2 * low - high, 2 * high - low];
  coords.push(a, a, b, a, b, b, a, b);
  const mesh = new Delaunator(new Float64Array(coords));
  const constraints = new Constrainautor(mesh);
  const count = kept.length + 4;
  const sides = new Set<number>();
  const key = (p: number, q: number): number => Math.min(p, q) * count + Math.max(p, q);
  let start = 0;
  for (const ring of rings) {
    ring.forEach((_, i) => {
      const p = ids[start + i];
      const q = ids[start + (i + 1) % ring.length];
      if (p === q) return;
      constraints.constrainOne(p, q);
      // A slit is run twice and bounds nothing.
      if (!sides.delete(key(p, q))) sides.add(key(p, q));
    });
    start += ring.length;
  }

  const { triangles, halfedges } = mesh;
  const found: number[] = [];
  const inside = new Int8Array(triangles.length / 3).fill(-1);
  const queue = [Math.floor(halfedges.indexOf(-1) / 3)];
  inside[queue[0]] = 0;
  for (const t of queue) {
    for (let k = 0; k < 3; k++) {
      const corner = triangles[3 * t + k];
      const other = Math.floor(halfedges[3 * t + k] / 3);
      if (inside[t]) found.push(kept[corner]);
      if (other < 0 || inside[other] >= 0) continue;
      inside[other] = inside[t] ^ Number(sides.has(key(corner, triangles[3 * t + (k + 1) % 3])));
      queue.push(other);
    }
  }
  if (found.some((corner) => corner === undefined)) throw new Error("The rings do not close.");
  return found;
}
