import { range, sum } from "../collections.ts";
import { type Arc, curveAt, GAUSS, integrate } from "../geometry/curve.ts";
import { turn } from "../geometry/polygon.ts";
import { breaksOf, domainOf } from "../geometry/spline.ts";
import { patchAt, type SplineSurface } from "../geometry/spline_surface.ts";
import { invert, meridian, type Revolved, surfaceAt } from "../geometry/surface.ts";
import { POINT } from "../geometry/tolerance.ts";
import { centroid, cross, dot, norm, sub, toLocal, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Face, Loop } from "./brep.ts";
import type { FaceMesh } from "./face_mesh.ts";
import type { Outline } from "./outline.ts";

export type Wires = Pick<Brep, "vertices" | "edges">;

export interface FaceMeasure {
  /** Negative if the loops run the wrong way round. */
  readonly area: number;
  /** The signed volume of the cone from the apex to the face. Over a closed shell these sum to its volume. */
  readonly volume: number;
}

/** By Green's theorem on the edges, which is exact to rounding. */
export function measurePlanar(brep: Wires, face: Face, normal: Vec3, apex: Vec3): FaceMeasure {
  if (!face.loops.length) return { area: 0, volume: 0 };
  const area = areaAlong(brep, face.loops, normal);
  return { area, volume: area * dot(sub(firstCorner(brep, face.loops), apex), normal) / 3 };
}

const firstCorner = (brep: Wires, loops: readonly Loop[]): Vec3 => brep.vertices[brep.edges[loops[0][0].edge].start];

/**
 * The product of `normal` and the vector area of any surface that the loops bound. It is a sum over the edges, so parts of
 * loops can be measured too, from one `base`.
 */
export function areaAlong(brep: Wires, loops: readonly Loop[], normal: Vec3, base = firstCorner(brep, loops)): number {
  const swept = (point: Vec3, way: Vec3): number => dot(cross(sub(point, base), way), normal);
  const twice = (arc: Arc): number => {
    const { curve, from, to } = arc;
    if (curve.kind === "line") return swept(curve.origin, curve.direction) * (to - from);
    if (curve.kind !== "circle") return integrate(arc, swept);
    const chord = sub(curveAt(curve, to).point, curveAt(curve, from).point);
    return swept(curve.frame.origin, chord) + curve.radius ** 2 * (to - from) * dot(curve.frame.z, normal);
  };
  return sum(loops, (loop) => sum(loop, ({ edge, reversed }) => twice(brep.edges[edge]) * (reversed ? -0.5 : 0.5)));
}

/** By Green's theorem in (u, v), where both integrands have a closed form along u. Each facet of an edge is a parabola there. */
export function measureRevolved(brep: Wires, face: Face, surface: Revolved, outline: Outline, apex: Vec3): FaceMeasure {
  const [x, y, height] = toLocal(surface.frame, apex);
  let area = 0;
  let volume = 0;
  const take = (a: Vec2, middle: Vec2, b: Vec2): void => {
    const slopeU = 4 * middle[0] - 3 * a[0] - b[0];
    const slopeV = 4 * middle[1] - 3 * a[1] - b[1];
    const bendU = b[0] - a[0] - slopeU;
    const bendV = b[1] - a[1] - slopeV;
    if (Math.abs(slopeV) + Math.abs(bendV) < 1e-11) return;
    for (const { share, weight } of GAUSS) {
      const u = a[0] + share * (slopeU + share * bendU);
      const step = weight * (slopeV + 2 * share * bendV);
      const { r, z, dr, dz } = meridian(surface, a[1] + share * (slopeV + share * bendV));
      area += step * u * r * Math.sqrt(dr * dr + dz * dz);
      volume += step * r * (u * (r * dz - dr * (z - height)) - dz * (x * Math.sin(u) - y * Math.cos(u))) / 3;
    }
  };
  for (const loop of outline.loops) {
    for (const { coedge, params, uvs } of loop) {
      const { curve } = brep.edges[coedge.edge];
      const level = uvs[0][1];
      const isStraight = curve.kind === "line" ||
        curve.kind === "circle" && uvs.every((uv) => Math.abs(uv[1] - level) < POINT);
      for (let i = 1; i < uvs.length; i++) {
        const chord = middleOf(uvs[i - 1], uvs[i]);
        take(
          uvs[i - 1],
          isStraight ? chord : invert(surface, curveAt(curve, (params[i - 1] + params[i]) / 2).point, chord),
          uvs[i],
        );
      }
    }
  }
  return { area: face.reversed ? -area : area, volume };
}

