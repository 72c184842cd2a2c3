import { distance } from "../../geometry/vec.ts";
import { type Bend, facesOf, type Feature, type FeatureType, type Removal, type Skins, type Wall } from "../sheet.ts";
import { catalogue, centreOf } from "./catalogue.ts";
import type { Find } from "./find.ts";
import { footprintOf } from "./footprint.ts";
import { findOpenings } from "./openings.ts";
import { findRimBlends } from "./rim_blends.ts";
import { findRimFeatures } from "./rim_features.ts";

const BEND_TYPES: Record<Bend["kind"], FeatureType> = {
  cylinder: "bend",
  cone: "bend",
  sharp: "bend",
  uneven: "wrongBend",
  lofted: "loftedBend",
};
const PRIMARY: Removal = { by: "nothing", reason: "it is the part itself" };
const HOLDS_FLANGE: Removal = { by: "nothing", reason: "its outline is also that of a wall or bend" };

/** Every feature of the sheet. */
export function findFeatures(
  skins: Skins,
  walls: readonly Wall[],
  bends: readonly Bend[],
  forms: readonly Find[],
): Feature[] {
  const { shape } = skins;
  const primaries = [
    ...walls.map((wall) => ({ ...wall, type: "flange" as const })),
    ...bends.map((bend) => ({ ...bend, type: BEND_TYPES[bend.kind] })),
  ].map((each) => ({ ...each, faces: facesOf(each) })).filter(({ faces }) => faces.length)
    .map(({ id, type, faces }): Feature => ({
      id,
      type,
      rank: "primary",
      faces,
      size: shape.area(faces),
      extent: distance(...shape.bounds(faces)),
      centre: centreOf(shape, faces),
      removal: PRIMARY,
      adjacent: [],
    }));
  return catalogue(shape, primaries, allFinds(skins, forms), ({ faces, corner }) => footprintOf(skins, faces, corner));
}

/** Forms, openings and rim features, each inside the form or window that holds it. */
function allFinds(skins: Skins, forms: readonly Find[]): Find[] {
  const { openings, rims, windows } = findOpenings(skins);
  const formOf = new Map(forms.flatMap((form) => form.faces.map((face) => [face, form] as const)));
  const rim = new Set(rims.flat().filter((face) => !formOf.has(face)));
  const blends = findRimBlends(skins, [...rim]);
  const onRim = [...blends, ...findRimFeatures(skins, rim.difference(new Set(blends.flatMap(({ faces }) => faces))))];
  const holders = [
    ...forms,
    ...windows.filter(([face]) => rim.has(face)).map((faces): Find => ({
      type: "cutout",
      faces,
      removal: HOLDS_FLANGE,
    })),
  ];
  const holderOf = new Map(holders.flatMap((holder) => holder.faces.map((face) => [face, holder] as const)));
  // An extruded hole is no boss and hole besides, and a lance's sheared sides are no boss and pocket.
  const isForm = ({ type, faces }: Find): boolean => {
    const form = formOf.get(faces[0]);
    const isSheared = (): boolean =>
      ["boss", "pocket", "engraving"].includes(type) &&
      faces.some((face) => skins.shape.adjacency.neighbours(face).some((other) => formOf.get(other) !== form));
    return form !== undefined && (form.faces.length === faces.length || isSheared());
  };
  const held = Map.groupBy(
    [...openings.filter((opening) => !isForm(opening)), ...onRim],
    ({ faces }) => holderOf.get(faces[0]),
  );
  return [...held.get(undefined) ?? [], ...holders.map((holder) => ({ ...holder, children: held.get(holder) }))];
}
