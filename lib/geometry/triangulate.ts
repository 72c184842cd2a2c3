import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import earcut from "earcut";
import { type Ring, turn } from "./polygon.ts";
import type { Vec2 } from "./vec.ts";

/**
 * Counter-clockwise triangles that fill `rings`, of which the first is the outer one. They index the rings' points in
 * order, and then `inner`. Constrained Delaunay; rings that cross, as coarse arcs near each other may, are ear-clipped.
 */
export function triangulate(rings: readonly Ring[], inner: readonly Vec2[] = []): number[] {
  const points = [...rings.flat(), ...inner];
  let triangles: number[];
  try {
    triangles = delaunay(rings, points);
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

function delaunay(rings: readonly Ring[], points: readonly Vec2[]): number[] {
  // Rings may touch at a point, which the triangulation must see once.
  const seen = new Map<string, number>(), kept: number[] = [], coords: number[] = [];
  let low = Infinity, high = -Infinity;
  const ids = points.map(([x, y], i) => {
    const key = `${Math.round(x * 1e8)},${Math.round(y * 1e8)}`;
    if (!seen.has(key)) {
      seen.set(key, kept.push(i) - 1);
      coords.push(x, y);
      [low, high] = [Math.min(low, x, y), Math.max(high, x, y)];
    }
    return seen.get(key)!;
  });
  // A surrounding square keeps rows of collinear points off the hull, where they would make flat triangles.
  const [a, b] = [2 * low - high, 2 * high - low];
  const mesh = new Delaunator(Float64Array.from([...coords, a, a, b, a, b, b, a, b])),
    constraints = new Constrainautor(mesh);
  const count = kept.length + 4,
    sides = new Set<number>(),
    key = (p: number, q: number): number => Math.min(p, q) * count + Math.max(p, q);
  let start = 0;
  for (const ring of rings) {
    ring.forEach((_, i) => {
      const p = ids[start + i], q = ids[start + (i + 1) % ring.length];
      if (p === q) return;
      constraints.constrainOne(p, q);
      // A slit is run twice and bounds nothing.
      if (!sides.delete(key(p, q))) sides.add(key(p, q));
    });
    start += ring.length;
  }

  const { triangles, halfedges } = mesh, found: number[] = [];
  const inside = new Int8Array(triangles.length / 3).fill(-1), queue = [Math.floor(halfedges.indexOf(-1) / 3)];
  inside[queue[0]] = 0;
  for (const t of queue) {
    for (let k = 0; k < 3; k++) {
      const corner = triangles[3 * t + k], other = Math.floor(halfedges[3 * t + k] / 3);
      if (inside[t]) found.push(kept[corner]);
      if (other < 0 || inside[other] >= 0) continue;
      inside[other] = inside[t] ^ Number(sides.has(key(corner, triangles[3 * t + (k + 1) % 3])));
      queue.push(other);
    }
  }
  if (found.some((corner) => corner === undefined)) throw new Error("The rings do not close.");
  return found;
}
