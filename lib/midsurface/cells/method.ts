/**
 * The method for walls that branch, lap, taper or differ in thickness, after Y. Kulkarni's cells.
 *
 * Each wall is a pair of opposed faces, with an exact middle. The middles are extended and cut by each other and by the
 * solid. The fragments that lie in walls are the patches, and the cheapest of those between walls join them. The cells
 * themselves are never built as solids, since only their fragments are needed.
 */
import { Shape } from "../../brep/shape.ts";
import { listed, span, sum, unique } from "../../collections.ts";
import { FACET_SHARE } from "../../geometry/tolerance.ts";
import { dot, lerp, sub } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import { findRegions } from "../../sheet/regions.ts";
import { facesOf, type Regions } from "../../sheet/sheet.ts";
import { type Probe, probeFaces } from "../../sheet/thickness.ts";
import type { ValidationError } from "../../validate/findings.ts";
import { validateSurface } from "../../validate/validate.ts";
import { graphOf } from "../graph.ts";
import {
  type CellEntry,
  MIDDLE,
  type Order,
  type Patch,
  type Solution,
  type Steering,
  type Workpiece,
} from "../midsurface.ts";
import { subjectOf, verify } from "../verify.ts";
import { massOfPatch } from "../weigh.ts";
import { assemble } from "./assemble.ts";
import { bareProbes, type CellSurface, checkMiddles, checkSoundness, checkThinMaterial, skinsOf } from "./checks.ts";
import { extendSurfaces, findSplitters } from "./extend.ts";
import { commonestThickness, type FacePair, findFacePairs } from "./face_pairs.ts";
import { arrange } from "./fragments.ts";
import type { ExtendedSurface } from "./oversize.ts";
import { resolveJunctions } from "./resolve.ts";
import { Selection } from "./selection.ts";
import { thicknessField } from "./taper.ts";

/** Times as many probes as a sheet needs, so that a small rib is met by several. */
const PROBE_DENSITY = 4;
/** In thicknesses squared: a skin is also the side of a block if so much of it is far from any patch. */
const LEAST_BARE_SKIN = 9;
/** The share of the volume in thick regions from which a part is a block with walls on it. */
const BLOCK_SHARE = 0.3;
/** The kernel is slow to cut fitted middles, and with more than a few it fails. A mesh can be had sooner in another way. */
const MOST_FREE_FORM = { forSurface: 4, forMesh: 1 };
/** So it can where the walls times the free-form faces that may cut them are more than this. */
const MOST_FREE_FORM_CUTS = 200;

export function byCells({ shape: solid }: Workpiece, order: Order): Solution {
  const regions = findRegions(solid);
  const probes = probeFaces(solid, PROBE_DENSITY);
  const { pairs, unwanted } = findFacePairs(solid, regions, probes, order);
  if (!pairs.length) throw noThinWall(order);
  if (order.offset !== MIDDLE) throw onlyInTheMiddle();
  if (!order.method) requireCuttable(solid, pairs, order);

  const made = makeSurface(solid, regions, pairs);
  const { shape, thickness } = made;
  if (!shape.faces.length) {
    throw new Refusal("unsupportedGeometry", "The kernel could not cut the middles of its walls.");
  }
  const surface = { shape, patches: shape.faces.map((face) => describePatch(solid, made, face)) };
  const bare = bareProbes(made, probes);
  const thickRegions = findThickRegions(solid, bare, pairs, thickness);
  const modelled = sum(shape.faces, (face) => shape.area(face) * made.patches[face].thickness) / solid.volume();
  const isPartial = unwanted.length > 0 || thickRegions.length > 0 && 1 - modelled > BLOCK_SHARE;

  const skins = new Set(surface.patches.flatMap(facesOf));
  const counts = ({ kind, solidFaces }: ValidationError): boolean =>
    !isPartial || kind !== "topology" && solidFaces.every((face) => skins.has(face));
  const own = [
    ...checkSoundness(made),
    ...checkMiddles(made, pairs),
    ...checkThinMaterial(probes, bare, thickness, unwanted),
  ];
  const failures = own.length
    ? own
    : verify(surface, () => validateSurface(solid.brep, subjectOf(surface)).errors.filter(counts));
  const graph = graphOf(surface, thickRegions, (face) => solid.adjacency.neighbours(face));
  const warnings = warningsOf(graph.cells, unwanted, isPartial);
  return { ...surface, ...graph, method: "cells", thickness, failures, warnings, counts, unwanted: skinsOf(unwanted) };
}

