import { range, sum } from "../collections.ts";
import { extentOf, nextSide, pointAt, triangleOf } from "../geometry/triangle_mesh.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { along, distance, lerp, scale, sub, type Vec3 } from "../geometry/vec.ts";
import { type Budget, cellsAlong, NARROW } from "./budget.ts";
import { clip, type Clipped } from "./grid/clip.ts";
import { Octree, type Tube } from "./grid/octree.ts";
import { findOutside, type Outside } from "./grid/outside.ts";
import { Zone } from "./grid/zone.ts";
import { meetingsOf, type MeshSeam, rimsOf } from "./seams.ts";
import type { Sheets } from "./sheets.ts";

/** In cells: each sheet, and by much less each point, moves a way of its own, so that no two triangles share a plane. */
const SHIFT = 1e-4;
const JITTER = 1e-7;
/** In cells: sheets that come this close are in contact. */
const CONTACT = 0.05;
/** In cells: the length of rim for which the width of the gap is measured once. */
const STRETCH = 8;

/** Roberts's additive sequence: points of the unit cube that are in no simple relation to each other. */
const scattered = (n: number): Vec3 => [0.8191725134 * n % 1, 0.6710436067 * n % 1, 0.5497004779 * n % 1];

/** The sheets without their critical cells, and how far the open air then gets. */
export interface CutOut {
  readonly zone: Zone;
  readonly clipped: Clipped;
  readonly outside: Outside;
}

/** Sheets and their seams in the units of one grid, whose cell is one tolerance. */
export class Site {
  readonly sheets: Sheets;
  readonly tree: TriangleTree;
  readonly origin: Vec3;
  readonly #reach: number;
  readonly #size: number;
  readonly #seams: MeshSeam[];

  /** Each `attempt` has its grid in another place. */
  constructor(readonly given: Sheets, readonly cell: number, maxGap: number, attempt: number, readonly budget: Budget) {
    const [low, high] = extentOf(given.points);
    const across = Math.max(...scale(sub(high, low), 1 / cell));
    this.#reach = Math.min(maxGap / cell, across);
    const margin = Math.ceil(this.#reach) + 3;
    const points = new Float64Array(given.points.length);
    this.origin = along(along(low, [1, 1, 1], -margin * cell), scattered(attempt + 2), -cell);
    this.#size = across + 2 * margin + 1;
    given.triangles.forEach((point, corner) => {
      const shift = scattered(given.sheetOf[triangleOf(corner)] + attempt + 1);
      const jitter = scattered(point * point % 1_000_003 + attempt);
      for (let k = 0; k < 3; k++) {
        points[3 * point + k] = (given.points[3 * point + k] - this.origin[k]) / cell + SHIFT * shift[k] +
          JITTER * jitter[k];
      }
    });
    this.sheets = { ...given, points };
    this.tree = new TriangleTree(this.sheets);
    this.#seams = rimsOf(this.sheets);
    let bound = sum(this.#seams, cellsAlong);
    meetingsOf(this.sheets, this.tree.bvh, CONTACT, (seam) => {
      if (budget.allows(bound += cellsAlong(seam))) this.#seams.push(seam);
    });
    budget.require(cell, bound);
  }

  #cutOut(wide: readonly Tube[]): CutOut {
    const tubes = [...this.#seams.map((seam) => ({ seam, radius: NARROW })), ...wide];
    const bound = sum(tubes, ({ seam, radius }) => cellsAlong(seam, radius));
    const { budget, cell } = this;
    budget.require(cell, bound);
    const grid = new Octree(this.#size, tubes, (count) => {
      if (count > budget.maxCells) throw budget.refusal(bound, cell);
    });
    const zone = new Zone(grid);
    const clipped = clip(this.sheets, grid);
    return { zone, clipped, outside: findOutside(clipped, zone) };
  }

  /** The rims in short stretches, each as wide as the way to the nearest other sheet. */
  #gaps(): Tube[] {
    const { sheets, tree } = this;
    const { points, triangles, across, sheetOf } = sheets;
    const gaps: Tube[] = [];
    across.forEach((mate, side) => {
      if (mate >= 0) return;
      const from = pointAt(points, triangles[side]);
      const to = pointAt(points, triangles[nextSide(side)]);
      const count = Math.ceil(distance(from, to) / STRETCH);
      const own = sheetOf[triangleOf(side)];
      const stops = range(2 * count + 1).map((i) => lerp(from, to, i / (2 * count)));
      const widths = stops.map((point) =>
        tree.nearest(point, this.#reach, (t) => sheetOf[t] !== own)?.distance ?? Infinity
      );
      for (let i = 0; i < 2 * count; i += 2) {
        gaps.push({ seam: [stops[i], stops[i + 2]], radius: Math.max(...widths.slice(i, i + 3)) + CONTACT });
      }
    });
    return gaps;
  }

  /**
   * Takes out as few cells as will keep the air out. Most cracks are much narrower than the widest that may be bridged,
   * so the region widens step by step, and only where no other sheet is nearer. As a last resort every rim is widened.
   */
  seal(): CutOut {
    let last = this.#cutOut([]);
    const isSealed = (): boolean => !last.outside.bare.size;
    if (isSealed() || this.#reach <= NARROW) return last;
    const gaps = this.#gaps();
    for (let most = NARROW; most < this.#reach && gaps.some(({ radius }) => radius > most);) {
      most = Math.min(2 * most, this.#reach);
      last = this.#cutOut(
        gaps.filter(({ radius }) => radius > NARROW).map(({ seam, radius }) => ({
          seam,
          radius: Math.min(radius, most),
        })),
      );
      if (isSealed()) return last;
    }
    const all = rimsOf(this.sheets).map((seam) => ({ seam, radius: this.#reach }));
    if (2 * sum(all, ({ seam, radius }) => cellsAlong(seam, radius)) > this.budget.maxCells) return last;
    const widest = this.#cutOut(all);
    return widest.outside.bare.size ? last : widest;
  }
}
