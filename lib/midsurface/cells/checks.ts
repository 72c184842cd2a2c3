/** The cells' own checks of their surface. They are quicker than `validate`, and name the walls at fault. */
import { flawOf } from "../../brep/flaws.ts";
import type { Shape } from "../../brep/shape.ts";
import { sum, unique } from "../../collections.ts";
import { DRAFT, FACET_SHARE } from "../../geometry/tolerance.ts";
import { along, distance } from "../../geometry/vec.ts";
import type { Probe } from "../../sheet/thickness.ts";
import type { Failure } from "../midsurface.ts";
import type { CellPatch } from "./assemble.ts";
import { centresOf, type FacePair } from "./face_pairs.ts";

export interface CellSurface {
  readonly shape: Shape;
  readonly patches: readonly CellPatch[];
  /** The commonest. */
  readonly thickness: number;
}

/** The share of its thickness by which a patch may miss a wall's middle. */
const OFF_CENTRE = 0.1;
/** A wall may be missed at this share of its samples, or at this many, since some lie in rims and junctions. */
const MISSED = { share: 0.1, count: 2 };
/** Material up to so many commonest thicknesses deep is thin, and this share of its area may have no patch. */
const THIN = { depth: 2.5, bareShare: 0.02 };

export const skinsOf = (pairs: readonly FacePair[]): number[] => unique(pairs.flatMap(({ skins }) => skins.flat()));

export function checkSoundness({ shape, patches, thickness }: CellSurface): Failure[] {
  return shape.faces.flatMap((face) => {
    const flaw = flawOf(shape, face, FACET_SHARE * thickness);
    if (!flaw) return [];
    return [{ check: "faces", message: `patch ${face} is not sound: ${flaw}`, faces: skinsOf(patches[face].pairs) }];
  });
}

/** Every wall that was found must have a patch along its middle. */
export function checkMiddles({ shape }: CellSurface, pairs: readonly FacePair[]): Failure[] {
  const missed = pairs.filter((pair) => {
    const misses = centresOf(pair)
      .filter((centre, i) => !shape.tree.reaches(centre, OFF_CENTRE * distance(...pair.traverses[i]) + shape.sag));
    return misses.length > Math.max(MISSED.count, MISSED.share * pair.traverses.length);
  });
  if (!missed.length) return [];
  return [{ check: "missingPatch", message: "a wall has no patch along its middle", faces: skinsOf(missed) }];
}

/** The probes of material that no patch stands for: none lies within its own thickness of it. */
export function bareProbes({ shape, patches, thickness }: CellSurface, probes: readonly Probe[]): Probe[] {
  const thicknesses = unique(patches.map((patch) => patch.thickness));
  return probes.filter(({ point, normal, exit }) => {
    const inside = along(point, normal, -Math.min(exit?.depth ?? 0, thickness) / 2);
    return !thicknesses.some((reach) => shape.tree.reaches(inside, reach, (face) => patches[face].thickness >= reach));
  });
}

/** Thin material in which no wall was found must be next to nothing, unless the user does not want it. */
export function checkThinMaterial(
  probes: readonly Probe[],
  bare: readonly Probe[],
  thickness: number,
  unwanted: readonly FacePair[],
): Failure[] {
  const excused = new Set(skinsOf(unwanted));
  const isThin = ({ exit, face }: Probe): boolean =>
    exit !== undefined && exit.tilt < DRAFT && exit.depth < THIN.depth * thickness && !excused.has(face);
  const [thinArea, bareArea] = [probes, bare].map((list) => sum(list.filter(isThin), ({ area }) => area));
  if (bareArea <= THIN.bareShare * thinArea) return [];
  const faces = unique(bare.filter(isThin).map(({ face }) => face));
  return [{ check: "missingPatch", message: "thin walls are left with no patch", faces }];
}
