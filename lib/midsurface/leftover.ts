/**
 * The material that no patch's thickness takes in. Points are spread through the solid, and those that are farther from
 * the surface than half its thickness are gathered into connected regions.
 */
import { facetedOf } from "../brep/faceted.ts";
import type { Shape } from "../brep/shape.ts";
import { sampleVolume } from "../brep/volume_samples.ts";
import { components, rising, span } from "../collections.ts";
import { centroid, type Vec3 } from "../geometry/vec.ts";
import { localThickness, type Order, type Solution } from "./midsurface.ts";

export interface Leftover {
  /**
   * A `detail` lies close along the surface, as fillets, corner posts and studs do. A `block` is far from it and too stocky
   * for any shell. `unwanted` is outside the user's range of thickness. Anything else is `wall` that was missed.
   */
  readonly kind: "detail" | "block" | "unwanted" | "wall";
  readonly volume: number;
  readonly centre: Vec3;
  /** The solid's faces round it. */
  readonly faces: readonly number[];
  /** Each stands for an equal share of it. */
  readonly points: readonly Vec3[];
}

interface Outlier {
  readonly point: Vec3;
  /** How far it is beyond the shell, in that one's thicknesses. */
  readonly beyond: number;
}

const SAMPLES = 40_000;
/** A detail has no more than this share of itself over so many thicknesses beyond the shell. */
const DETAIL = { reach: 2, farShare: 0.25 };
/** A block has the volume of at most so many cubes as deep as itself: a slab of 3.5 by 3.5, or a bar of 12. */
const MOST_CUBES = 12;

export function findLeftovers(solid: Shape, solution: Solution, order: Order): Leftover[] {
  const { points, volume, spacing } = sampleVolume(facetedOf(solid), SAMPLES);
  const [thinnest] = span(solution.patches, ({ thickness, thicknessAt }) => thicknessAt ? 0 : thickness);
  // It is much quicker to find that something is near than to find the nearest.
  const outliers = points.filter((point) => !solution.shape.tree.reaches(point, thinnest / 2)).map((point) => ({
    point,
    beyond: beyondShell(solution, order, point),
  })).filter((
    { beyond },
  ) => beyond > 0);
  return gather(outliers, spacing).map((region): Leftover => {
    const own = region.map(({ point }) => point);
    const hits = own.map((point) => solid.tree.nearest(point)!);
    const faces = rising(hits.map(({ owner }) => owner));
    const depth = 2 * span(hits, ({ distance }) => distance)[1];
    const isUnwanted = faces.some((face) => solution.unwanted?.includes(face)) ||
      depth > (order.maxThickness ?? Infinity);
    const isNear = region.filter(({ beyond }) => beyond > DETAIL.reach).length <= DETAIL.farShare * region.length;
    const isStocky = volume * own.length <= MOST_CUBES * depth ** 3;
    const kind = isUnwanted ? "unwanted" : isNear ? "detail" : isStocky ? "block" : "wall";
    return { kind, volume: volume * own.length, centre: centroid(own), faces, points: own };
  });
}

function beyondShell({ shape, patches }: Solution, { offset }: Order, point: Vec3): number {
  const nearest = shape.tree.nearest(point)!;
  const thickness = localThickness(patches[nearest.owner], nearest.point);
  const reach = offset === "neutral" ? 1 : Math.max(offset, 1 - offset);
  return (nearest.distance - 2 * shape.sag) / thickness - reach;
}

/** Points are of one region if their cells of a grid touch. */
function gather(outliers: readonly Outlier[], spacing: number): Outlier[][] {
  const cells = Map.groupBy(outliers, ({ point }) => point.map((each) => Math.floor(each / spacing)).join());
  const steps = [-1, 0, 1];
  const touching = (cell: string): string[] => {
    const [x, y, z] = cell.split(",").map(Number);
    return steps.flatMap((i) => steps.flatMap((j) => steps.map((k) => `${x + i},${y + j},${z + k}`)));
  };
  return components(cells.keys(), touching).map((region) => region.flatMap((cell) => cells.get(cell)!));
}
