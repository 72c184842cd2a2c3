/**
 * Cuts the extended surfaces by each other and by the solid, once, and sorts the fragments. Those in the air are dropped.
 * One that lies between a wall's skins is in that wall's patch cell. The rest are in interface cells, where walls meet.
 */
import { type Sample, Shape } from "../../brep/shape.ts";
import { maxBy } from "../../collections.ts";
import { distanceToSurface, project, sameSurface, type Surface } from "../../geometry/surface.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { clamp, dot, negate, type Vec3 } from "../../geometry/vec.ts";
import { split } from "../../kernel/splitter.ts";
import type { FacePair } from "./face_pairs.ts";
import type { ExtendedSurface } from "./oversize.ts";

/** A piece of an extended surface that lies in the material. */
export interface Fragment {
  readonly face: number;
  readonly source: ExtendedSurface;
  /** The wall whose patch cell it lies in. With none, it lies in an interface cell. */
  readonly pair?: FacePair;
  /** It lies on the solid's surface, as the upper part of a tall step's bridge must. */
  readonly isExposed: boolean;
  readonly point: Vec3;
}

export interface Arrangement {
  /** Its faces are all the pieces, in the material or not. */
  readonly shape: Shape;
  readonly fragments: ReadonlyMap<number, Fragment>;
}

/** The share of a fragment that must lie between a wall's skins for it to be part of that wall. */
const LEAST_IN_WALL = 0.3;
/** A fragment is in the material or out of it as the middle one of so many samples is. */
const VOTES = 5;
/** The least and most samples that find a fragment's wall. Between them there is one for each thickness squared. */
const SAMPLES = { least: 8, most: 30 };
/** Facets are never taken to stray by more than this share of the thickness. */
const MOST_SAG = 0.1;

export function arrange(
  solid: Shape,
  surfaces: readonly ExtendedSurface[],
  thickness: number,
): Arrangement {
  const shape = new Shape(split(surfaces.flatMap(({ faces }) => faces), [solid.brep]), solid.sag);
  const fragments = new Map<number, Fragment>();
  const seen = new Set<string>();
  for (const face of shape.faces) {
    const { surface, loops } = shape.brep.faces[face];
    const height = middleHeightOver(solid, shape, face, thickness);
    // Surfaces that overlap give their common piece twice.
    const outline = `${loops.flat().map(({ edge }) => edge).sort()} ${surface.kind}`;
    if (seen.has(outline) || !(height < SAME)) continue;
    seen.add(outline);

    const { point } = shape.samples(face, VOTES)[VOTES >> 1];
    const sources = surfaces.filter((each) => liesOn(each.surface, surface, point));
    const isExposed = height > -SAME;
    if (!sources.length || isExposed && sources.every(({ pairs }) => pairs.length)) continue;
    const count = clamp(Math.ceil(shape.area(face) / thickness ** 2), SAMPLES.least, SAMPLES.most);
    const pairs = isExposed ? [] : sources.flatMap((each) => each.pairs);
    const pair = pairs.length ? pairAround(solid, shape.samples(face, count), pairs) : undefined;
    const source = sources.find((each) => each.pairs.includes(pair!)) ?? sources[0];
    fragments.set(face, { face, source, pair, point, isExposed });
  }
  return { shape, fragments };
}

/** How far a piece of a surface is outside the solid, by the middle one of its samples. */
export function middleHeightOver(solid: Shape, pieces: Shape, face: number, thickness: number): number {
  const heights = pieces.samples(face, VOTES).map((sample) => heightOver(solid, sample, thickness));
  return heights.sort((a, b) => a - b)[VOTES >> 1];
}

/** Above 0 outside the material, and under 0 in it. Near the surface it is exact, where facets could not tell. */
function heightOver(solid: Shape, { point, normal }: Sample, thickness: number): number {
  const sag = Math.min(solid.sag, MOST_SAG * thickness);
  const near = solid.tree.nearest(point, 2 * sag);
  if (!near) return -dot(solid.tree.cast(point, normal, Infinity)?.normal ?? negate(normal), normal) * thickness;
  const { surface, reversed } = solid.brep.faces[near.owner];
  const { height } = project(surface, point);
  const isPastItsEdge = Math.abs(height) < near.distance - sag;
  return isPastItsEdge ? sag : height * (reversed ? -1 : 1);
}

/** The kernel may restate a spline, so those are compared at a point. */
function liesOn(extended: Surface, piece: Surface, point: Vec3): boolean {
  if (piece.kind !== "spline") return sameSurface(extended, piece);
  return extended.kind === "spline" && distanceToSurface(extended, point) < SAME;
}

/** The pair whose skins lie either side of most of the samples, if enough lie between any. */
function pairAround(solid: Shape, samples: readonly Sample[], pairs: readonly FacePair[]): FacePair | undefined {
  const byPair = Map.groupBy(samples, ({ point, normal }) => {
    const [a, b] = [normal, negate(normal)].map((way) => solid.tree.cast(point, way, Infinity)?.owner ?? -1);
    return pairs.find(({ skins: [first, second] }) =>
      first.includes(a) && second.includes(b) || first.includes(b) && second.includes(a)
    );
  });
  const inWalls = samples.length - (byPair.get(undefined)?.length ?? 0);
  if (inWalls <= LEAST_IN_WALL * samples.length) return undefined;
  return maxBy(byPair.keys().filter(Boolean), (pair) => byPair.get(pair)!.length);
}