/** Gauss's rules of two and three points on the interval from 0 to 1. */
const GAUSS_2 = [0.2113248654051871, 0.7886751345948129];
const GAUSS_3 = [
  { share: 0.1127016653792583, weight: 5 / 18 },
  { share: 0.5, weight: 8 / 18 },
  { share: 0.8872983346207417, weight: 5 / 18 },
];

/**
 * A spline whose parameter `straight` runs along straight lines, by Green's theorem with quadrature both ways. Each facet of
 * an edge is a parabola in (u, v), and is cut at the knots. The volume is moved to the apex as in `measureSpline`.
 */
export function measureRuled(
  brep: Wires,
  face: Face,
  surface: SplineSurface,
  straight: 0 | 1,
  outline: Outline,
  apex: Vec3,
): FaceMeasure {
  if (!outline.loops.length) return { area: 0, volume: 0 };
  const across = 1 - straight;
  const [{ points: [centre], uvs: [{ [straight]: base }] }] = outline.loops[0];
  const domain = domainOf(straight ? surface.v : surface.u);
  const isLevel = (a: number, b: number): boolean => Math.abs(a - b) < 1e-6 * (domain[1] - domain[0]);
  let area = 0;
  let volume = 0;
  const takeRuling = (place: number, end: number, weight: number): void => {
    const knots = breaksOf(straight ? surface.v : surface.u, Math.min(base, end), Math.max(base, end));
    for (let i = 1; i < knots.length; i++) {
      if (isLevel(knots[i - 1], knots[i])) continue;
      const step = (straight ? -weight : weight) * Math.sign(end - base) * (knots[i] - knots[i - 1]) / 2;
      for (const share of GAUSS_2) {
        const height = knots[i - 1] + share * (knots[i] - knots[i - 1]);
        const { point, du, dv } = straight ? patchAt(surface, place, height) : patchAt(surface, height, place);
        const normal = cross(du, dv);
        area += step * norm(normal);
        volume += step * dot(sub(point, centre), normal) / 3;
      }
    }
  };
  const takeFacet = (a: Vec2, b: Vec2, middleHeight: number, middlePlace: number): void => {
    const slopeHeight = 4 * middleHeight - 3 * a[straight] - b[straight];
    const slopePlace = 4 * middlePlace - 3 * a[across] - b[across];
    const width = b[across] - a[across];
    const knots = breaksOf(
      straight ? surface.u : surface.v,
      Math.min(a[across], b[across]),
      Math.max(a[across], b[across]),
    );
    for (let i = 1; i < knots.length; i++) {
      const from = (knots[i - 1] - a[across]) / width;
      const to = (knots[i] - a[across]) / width;
      for (const { share, weight } of GAUSS_3) {
        const t = from + share * (to - from);
        takeRuling(
          a[across] + t * (slopePlace + t * (width - slopePlace)),
          a[straight] + t * (slopeHeight + t * (b[straight] - a[straight] - slopeHeight)),
          weight * Math.abs(to - from) * (slopePlace + 2 * t * (width - slopePlace)),
        );
      }
    }
  };
  for (const { coedge, params, uvs } of outline.loops.flat()) {
    const { curve } = brep.edges[coedge.edge];
    const isIsoline = uvs.every((uv) => isLevel(uv[straight], uvs[0][straight]));
    if (isIsoline && isLevel(uvs[0][straight], base)) continue;
    for (let i = 1; i < uvs.length; i++) {
      if (Math.abs(uvs[i][across] - uvs[i - 1][across]) < 1e-12) continue;
      const chord = middleOf(uvs[i - 1], uvs[i]);
      const middle = isIsoline ? chord : invert(surface, curveAt(curve, (params[i - 1] + params[i]) / 2).point, chord);
      takeFacet(uvs[i - 1], uvs[i], middle[straight], middle[across]);
    }
  }
  const toApex = areaAlong(brep, face.loops, sub(centre, apex)) / 3;
  return { area: face.reversed ? -area : area, volume: volume + toApex };
}

