/** The rules on holes, measured from their rims in the flat. */
import { maxBy, span } from "../../collections.ts";
import { boxTree } from "../../geometry/paths/box_tree.ts";
import { asCircle, boxOf, flatten, gap, nearestPoints, type Path } from "../../geometry/paths/path.ts";
import { calipers } from "../../geometry/polygon.ts";
import { CUT } from "../../geometry/tolerance.ts";
import { type Feature, isForm, type Sheet } from "../../sheet/sheet.ts";
import type { Flat } from "../../unfold/flat.ts";
import { crossRadiusOf } from "../rib.ts";
import type { LimitOf, Measure, Rule } from "./rules.ts";

const HOLES = ["hole", "countersink", "slot", "cutout"];

interface Neighbour {
  readonly rule: Rule;
  readonly limit: number;
  readonly paths: readonly Path[];
  readonly id?: string;
}

export function measureHoles(sheet: Sheet, flat: Flat, limitOf: LimitOf): Measure[] {
  const { shape, features } = sheet;
  const byId = new Map(features.map((feature) => [feature.id, feature]));
  const owner = new Map(features.flatMap((feature) => feature.faces.map((face) => [face, feature] as const)));
  const holes = flat.inner.flatMap(({ path, faces }) => {
    const feature = maxBy(faces.flatMap((face) => owner.get(face) ?? []), ({ type }) => Number(HOLES.includes(type)));
    return feature ? [{ path, feature }] : [];
  });
  const insideRadiusOf = ({ faces }: Feature): number => {
    const radii = faces.flatMap((face) =>
      shape.brep.faces[face].reversed && sheet.sideOf[face] && crossRadiusOf(shape.brep.faces[face].surface) || []
    );
    return radii.length ? span(radii, (radius) => radius)[0] : 0;
  };
  const beside = (rule: Rule, paths: readonly Path[], id?: string, extra?: number): Neighbour => ({
    rule,
    paths,
    id,
    limit: limitOf(rule, extra),
  });
  const neighbours = [
    beside("holeToEdge", [flat.outer.path]),
    ...holes.map(({ path, feature }) => beside("holeToHole", [path], feature.id)),
    ...flat.bends.map(({ bend, zone }) => beside("holeToBend", zone, bend.id)),
    ...flat.marks.filter(({ feature }) => byId.has(feature) && isForm(byId.get(feature)!))
      .map(({ feature, footprint }) => beside("formToHole", footprint, feature, insideRadiusOf(byId.get(feature)!))),
  ];
  const near = boxTree(
    neighbours.flatMap((neighbour) => neighbour.paths.flat().map((segment) => ({ neighbour, segment }))),
    ({ neighbour, segment }) => {
      const [left, bottom, right, top] = boxOf([segment]);
      const { limit } = neighbour;
      return [left - limit, bottom - limit, right + limit, top + limit];
    },
  );

  // The window round a flange is no hole to be punched, though holes must keep clear of it.
  return holes.filter(({ feature }) => feature.removal.by !== "nothing").flatMap(
    ({ path, feature: { id, parent, centre: point, adjacent } }) => {
      const gaps = new Map<Neighbour, number>();
      for (const own of path) {
        for (const { neighbour, segment } of near(boxOf([own]))) {
          if (neighbour.id === id || (parent && neighbour.id === parent)) continue;
          const apart = gap(...nearestPoints(own, segment));
          gaps.set(neighbour, Math.min(apart, gaps.get(neighbour) ?? Infinity));
        }
      }
      const disc = asCircle(path);
      const width = disc ? 2 * disc.radius : calipers(flatten(path, CUT)).width;
      const inBends = flat.bends.map(({ bend }) => bend.id).filter((bend) => adjacent.includes(bend));
      return [
        { rule: "minHole" as const, features: [id], point, value: width, limit: limitOf("minHole") },
        ...inBends.map((bend) => ({
          rule: "holeToBend" as const,
          features: [id, bend],
          point,
          value: 0,
          limit: limitOf("holeToBend"),
        })),
        ...[...gaps].map(([{ rule, limit, id: other }, value]) => ({
          rule,
          features: other ? [id, other] : [id],
          point,
          value,
          limit,
        })),
      ];
    },
  );
}
