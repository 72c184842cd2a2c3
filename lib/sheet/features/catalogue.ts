/** Turns what the finders saw into features: measured, named, and linked to their neighbours and patterns. */
import type { Shape } from "../../brep/shape.ts";
import { span, sum, unique } from "../../collections.ts";
import { along, centroid, distance, scale, type Vec3, ZERO } from "../../geometry/vec.ts";
import type { Feature, FeatureType } from "../sheet.ts";
import { FILL, type Find } from "./find.ts";
import { findPatterns } from "./patterns.ts";

type Draft = { -readonly [K in keyof Feature]: Feature[K] };

/** `area` is what the feature opens in the faces round it. */
export type FindMeasure = Pick<Feature, "extent" | "roughVolume"> & { readonly area: number };

export function catalogue<Found extends Find>(
  shape: Shape,
  primaries: readonly Feature[],
  finds: readonly Found[],
  measure: (find: Found) => FindMeasure,
): Feature[] {
  const features: Draft[] = primaries.map((primary) => ({ ...primary }));
  const counts = new Map<FeatureType, number>();
  const nextId = (type: FeatureType): string => `${type}${counts.set(type, (counts.get(type) ?? 0) + 1).get(type)}`;

  const record = (find: Found, parent?: string): void => {
    const { type, rank = "secondary", faces, removal, children = [] } = find;
    const id = nextId(type);
    const theirs = new Set(children.flatMap((child) => child.faces));
    const own = faces.filter((face) => !theirs.has(face)).sort((a, b) => a - b);
    const { area, extent, roughVolume } = measure(find);
    const size = Math.max(shape.area(own), area);
    const centre = centreOf(shape, faces);
    features.push({ id, type, rank, faces: own, size, extent, roughVolume, centre, removal, adjacent: [], parent });
    for (const child of children) record(child as Found, id);
  };
  const first = ({ faces }: Find): number => span(faces, (face) => face)[0];
  for (const find of finds.toSorted((a, b) => first(a) - first(b))) record(find);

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
      removal: FILL,
      adjacent: [],
      members: members.map((member) => member.id),
    });
  }
  return features;
}

/** The centroid of the faces' edges, which is the same for like features however they are turned or split. */
export function centreOf(shape: Shape, faces: readonly number[]): Vec3 {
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
