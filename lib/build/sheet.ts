/** What recognition would find in a built solid, taken from its tree instead, and under the tree's names. */
import { memo, unique } from "../collections.ts";
import { centroid, distance, negate } from "../geometry/vec.ts";
import { gauge, recogniseGauged } from "../sheet/recognise.ts";
import { findRegions } from "../sheet/regions.ts";
import {
  type Bend,
  type BySide,
  type Feature,
  type FeatureType,
  isForm,
  otherSide,
  type Sheet,
  SIDES,
} from "../sheet/sheet.ts";
import type { Built } from "./build.ts";
import type { Plate } from "./plate.ts";
import { ownerOf } from "./tree.ts";

const SECONDARY: readonly string[] = ["hole", "slot", "cutout", "chamfer", "round", "form", "rib"];

/** The type of each instance that is no wall. */
export function secondaryTypes({ features }: Built): Map<string, FeatureType> {
  return new Map(
    features.flatMap(({ instances }) => instances).filter(({ fields }) => SECONDARY.includes(fields.feature.type))
      .map(({ name, fields }) => [name, fields.feature.type as FeatureType]),
  );
}

/** A loft has no walls and bends of its own, so they are recognised, and their skins named as the tree names them. */
function loftSheet({ shape, model, origins }: Built): Sheet {
  const sheet = recogniseGauged(gauge(shape.brep, model.thickness));
  if (origins[sheet.skins.bottom[0]].skin === "bottom") return sheet;
  const swapped = <T extends { faces: BySide<readonly number[]> }>(each: T): T => ({
    ...each,
    faces: { bottom: each.faces.top, top: each.faces.bottom },
  });
  return {
    ...sheet,
    skins: swapped({ faces: sheet.skins }).faces,
    sideOf: sheet.sideOf.map((side) => side && otherSide(side)),
    panels: sheet.panels.map(swapped),
    walls: sheet.walls.map((wall) => ({ ...swapped(wall), normal: negate(wall.normal) })),
    bends: sheet.bends.map((bend) => ({ ...swapped(bend), inside: otherSide(bend.inside) })),
  };
}

export function sheetOf(built: Built): Sheet {
  const { shape, origins, model } = built;
  const { thickness } = model;
  const types = secondaryTypes(built);
  if (model.loft) return loftSheet(built);
  const bySide = (faces: readonly number[] = []): BySide<number[]> => {
    const [bottom, top] = SIDES.map((side) => faces.filter((face) => origins[face].skin === side));
    return { bottom, top };
  };
  const inSkins = shape.faces.filter((face) => origins[face].skin);
  const plateOf = (face: number): Plate => origins[face].tile.plate;
  const byPlate = Map.groupBy(inSkins, plateOf);
  const bendIds = new Map(model.bends.map(({ id, member }) => [member.plate, id]));
  const idOf = (plate: Plate): string => bendIds.get(plate) ?? plate.name;
  const standingOn = Map.groupBy(model.plates, ({ neighbours }) => neighbours.values().next().value);
  const bends = model.bends.map(({ id, member: { plate, turn } }): Bend => ({
    id,
    kind: "cylinder",
    faces: bySide(byPlate.get(plate)),
    inside: turn!.angle > 0 ? "top" : "bottom",
    angle: Math.abs(turn!.angle),
    radius: turn!.radius,
    joins: [...plate.neighbours, ...standingOn.get(plate) ?? []].map(idOf),
  }));

  const ownerOfFace = memo((face: number): string | undefined => {
    const { skin, source } = origins[face];
    return skin ? idOf(plateOf(face)) : types.has(source) ? source : undefined;
  });
  const features = [...Map.groupBy(shape.faces.filter(ownerOfFace), (face) => ownerOfFace(face)!)].map(
    ([id, faces]): Feature => {
      const plate = plateOf(faces[0]);
      const bounds = shape.bounds(faces);
      const own = types.get(id);
      const type = own ?? ({ wall: "flange", bend: "bend" } as Record<string, FeatureType>)[plate.kind] ?? "bendRelief";
      return {
        id,
        type,
        rank: own ? "secondary" : "primary",
        faces,
        size: shape.area(faces),
        extent: distance(...bounds),
        centre: centroid(bounds),
        removal: own ? { by: "fill" } : { by: "nothing", reason: "it is the part itself" },
        adjacent: unique(
          faces.flatMap((face) => shape.adjacency.neighbours(face)).flatMap((face) => ownerOfFace(face) ?? []),
        )
          .filter((other) => other !== id),
        parent: plate.kind === "form" && plate.name !== id ? plate.name : undefined,
        pattern: own && ownerOf(id) !== id ? ownerOf(id) : undefined,
      };
    },
  );
  return {
    shape,
    thickness,
    regions: findRegions(shape),
    skins: bySide(inSkins),
    sideOf: origins.map(({ skin }) => skin),
    cutFaces: shape.faces.filter((face) => !origins[face].skin),
    panels: [...Map.groupBy(inSkins, (face) => origins[face].tile)].map(([{ plate }, faces]) => ({
      faces: bySide(faces),
      even: plate.kind !== "web",
      thickness,
    })).filter(({ faces }) => faces.bottom.length && faces.top.length),
    walls: model.plates.filter(({ kind }) => kind === "wall")
      .map((plate) => ({ id: plate.name, faces: bySide(byPlate.get(plate)), normal: plate.chart.fold!.z })),
    bends,
    forms: features.filter(isForm).map(({ faces }) => faces),
    features,
  };
}
