import { type Corners, cornersOf, type TriangleMesh } from "../geometry/triangle_mesh.ts";
import { distanceToTriangle, type TriangleTree } from "../geometry/triangle_tree.ts";
import { centroid, distance, lerp, type Vec3 } from "../geometry/vec.ts";

/** A triangle is halved at most this often. */
const DEPTH = 7;

/**
 * Samples some triangles, and tells `found` how far each sample is from the input. Distance from one triangle is
 * convex, so a piece whose corners are all near the same one needs no more samples.
 */
export function sampleDeviation(
  mesh: TriangleMesh,
  triangles: readonly number[],
  input: TriangleMesh,
  tree: TriangleTree,
  tolerance: number,
  found: (point: Vec3, deviation: number) => void,
): void {
  let near = 0;
  const probe = (point: Vec3): void => {
    const nearest = tree.follow(point);
    near = nearest.triangle;
    found(point, nearest.distance);
  };
  const visit = (corners: Corners, depth: number): void => {
    probe(centroid(corners));
    const lengths = corners.map((corner, k) => distance(corner, corners[(k + 1) % 3]));
    const longest = Math.max(...lengths);
    if (depth === DEPTH || longest < tolerance) return;
    if (corners.every((corner) => distanceToTriangle(input, near, corner) <= tolerance)) return;
    const [a, b, c] = [0, 1, 2].map((k) => corners[(lengths.indexOf(longest) + k) % 3]);
    const middle = lerp(a, b, 0.5);
    visit([a, middle, c], depth + 1);
    visit([middle, b, c], depth + 1);
  };
  const probed = new Uint8Array(mesh.points.length / 3);
  for (const t of triangles) {
    const corners = cornersOf(mesh, t);
    corners.forEach((corner, k) => {
      if (!probed[mesh.triangles[3 * t + k]]) probe(corner);
      probed[mesh.triangles[3 * t + k]] = 1;
    });
    visit(corners, 0);
  }
}
