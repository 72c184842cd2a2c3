import { range } from "../collections.ts";
import { subdivided, unweighted } from "./curve.ts";
import { type Basis, breaksOf, domainOf, fillBasis, type Spline } from "./spline.ts";
import { POINT, REFIT } from "./tolerance.ts";
import { TriangleTree } from "./triangle_tree.ts";
import { clamp, distance, dot, norm, sub, unwrap, type Vec2, type Vec3 } from "./vec.ts";

export interface SurfacePoint {
  readonly point: Vec3;
  readonly du: Vec3;
  readonly dv: Vec3;
}

/** Clamped, with `poles[i][j]` = (wx, wy, wz, w), i along u. A surface that closes on itself repeats. */
export interface SplineSurface {
  readonly kind: "spline";
  readonly u: Basis;
  readonly v: Basis;
  readonly poles: readonly (readonly (readonly number[])[])[];
}

/** The surface that comes from turning a grid of points into splines, first each row along v and then along u. */
export function tensorProduct(
  grid: SplineSurface["poles"],
  alongU: (poles: Spline["poles"]) => Spline,
  alongV: (poles: Spline["poles"]) => Spline,
): SplineSurface {
  const rows = grid.map(alongV);
  const columns = rows[0].poles.map((_, j) => alongU(rows.map((row) => row.poles[j])));
  const basis = ({ degree, knots }: Basis): Basis => ({ degree, knots });
  const poles = columns[0].poles.map((_, i) => columns.map((column) => column.poles[i]));
  return { kind: "spline", u: basis(columns[0]), v: basis(rows[0]), poles };
}

const periods = new WeakMap<SplineSurface, Vec2>();

export function patchPeriods(surface: SplineSurface): Vec2 {
  let known = periods.get(surface);
  if (!known) {
    const { poles } = surface;
    const last = poles[poles.length - 1];
    const meet = (a: readonly number[], b: readonly number[]): boolean =>
      distance(unweighted(a), unweighted(b)) < REFIT;
    const width = (basis: Basis): number => domainOf(basis)[1] - domainOf(basis)[0];
    known = [
      poles.length > 2 && poles[0].every((pole, j) => meet(pole, last[j])) ? width(surface.u) : 0,
      last.length > 2 && poles.every((row) => meet(row[0], row[row.length - 1])) ? width(surface.v) : 0,
    ];
    periods.set(surface, known);
  }
  return known;
}

function wrapped(basis: Basis, t: number, period: number): number {
  if (!period) return t;
  const [low, high] = domainOf(basis);
  return t >= low && t <= high ? t : unwrap(t, (low + high) / 2, period);
}

/** Surfaces are evaluated by the million, so their basis functions reuse these lists. */
const valuesU: number[] = [];
const slopesU: number[] = [];
const valuesV: number[] = [];
const slopesV: number[] = [];

export function patchAt(surface: SplineSurface, u: number, v: number): SurfacePoint {
  const closed = patchPeriods(surface);
  const firstU = fillBasis(surface.u, wrapped(surface.u, u, closed[0]), valuesU, slopesU);
  const firstV = fillBasis(surface.v, wrapped(surface.v, v, closed[1]), valuesV, slopesV);
  let x = 0;
  let y = 0;
  let z = 0;
  let w = 0;
  let ux = 0;
  let uy = 0;
  let uz = 0;
  let uw = 0;
  let vx = 0;
  let vy = 0;
  let vz = 0;
  let vw = 0;
  for (let i = 0; i <= surface.u.degree; i++) {
    const row = surface.poles[firstU + i];
    for (let j = 0; j <= surface.v.degree; j++) {
      const pole = row[firstV + j];
      const a = valuesU[i] * valuesV[j];
      const b = slopesU[i] * valuesV[j];
      const c = valuesU[i] * slopesV[j];
      x += a * pole[0], y += a * pole[1], z += a * pole[2], w += a * pole[3];
      ux += b * pole[0], uy += b * pole[1], uz += b * pole[2], uw += b * pole[3];
      vx += c * pole[0], vy += c * pole[1], vz += c * pole[2], vw += c * pole[3];
    }
  }
  x /= w, y /= w, z /= w;
  return {
    point: [x, y, z],
    du: [(ux - uw * x) / w, (uy - uw * y) / w, (uz - uw * z) / w],
    dv: [(vx - vw * x) / w, (vy - vw * y) / w, (vz - vw * z) / w],
  };
}

