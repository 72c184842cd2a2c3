import { sum } from "../collections.ts";
import { curveAt, integrate } from "../geometry/curve.ts";
import { turn } from "../geometry/polygon.ts";
import { invert, surfaceAt } from "../geometry/surface.ts";
import { cross, dot, norm, sub, type Vec2, type Vec3 } from "../geometry/vec.ts";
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
  const uses = face.loops.flat();
  if (!uses.length) return { area: 0, volume: 0 };
  const base = brep.vertices[brep.edges[uses[0].edge].start];
  const area = sum(
    uses,
    ({ edge, reversed }) =>
      integrate(brep.edges[edge], (point, tangent) => dot(cross(sub(point, base), tangent), normal)) *
      (reversed ? -0.5 : 0.5),
  );
  return { area, volume: area * dot(sub(base, apex), normal) / 3 };
}

/** By quadrature on the true surface, over the mesh's (u, v) triangles and the slivers between them and curved edges. */
export function measureCurved(brep: Brep, face: Face, outline: Outline, mesh: FaceMesh, apex: Vec3): FaceMeasure {
  const sense = face.reversed ? -1 : 1, { surface } = face;
  let area = 0, volume = 0;
  const take = (uv: Vec2, weight: number): void => {
    const { point, du, dv } = surfaceAt(surface, uv), normal = cross(du, dv);
    area += sense * weight * norm(normal);
    volume += weight * dot(sub(point, apex), normal) / 3;
  };
  const middle = (a: Vec2, b: Vec2): Vec2 => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  for (let i = 0; i < mesh.triangles.length; i += 3) {
    const a = mesh.uvs[mesh.triangles[i]], b = mesh.uvs[mesh.triangles[i + 1]], c = mesh.uvs[mesh.triangles[i + 2]];
    for (const uv of [middle(a, b), middle(b, c), middle(c, a)]) take(uv, turn(a, b, c) / 6);
  }
  for (const { coedge, params, uvs } of outline.loops.flat()) {
    const { curve } = brep.edges[coedge.edge];
    if (curve.kind === "line" || (curve.kind === "circle" && surface.kind === "cylinder")) continue;
    for (let i = 1; i < uvs.length; i++) {
      const chord = middle(uvs[i - 1], uvs[i]),
        top = invert(surface, curveAt(curve, (params[i - 1] + params[i]) / 2).point, chord);
      // Archimedes: a parabolic segment is four thirds of its triangle.
      take(chord, turn(uvs[i - 1], top, uvs[i]) * 2 / 3);
    }
  }
  return { area, volume };
}
