/**
 * Holds a mesh against a solid that is known only by its facets. A mesh that is made directly cannot be exact where there
 * is no wall, so it is judged where there is: in the open, clear of rims and junctions. There nearly all of it must be right.
 */
import { type FacetedSolid, isInside, spreadOver } from "../brep/faceted.ts";
import { SAME, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { type Hit, TriangleTree } from "../geometry/triangle_tree.ts";
import { add, along, dot, frameAt, lerp, negate, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { facetsOf, meanOf, type ShellModel } from "../mesh/model.ts";
import { GRAZING } from "./chords.ts";

/** The shares of the open walls, or of the mesh, that are at fault. */
export interface ShellSurvey {
  readonly missing: number;
  readonly doubled: number;
  readonly offCentre: number;
  readonly wrongThickness: number;
  readonly outside: number;
}

/** A line through a wall, by its middle. */
export interface WallLine {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly thickness: number;
}

const SAMPLES = 4000;
/** The cosine between a ray and the skin where it comes out, from which the two skins make a wall. */
const WALL_COSINE = 0.96;
/** In thicknesses, how far the material must go on all round a point for it to be in the open wall. */
const OPEN_WIDTH = 0.7;
/** As shares of the thickness: how far the mesh may be from the middle, and from that thickness. */
const TOLERANCE = { place: 0.13, thickness: 0.11 };

export function isOpenAround(tree: TriangleTree, { point, normal, thickness }: WallLine): boolean {
  const { x, y } = frameAt(point, normal);
  const reach = OPEN_WIDTH * thickness;
  return [x, y, unit(add(x, y)), unit(sub(x, y))].every((way) => !tree.cast(along(point, way, -reach), way, 2 * reach));
}

/** Lines through the open walls, and the share of the solid's surface that those have. */
export function openWalls({ facets, tree }: FacetedSolid): { lines: WallLine[]; share: number } {
  const lines = spreadOver(facets, SAMPLES).flatMap(({ point, normal }) => {
    const inward = negate(normal);
    const exit = tree.cast(point, inward, Infinity, ({ distance }) => distance > SAME);
    const isWall = exit && dot(exit.normal, inward) > WALL_COSINE;
    return isWall ? [{ point: lerp(point, exit.point, 0.5), normal, thickness: exit.distance }] : [];
  }).filter((line) => isOpenAround(tree, line));
  return { lines, share: lines.length / SAMPLES };
}

export function surveyShell(solid: FacetedSolid, lines: readonly WallLine[], model: ShellModel): ShellSurvey {
  const facets = facetsOf(model);
  const tree = new TriangleTree(facets);
  const verdicts = Map.groupBy(lines, (line) => verdictOn(line, tree, model));
  const shareOf = (verdict: keyof ShellSurvey): number => (verdicts.get(verdict)?.length ?? 0) / (lines.length || 1);
  const spots = spreadOver(facets, SAMPLES / 2);
  return {
    missing: shareOf("missing"),
    doubled: shareOf("doubled"),
    offCentre: shareOf("offCentre"),
    wrongThickness: shareOf("wrongThickness"),
    outside: spots.filter(({ point }) => !isInside(solid.tree, point)).length / spots.length,
  };
}

function verdictOn(
  { point, normal, thickness }: WallLine,
  tree: TriangleTree,
  model: ShellModel,
): keyof ShellSurvey | undefined {
  const thicknessOf = ({ owner }: Hit): number => meanOf(model.elements[owner].thickness);
  const hits = tree.castAll(along(point, normal, -thickness / 2), normal, thickness).filter((hit) =>
    Math.abs(dot(hit.normal, normal)) > GRAZING
  );
  if (!hits.length) {
    // A web between two openings of a thick plate is rightly a strip of that plate.
    const beside = tree.nearest(point);
    return beside && Math.abs(dot(beside.normal, normal)) < GRAZING && beside.distance < thicknessOf(beside) / 2
      ? undefined
      : "missing";
  }
  if (hits.at(-1)!.distance - hits[0].distance > THICKNESS_SHARE * thickness) return "doubled";
  if (Math.abs(hits[0].distance / thickness - 0.5) > TOLERANCE.place) return "offCentre";
  return Math.abs(thicknessOf(hits[0]) / thickness - 1) > TOLERANCE.thickness ? "wrongThickness" : undefined;
}
