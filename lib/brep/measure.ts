import { sum } from "../collections.ts";
import { type Arc, curveAt, GAUSS, integrate } from "../geometry/curve.ts";
import { turn } from "../geometry/polygon.ts";
import { invert, meridian, type Revolved, surfaceAt } from "../geometry/surface.ts";
import { POINT } from "../geometry/tolerance.ts";
import { cross, dot, norm, sub, toLocal, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Face } from "./brep.ts";
import type { FaceMesh } from "./face_mesh.ts";
import type { Outline } from "./outline.ts";

export interface FaceMeasure {
  /** Negative if the loops run the wrong way round. */
  readonly area: number;
  /** The signed volume of the cone from the apex to the face. Over a closed shell these sum to its volume. */
  readonly volume: number;
}

/** By Green's theorem on the edges, which is exact to rounding. */
export function measurePlanar(
  brep: Pick<Brep, "vertices" | "edges">,
  face: Face,
  normal: Vec3,
  apex: Vec3,
): FaceMeasure {
  if (!face.loops.length) return { area: 0, volume: 0 };
  const base = brep.vertices[brep.edges[face.loops[0][0].edge].start];
  const swept = (point: Vec3, way: Vec3): number => dot(cross(sub(point, base), way), normal);
  const twice = (arc: Arc): number => {
    const { curve, from, to } = arc;
    if (curve.kind === "line") return swept(curve.origin, curve.direction) * (to - from);
    if (curve.kind !== "circle") return integrate(arc, swept);
    const chord = sub(curveAt(curve, to).point, curveAt(curve, from).point);
    return swept(curve.frame.origin, chord) + curve.radius ** 2 * (to - from) * dot(curve.frame.z, normal);
  };
  const area = sum(
    face.loops,
    (loop) => sum(loop, ({ edge, reversed }) => twice(brep.edges[edge]) * (reversed ? -0.5 : 0.5)),
  );
  return { area, volume: area * dot(sub(base, apex), normal) / 3 };
}

/** By Green's theorem in (u, v), where both integrands have a closed form along u. Each facet of an edge is a parabola there. */
export function measureRevolved(brep: Brep, face: Face, surface: Revolved, outline: Outline, apex: Vec3): FaceMeasure {
  const [x, y, height] = toLocal(surface.frame, apex);
  let area = 0, volume = 0;
  const take = (a: Vec2, middle: Vec2, b: Vec2): void => {
    const slopeU = 4 * middle[0] - 3 * a[0] - b[0], slopeV = 4 * middle[1] - 3 * a[1] - b[1];
    const bendU = b[0] - a[0] - slopeU, bendV = b[1] - a[1] - slopeV;
    if (Math.abs(slopeV) + Math.abs(bendV) < 1e-11) return;
    for (const { share, weight } of GAUSS) {
      const u = a[0] + share * (slopeU + share * bendU), step = weight * (slopeV + 2 * share * bendV);
      const { r, z, dr, dz } = meridian(surface, a[1] + share * (slopeV + share * bendV));
      area += step * u * r * Math.sqrt(dr * dr + dz * dz);
      volume += step * r * (u * (r * dz - dr * (z - height)) - dz * (x * Math.sin(u) - y * Math.cos(u))) / 3;
    }
  };
  for (const loop of outline.loops) {
    for (const { coedge, params, uvs } of loop) {
      const { curve } = brep.edges[coedge.edge], level = uvs[0][1];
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

const middleOf = (a: Vec2, b: Vec2): Vec2 => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** By quadrature on the true surface, over the mesh's (u, v) triangles and the slivers between them and curved edges. */
export function measureSpline(brep: Brep, face: Face, outline: Outline, mesh: FaceMesh, apex: Vec3): FaceMeasure {
  const sense = face.reversed ? -1 : 1, { surface } = face;
  let area = 0, volume = 0;
  const take = (uv: Vec2, weight: number): void => {
    const { point, du, dv } = surfaceAt(surface, uv), normal = cross(du, dv);
    area += sense * weight * norm(normal);
    volume += weight * dot(sub(point, apex), normal) / 3;
  };
  for (let i = 0; i < mesh.triangles.length; i += 3) {
    const a = mesh.uvs[mesh.triangles[i]], b = mesh.uvs[mesh.triangles[i + 1]], c = mesh.uvs[mesh.triangles[i + 2]];
    for (const uv of [middleOf(a, b), middleOf(b, c), middleOf(c, a)]) take(uv, turn(a, b, c) / 6);
  }
  for (const { coedge, params, uvs } of outline.loops.flat()) {
    const { curve } = brep.edges[coedge.edge];
    if (curve.kind === "line") continue;
    for (let i = 1; i < uvs.length; i++) {
      const chord = middleOf(uvs[i - 1], uvs[i]),
        top = invert(surface, curveAt(curve, (params[i - 1] + params[i]) / 2).point, chord);
      // Archimedes: a parabolic segment is four thirds of its triangle.
      take(chord, turn(uvs[i - 1], top, uvs[i]) * 2 / 3);
    }
  }
  return { area, volume };
}
