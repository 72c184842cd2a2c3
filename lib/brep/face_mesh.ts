import { range, span } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import { encloses, type Ring } from "../geometry/polygon.ts";
import { normalAt, type Surface, surfaceAt } from "../geometry/surface.ts";
import { FACET_ANGLE } from "../geometry/tolerance.ts";
import { triangulate } from "../geometry/triangulate.ts";
import { angleBetween, clamp, distance, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Face } from "./brep.ts";
import { type Outline, ringOf, ringsOf } from "./outline.ts";

/** Faces that share an edge share its points, so the meshes of a solid's faces are watertight together. */
export interface FaceMesh {
  readonly points: readonly Vec3[];
  readonly uvs: readonly Vec2[];
  /** Three indices each, counter-clockwise about the face's normal. */
  readonly triangles: readonly number[];
}

export function meshFace({ surface, reversed }: Face, outline: Outline, sag: number): FaceMesh {
  if (!outline.loops.length) return { points: [], uvs: [], triangles: [] };
  const outerFirst = <T>(list: readonly T[]): T[] => [list[outline.outer], ...list.toSpliced(outline.outer, 1)];
  const rings = outerFirst(ringsOf(outline));
  const boundary = outerFirst(outline.loops).flatMap((loop) => ringOf(loop, ({ points }) => points));
  const { inner, chart } = surface.kind === "plane"
    ? { inner: [], chart: (uv: Vec2) => uv }
    : planGrid(surface, rings, sag);
  const triangles = triangulate(rings.map((ring) => ring.map(chart)), inner.map(chart));
  return {
    points: [...boundary, ...inner.map((uv) => surfaceAt(surface, uv).point)],
    uvs: [...rings.flat(), ...inner],
    triangles: reversed ? triangles.reverse() : triangles,
  };
}

const MOST_STEPS = 100;

/**
 * Inner points, and a chart in which one unit is one facet's worth of turning. A straight direction shrinks to almost
 * nothing there, so that Delaunay triangles run along a bend's rulings and not across it.
 */
function planGrid(surface: Surface, rings: readonly Ring[], sag: number): { inner: Vec2[]; chart: (uv: Vec2) => Vec2 } {
  const bounds = [0, 1].map((k) => span(rings[0], (uv) => uv[k]));
  const [stepsU, stepsV] = [0, 1].map((k) => {
    const lines = subdivided(bounds[1 - k], 2).map((fixed) => {
      const uvs = subdivided(bounds[k], surface.kind === "spline" ? 24 : 4).map((t): Vec2 =>
        k ? [fixed, t] : [t, fixed]
      );
      const points = uvs.map((uv) => surfaceAt(surface, uv).point), normals = uvs.map((uv) => normalAt(surface, uv));
      let steps = 0;
      for (let i = 1; i < uvs.length; i++) {
        const angle = angleBetween(normals[i - 1], normals[i]);
        steps += Math.max(angle / FACET_ANGLE, Math.sqrt(angle * distance(points[i - 1], points[i]) / (8 * sag)));
      }
      return steps;
    });
    return clamp(Math.max(...lines), 0.1, MOST_STEPS);
  });
  const [[u0, u1], [v0, v1]] = bounds, [countU, countV] = [stepsU, stepsV].map((steps) => Math.ceil(steps - 0.01));
  const inner = range(countU - 1).flatMap((i) =>
    range(countV - 1).map((j): Vec2 => [u0 + (u1 - u0) * (i + 1) / countU, v0 + (v1 - v0) * (j + 1) / countV])
  );
  const [du, dv] = [(u1 - u0) / countU / 4, (v1 - v0) / countV / 4];
  const clear = ([u, v]: Vec2): boolean =>
    [[du, dv], [-du, dv], [du, -dv], [-du, -dv]].every(([a, b]) => encloses(rings, [u + a, v + b]));
  return {
    inner: inner.filter((uv) => encloses(rings, uv) && clear(uv)),
    chart: ([u, v]) => [(u - u0) / (u1 - u0 || 1) * stepsU, (v - v0) / (v1 - v0 || 1) * stepsV],
  };
}
