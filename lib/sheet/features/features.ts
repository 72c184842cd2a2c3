import { span, sum, unique } from "../../collections.ts";
import { along, centroid, distance, scale, type Vec3, ZERO } from "../../geometry/vec.ts";
import { type Bend, facesOf, type Feature, type FeatureType, type Removal, type Skins, type Wall } from "../sheet.ts";
import type { Find } from "./find.ts";
import { footprintOf } from "./footprint.ts";
import { findOpenings } from "./openings.ts";
import { findPatterns } from "./patterns.ts";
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

type Draft = { -readonly [K in keyof Feature]: Feature[K] };

/** Every feature of the sheet, measured, named, and linked to its neighbours and patterns. */
export function findFeatures(
  skins: Skins,
  walls: readonly Wall[],
  bends: readonly Bend[],
  forms: readonly Find[],
): Feature[] {
  const { shape } = skins;
  const features: Draft[] = [];
  const counts = new Map<FeatureType, number>();
  const nextId = (type: FeatureType): string => `${type}${counts.set(type, (counts.get(type) ?? 0) + 1).get(type)}`;

  const primaries = [
    ...walls.map((wall) => ({ ...wall, type: "flange" as const })),
    ...bends.map((bend) => ({ ...bend, type: BEND_TYPES[bend.kind] })),
  ];
  for (
    const { id, type, faces } of primaries.map((each) => ({ ...each, faces: facesOf(each) })).filter(({ faces }) =>
      faces.length
    )
  ) {
    const size = shape.area(faces);
    const extent = distance(...shape.bounds(faces));
    features.push({
      id,
      type,
      rank: "primary",
      faces,
      size,
      extent,
      centre: centreOf(skins, faces),
      removal: PRIMARY,
      adjacent: [],
    });
  }

  const record = ({ type, rank = "secondary", faces, removal, children = [], corner }: Find, parent?: string): void => {
    const id = nextId(type);
    const theirs = new Set(children.flatMap((child) => child.faces));
    const own = faces.filter((face) => !theirs.has(face)).sort((a, b) => a - b);
    const { area, extent } = footprintOf(skins, faces, corner);
    const size = Math.max(shape.area(own), area);
    features.push({
      id,
      type,
      rank,
      faces: own,
      size,
      extent,
      centre: centreOf(skins, faces),
      removal,
      adjacent: [],
      parent,
    });
    for (const child of children) record(child, id);
  };
  const first = ({ faces }: Find): number => span(faces, (face) => face)[0];
  for (const find of allFinds(skins, forms).sort((a, b) => first(a) - first(b))) record(find);

  const owner = new Map(features.flatMap((feature) => feature.faces.map((face) => [face, feature] as const)));
  const touching = (feature: Feature): Feature[] =>
    unique(feature.faces.flatMap((face) => shape.adjacency.neighbours(face)).flatMap((face) => owner.get(face) ?? []))
      .filter((other) => other !== feature);
  for (const feature of features) feature.adjacent = touching(feature).map(({ id }) => id);
  const hostOf = (feature: Feature): string =>
    touching(feature).filter(({ rank }) => rank === "primary").map(({ id }) => id).sort().join();
  for (const group of findPatterns(features, hostOf)) {
    const id = nextId("pattern");
    const chosen = new Set(group);
    const members = features.filter((feature) => chosen.has(feature));
    for (const member of members) member.pattern = id;
    features.push({
      id,
      type: "pattern",
      rank: "secondary",
      faces: [],
      size: sum(members, ({ size }) => size),
      extent: members[0].extent,
      centre: centroid(members.map(({ centre }) => centre)),
      removal: { by: "fill" },
      adjacent: [],
      members: members.map((member) => member.id),
    });
  }
  return features;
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

/** The centroid of the faces' edges, which is the same for like features however they are turned or split. */
function centreOf({ shape }: Skins, faces: readonly number[]): Vec3 {
  let moment = ZERO;
  let length = 0;
  for (const { edge } of shape.adjacency.boundary(faces).flat()) {
    const { points } = shape.polyline(edge);
    for (let i = 1; i < points.length; i++) {
      const step = distance(points[i - 1], points[i]);
      moment = along(along(moment, points[i - 1], step / 2), points[i], step / 2);
      length += step;
    }
  }
  return scale(moment, 1 / (length || 1));
}