function requireCuttable({ brep }: Shape, pairs: readonly FacePair[], { wantsOnlyMesh }: Order): void {
  const [walls, faces] = [pairs, brep.faces].map((list) =>
    list.filter(({ surface }) => surface.kind === "spline").length
  );
  const decline = (cause: string): Refusal =>
    new Refusal("unsupportedGeometry", `It has ${cause}, which is too many to trim against each other.`);
  if (walls > (wantsOnlyMesh ? MOST_FREE_FORM.forMesh : MOST_FREE_FORM.forSurface)) {
    throw decline(`${walls} free-form walls`);
  }
  if (wantsOnlyMesh && pairs.length * faces > MOST_FREE_FORM_CUTS) {
    throw decline(`${pairs.length} walls and ${faces} free-form faces`);
  }
}

function noThinWall({ minThickness, maxThickness }: Steering): Refusal {
  const range = (minThickness ?? maxThickness) === undefined ? "" : " within minThickness and maxThickness";
  return new Refusal(
    "notThin",
    `The solid has no thin wall${range}. Mesh it as a solid, or name a wall's faces in pairs.`,
  );
}

function onlyInTheMiddle(): Refusal {
  const cause = "Walls that branch or differ in thickness have no one top and bottom";
  const detail = `${cause}, so their surface can only lie in the middle. Leave offset out.`;
  return new Refusal("branched", detail, { option: "offset" });
}

export function makeSurface(solid: Shape, regions: Regions, pairs: readonly FacePair[]): CellSurface {
  const thickness = commonestThickness(solid, pairs);
  const [thinnest] = span(pairs, (pair) => pair.thickness);
  const fine = solid.within(FACET_SHARE * thinnest);
  const cutAndJoin = (surfaces: readonly ExtendedSurface[]): CellSurface => {
    const arrangement = arrange(fine, surfaces, thickness);
    const kept = resolveJunctions(new Selection(fine, arrangement, pairs, thickness));
    const { brep, patches } = assemble(arrangement, kept, solid.brep.bodies[0].name);
    return { shape: new Shape(brep, FACET_SHARE * thickness), patches, thickness };
  };
  const surfaces = extendSurfaces(fine, regions, pairs);
  const whole = cutAndJoin(surfaces);
  const splitters = checkSoundness(whole).length ? [] : findSplitters(whole.shape, thickness);
  return splitters.length ? cutAndJoin([...surfaces, ...splitters]) : whole;
}

/** The top skin is the one that the patch's normal points to. */
function describePatch(solid: Shape, { shape, patches }: CellSurface, face: number): Patch {
  const { pairs, donors, thickness, step } = patches[face];
  const hasFirstOnTop = ({ traverses: [[from, to]] }: FacePair): boolean =>
    dot(sub(from, to), shape.normal(face, lerp(from, to, 0.5))) > 0;
  const skin = (isTop: boolean): number[] =>
    unique(pairs.flatMap((pair) => pair.skins[hasFirstOnTop(pair) === isTop ? 0 : 1]));
  const thicknessAt = thicknessField(solid, donors);
  const patch = { faces: { bottom: skin(false), top: skin(true) }, thickness, thicknessAt, step: step || undefined };
  return thicknessAt ? { ...patch, thickness: massOfPatch(shape, face, patch).volume / shape.area(face) } : patch;
}

/** The solid's faces round each region that has no patch. */
function findThickRegions(
  solid: Shape,
  bare: readonly Probe[],
  pairs: readonly FacePair[],
  thickness: number,
): number[][] {
  const skins = new Set(skinsOf(pairs));
  const faces = [...Map.groupBy(bare, ({ face }) => face)]
    .filter(([face, own]) => !skins.has(face) || sum(own, ({ area }) => area) > LEAST_BARE_SKIN * thickness ** 2)
    .map(([face]) => face);
  return solid.adjacency.pieces(faces).map((piece) => piece.sort((a, b) => a - b));
}

function warningsOf(cells: readonly CellEntry[], unwanted: readonly FacePair[], isPartial: boolean): string[] {
  const thick = cells.filter(({ kind }) => kind === "thick").map(({ id }) => id);
  const thicknesses = unique(unwanted.map(({ thickness }) => `${Number(thickness.toFixed(2))} mm`));
  const warnings: string[] = [];
  if (thick.length) {
    warnings.push(`Too thick for a shell, and given no patch: ${listed(thick)}. cells gives their faces.`);
  }
  if (unwanted.length) warnings.push(`Walls outside the range of thickness have no patch: ${listed(thicknesses)}.`);
  if (isPartial) {
    warnings.push(
      "The surface stands for only part of the solid, so its pieces and holes were not checked against the solid's.",
    );
  }
  return warnings;
}
