import type { Brep } from "../brep/brep.ts";
import { eulerCounts } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { coarseShapeOf, requireSolid } from "../brep/solid.ts";
import { memo, sum } from "../collections.ts";
import { FACET_SHARE, OPPOSED, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { Refusal } from "../refusal.ts";
import { requireThin, requireUnbranched } from "./constant_thickness.ts";
import { findFeatures } from "./features/features.ts";
import { findForms } from "./features/forms.ts";
import { findPairs } from "./pairs.ts";
import { type PlainSheet, provePlain } from "./plain.ts";
import { findRegions } from "./regions.ts";
import type { Feature, Reading, Sheet } from "./sheet.ts";
import { findSkins } from "./skins.ts";
import { type Probe, probeFaces, thicknessOf } from "./thickness.ts";
import { findWallsAndBends } from "./walls_and_bends.ts";

/** A sound solid, and how thick it is. */
export interface Gauged {
  readonly shape: Shape;
  /** They are cast when first asked for. */
  probes(): readonly Probe[];
  /** There if the geometry alone proves it a sheet. */
  readonly plain?: PlainSheet;
  /** Undefined if no two faces are parallel, or none at the distance that was stated. */
  readonly thickness: number | undefined;
  readonly stated?: number;
}

/** Measures a Brep of one solid. With a `stated` thickness, only faces about that far apart count. */
export function gauge(brep: Brep, stated?: number): Gauged {
  const coarse = requireSolid(coarseShapeOf(brep));
  // Twice the volume over the area is a little under the thickness of any sheet.
  const shape = coarse.within(FACET_SHARE * 2 * coarse.volume() / coarse.area());
  const probes = memo<void, Probe[]>(() => probeFaces(shape));
  const isAsStated = (depth = 0): boolean => !stated || Math.abs(depth / stated - 1) <= THICKNESS_SHARE;
  const plain = provePlain(shape);
  if (plain && isAsStated(plain.thickness)) return { shape, probes, plain, thickness: plain.thickness, stated };
  return { shape, probes, thickness: thicknessOf(probes().filter(({ exit }) => isAsStated(exit?.depth))), stated };
}

/** Recognises a Brep of one solid as a sheet of constant thickness, or refuses it with the cause. */
export function recognise(brep: Brep, reading: Reading = "solid"): Sheet {
  return recogniseGauged(gauge(brep), reading);
}

export function recogniseGauged(gauged: Gauged, reading: Reading = "solid"): Sheet {
  const { shape, probes, thickness, stated } = gauged;
  if (thickness === undefined) {
    throw new Refusal(
      "notThin",
      stated
        ? `The solid has no wall of the stated thickness, ${stated} mm. Leave the thickness out to have it measured.`
        : "The solid is not thin-walled: no two of its faces are parallel. Mesh it as a solid.",
    );
  }
  const plain = gauged.plain?.thickness === thickness ? gauged.plain : undefined;
  if (!plain && reading !== "plate") requireThinByProbes(probes(), thickness);

  const regions = plain?.regions ?? findRegions(shape);
  const skins = findSkins(
    shape,
    regions,
    plain?.pairs ?? findPairs(shape, regions, probes(), thickness),
    thickness,
    reading,
  );
  const forms = findForms(skins);
  const formed = new Set(forms.flatMap(({ faces }) => faces));
  if (!plain) requireUnbranched(skins, probes(), reading, formed);
  // A square bar has two pairs of faces a thickness apart, and only one of them is the skins.
  const perforated = eulerCounts(shape.adjacency, shape.faces).characteristic < 2;
  if (reading !== "plate") requireThin(shape.area() - shape.area(skins.cutFaces), shape.area(), thickness, perforated);
  const { walls, bends } = findWallsAndBends(skins, formed, reading);
  let features: readonly Feature[] | undefined;
  return {
    ...skins,
    walls,
    bends,
    forms: forms.map(({ faces }) => faces),
    get features() {
      return features ??= findFeatures(skins, walls, bends, forms);
    },
  };
}

/** Walls of other thicknesses count here, so that a stepped part is refused as that and not as a block. */
function requireThinByProbes(probes: readonly Probe[], thickness: number): void {
  const thin = probes.filter(({ exit }) =>
    exit && exit.tilt < OPPOSED && exit.depth <= thickness * (1 + THICKNESS_SHARE)
  );
  requireThin(sum(thin, ({ area }) => area), sum(probes, ({ area }) => area), thickness);
}
