import { lastSide, nextSide, type TriangleMesh, triangleOf } from "../geometry/triangle_mesh.ts";
import { DenseSets, isManifold, isSound, matchSides } from "./edges.ts";

/** The same triangles as sheets: each is a manifold with one orientation, and shares no point with another. */
export interface Sheets extends TriangleMesh {
  readonly sheetOf: Int32Array;
  /** For each side, the one across its edge, or −1 on a sheet's rim. */
  readonly across: Int32Array;
  /** Points where several fans of triangles met, away from any rim. */
  readonly pinches: readonly number[];
}

/** Turns triangles over to agree with their neighbours across manifold edges. */
function orient({ triangles }: TriangleMesh, mates: Int32Array): { turned: Int32Array; sheetOf: Int32Array } {
  const sheetOf = new Int32Array(triangles.length / 3).fill(-1);
  const over = new Uint8Array(sheetOf.length);
  const turned = triangles.slice();
  for (let seed = 0, count = 0; seed < sheetOf.length; seed++) {
    if (sheetOf[seed] >= 0) continue;
    sheetOf[seed] = count++;
    const queue = [seed];
    for (const t of queue) {
      if (over[t]) turned.subarray(3 * t, 3 * t + 3).reverse();
      for (let side = 3 * t; side < 3 * t + 3; side++) {
        const other = triangleOf(mates[side]);
        if (!isManifold(mates, side) || sheetOf[other] >= 0) continue;
        sheetOf[other] = sheetOf[t];
        over[other] = over[t] ^ Number(triangles[side] === triangles[mates[side]]);
        queue.push(other);
      }
    }
  }
  return { turned, sheetOf };
}

/** Cuts a mesh along its non-manifold edges, and wherever it cannot be oriented. */
export function sheetsOf(mesh: TriangleMesh, given: Int32Array): Sheets {
  const { turned, sheetOf } = orient(mesh, given);
  const mates = matchSides({ points: mesh.points, triangles: turned });
  const across = mates.map((mate, side) => isSound(turned, mates, side) ? mate : -1);
  const fans = new DenseSets(turned.length);
  const onRim = new Uint8Array(turned.length);
  across.forEach((mate, side) => mate >= 0 && fans.join(side, nextSide(mate)));
  across.forEach((mate, side) => (mate < 0 || across[lastSide(side)] < 0) && (onRim[fans.find(side)] = 1));

  const triangles = new Int32Array(turned.length);
  const points: number[] = [];
  const pinches: number[] = [];
  const used = new Uint8Array(mesh.points.length / 3);
  turned.forEach((old, corner) => {
    const fan = fans.find(corner);
    if (fan !== corner) return triangles[corner] = triangles[fan];
    triangles[corner] = points.push(mesh.points[3 * old], mesh.points[3 * old + 1], mesh.points[3 * old + 2]) / 3 - 1;
    if (used[old] && !onRim[fan]) pinches.push(triangles[corner]);
    used[old] = 1;
  });
  return { points: Float64Array.from(points), triangles, sheetOf, across, pinches };
}
