/** What the flat shows of forms, bosses, pockets, engraving and worked edges, none of which is cut. */
import type { Use } from "../brep/adjacency.ts";
import { maxBy, sum, unique } from "../collections.ts";
import { clip } from "../geometry/paths/clip.ts";
import { between, boxOf, line, type Path, pathArea, pathLength, pointAlong, polar } from "../geometry/paths/path.ts";
import { tidy } from "../geometry/paths/tidy.ts";
import { sameSurface } from "../geometry/surface.ts";
import { CUT, JOINT } from "../geometry/tolerance.ts";
import { IDENTITY, type Transform } from "../geometry/transform.ts";
import { dot, sub, type Vec3, ZERO } from "../geometry/vec.ts";
import { type Feature, isForm, type Sheet, SIDES, withChildren } from "../sheet/sheet.ts";
import type { Development } from "./development.ts";
import type { Mark, Operation, UnfoldRule } from "./flat.ts";
import type { Piece } from "./piece.ts";
import { shadowsFrom } from "./shadows.ts";

const MARKED = ["form", "rib", "boss", "pocket", "engraving"];
/** These are plain from the holes that they finish. */
const UNMARKED = ["hole", "countersink", "slot", "cutout"];

export function findMarks(
  sheet: Sheet,
  development: Development,
  rule: UnfoldRule,
  operations: readonly Operation[] = [],
): Mark[] {
  const { formMode, side } = rule;
  const facesWithin = withChildren(sheet.features);
  const planOf = plansIn(development);
  const byMode = (footprint: readonly Path[]): readonly Path[] =>
    formMode === "remove" ? [] : formMode === "symbol" ? centreMark(footprint) : footprint;
  const byId = new Map(sheet.features.map((feature) => [feature.id, feature]));
  const isInWindow = ({ parent }: Feature): boolean => byId.get(parent ?? "")?.removal.by === "nothing";
  const marked = sheet.features.filter((each) => MARKED.includes(each.type) && (!each.parent || isInWindow(each)));
  const ofFeatures = marked.flatMap((feature): Mark[] => {
    const loops = mouthsOf(sheet, development, facesWithin(feature));
    const inWalls = footprintOf(sheet, development, feature, loops);
    const footprint = inWalls ?? planOf(facesWithin(feature)).filter((path) => pathArea(path) > 0);
    if (!footprint.length) return [];
    const hosts = unique(loops.flat().flatMap(({ twin }) => development.pieceOf(twin.face) ?? []));
    const isProjected = (formMode === "project" || formMode === "keep") && isForm(feature) &&
      feature.faces.some((face) => sheet.sideOf[face]);
    const canKeep = formMode === "keep" && isForm(feature) && inWalls && hosts.length === 1 && !hosts[0].across;
    return [{
      feature: feature.id,
      footprint,
      paths: isProjected ? projected(sheet, development, feature, side) : byMode(footprint),
      kept: canKeep ? placeOf(hosts[0], sheet.thickness) : undefined,
    }];
  });
  const isShown = (name: string): boolean => [...MARKED, ...UNMARKED].includes(byId.get(name)?.type ?? "");
  const others = operations.filter(({ kind, names }) => kind !== "trim" && !names.some(isShown));
  return [
    ...ofFeatures,
    ...others.flatMap(({ names, faces }): Mark[] => {
      const footprint = planOf(faces);
      return footprint.length ? [{ feature: names[0], footprint, paths: byMode(footprint) }] : [];
    }),
  ];
}

/** Gives the area of the flat over which faces are seen from either side. */
function plansIn(development: Development): (faces: readonly number[]) => Path[] {
  const views = SIDES.map((side) => shadowsFrom(development, side));
  return (faces) =>
    clip(
      "union",
      faces.filter((face) => !development.pieceOf(face)).flatMap((face) => views.flatMap((of) => of(face))),
    );
}

/** A form's footprint is on the side of its punch, and a boss's or pocket's is not the hole through it. */
function footprintOf(
  { sideOf }: Sheet,
  development: Development,
  feature: Feature,
  loops: readonly (readonly Use[])[],
): Path[] | undefined {
  const skins = SIDES.filter((side) => loops.some(([use]) => sideOf[use.twin.face] === side)).map((side) =>
    loops.filter(([use]) => (sideOf[use.twin.face] ?? side) === side).map((loop) => tidy(development.loop(loop, side)))
  );
  return maxBy(skins, (paths) => Math.abs(sum(paths, pathArea)) * (isForm(feature) ? -1 : 1));
}

/** The loops in which faces open the skins, those round an island of skin included, as in an engraved O. */
function mouthsOf({ shape }: Sheet, development: Development, faces: readonly number[]): Use[][] {
  const surfaceOf = (face: number) => shape.brep.faces[face].surface;
  const hosts = unique(faces.flatMap((face) => shape.adjacency.neighbours(face))).filter(development.pieceOf);
  const islands = new Set(
    faces.filter((face) =>
      hosts.some((host) =>
        sameSurface(surfaceOf(face), surfaceOf(host)) && dot(shape.normal(face, ZERO), shape.normal(host, ZERO)) > 0
      )
    ),
  );
  return shape.adjacency.boundary(faces.filter((face) => !islands.has(face)))
    .filter((loop) => loop.every(({ twin }) => development.pieceOf(twin.face) || islands.has(twin.face)));
}

function centreMark(footprint: readonly Path[]): Path[] {
  const [left, bottom, right, top] = boxOf(footprint.flat());
  const centre = between([left, bottom], [right, top], 0.5);
  const arm = Math.min(right - left, top - bottom) / 4;
  return [0, Math.PI / 2].map((angle) => [line(polar(centre, -arm, angle), polar(centre, arm, angle))]);
}

/** The edges of a form on the skin that faces up, each once. */
function projected(
  { shape, sideOf, regions }: Sheet,
  development: Development,
  { faces }: Feature,
  side: UnfoldRule["side"],
): Path[] {
  const uses = faces.filter((face) => sideOf[face] === side).flatMap((face) => shape.adjacency.around(face))
    .filter(({ face, twin }) => regions.of[face] !== regions.of[twin.face]);
  const paths = uses.map((use) => development.edge(use)).filter((path) => pathLength(path) > JOINT);
  const keyOf = (path: Path): string =>
    [...boxOf(path), pathLength(path), ...path.length === 1 ? pointAlong(path[0], 0.5) : []].map((x) =>
      Math.round(x / CUT + 0.123)
    ).join();
  return [...new Map(paths.map((path) => [keyOf(path), path])).values()];
}

/** The motion that lays a wall on the flat solid, with its top skin at the height of the thickness. */
function placeOf(wall: Piece, thickness: number): Transform {
  const image = (point: Vec3): Vec3 => [...wall.at(point), wall.height(point) + thickness / 2];
  const origin = image(ZERO);
  const [x, y, z] = [IDENTITY.x, IDENTITY.y, IDENTITY.z].map((axis) => sub(image(axis), origin));
  return { origin, x, y, z };
}
