import { span, sum, unique } from "../collections.ts";
import { calipers } from "../geometry/polygon.ts";
import { OPPOSED, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { along, dot, frameAt, sub, toLocal, type Vec2 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { facesOf, type Reading, type Skins } from "./sheet.ts";
import type { Probe } from "./thickness.ts";
import { roughly } from "../words.ts";

/** What may stand on a sheet as a boss or collar. Lengths are in thicknesses; the share is of both skins' area. */
const BOSS = { across: 20, thinWallHeight: 3, share: 0.15 };
/** On a blank a pad or lap may be of any length, if it is this many times as wide as high. All may cover a share of a skin. */
const PAD = { aspect: 2, share: 0.1 };
/** The share of one skin that pockets deeper than a fifth of the thickness may take. */
const POCKET_SHARE = 0.1;
/** In thicknesses, across a corner whose skins are not parallel. */
const THICKEST_CORNER = 2.5;

/** Refuses a solid that is too stocky for a shell. `area` is that of the faces which are `thickness` apart. */
export function requireThin(area: number, totalArea: number, thickness: number, perforated = true): void {
  // The skins' width, 2 × area / perimeter, in thicknesses, and their overall size.
  const width = area / (totalArea - area);
  const size = Math.sqrt(area / 2) / thickness;
  const narrowest = size < 6 ? 1.5 : perforated ? 0.6 : 1.2;
  if (size >= 3 && (width >= narrowest || width < 0)) return;
  const cause = size < 3
    ? `it is only ${size.toFixed(1)} thicknesses square, and a sheet is at least 3`
    : `its walls are only ${
      width.toFixed(1)
    } thicknesses wide, and those of a sheet this size are at least ${narrowest}`;
  throw new Refusal(
    "notThin",
    `The solid is not thin-walled: at its commonest thickness, ${roughly(thickness)} mm, ${cause}. Mesh it as a solid.`,
  );
}

/** Refuses a solid in which more than bosses and pockets is left over beside the two skins. */
export function requireUnbranched(
  { shape, thickness, sideOf, skins, panels }: Skins,
  probes: readonly Probe[],
  reading: Reading,
  formed: ReadonlySet<number>,
): void {
  const refusal = (cause: string, faces: readonly number[]): Refusal =>
    new Refusal(
      "branched",
      `The part is not one sheet of constant thickness (${
        roughly(thickness)
      } mm): ${cause}. Only midsurface takes ribs, tees, ` +
        "laps and steps in thickness; to cut it, model each sheet as a body of its own.",
      { faces: faces.toSorted((a, b) => a - b) },
    );
  const skinArea = shape.area(skins.top) + shape.area(skins.bottom);
  const onSkin = (face: number): boolean => sideOf[face] !== undefined;
  // The plateau of a half-shear is the sheet itself, less than a thickness out of its wall.
  const isSheared = ({ face, point, normal, exit }: Probe): boolean => {
    if (shape.brep.faces[face].surface.kind !== "plane") return false;
    if (reading === "solid" || !exit || exit.tilt > OPPOSED || Math.abs(exit.depth / thickness - 1) > THICKNESS_SHARE) {
      return false;
    }
    const wall = shape.tree.nearest(point, Infinity, onSkin);
    const middle = wall && along(wall.point, wall.normal, -thickness / 2);
    return middle !== undefined && Math.abs(dot(wall!.normal, normal)) > Math.cos(OPPOSED) &&
      Math.abs(dot(sub(point, middle), normal) - thickness / 2) < (1 - THICKNESS_SHARE) * thickness;
  };
  const isSheet = (face: number): boolean => onSkin(face) || reading !== "solid" && formed.has(face);
  const loose = probes.filter((probe) => !isSheet(probe.face) && !isSheared(probe));
  if (!skins.top.length || !skins.bottom.length) {
    throw new Refusal(
      "notThin",
      "The solid is not thin-walled: its faces do not form two skins. Mesh it as a solid or a beam.",
    );
  }

  const standing = Map.groupBy(
    loose.filter(({ point }) => !shape.tree.reaches(point, 1.05 * thickness, isSheet)),
    ({ face }) => face,
  );
  if (shape.area(standing.keys()) > BOSS.share * skinArea) {
    throw refusal("much of it belongs to neither skin", [...standing.keys()]);
  }
  for (const faces of shape.adjacency.pieces(standing.keys())) {
    const own = faces.flatMap((face) => standing.get(face)!);
    const feet = own.map(({ point }) => shape.tree.nearest(point, Infinity, onSkin)!);
    const frame = frameAt(feet[0].point, feet[0].normal);
    const footprint = faces.flatMap((face) => shape.mesh(face).points).map((point) => toLocal(frame, point)).map((
      [x, y],
    ): Vec2 => [x, y]);
    const isWall = ({ face, exit }: Probe): boolean => {
      const { surface } = shape.brep.faces[face];
      return exit !== undefined && exit.tilt < 4 * OPPOSED && shape.area(face) > 9 * exit.depth ** 2 &&
        shape.brep.faces[exit.face].surface.kind === surface.kind &&
        (!("radius" in surface) || surface.radius > 4 * exit.depth);
    };
    const { diameter, width } = calipers(footprint);
    const height = span(own, ({ point }) => Math.abs(toLocal(frame, point)[2]))[1];
    const isPad = reading !== "solid" && width >= PAD.aspect * height &&
      shape.area(faces) <= PAD.share * shape.area(skins.bottom);
    const tall = span(feet, ({ distance }) => distance)[1] > BOSS.thinWallHeight * thickness;
    if ((diameter > BOSS.across * thickness && !isPad) || (tall && own.some(isWall))) {
      throw refusal("a wall or a thicker region stands on it", faces);
    }
  }

  if (shape.area(skins.top) > 2 * shape.area(skins.bottom)) {
    throw new Refusal(
      "notThin",
      "The solid is not thin-walled: one side is over twice the area of the other, as on a spacer or a nut. Mesh it as a solid.",
    );
  }

  // The fold of a flattened hem is far from the other skin, which the hem covers.
  const hems = panels.filter(({ faces }) => !faces.top.length || !faces.bottom.length).flatMap(facesOf);
  const inPanel = new Set([...panels.flatMap(facesOf), ...hems.flatMap((face) => shape.adjacency.neighbours(face))]);
  const filled = probes.filter(({ face, point }) =>
    onSkin(face) && !inPanel.has(face) &&
    !shape.tree.reaches(point, THICKEST_CORNER * thickness, (other) => onSkin(other) && sideOf[other] !== sideOf[face])
  );
  if (filled.length) {
    throw refusal(
      "a corner is filled with a gusset or a heavy fillet",
      unique(filled.map(({ face }) => face)),
    );
  }

  const floors = loose.filter(({ exit }) =>
    exit && onSkin(exit.face) && exit.tilt < 4 * OPPOSED && exit.depth < 0.8 * thickness
  );
  if (sum(floors, ({ area }) => area) > POCKET_SHARE * skinArea / 2) {
    throw refusal("a large region is thinner", unique(floors.map(({ face }) => face)));
  }
}
