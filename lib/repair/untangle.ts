import { unique } from "../collections.ts";
import { Bvh } from "../geometry/bvh.ts";
import { boxesOf, extentOf, pointAt, subMesh, triangleOf } from "../geometry/triangle_mesh.ts";
import { along, centroid, distance, sub, unit, type Vec3 } from "../geometry/vec.ts";
import type { ClosedMesh } from "./closed_mesh.ts";
import { findIntersections, intersect, isFlat } from "./intersections.ts";

const ROUNDS = 12;
/** In cells: how far a point is moved to try. */
const NUDGES = [0.01, 0.04, 0.15, 0.4];
const AXES: Vec3[] = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];

/**
 * Clears the few intersections that decimation and rounding leave, by merging or nudging the loose points of the
 * triangles at fault wherever that lessens them. `mayMerge` says whether a point may go into another.
 */
export function untangle(
  mesh: ClosedMesh,
  isLoose: (point: number) => boolean,
  mayMerge: (from: number, to: number) => boolean,
  cell: number,
): void {
  const { points, triangles } = mesh;
  for (let round = 0; round < ROUNDS; round++) {
    const live = mesh.remaining();
    const now = subMesh(mesh, live);
    const tree = new Bvh(boxesOf(now));
    const pairs = findIntersections(now, tree).map((t) => live[t]);
    const culprits = unique(pairs.flatMap((t) => [...triangles.subarray(3 * t, 3 * t + 3)])).filter(isLoose);
    let changed = false;
    for (const point of culprits) {
      if (!mesh.isUsed(point)) continue;
      const fan = mesh.fan(point);
      const ring = fan.map((side) => pointAt(points, mesh.endOf(side)));
      const at = pointAt(points, point);
      // The tree is as the round found the mesh. What it misses for that, the next round finds.
      const near = tree.around(extentOf([at, ...ring].flat()).flat(), cell).map((t) => live[t]);
      const others = unique([...near.filter((t) => triangles[3 * t] >= 0), ...fan.map(triangleOf)]);
      /** The faults of the fan's triangles with its point at `corner`. Those that then have it twice are gone. */
      const faults = (corner: number, most: number): number => {
        const gone = fan.map(triangleOf).filter((t) =>
          corner !== point && triangles.subarray(3 * t, 3 * t + 3).includes(corner)
        );
        for (const side of fan) triangles[side] = corner;
        let count = 0;
        for (const s of fan.map(triangleOf)) {
          if (gone.includes(s) || count >= most) continue;
          count += isFlat(mesh, s)
            ? 4
            : others.filter((t) => t !== s && !gone.includes(t) && intersect(mesh, s, t)).length;
        }
        for (const side of fan) triangles[side] = point;
        return count;
      };
      let least = faults(point, Infinity);
      let best: number | Vec3 | undefined;
      const consider = (choice: number | Vec3, count: number): void => {
        if (count < least) [least, best] = [count, choice];
      };
      for (const side of fan) {
        const to = mesh.endOf(side);
        if (least && mayMerge(point, to) && mesh.canCollapse(fan, side)) consider(side, faults(to, least));
      }
      const ways = [centroid(ring), ...ring.toSorted((a, b) => distance(a, at) - distance(b, at)).slice(0, 6)]
        .map((towards) => unit(sub(towards, at)));
      for (const nudge of NUDGES) {
        for (const way of least ? [...ways, ...AXES] : []) {
          points.set(along(at, way, nudge * cell).map(Math.fround), 3 * point);
          consider(pointAt(points, point), faults(point, least));
        }
      }
      points.set(typeof best === "object" ? best : at, 3 * point);
      if (typeof best === "number") mesh.collapse(fan, best);
      changed ||= best !== undefined;
    }
    if (!changed) return;
  }
}
