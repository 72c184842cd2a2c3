/**
 * The sites of the Voronoi diagram: points on the solid's faces, spaced by the thickness of the walls nearby. If no gap
 * between them is as wide as the wall is thick, no empty ball passes through a skin, and the diagram has no hole there.
 */
import { keepTime } from "../../allotment.ts";
import { type FacetedSolid, scatteredIn, spreadOver } from "../../brep/faceted.ts";
import { maxBy, sum } from "../../collections.ts";
import { Bvh } from "../../geometry/bvh.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { areaOf, type Corners, normalOf } from "../../geometry/triangle_mesh.ts";
import { centroid, distance, dot, lerp, negate, type Vec3 } from "../../geometry/vec.ts";

export interface Sites {
  readonly points: readonly Vec3[];
  readonly normals: readonly Vec3[];
}

/** A line through a wall, by its middle. */
export interface Gauge {
  readonly point: Vec3;
  readonly thickness: number;
  /** Of the skin that it stands for. */
  readonly area: number;
}

const GAUGES = 12_000;
/** The cosine between a ray and the skin where it comes out, from which that skin is opposed. */
const OPPOSED_COSINE = 0.85;
/** Sites lie this many thicknesses apart. */
const SPACING = 0.65;
/** Walls are taken to be no thinner than those of this share of the area, or than this share of the median. */
const FLOOR = { area: 0.02, ofMedian: 0.25 };
/** The thickness that is allowed for grows by this much with each unit of distance from a wall. */
const GRADING = 1;
/** In spacings: a facet is halved until it is no longer than this, and tried at points this far apart. */
const FACET = { longest: 6, step: 0.55 };
/** Sites keep apart only if their normals are within this cosine, so that both faces of an edge get theirs. */
const ALIKE_COSINE = 0.6;

export function gaugeWalls({ facets, tree }: FacetedSolid): Gauge[] {
  return spreadOver(facets, GAUGES).flatMap(({ point, normal, area }) => {
    const inward = negate(normal);
    const exit = tree.cast(point, inward, Infinity, (hit) => hit.distance > SAME && dot(hit.normal, inward) > 0);
    const isWall = exit && dot(exit.normal, inward) > OPPOSED_COSINE;
    return isWall ? [{ point: lerp(point, exit.point, 0.5), thickness: exit.distance, area }] : [];
  }).sort((a, b) => a.thickness - b.thickness);
}

/** `gauges` are in order of thickness. */
function floorOf(gauges: readonly Gauge[]): number {
  return Math.max(
    gauges[Math.floor(FLOOR.area * gauges.length)].thickness,
    FLOOR.ofMedian * gauges[gauges.length >> 1].thickness,
  );
}

/** About how many sites the walls need. */
export function sitesNeeded(gauges: readonly Gauge[]): number {
  const floor = floorOf(gauges);
  return sum(gauges, ({ area, thickness }) => area / (SPACING * Math.max(floor, thickness)) ** 2);
}

/** Gives the spacing at a point. `coarsening` stretches it all over. */
function spacingField(gauges: readonly Gauge[], coarsening: number): (point: Vec3) => number {
  const floor = floorOf(gauges);
  const bvh = new Bvh(Float64Array.from(gauges.flatMap(({ point }) => [...point, ...point])));
  // Gauges lie apart, so the nearest may be this far off in the very wall.
  const free = 1.5 * Math.sqrt(gauges[0].area);
  return (point) => {
    let least = Infinity;
    bvh.fromPoint(point, Infinity, (index) => {
      const { point: middle, thickness } = gauges[index];
      least = Math.min(
        least,
        Math.max(floor, thickness) + GRADING * Math.max(0, distance(point, middle) - thickness / 2 - free),
      );
      return (least - floor) / GRADING + least / 2 + free;
    });
    return coarsening * SPACING * least;
  };
}

/** Points are tried all over each facet, and kept unless one is too near. */
export function placeSites({ facets }: FacetedSolid, gauges: readonly Gauge[], coarsening: number): Sites {
  const spacingAt = spacingField(gauges, coarsening);
  const grid = new SiteGrid();
  let tried = 0;
  const cover = (corners: Corners, normal: Vec3): void => {
    keepTime(50);
    const spacing = spacingAt(centroid(corners));
    const first = maxBy([0, 1, 2], (i) => distance(corners[i], corners[(i + 1) % 3]))!;
    const [a, b, c] = [0, 1, 2].map((i) => corners[(first + i) % 3]);
    if (distance(a, b) > FACET.longest * spacing) {
      const middle = lerp(a, b, 0.5);
      cover([a, middle, c], normal);
      return cover([middle, b, c], normal);
    }
    const step = FACET.step * spacing;
    const count = Math.ceil(Math.max(areaOf(corners) / step ** 2, distance(a, b) / spacing));
    for (let i = 0; i < count; i++) grid.offer(scatteredIn(corners, tried++), normal, spacing);
  };
  for (const { corners } of facets) if (areaOf(corners) > 0) cover(corners, normalOf(corners));
  return grid;
}

/** Sites in hashed grids, one for each doubling of the spacing. */
class SiteGrid implements Sites {
  readonly points: Vec3[] = [];
  readonly normals: Vec3[] = [];
  /** The last site in each cell, and for each site the one before it. */
  readonly #heads = new Map<number, number>();
  readonly #earlier: number[] = [];

  offer(point: Vec3, normal: Vec3, spacing: number): void {
    const level = Math.ceil(Math.log2(2 * spacing));
    const [x, y, z] = point.map((each) => each / 2 ** level);
    for (let corner = 0; corner < 8; corner++) {
      const cell = hashOf(level, x + (corner & 1) - 0.5, y + (corner >> 1 & 1) - 0.5, z + (corner >> 2) - 0.5);
      for (let site = this.#heads.get(cell) ?? -1; site >= 0; site = this.#earlier[site]) {
        if (distance(this.points[site], point) < spacing && dot(this.normals[site], normal) > ALIKE_COSINE) return;
      }
    }
    const cell = hashOf(level, x, y, z);
    this.#earlier.push(this.#heads.get(cell) ?? -1);
    this.#heads.set(cell, this.points.push(point) - 1);
    this.normals.push(normal);
  }
}

function hashOf(level: number, x: number, y: number, z: number): number {
  return (Math.imul(Math.floor(x), 73856093) ^ Math.imul(Math.floor(y), 19349663) ^ Math.imul(Math.floor(z), 83492791) ^
    level) >> 1;
}
