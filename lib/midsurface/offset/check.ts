import { eulerCounts } from "../../brep/euler.ts";
import { flawOf } from "../../brep/flaws.ts";
import type { Shape } from "../../brep/shape.ts";
import { sum } from "../../collections.ts";
import { FACET_SHARE } from "../../geometry/tolerance.ts";
import { footprintOf } from "../../sheet/features/footprint.ts";
import { reliefOf } from "../../sheet/features/openings.ts";
import { type FeatureType, type Sheet, SIDES } from "../../sheet/sheet.ts";
import type { Failure } from "../midsurface.ts";

export const OWN_CHECKS: readonly string[] = ["faces", "pieces", "euler", "area", "pockets", "volume"];

/** The share by which the area may fall outside that of the two skins. */
const AREA_SLACK = 0.02;
/** The share by which area × thickness may differ from the volume, for bosses, pockets and filled corners. */
const VOLUME_SLACK = 0.2;
/** The share of the area that may lie in the air of pockets, where it makes the part too stiff. */
const POCKET_SHARE = 0.01;

/** Features that take area from a skin and not from the middle. */
const COVERED: readonly FeatureType[] = ["boss", "pocket", "engraving", "countersink", "chamfer", "round"];

/** The cheap exact tests of a midsurface. `sources` gives the skin faces of each of its faces. */
export function checkMidsurface(
  sheet: Sheet,
  surface: Shape,
  sources: readonly (readonly number[])[],
  offset: number,
): Failure[] {
  const { shape, thickness, skins } = sheet;
  const failures: Failure[] = [];
  const fail = (check: string, message: string, faces: readonly number[] = []): void =>
    void failures.push({ check, message, faces });

  sources.forEach((faces, face) => {
    const flaw = surface.brep.faces[face].loops.length
      ? flawOf(surface, face, FACET_SHARE * thickness)
      : "it has no outline";
    if (flaw) fail("faces", `patch ${face} is not sound: ${flaw}`, faces);
  });
  if (failures.length) return failures;

  const own = eulerCounts(surface.adjacency, surface.faces);
  const solid = eulerCounts(shape.adjacency, shape.faces);
  if (own.pieces !== 1) fail("pieces", `the surface is in ${own.pieces} pieces`);
  if (2 * own.characteristic !== solid.characteristic) {
    fail(
      "euler",
      `its Euler characteristic is ${own.characteristic} where the solid calls for ${
        solid.characteristic / 2
      }, so a hole was lost or made`,
    );
  }

  const area = surface.area();
  const bottom = shape.area(skins.bottom);
  const top = shape.area(skins.top);
  const excess = Math.max(
    Math.min(bottom, top) * (1 - AREA_SLACK) - area,
    area - Math.max(bottom, top) * (1 + AREA_SLACK),
  );
  if (excess > 0 && excess > coveredArea(sheet)) {
    fail(
      "area",
      `its area, ${area.toFixed(1)} mm², is not between those of the skins, ${bottom.toFixed(1)} and ${
        top.toFixed(1)
      } mm²`,
    );
  }
  const followed = new Set(sources.flat());
  const pockets = reliefOf(sheet, "pocket").filter(({ faces }) => !faces.some((face) => followed.has(face)));
  if (sum(pockets, ({ faces }) => footprintOf(sheet, faces).area) > POCKET_SHARE * area) {
    fail(
      "pockets",
      `pockets deeper than the middle take over ${100 * POCKET_SHARE}% of it; send it to pipeline with remove=pocket`,
      pockets.flatMap(({ faces }) => faces),
    );
  }
  const volume = (area + (0.5 - offset) * (top - bottom)) * thickness;
  if (Math.abs(volume / shape.volume() - 1) > VOLUME_SLACK) {
    fail(
      "volume",
      `its area times the thickness is ${(100 * volume / shape.volume()).toFixed(0)}% of the solid's volume`,
    );
  }
  return failures;
}

/** The area that features, or else grooves and steps, may take from a skin. */
function coveredArea({ shape, features, cutFaces, sideOf }: Sheet): number {
  const isBlind = (face: number): boolean =>
    SIDES.some((side) => !shape.adjacency.neighbours(face).some((other) => sideOf[other] === side));
  return Math.max(
    sum(features, ({ type, size }) => COVERED.includes(type) ? size : 0),
    shape.area(cutFaces.filter(isBlind)),
  );
}
