/** What kind of hole some faces make. */
import { sameSurface, type Surface } from "../../geometry/surface.ts";
import { PARALLEL, SAME } from "../../geometry/tolerance.ts";
import { cross, norm, reject, sub } from "../../geometry/vec.ts";
import { unique } from "../../collections.ts";
import type { FeatureType, Skins } from "../sheet.ts";

export type Regioned = Pick<Skins, "shape" | "regions">;

function surfacesOf({ shape, regions }: Regioned, faces: readonly number[]): Surface[] {
  return unique(faces.map((face) => regions.of[face])).map((region) =>
    shape.brep.faces[regions.faces[region][0]].surface
  );
}

/** Whether the faces are all turned about one axis. */
export function isRound(solid: Regioned, faces: readonly number[]): boolean {
  const surfaces = surfacesOf(solid, faces);
  const first = surfaces.find((surface) => surface.kind === "cylinder" || surface.kind === "cone");
  if (!first) return false;
  const { origin, z } = first.frame;
  return surfaces.every((surface) =>
    surface.kind !== "spline" && norm(cross(surface.frame.z, z)) < 10 * PARALLEL &&
    (surface.kind === "plane" || norm(reject(sub(surface.frame.origin, origin), z)) < 10 * SAME)
  );
}

export function holeType(solid: Regioned, faces: readonly number[]): FeatureType {
  const surfaces = surfacesOf(solid, faces);
  if (isRound(solid, faces)) {
    if (surfaces.every((surface) => surface.kind === "cylinder" && sameSurface(surface, surfaces[0]))) return "hole";
    if (
      surfaces.filter(({ kind }) => kind !== "plane").some((surface, _, [first]) =>
        surface.kind === "cone" || !sameSurface(surface, first)
      )
    ) return "countersink";
  }
  const ends = surfaces.flatMap((surface) => surface.kind === "cylinder" ? [surface.radius] : []);
  const inside = new Set(faces);
  const smooth = faces.every((face) =>
    solid.shape.adjacency.around(face).every((use) =>
      !inside.has(use.twin.face) || solid.shape.crease(use).kind === "smooth"
    )
  );
  return surfaces.length === 4 && smooth &&
      ends.some((radius, i) => ends.slice(i + 1).some((other) => Math.abs(other - radius) < SAME))
    ? "slot"
    : "cutout";
}
