import { maxBy, range, sum } from "../collections.ts";
import { type Corners, cornersOf, countOf, subMesh, type TriangleMesh } from "../geometry/triangle_mesh.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { centroid, cross, dot, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { groupTriangles, matchSides } from "./edges.ts";
import type { Derived } from "./weld.ts";

/** No model is drawn along it. */
const ASKEW = unit([0.5497004779, 0.8191725134, 0.6710436067]);

const twiceArea = ([a, b, c]: Corners): Vec3 => cross(sub(b, a), sub(c, a));

/** Positive where a triangle faces as its origin in the input does, by its area. */
export function agreement(mesh: Derived, input: TriangleMesh, t: number): number {
  return mesh.origins[t] < 0
    ? 0
    : dot(twiceArea(cornersOf(mesh, t)), unit(twiceArea(cornersOf(input, mesh.origins[t]))));
}

export function volumeOf(mesh: TriangleMesh, triangles: readonly number[]): number {
  const [apex] = cornersOf(mesh, triangles[0]);
  return sum(triangles, (t) => {
    const corners = cornersOf(mesh, t);
    return dot(sub(corners[0], apex), twiceArea(corners)) / 6;
  });
}

export interface Arranged extends Derived {
  readonly shells: number;
  readonly cavities: number;
  /** Shells that were dropped for lying within the material. */
  readonly innerShells: number;
}

/**
 * Turns closed shells, which must not cross, to face the air. One within another is a cavity if most of it faced the
 * other way in the input, and is otherwise dropped. So are specks of under `speck` in volume that the input never had.
 */
export function arrangeShells(mesh: Derived, input: TriangleMesh, speck: number): Arranged {
  const { of } = groupTriangles(matchSides(mesh), () => true);
  const members = [...Map.groupBy(range(countOf(mesh)), (t) => of[t]).values()];
  const tree = members.length > 1 ? new TriangleTree(mesh) : undefined;
  const shells = members.map((triangles, own) => {
    const volume = volumeOf(mesh, triangles);
    const within = new Set<number>();
    for (const { owner } of tree?.castAll(centroid(cornersOf(mesh, triangles[0])), ASKEW, Infinity) ?? []) {
      if (of[owner] !== own && !within.delete(of[owner])) within.add(of[owner]);
    }
    const isSpeck = Math.abs(volume) < speck && triangles.every((t) => mesh.origins[t] < 0);
    const facedOut = sum(triangles, (t) => agreement(mesh, input, t)) * volume > 0;
    return { triangles, volume, within: [...within], facedOut, isSpeck };
  });
  type Shell = typeof shells[number];
  const isReal = ({ within, facedOut }: Shell): boolean => {
    const parent = maxBy(within.map((i) => shells[i]), (shell) => shell.within.length);
    return !parent || parent.within.length < within.length && parent.facedOut !== facedOut && isReal(parent);
  };
  const solid = shells.filter(({ isSpeck }) => !isSpeck);
  const kept = solid.filter(isReal);
  const triangles = mesh.triangles.slice();
  for (const shell of kept) {
    if (shell.volume > 0 === (shell.within.length % 2 === 0)) continue;
    for (const t of shell.triangles) triangles.subarray(3 * t, 3 * t + 3).reverse();
  }
  const chosen = Int32Array.from(kept.flatMap((shell) => shell.triangles)).sort();
  return {
    ...subMesh({ points: mesh.points, triangles }, chosen),
    origins: chosen.map((t) => mesh.origins[t]),
    shells: kept.length,
    cavities: kept.filter(({ within }) => within.length % 2).length,
    innerShells: solid.length - kept.length,
  };
}