const middleOf = (a: Vec2, b: Vec2): Vec2 => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/**
 * The share by which a facet's area may differ from its quadrature before it is quartered, and how often it may be. If
 * the two then still differ by the `hopeless` share, the facet is the better measure.
 */
const UNEVEN = { share: 0.004, depth: 3, hopeless: 0.05 };

/**
 * By quadrature on the true surface, over the mesh's (u, v) triangles and the slivers between them and curved edges.
 * Facets follow a surface's shape but not the speed of its parameters, so a triangle whose quadrature strays from its
 * facet is quartered. The volume is taken about a point of the face, and moved to the apex with the exact vector area:
 * a distant apex would multiply the quadrature's error.
 */
export function measureSpline(brep: Brep, face: Face, outline: Outline, mesh: FaceMesh, apex: Vec3): FaceMeasure {
  if (!mesh.points.length) return { area: 0, volume: 0 };
  const { surface } = face;
  const centre = centroid(mesh.points);
  const measureAt = (uv: Vec2, weight: number): FaceMeasure => {
    const { point, du, dv } = surfaceAt(surface, uv);
    const normal = cross(du, dv);
    return { area: weight * norm(normal), volume: weight * dot(sub(point, centre), normal) / 3 };
  };
  const measureTriangle = (uvs: readonly Vec2[], [p, q, r]: readonly Vec3[], depth: number): FaceMeasure => {
    const [a, b, c] = uvs;
    const [ab, bc, ca] = [middleOf(a, b), middleOf(b, c), middleOf(c, a)];
    const whole = total([ab, bc, ca].map((uv) => measureAt(uv, turn(a, b, c) / 6)));
    const twice = cross(sub(q, p), sub(r, p));
    const facet = { area: Math.sign(turn(a, b, c)) * norm(twice) / 2, volume: dot(sub(p, centre), twice) / 6 };
    const miss = Math.abs(whole.area / facet.area - 1);
    if (!(miss > UNEVEN.share)) return whole;
    if (depth === UNEVEN.depth) return miss > UNEVEN.hopeless && facet.area ? facet : whole;
    const [pq, qr, rp] = [ab, bc, ca].map((uv) => surfaceAt(surface, uv).point);
    return total([
      measureTriangle([a, ab, ca], [p, pq, rp], depth + 1),
      measureTriangle([ab, b, bc], [pq, q, qr], depth + 1),
      measureTriangle([ca, bc, c], [rp, qr, r], depth + 1),
      measureTriangle([ab, bc, ca], [pq, qr, rp], depth + 1),
    ]);
  };
  const triangles = range(mesh.triangles.length / 3).map((i) => {
    const corners = mesh.triangles.slice(3 * i, 3 * i + 3);
    return measureTriangle(corners.map((k) => mesh.uvs[k]), corners.map((k) => mesh.points[k]), 0);
  });
  const slivers = outline.loops.flat().flatMap(({ coedge, params, uvs }) => {
    const { curve } = brep.edges[coedge.edge];
    return range(curve.kind === "line" ? 0 : uvs.length - 1).map((i) => {
      const chord = middleOf(uvs[i], uvs[i + 1]);
      const top = invert(surface, curveAt(curve, (params[i] + params[i + 1]) / 2).point, chord);
      // Archimedes: a parabolic segment is four thirds of its triangle.
      return measureAt(chord, turn(uvs[i], top, uvs[i + 1]) * 2 / 3);
    });
  });
  const { area, volume } = total([...triangles, ...slivers]);
  const toApex = areaAlong(brep, face.loops, sub(centre, apex)) / 3;
  return { area: face.reversed ? -area : area, volume: volume + toApex };
}

function total(parts: readonly FaceMeasure[]): FaceMeasure {
  return { area: sum(parts, ({ area }) => area), volume: sum(parts, ({ volume }) => volume) };
}
