import { span } from "../collections.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { Edge } from "./brep.ts";
import type { Shape } from "./shape.ts";

/** Points of an edge among which it reaches furthest along each axis. */
function extremesOf({ curve, from, to }: Edge): Vec3[] {
  if (curve.kind !== "circle") {
    return subdivided([from, to], curve.kind === "line" ? 1 : 256).map((t) => curveAt(curve, t).point);
  }
  return [0, 1, 2].flatMap((k) => {
    const turning = Math.atan2(curve.frame.y[k], curve.frame.x[k]);
    const first = turning + Math.PI * Math.ceil((from - turning) / Math.PI);
    return [first, first + Math.PI].filter((t) => t < to).map((t) => curveAt(curve, t).point);
  });
}

/** The box round a shape. Unlike that of its facets, it is exact wherever an edge reaches furthest. */
export function boundsOf(shape: Shape): [Vec3, Vec3] {
  const domed = shape.faces.filter((face) =>
    ["sphere", "torus", "spline"].includes(shape.brep.faces[face].surface.kind)
  );
  const points = [
    ...shape.brep.vertices,
    ...shape.brep.edges.flatMap(extremesOf),
    ...domed.length ? shape.bounds(domed) : [],
  ];
  const [x, y, z] = [0, 1, 2].map((k) => span(points, (point) => point[k]));
  return [[x[0], y[0], z[0]], [x[1], y[1], z[1]]];
}
