/**
 * Finds a solid's walls as face pairs: two regions that oppose each other through the material.
 *
 * Rays from each face show which region lies opposite. Two regions are a candidate if most rays between them meet the
 * far one nearly square. A candidate that is wide for its thickness is a wall by itself. A narrow one, such as a bend, a
 * lip or a boss, is a wall if it carries on from one.
 */
import type { Shape } from "../../brep/shape.ts";
import { maxBy, memo, span, sum } from "../../collections.ts";
import { calipers } from "../../geometry/polygon.ts";
import { invert, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { DRAFT, SAME } from "../../geometry/tolerance.ts";
import { along, distance, lerp, norm, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import type { Regions } from "../../sheet/sheet.ts";
import type { Probe } from "../../sheet/thickness.ts";
import type { Steering } from "../midsurface.ts";
import { middleOf, type Traverse } from "./middle.ts";

export interface FacePair {
  /** The faces of its two skins, the smaller skin first. */
  readonly skins: readonly (readonly number[])[];
  /** The middle between them. */
  readonly surface: Surface;
  /** The mean, where it tapers. */
  readonly thickness: number;
  readonly traverses: readonly Traverse[];
}

/** Two regions that oppose each other. */
export interface Candidate {
  readonly smaller: number;
  readonly larger: number;
  /** From the smaller region to the larger. Those that started on the smaller come first, and are square to it. */
  readonly traverses: readonly Traverse[];
  readonly thickness: number;
  /** The user has named it. */
  readonly isNamed: boolean;
}

/** A solid's regions, with their measures. */
export interface RegionMap extends Regions {
  readonly shape: Shape;
  area(region: number): number;
  /** Holes are set aside: a perforated wall is as wide as its outline. */
  width(region: number): number;
  surface(region: number): Surface;
  neighbours(region: number): ReadonlySet<number>;
}

/** In its own thicknesses: how wide a wall is at least, and one whose thickness the user has allowed. */
const LEAST_WIDTH = { usual: 1.5, allowed: 0.5 };
/** The share of that width which the two regions must have in common. Rays do not reach the very edges. */
const LEAST_OVERLAP = 0.7;
/** As a share of that width, the least radius of a tube or dome that is a shell by itself. */
const LEAST_RADIUS = 0.7;
/** The share of the rays between two regions that must be nearly square to both. */
const LEAST_OPPOSED = 0.7;
/** Unlike surfaces that oppose each other over less than this share only graze: they are skins of two walls. */
const LEAST_FACING = 1 / 3;
/** Faces that the user pairs may be this far from parallel. */
const STEEPEST_NAMED = Math.PI / 4;
/** Ratios of thickness to the wall beside it: within which a narrow pair carries that on, and the most for a boss. */
const RATIO = { alike: 1.3, boss: 2.5 };
/** Walls within this share of each other's thickness count together towards the commonest. */
const ONE_THICKNESS = 0.1;

/** `unwanted` are the walls that the user's range of thickness leaves out. */
export function findFacePairs(
  shape: Shape,
  regions: Regions,
  probes: readonly Probe[],
  steering: Steering,
): { pairs: FacePair[]; unwanted: FacePair[] } {
  const { minThickness = 0, maxThickness } = steering;
  const map = mapRegions(shape, regions);
  const candidates = findCandidates(map, probes, steering.pairs);
  const walls = candidates.filter((each) => each.isNamed || isThin(map, each, maxThickness));
  const chosen = withContinuations(map, candidates, walls, maxThickness)
    .sort((a, b) => a.smaller - b.smaller || a.larger - b.larger);
  const isWanted = ({ isNamed, thickness }: Candidate): boolean =>
    isNamed || thickness > minThickness - SAME && thickness < (maxThickness ?? Infinity) + SAME;
  return {
    pairs: chosen.filter(isWanted).flatMap((each) => pairOf(map, each) ?? []),
    unwanted: chosen.filter((each) => !isWanted(each)).flatMap((each) => pairOf(map, each) ?? []),
  };
}

export function mapRegions(shape: Shape, regions: Regions): RegionMap {
  const { adjacency, brep } = shape;
  const area = memo((region: number) => shape.area(regions.faces[region]));
  const surface = (region: number): Surface => brep.faces[regions.faces[region][0]].surface;
  const width = memo((region: number) => {
    const loops = adjacency.boundary(regions.faces[region]).map((loop) => sum(loop, ({ edge }) => shape.length(edge)));
    // A curved region may go right round, and then has two outlines.
    const outlines = loops.sort((a, b) => b - a).slice(0, surface(region).kind === "plane" ? 1 : 2);
    return 2 * area(region) / sum(outlines, (length) => length);
  });
  const neighbours = memo((region: number) =>
    new Set(regions.faces[region].flatMap((face) => adjacency.neighbours(face)).map((face) => regions.of[face]))
  );
  return { ...regions, shape, area, width, surface, neighbours };
}

export function findCandidates(map: RegionMap, probes: readonly Probe[], named: Steering["pairs"] = []): Candidate[] {
  const bySize = (a: number, b: number): number[] =>
    [map.of[a], map.of[b]].sort((p, q) => map.area(p) - map.area(q) || p - q);
  const crossing = probes.filter(({ face, exit }) => exit && map.of[exit.face] !== map.of[face]);
  const between = Map.groupBy(crossing, ({ face, exit }) => bySize(face, exit!.face).join());
  const namedKeys = new Set(named.map(([a, b]) => {
    const key = Math.max(a, b) < map.of.length ? bySize(a, b).join() : "";
    if (between.get(key)?.some(({ exit }) => exit!.tilt < STEEPEST_NAMED)) return key;
    const detail = `pairs: faces ${a} and ${b} do not face each other through the material. Faces count from 0.`;
    throw new Refusal("badOption", detail, { option: "pairs" });
  }));
  const probesOn = Map.groupBy(probes, ({ face }) => map.of[face]);

  return [...between].flatMap(([key, all]): Candidate[] => {
    const [smaller, larger] = bySize(all[0].face, all[0].exit!.face);
    const isNamed = namedKeys.has(key);
    const opposed = isNamed ? all : all.filter(({ exit }) => exit!.tilt < DRAFT);
    const outward = opposed.filter(({ face }) => map.of[face] === smaller);
    const back = opposed.filter(({ face }) => map.of[face] === larger);
    const { kind } = map.surface(smaller);
    const areUnlike = kind !== map.surface(larger).kind || kind === "spline";
    const onlyGraze = areUnlike && outward.length < LEAST_FACING * (probesOn.get(smaller)?.length ?? 0);
    if (opposed.length <= LEAST_OPPOSED * all.length || onlyGraze && !isNamed) return [];
    const traverses = [
      ...outward.map((probe): Traverse => [probe.point, exitOf(probe)]),
      ...back.map((probe): Traverse => [exitOf(probe), probe.point]),
    ];
    return [{
      smaller,
      larger,
      traverses,
      isNamed,
      thickness: sum(opposed, ({ exit }) => exit!.depth) / opposed.length,
    }];
  });
}

const exitOf = ({ point, normal, exit }: Probe): Vec3 => along(point, normal, -exit!.depth);

const leastWidthOf = ({ thickness }: Candidate, maxThickness = 0): number =>
  (thickness <= maxThickness ? LEAST_WIDTH.allowed : LEAST_WIDTH.usual) * thickness;

function isWide(map: RegionMap, candidate: Candidate, maxThickness?: number): boolean {
  const { smaller, larger, traverses } = candidate;
  const least = leastWidthOf(candidate, maxThickness);
  if (Math.min(map.width(smaller), map.width(larger)) < least) return false;
  // Two wide faces may still oppose each other only in a narrow band, as across a short lap.
  const surface = map.surface(smaller);
  const { du, dv } = surfaceAt(surface, invert(surface, traverses[0][0]));
  const overlap = traverses.map(([point]) => invert(surface, point)).map((
    [u, v],
  ): Vec2 => [u * norm(du), v * norm(dv)]);
  return calipers(overlap).width > LEAST_OVERLAP * least;
}

/** Whether a candidate is a shell by itself. A thick tube is none, however long. */
export function isThin(map: RegionMap, candidate: Candidate, maxThickness?: number): boolean {
  const surface = map.surface(candidate.smaller);
  const isStocky = (surface.kind === "cylinder" || surface.kind === "sphere") &&
    surface.radius < LEAST_RADIUS * leastWidthOf(candidate, maxThickness);
  return !isStocky && isWide(map, candidate, maxThickness);
}

/** The walls, and every candidate that carries one on: a bend or lip of about its thickness, or a tube that stands on it. */
export function withContinuations(
  map: RegionMap,
  candidates: readonly Candidate[],
  walls: readonly Candidate[],
  maxThickness?: number,
): Candidate[] {
  const chosen = new Set(walls);
  const wide = memo((each: Candidate) => isWide(map, each, maxThickness));
  const isRim = (region: number): boolean =>
    chosen.values().some(({ smaller, larger }) =>
      map.neighbours(region).has(smaller) && map.neighbours(region).has(larger)
    );
  for (const wall of chosen) {
    const touches = (region: number): boolean =>
      map.neighbours(wall.smaller).has(region) || map.neighbours(wall.larger).has(region);
    for (const each of candidates) {
      const skins = [each.smaller, each.larger];
      if (chosen.has(each) || !skins.some(touches)) continue;
      const ratio = each.thickness / wall.thickness;
      const isAlike = ratio <= RATIO.alike && ratio >= 1 / RATIO.alike;
      if ((isAlike || ratio <= RATIO.boss && wide(each)) && !skins.every(isRim)) chosen.add(each);
    }
  }
  return [...chosen];
}

function pairOf(map: RegionMap, { smaller, larger, traverses }: Candidate): FacePair | undefined {
  const skins = [map.faces[smaller], map.faces[larger]];
  const surface = middleOf(map.shape, skins, traverses);
  const thickness = sum(traverses, (traverse) => distance(...traverse)) / traverses.length;
  return surface && { skins, surface, traverses, thickness };
}

/** Points on the middle of a wall. */
export const centresOf = ({ traverses }: FacePair): Vec3[] => traverses.map(([from, to]) => lerp(from, to, 0.5));

/** The thickness that most of the walls' area has. */
export function commonestThickness(shape: Shape, pairs: readonly FacePair[]): number {
  const areaAt = ({ thickness }: FacePair): number =>
    sum(pairs, (other) => Math.abs(other.thickness / thickness - 1) < ONE_THICKNESS ? shape.area(other.skins[0]) : 0);
  return maxBy(pairs, areaAt)!.thickness;
}

export const thickestOf = (pairs: readonly FacePair[]): number => span(pairs, ({ thickness }) => thickness)[1];

/** Gives the pairs that have a face in one of their skins. */
export function pairsByFace(pairs: readonly FacePair[]): (face: number) => FacePair[] {
  const byFace = Map.groupBy(
    pairs.flatMap((pair) => pair.skins.flat().map((face) => ({ face, pair }))),
    ({ face }) => face,
  );
  return memo((face) => byFace.get(face)?.map(({ pair }) => pair) ?? []);
}
