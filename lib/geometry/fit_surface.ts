import { maxBy, span, sum } from "../collections.ts";
import { subdivided } from "./curve.ts";
import { circleThrough } from "./fit_curve.ts";
import { leastSquares } from "./least_squares.ts";
import { domainOf } from "./spline.ts";
import { patchAt, type SplineSurface } from "./spline_surface.ts";
import { normalAt, project, type Surface } from "./surface.ts";
import { SMOOTH } from "./tolerance.ts";
import {
  add,
  along,
  centroid,
  cross,
  distance,
  dot,
  frameAt,
  negate,
  norm,
  pointIn,
  reject,
  sub,
  toLocal,
  unit,
  type Vec3,
} from "./vec.ts";

interface Probe {
  readonly point: Vec3;
  readonly normal: Vec3;
}

/** Probes in rows of constant u. */
type Grid = readonly (readonly Probe[])[];

/**
 * The plane, cylinder, cone, sphere or torus that a spline stands for, within `tolerance`. `flipped` says that its
 * normal is opposite to the spline's.
 */
export function refitSurface(
  spline: SplineSurface,
  tolerance: number,
): { surface: Surface; flipped: boolean } | undefined {
  const probes = (countU: number, countV: number): Grid => {
    const vs = subdivided(domainOf(spline.v), countV);
    return subdivided(domainOf(spline.u), countU).map((u) =>
      vs.map((v) => ({ point: patchAt(spline, u, v).point, normal: normalAt(spline, [u, v]) }))
    );
  };
  const holds = (surface: Surface, grid: Grid): boolean =>
    grid.every((row) =>
      row.every(({ point, normal }) => {
        const at = project(surface, point);
        return distance(at.foot, point) <= tolerance &&
          (surface.kind === "cone" || norm(cross(at.normal, normal)) < SMOOTH);
      })
    );
  const coarse = probes(5, 5);
  const middle = coarse[2][2];
  for (const fit of [plane, cylinder, sphere, cone, torus]) {
    const surface = fit(coarse);
    if (!surface || !holds(surface, coarse)) continue;
    if (
      !holds(surface, probes(Math.min(60, 2 * spline.poles.length + 1), Math.min(60, 2 * spline.poles[0].length + 1)))
    ) continue;
    return { surface, flipped: dot(project(surface, middle.point).normal, middle.normal) < 0 };
  }
  return undefined;
}

/** The unit normal of the plane through a set of points, from their widest triangle. */
function planeNormal(points: readonly Vec3[]): Vec3 {
  const a = maxBy(points, (p) => distance(p, points[0]))!;
  const b = maxBy(points, (p) => distance(p, a))!;
  const normals = points.map((p) => cross(sub(b, a), sub(p, a)));
  return unit(maxBy(normals, norm)!);
}

function plane(grid: Grid): Surface | undefined {
  const points = grid.flat().map(({ point }) => point);
  const normal = planeNormal(points);
  return norm(normal) ? { kind: "plane", frame: frameAt(centroid(points), normal) } : undefined;
}

/** The centre and radius of the best circle or sphere through points given about their mean. */
function roundFit(points: readonly (readonly number[])[]): { centre: number[]; radius: number } {
  const x = leastSquares(points.map((p) => [...p.map((c) => 2 * c), 1]), points.map((p) => sum(p, (c) => c * c)));
  const centre = x.slice(0, -1);
  return { centre, radius: Math.sqrt(x[x.length - 1] + sum(centre, (c) => c * c)) };
}

function cylinder(grid: Grid): Surface | undefined {
  const probes = grid.flat();
  const axis = unit(maxBy(probes.map(({ normal }) => cross(normal, grid[2][2].normal)), norm)!);
  if (!norm(axis)) return undefined;
  const frame = frameAt(centroid(probes.map(({ point }) => point)), axis);
  const { centre, radius } = roundFit(probes.map(({ point }) => toLocal(frame, point).slice(0, 2)));
  const origin = pointIn(frame, centre[0], centre[1], 0);
  return { kind: "cylinder", frame: frameAt(origin, axis, sub(grid[0][0].point, origin)), radius };
}

function sphere(grid: Grid): Surface {
  const points = grid.flat().map(({ point }) => point);
  const mean = centroid(points);
  const { centre: [x, y, z], radius } = roundFit(points.map((point) => sub(point, mean)));
  // The spline's seam and poles are edges and vertices of the face, so the sphere keeps its axis.
  const origin = add(mean, [x, y, z]);
  const rings = [grid[2].map((p) => p.point), grid.map((row) => row[2].point)];
  const parallel = maxBy(rings, (ring) => Math.abs(dot(planeNormal(ring), sub(ring[0], origin))))!;
  return { kind: "sphere", frame: frameAt(origin, planeNormal(parallel), sub(parallel[0], origin)), radius };
}

function cone(grid: Grid): Surface | undefined {
  const probes = grid.flat();
  const mean = centroid(probes.map(({ point }) => point));
  // Every tangent plane holds the apex, and the normals make one angle with the axis.
  const [x, y, z] = leastSquares(probes.map((p) => p.normal), probes.map((p) => dot(p.normal, sub(p.point, mean))));
  const apex = add(mean, [x, y, z]);
  const out = sub(grid[2][2].point, apex);
  const line = planeNormal(probes.map(({ normal }) => normal));
  const axis = dot(line, out) < 0 ? negate(line) : line;
  const radius = norm(reject(out, axis));
  const height = dot(out, axis);
  const angle = Math.atan2(radius, height);
  if (!(angle > SMOOTH / 10 && angle < Math.PI / 2 - SMOOTH / 10)) return undefined;
  return { kind: "cone", frame: frameAt(along(apex, axis, height), axis, sub(grid[0][0].point, apex)), radius, angle };
}

function torus(grid: Grid): Surface | undefined {
  for (const rows of [grid, grid[0].map((_, j) => grid.map((row) => row[j]))]) {
    const tubes = [0, 2, 4].map((i) => circleThrough(rows[i][0].point, rows[i][2].point, rows[i][4].point));
    const [a, b, c] = tubes;
    if (!a || !b || !c) continue;
    const [least, most] = span([a, b, c], ({ radius }) => radius);
    const ring = circleThrough(a.frame.origin, b.frame.origin, c.frame.origin);
    if (ring && most - least < most / 1000) {
      return { kind: "torus", frame: ring.frame, major: ring.radius, minor: b.radius };
    }
  }
  return undefined;
}