/** Parameters that cut each knot span finely enough for the basis's degree, at most about `most` of them. */
export function gridOf(basis: Basis, most: number): number[] {
  const breaks = breaksOf(basis, ...domainOf(basis));
  const all = subdivided(breaks, breaks.length > 2 ? basis.degree : basis.degree + 2);
  const stride = Math.ceil(all.length / most);
  return all.filter((_, i) => i % stride === 0 || i === all.length - 1);
}

const SEED_GRID = 200;
const seeders = new WeakMap<SplineSurface, (point: Vec3) => Vec2>();

/** The middle of the cell, in a grid over the surface, that is nearest a point. */
function seedFor(surface: SplineSurface, point: Vec3): Vec2 {
  if (!seeders.has(surface)) {
    // A long, narrow surface such as a thread's flank gets the cells that its width does not need.
    const mostBeside = (other: Basis): number => SEED_GRID ** 2 / gridOf(other, SEED_GRID).length;
    const us = gridOf(surface.u, Math.max(SEED_GRID, mostBeside(surface.v)));
    const vs = gridOf(surface.v, Math.max(SEED_GRID, mostBeside(surface.u)));
    const grid = us.map((u) => vs.map((v) => patchAt(surface, u, v).point));
    const cells = range(us.length - 1).flatMap((i) => range(vs.length - 1).map((j) => [i, j]));
    const tree = new TriangleTree(cells.flatMap(([i, j], owner) => [
      { corners: [grid[i][j], grid[i + 1][j], grid[i + 1][j + 1]] as const, owner },
      { corners: [grid[i][j], grid[i + 1][j + 1], grid[i][j + 1]] as const, owner },
    ]));
    seeders.set(surface, (target) => {
      const [i, j] = cells[tree.nearest(target)?.owner ?? 0];
      return [(us[i] + us[i + 1]) / 2, (vs[j] + vs[j + 1]) / 2];
    });
  }
  return seeders.get(surface)!(point);
}

/** How far past its domain an open surface is carried on, as a share of the domain. */
const OVERRUN = 0.02;

function descend(surface: SplineSurface, target: Vec3, start: Vec2): { uv: Vec2; gap: number } {
  const closed = patchPeriods(surface);
  const limit = (t: number, axis: number): number => {
    const [low, high] = domainOf(axis ? surface.v : surface.u);
    const margin = (high - low) * OVERRUN;
    return closed[axis] ? t : clamp(t, low - margin, high + margin);
  };
  let [u, v] = start;
  let at = patchAt(surface, u, v);
  let gap = distance(at.point, target);
  for (let i = 0; i < 40 && gap > POINT / 100; i++) {
    const { du, dv } = at;
    const off = sub(target, at.point);
    // A little damping keeps the step finite where one side of the patch shrinks to a point.
    const damping = 1e-14 * (dot(du, du) + dot(dv, dv));
    const e = dot(du, du) + damping;
    const f = dot(du, dv);
    const g = dot(dv, dv) + damping;
    const det = e * g - f * f;
    if (!(det > 0)) break;
    let stepU = (g * dot(off, du) - f * dot(off, dv)) / det;
    let stepV = (e * dot(off, dv) - f * dot(off, du)) / det;
    if (Math.abs(stepU) * norm(du) + Math.abs(stepV) * norm(dv) < POINT / 100) break;
    let moved = false;
    for (let halving = 0; halving < 8 && !moved; halving++, stepU /= 2, stepV /= 2) {
      const nextU = limit(u + stepU, 0);
      const nextV = limit(v + stepV, 1);
      const next = patchAt(surface, nextU, nextV);
      const nextGap = distance(next.point, target);
      if (nextGap < gap) [u, v, at, gap, moved] = [nextU, nextV, next, nextGap, true];
    }
    if (!moved) break;
  }
  return { uv: [u, v], gap };
}

export function invertPatch(surface: SplineSurface, point: Vec3, near?: Vec2): Vec2 {
  let best = near && descend(surface, point, near);
  if (!best || best.gap > 10 * REFIT) {
    const found = descend(surface, point, seedFor(surface, point));
    if (!best || found.gap < best.gap - REFIT) best = found;
  }
  const [periodU, periodV] = patchPeriods(surface);
  const [u, v] = best.uv;
  return near ? [unwrap(u, near[0], periodU), unwrap(v, near[1], periodV)] : [u, v];
}
