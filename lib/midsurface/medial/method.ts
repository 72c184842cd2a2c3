/**
 * The method for any thin part: a mesh is made directly from the solid's facets, with no exact surface.
 *
 * Sites on the faces give a Voronoi diagram, whose inner part is the medial surface, with the solid's topology. That is
 * pruned to its walls and remeshed by steps that cannot change the topology, so no gap can open. The thickness is measured
 * last. If the mesh fails its checks, a finer one is tried.
 */
import { allottedMemory, IDLE_BYTES } from "../../allotment.ts";
import type { FacetedSolid } from "../../brep/faceted.ts";
import { sum } from "../../collections.ts";
import { THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { areaOf, extentOf } from "../../geometry/triangle_mesh.ts";
import { add, distance, dot, lerp, unit, type Vec3 } from "../../geometry/vec.ts";
import { withinCurvature } from "../../mesh/curvature_limit.ts";
import {
  areaVector,
  characteristicOf,
  compacted,
  meanOf,
  type ShellElement,
  type ShellModel,
  type SurfaceMesh,
} from "../../mesh/model.ts";
import { type Lift, withMiddles } from "../../mesh/second_order.ts";
import { collapseShortSides } from "../../mesh/short_sides.ts";
import { defaultSize, requireElements } from "../../mesh/sizing.ts";
import { squaredUp } from "../../mesh/square_up.ts";
import { Refusal } from "../../refusal.ts";
import type { BySide } from "../../sheet/sheet.ts";
import { GRAZING } from "../../validate/chords.ts";
import { type Mass, massOfFacets, massOfMesh } from "../../validate/mass.ts";
import { isOpenAround, openWalls, type ShellSurvey, surveyShell, type WallLine } from "../../validate/survey.ts";
import type { Failure, Steering } from "../midsurface.ts";
import type { ModelRule } from "../shell_model.ts";
import { checkMesh, checkSurvey } from "./checks.ts";
import { wallGuide } from "./guides.ts";
import { pruneToWalls } from "./prune.ts";
import { Remesher } from "./remesh.ts";
import { withSets } from "./sets.ts";
import { gaugeWalls, placeSites, sitesNeeded } from "./sites.ts";
import { measureThickness } from "./thickness.ts";
import { innerVoronoi, type MedialComplex, type VoronoiPolygon } from "./voronoi.ts";

export interface DirectOrder
  extends Omit<ModelRule, "size" | "offset">, Pick<Steering, "minThickness" | "maxThickness"> {
  readonly size?: number;
  progress(step: string): void;
}

export interface DirectSolution {
  readonly method: "medial";
  readonly model: ShellModel;
  /** For each set of the model. */
  readonly faces: readonly BySide<readonly number[]>[];
  readonly size: number;
  /** The median. */
  readonly thickness: number;
  readonly solid: Mass;
  readonly survey: ShellSurvey;
  readonly closedHoles: number;
  readonly shortSides: readonly Vec3[];
  readonly failures: readonly Failure[];
  readonly warnings: readonly string[];
}

/** A solid with less of its surface on open walls than this is a block or a bar. */
const LEAST_WALL_SHARE = 0.08;
/** So is one with less of its volume than this in such walls. */
const LEAST_WALL_VOLUME = 0.12;
/**
 * So is one with less wide wall than this many squares of the wall's own thickness. A wall is wide where it would be open
 * at twice its thickness, which leaves out a slab, and a tube whose radius is under twice its wall.
 */
const LEAST_WIDE_SQUARES = 4;
/** Sites take about this much memory each, in all the steps together. */
const SITE_BYTES = 4000;
const MOST_SITES = 220_000;
/** Sites farther apart than this many times their due would leave holes. */
const MOST_COARSENING = 1.5;
/** Junctions need smaller elements than an exact surface does, so the default size is that for walls this much thinner. */
const DEFAULT_THICKNESSES = 2 / 3;
/**
 * The next try's share of the size. A fault at one spot is mostly chance, and goes with any other size. A widespread one needs
 * a finer mesh, which is tried once, and only if the user gave no size.
 */
const RETRY = { local: 0.88, widespread: 0.65, most: 3 };

/** Refuses, within a second, what no shell can stand for. */
export function requireWalls(solid: FacetedSolid): WallLine[] {
  const { lines, share } = openWalls(solid);
  const wallArea = share * sum(solid.facets, ({ corners }) => areaOf(corners)) / 2;
  const areaEach = wallArea / lines.length;
  const wallVolume = sum(lines, ({ thickness }) => areaEach * thickness);
  const wide = lines.filter((line) => isOpenAround(solid.tree, { ...line, thickness: 2 * line.thickness }));
  const wideSquares = sum(wide, ({ thickness }) => areaEach / thickness ** 2);
  const isThin = share >= LEAST_WALL_SHARE && wallVolume >= LEAST_WALL_VOLUME * solid.volume &&
    wideSquares >= LEAST_WIDE_SQUARES;
  if (isThin) return lines;
  throw new Refusal(
    "notThin",
    "The solid is mostly a block or a bar, with few walls that are wide for their thickness. Mesh it as a solid.",
  );
}

/** `validate` is there for a solid that has exact faces. */
export function byMedial(
  solid: FacetedSolid,
  name: string,
  order: DirectOrder,
  validate: (model: ShellModel) => Failure[] = () => [],
): DirectSolution {
  const lines = requireWalls(solid);
  const shellArea = sum(solid.facets, ({ corners }) => areaOf(corners)) / 2;
  const rounded = (size: number): number => Math.max(2 * order.shortest, Number(size.toPrecision(2)));
  const first = order.size ??
    rounded(defaultSize(shellArea, DEFAULT_THICKNESSES * solid.volume / shellArea, order.shortest));
  requireElements(shellArea / first ** 2 * (order.quads ? 1 : 2), first, order.maxElements);
  const { complex, polygons } = medialSurface(solid, order.progress);
  for (let size = first, tries = 1;; tries++) {
    const remesher = new Remesher(solid.tree, complex, polygons, order.quads ? TRIANGLE_TO_QUAD * size : size);
    remesher.run(characteristicOfFacets(solid) / 2, order.progress);
    const solution = finish(solid, lines, remesher, name, { ...order, size });
    const isWidespread = solution.failures.length > 0;
    const failures = isWidespread ? solution.failures : validate(solution.model);
    const next = rounded(size * (isWidespread ? RETRY.widespread : RETRY.local));
    const isLast = tries === RETRY.most || next === size || isWidespread && (tries > 1 || order.size !== undefined);
    if (!failures.length || isLast) return withinOrder(solid, { ...solution, failures }, order);
    size = next;
  }
}

function withinOrder(solid: FacetedSolid, solution: DirectSolution, order: DirectOrder): DirectSolution {
  const { model, warnings } = withinRange(solution.model, order);
  return {
    ...solution,
    model: order.order === 2 ? withMiddles(model, liftIntoWalls(solid)) : model,
    warnings: [...solution.warnings, ...warnings],
  };
}

/** Two equilateral triangles of this side have the area of a unit square. */
const TRIANGLE_TO_QUAD = 1.07;

function medialSurface(
  solid: FacetedSolid,
  progress: (step: string) => void,
): { complex: MedialComplex; polygons: VoronoiPolygon[] } {
  progress("placing sites on the faces");
  const gauges = gaugeWalls(solid);
  const room = Math.min(MOST_SITES, Math.max(0, allottedMemory() - IDLE_BYTES) / SITE_BYTES);
  const coarsening = Math.max(1, Math.sqrt(sitesNeeded(gauges) / room));
  if (coarsening > MOST_COARSENING) {
    const remedy = room < MOST_SITES ? "Raise MIDFOLD_MEMORY_MB, or send a piece of it" : "Send a piece of it";
    throw new Refusal(
      "unsupportedGeometry",
      `Its walls are too large for their thickness to be meshed directly. ${remedy}.`,
    );
  }
  const sites = placeSites(solid, gauges, coarsening);
  progress(`finding the medial surface of ${sites.points.length} sites`);
  const complex = innerVoronoi(sites, solid.tree);
  const polygons = pruneToWalls(complex);
  if (!polygons.length) throw new Refusal("notThin", "The solid has no medial surface. Mesh it as a solid.");
  return { complex, polygons };
}

function finish(
  solid: FacetedSolid,
  lines: readonly WallLine[],
  remesher: Remesher,
  name: string,
  order: DirectOrder & { size: number },
): DirectSolution {
  const { size, shortest, quads, progress } = order;
  progress("measuring the thickness");
  const { closedHoles, left } = shortest ? collapseShortSides(remesher.mesh, shortest) : { closedHoles: 0, left: [] };
  const { mesh, radii } = elementsIn(solid, remesher, quads, shortest);
  requireElements(mesh.elements.length, size, order.maxElements);
  const { model: measured, faces } = withSets(measureThickness(solid, mesh, radii, name));
  const whole = withinCurvature(measured);

  progress("checking the mesh");
  const mass = massOfFacets(solid);
  const survey = surveyShell(solid, lines, whole);
  const extent = distance(...extentOf(solid.facets.flatMap(({ corners }) => corners.flat())));
  const failures = [...checkSurvey(survey), ...checkMesh(whole, mass, extent)];
  const gained = Math.round(characteristicOf(mesh) - characteristicOfFacets(solid) / 2);
  const thicknesses = lines.map(({ thickness }) => thickness).sort((a, b) => a - b);
  return {
    method: "medial",
    model: whole,
    faces,
    size,
    thickness: thicknesses[thicknesses.length >> 1],
    solid: mass,
    survey,
    closedHoles: Math.max(closedHoles, gained),
    shortSides: left,
    failures,
    warnings: gained < 0
      ? [`The mesh has small openings that the solid has not: ${-gained}. Look at its free edges.`]
      : [],
  };
}

/** Squaring up could shorten a side, so it is left out where those are bounded. */
function elementsIn(
  { tree }: FacetedSolid,
  { mesh: complex, radii }: Remesher,
  quads: boolean,
  shortest: number,
): { mesh: SurfaceMesh; radii: number[] } {
  complex.orient();
  const radiusAt = new Map(complex.points.map((point, node) => [point, radii[node]]));
  const paired = complex.toMesh(quads);
  const own = paired.nodes.map((point) => radiusAt.get(point)!);
  return {
    mesh: shortest
      ? paired
      : squaredUp(paired, (point, normal, node) => wallGuide(tree, point, normal, own[node])?.point),
    radii: own,
  };
}

/** The whole mesh has been checked. The user's range of thickness then takes sets out of it. */
function withinRange(
  model: ShellModel,
  { minThickness = 0, maxThickness = Infinity }: DirectOrder,
): { model: ShellModel; warnings: string[] } {
  const sets = [...Map.groupBy(model.elements, ({ patch }) => patch).values()];
  const isWanted = (set: readonly ShellElement[]): boolean => {
    const thickness = set.map((element) => meanOf(element.thickness)).sort((a, b) => a - b)[set.length >> 1];
    return thickness > minThickness * (1 - THICKNESS_SHARE) && thickness < maxThickness * (1 + THICKNESS_SHARE);
  };
  const kept = sets.filter(isWanted).flat();
  if (kept.length === model.elements.length) return { model, warnings: [] };
  if (!kept.length) throw new Refusal("notThin", "The solid has no thin wall within minThickness and maxThickness.");
  const part = { ...model, ...compacted(model.nodes, kept) };
  const lost = 100 * (1 - massOfMesh(part).volume / massOfMesh(model).volume);
  return {
    model: part,
    warnings: [
      `${
        lost.toFixed(0)
      }% of the part's mass is outside the range of thickness, and is left out. The rest may be in pieces.`,
    ],
  };
}

/** A side within a wall bows to its middle. One along a rim or junction, or in no wall, stays straight. */
function liftIntoWalls({ tree }: FacetedSolid): Lift {
  return (from, to, users, { nodes }) => {
    const middle = lerp(from, to, 0.5);
    const normals = users.map((user) => unit(areaVector(user.nodes.map((node) => nodes[node]))));
    const isSmooth = normals.length < 3 && dot(normals[0], normals.at(-1)!) > GRAZING;
    return isSmooth && wallGuide(tree, middle, unit(normals.reduce(add)), meanOf(users[0].thickness) / 2)?.point ||
      middle;
  };
}

function characteristicOfFacets({ facets }: FacetedSolid): number {
  return new Set(facets.flatMap(({ corners }) => corners.map(String))).size - facets.length / 2;
}
