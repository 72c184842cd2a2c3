/** Holds a result against the promise, by measuring it afresh. */
import { range, sum } from "../collections.ts";
import { Bvh } from "../geometry/bvh.ts";
import { areaOf, cornersOf, countOf, type TriangleMesh } from "../geometry/triangle_mesh.ts";
import type { TriangleTree } from "../geometry/triangle_tree.ts";
import { distance, distanceToSegment, type Vec3 } from "../geometry/vec.ts";
import { type Defects, defectsOf } from "./defects.ts";
import { sampleDeviation } from "./deviation.ts";
import { matchSides } from "./edges.ts";
import { placed } from "./leaks.ts";
import type { MeshSeam } from "./seams.ts";
import type { Derived } from "./weld.ts";

export interface RepairVerdict {
  readonly defects: Defects;
  /** The triangles that are the input's own, perhaps turned over, and the others. */
  readonly kept: readonly number[];
  readonly rebuilt: readonly number[];
  readonly keptArea: number;
  readonly deviation: number;
  /** How the promise is broken. */
  readonly errors: readonly string[];
}

export interface Promised {
  readonly input: TriangleMesh;
  readonly tree: TriangleTree;
  readonly rims: readonly MeshSeam[];
  readonly tolerance: number;
  readonly maxGap: number;
}

/** `defects` are the result's, if they have just been measured. */
export function check(mesh: Derived, promised: Promised, defects = defectsOf(mesh, matchSides(mesh))): RepairVerdict {
  const { input, tree, rims, tolerance, maxGap } = promised;
  const isKept = (t: number): boolean => {
    if (mesh.origins[t] < 0) return false;
    const own = cornersOf(input, mesh.origins[t]);
    return cornersOf(mesh, t).every((corner) => own.some((other) => !distance(corner, other)));
  };
  const { kept = [], rebuilt = [] } = Object.groupBy(range(countOf(mesh)), (t) => isKept(t) ? "kept" : "rebuilt");

  // The middle of a bridge is half the gap from anything. It may stand anywhere in the cells round an open edge.
  let rimTree: Bvh | undefined;
  let deviation = 0;
  let stray: Vec3 | undefined;
  const isBridge = (point: Vec3): boolean => {
    rimTree ??= new Bvh(
      Float64Array.from(
        rims.flatMap(([a, b]) => [Math.min, Math.max].flatMap((pick) => a.map((x, k) => pick(x, b[k])))),
      ),
    );
    const reach = 2 * (maxGap + tolerance);
    return rimTree.around([...point, ...point], reach).some((i) => distanceToSegment(point, ...rims[i]) <= reach);
  };
  sampleDeviation(mesh, rebuilt, input, tree, tolerance, (point, found) => {
    deviation = Math.max(deviation, found);
    if (!stray && found > tolerance && (found > tolerance + maxGap / 2 || !isBridge(point))) stray = point;
  });

  const errors = Object.entries(defects).filter(([, count]) => count).map(([kind, count]) => `${kind} is ${count}`);
  if (stray) errors.push(`it is too far from the input near ${placed(stray)}`);
  return { defects, kept, rebuilt, keptArea: sum(kept, (t) => areaOf(cornersOf(mesh, t))), deviation, errors };
}
