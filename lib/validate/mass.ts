/** The volumes and centres of gravity of solids and shells. With one material, volume stands for mass. */
import type { FacetedSolid } from "../brep/faceted.ts";
import type { Shape } from "../brep/shape.ts";
import { sum } from "../collections.ts";
import { areaOf, type Corners } from "../geometry/triangle_mesh.ts";
import { along, centroid, cross, distance, dot, scale, sub, type Vec3, ZERO } from "../geometry/vec.ts";
import { meanOf, pointsOf, type ShellElement, type SurfaceMesh, trianglesOf } from "../mesh/model.ts";

export interface Mass {
  readonly volume: number;
  readonly centre: Vec3;
}

/** The share of a part's mass that a shell may lack or have too much. */
export const MASS_SLACK = 0.08;
/** The share of a part's size by which a shell's centre of gravity may miss the solid's. */
export const CENTRE_SLACK = 0.02;

export function combineMasses(masses: readonly Mass[]): Mass {
  const volume = sum(masses, (mass) => mass.volume);
  const moment = masses.reduce((total, mass) => along(total, mass.centre, mass.volume), ZERO);
  return { volume, centre: scale(moment, 1 / (volume || 1)) };
}

/** The volume is exact. The centre is that of the tetrahedra from one point to each facet. */
export function massOfSolid(solid: Shape): Mass {
  const [apex] = solid.brep.vertices;
  let volume = 0;
  const moment: [number, number, number] = [0, 0, 0];
  const take = (p: Vec3, q: Vec3, r: Vec3): void => {
    const a = sub(p, apex);
    const b = sub(q, apex);
    const c = sub(r, apex);
    const own = dot(a, cross(b, c)) / 6;
    volume += own;
    for (let k = 0; k < 3; k++) moment[k] += (a[k] + b[k] + c[k]) * own / 4;
  };
  for (const face of solid.faces) solid.sweep(face, take);
  return { volume: solid.volume(), centre: along(apex, moment, 1 / volume) };
}

/** A triangle whose thickness runs straight between those at its corners. */
export function massOfTriangle(corners: Corners, thickness: readonly number[]): Mass {
  const mean = meanOf(thickness);
  const weighted = corners.reduce((total, corner, i) => along(total, corner, thickness[i] / (12 * mean)), ZERO);
  return { volume: areaOf(corners) * mean, centre: along(weighted, centroid(corners), 0.75) };
}

/** An element's offset is left aside: it moves the centre by under a thickness. */
export function massOfMesh(mesh: SurfaceMesh<Pick<ShellElement, "nodes" | "patch" | "thickness">>): Mass {
  return combineMasses(mesh.elements.flatMap((element) => {
    const points = pointsOf(mesh, element);
    return trianglesOf(element).map(([a, b, c]) =>
      massOfTriangle([points[a], points[b], points[c]], [a, b, c].map((i) => element.thickness[i]))
    );
  }));
}

/** Why a shell's centre of gravity is not the solid's, if it is not. `allowance` is for a shell that lies off the middle. */
export function centreFault(shell: Mass, solid: Mass, size: number, allowance = 0): string | undefined {
  const apart = distance(shell.centre, solid.centre);
  if (apart <= CENTRE_SLACK * size + allowance) return undefined;
  return `its centre of gravity is ${Number(apart.toPrecision(3))} mm from the solid's`;
}

export function massOfFacets({ facets, volume }: FacetedSolid): Mass {
  const [apex] = facets[0].corners;
  const { centre } = combineMasses(facets.map(({ corners }) => {
    const [a, b, c] = corners.map((corner) => sub(corner, apex));
    return { volume: dot(a, cross(b, c)) / 6, centre: centroid([apex, ...corners]) };
  }));
  return { volume, centre };
}
