/**
 * The features of a solid that is no sheet. They are found from how its faces meet, so the solid need have no skins: details
 * that stand in a face's inner loop, round holes wherever they are, and chains of rounds and chamfers.
 */
import type { Brep } from "../../brep/brep.ts";
import { orRefusal, Refusal } from "../../refusal.ts";
import { catalogue } from "../../sheet/features/catalogue.ts";
import { gauge, type Gauged, recogniseGauged } from "../../sheet/recognise.ts";
import { findRegions } from "../../sheet/regions.ts";
import type { Featured } from "../../sheet/sheet.ts";
import { findBlendChains } from "./blends.ts";
import { findDetails } from "./details.ts";

/** A sheet's own features if the solid is one. */
export function featuresOf(brep: Brep): Featured {
  const gauged = gauge(brep);
  const sheet = orRefusal(() => recogniseGauged(gauged, "blank"));
  if (!(sheet instanceof Refusal)) return sheet;
  if (sheet.code !== "branched" && sheet.code !== "notThin") throw sheet;
  return featuresOfSolid(gauged);
}

function featuresOfSolid({ shape, thickness = 2 * shape.volume() / shape.area() }: Gauged): Featured {
  const solid = { shape, thickness, regions: findRegions(shape) };
  const finds = findDetails(solid, findBlendChains(solid));
  return { shape, thickness, features: catalogue(shape, [], finds, ({ measure }) => measure) };
}
