import { cyclic, range, span } from "../collections.ts";
import { type Arc, arcAt, subdivided } from "../geometry/curve.ts";
import { encloses, type Ring } from "../geometry/polygon.ts";
import { normalAt, project, type Surface, surfaceAt } from "../geometry/surface.ts";
import { FACET_ANGLE } from "../geometry/tolerance.ts";
import { triangulate, zipped } from "../geometry/triangulate.ts";
import { angleBetween, clamp, cross, distance, dot, unit, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Face } from "./brep.ts";
import { type Outline, ringOf } from "./outline.ts";

/** Faces that share an edge share its points, so the meshes of a solid's faces are watertight together. */
export interface FaceMesh {
  readonly points: readonly Vec3[];
  readonly uvs: readonly Vec2[];
  /** Three indices each, counter-clockwise about the face's normal. Those along a pole have no area in space. */
  readonly triangles: readonly number[];
}

export function meshFace({ surface, reversed }: Face, outline: Outline, sag: number): FaceMesh {
  if (!outline.loops.length) return { points: [], uvs: [], triangles: [] };
  const loops = [outline.loops[outline.outer], ...outline.loops.toSpliced(outline.outer, 1)];
  const { inner, chart } = surface.kind === "plane"
    ? { inner: [], chart: (uv: Vec2) => uv }
    : planGrid(surface, loops.map(ringOf), sag);
  const points: Vec3[] = [];
  const uvs: Vec2[] = [];
  const rings = loops.map((loop) => {
    const first = uvs.length;
    loop.forEach((side, i) => {
      const last = side.uvs.length - 1;
      for (let k = 0; k < last; k++) points.push(side.points[k]), uvs.push(side.uvs[k]);
      if (!side.endsAtPole) return;
      // The side of the domain that is a pole needs as many points as the facets round it.
      const from = side.uvs[last];
      const to = cyclic(loop, i + 1).uvs[0];
      const steps = Math.ceil(Math.hypot(chart(to)[0] - chart(from)[0], chart(to)[1] - chart(from)[1]));
      for (let k = 0; k < steps; k++) {
        points.push(side.points[last]);
        uvs.push([from[0] + (to[0] - from[0]) * k / steps, from[1] + (to[1] - from[1]) * k / steps]);
      }
    });
    return uvs.slice(first).map(chart);
  });
  const triangles = (surface.kind === "cylinder" && rings.length === 1 && zipped(rings[0])) ||
    triangulate(rings, inner.map(chart));
  for (const uv of inner) points.push(surfaceAt(surface, uv).point), uvs.push(uv);
  return { points, uvs, triangles: reversed ? triangles.reverse() : triangles };
}

/** How far a free-form surface turns about an edge that lies on it. A straight edge of a twisted face needs points too. */
export function twistAlong(edge: Arc, surface: Surface): number {
  if (surface.kind !== "spline") return 0;
  let twist = 0;
  let last: { uv: Vec2; normal: Vec3 } | undefined;
  for (const share of subdivided([0.02, 0.98], 6)) {
    const { point, tangent } = arcAt(edge, share);
    const here = project(surface, point, last?.uv);
    if (last) twist += Math.abs(dot(cross(last.normal, here.normal), unit(tangent)));
    last = here;
  }
  return twist;
}

const MOST_STEPS = 100;

/**
 * Inner points, and a chart in which one unit is one facet's worth of turning. A straight direction shrinks to almost
 * nothing there, so that Delaunay triangles run along a bend's rulings and not across it.
 */
function planGrid(surface: Surface, rings: readonly Ring[], sag: number): { inner: Vec2[]; chart: (uv: Vec2) => Vec2 } {
  const bounds = [0, 1].map((k) => span(rings[0], (uv) => uv[k]));
  const [stepsU, stepsV] = [0, 1].map((k) => {
    if (surface.kind === "cylinder") {
      const perRadian = Math.max(1 / FACET_ANGLE, Math.sqrt(surface.radius / (8 * sag)));
      return clamp(k ? 0 : (bounds[0][1] - bounds[0][0]) * perRadian, 0.1, MOST_STEPS);
    }
    const [low, high] = bounds[1 - k];
    const lines = [0.05, 0.35, 0.65, 0.95].map((share) => low + (high - low) * share).map((fixed) => {
      const uvs = subdivided(bounds[k], surface.kind === "spline" ? 24 : 4).map((t): Vec2 =>
        k ? [fixed, t] : [t, fixed]
      );
      const probes = uvs.map((uv) => surfaceAt(surface, uv));
      const points = probes.map(({ point }) => point);
      const tangents = probes.map(({ du, dv }) => k ? dv : du);
      const normals = uvs.map((uv, i) => normalAt(surface, uv, probes[i]));
      let steps = 0;
      for (let i = 1; i < uvs.length; i++) {
        const angle = Math.max(angleBetween(normals[i - 1], normals[i]), angleBetween(tangents[i - 1], tangents[i]));
        steps += Math.max(angle / FACET_ANGLE, Math.sqrt(angle * distance(points[i - 1], points[i]) / (8 * sag)));
      }
      return steps;
    });
    return clamp(Math.max(...lines), 0.1, MOST_STEPS);
  });
  const [[u0, u1], [v0, v1]] = bounds;
  const [countU, countV] = [stepsU, stepsV].map((steps) => Math.ceil(steps - 0.01));
  const inner = range(countV > 1 ? countU - 1 : 0).flatMap((i) =>
    range(countV - 1).map((j): Vec2 => [u0 + (u1 - u0) * (i + 1) / countU, v0 + (v1 - v0) * (j + 1) / countV])
  );
  const [du, dv] = [(u1 - u0) / countU / 4, (v1 - v0) / countV / 4];
  const clear = ([u, v]: Vec2): boolean =>
    [[du, dv], [-du, dv], [du, -dv], [-du, -dv]].every(([a, b]) => encloses(rings, [u + a, v + b]));
  return {
    inner: inner.filter((uv) => encloses(rings, uv) && clear(uv)),
    chart: (uv) => [(uv[0] - u0) / (u1 - u0 || 1) * stepsU, (uv[1] - v0) / (v1 - v0 || 1) * stepsV],
  };
}
