/**
 * Faces that are swept by a straight line: planes, cylinders, cones, and the splines of a sheet's rim. Their outline says
 * all about them, so they can be bounded, measured and weighed with no triangulation.
 */
import { unweighted } from "../geometry/curve.ts";
import type { SplineSurface } from "../geometry/spline_surface.ts";
import { type Surface, surfaceAt } from "../geometry/surface.ts";
import { POINT, REFIT } from "../geometry/tolerance.ts";
import { distanceToSegment, type Vec3 } from "../geometry/vec.ts";
import type { Outline } from "./outline.ts";

export type FacetVisitor = (a: Vec3, b: Vec3, c: Vec3) => void;

/** Which of u (0) and v (1) runs along straight lines, if one does. */
export function straightAxisOf(surface: Surface): 0 | 1 | undefined {
  if (surface.kind === "sphere" || surface.kind === "torus") return undefined;
  if (surface.kind !== "spline") return 1;
  if (!axes.has(surface)) axes.set(surface, ([1, 0] as const).find((axis) => isStraightAlong(surface, axis)));
  return axes.get(surface);
}

const axes = new WeakMap<SplineSurface, 0 | 1 | undefined>();

/** Some programs lengthen a ruled surface by a further span at each end. */
function isStraightAlong({ u, v, poles }: SplineSurface, axis: 0 | 1): boolean {
  if ((axis ? v : u).degree > 1) return false;
  return (axis ? poles : poles[0].map((_, j) => poles.map((row) => row[j]))).every((row) => {
    const points = row.map(unweighted);
    return points.every((point) => distanceToSegment(point, points[0], points.at(-1)!) < REFIT);
  });
}

/**
 * Visits triangles that add up to a ruled face, if those that run clockwise are taken away. They join each side of the
 * outline, along the rulings, to one line across them.
 */
export function sweepOutline(surface: Surface, { loops }: Outline, visit: FacetVisitor): void {
  const axis = straightAxisOf(surface)!;
  const { points: [first], uvs: [base] } = loops[0][0];
  for (const loop of loops) {
    for (const { points, uvs } of loop) {
      if (surface.kind === "plane") {
        for (let i = 1; i < points.length; i++) visit(first, points[i - 1], points[i]);
        continue;
      }
      const footOf = (i: number): Vec3 =>
        Math.abs(uvs[i][axis] - base[axis]) < POINT
          ? points[i]
          : surfaceAt(surface, axis ? [uvs[i][0], base[1]] : [base[0], uvs[i][1]]).point;
      for (let i = 1, from = footOf(0); i < points.length; i++) {
        const to = footOf(i);
        if (from !== points[i - 1]) visit(from, points[i - 1], points[i]);
        if (to !== points[i]) visit(from, points[i], to);
        // Sides with different facets have different feet, and this fan closes the crack between them.
        visit(first, from, to);
        from = to;
      }
    }
  }
}
