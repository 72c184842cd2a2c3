/**
 * The fragments that are kept so far, and what a change to them would cost. The cost is an area: that of the fragments,
 * and a strip along every edge that is left loose in the material.
 */
import type { Shape } from "../../brep/shape.ts";
import { flood, memo, sum, unique } from "../../collections.ts";
import { distanceToSurface } from "../../geometry/surface.ts";
import { ON_SURFACE } from "../../geometry/tolerance.ts";
import { distanceToSegment, type Vec3 } from "../../geometry/vec.ts";
import type { FacePair } from "./face_pairs.ts";
import type { Arrangement, Fragment } from "./fragments.ts";

/** In thicknesses: the width of surface that is worth adding to tie up a loose edge. */
const LOOSE_EDGE_WIDTH = 3;
/** The share of that which a link pays for ending on a rim. A wall's own fragment ends there free. */
const RIM_DISCOUNT = 0.5;
/** What the same area costs on a wall's middle, on a trimming surface in the material, and on the solid's surface. */
const AREA_RATE = { middle: 1, trimming: 1.3, exposed: 2.5 };
/** In thicknesses: how far round a point patches count as joined there already. */
const JOINED_WITHIN = 6;
/** In thicknesses: the farthest to look for the face that an edge lies on. */
const FACE_SEARCH = 0.1;

export class Selection {
  readonly shape: Shape;
  readonly fragments: ReadonlyMap<number, Fragment>;
  /** The fragments in patch cells, which always stay. */
  readonly inWalls: ReadonlySet<number>;
  readonly kept: Set<number>;
  readonly #skins: ReadonlySet<number>;

  constructor(readonly solid: Shape, arrangement: Arrangement, pairs: readonly FacePair[], readonly thickness: number) {
    this.shape = arrangement.shape;
    this.fragments = arrangement.fragments;
    this.inWalls = new Set(this.fragments.values().filter(({ pair }) => pair).map(({ face }) => face));
    this.kept = new Set(this.inWalls);
    this.#skins = new Set(pairs.flatMap(({ skins }) => skins.flat()));
  }

  /** The fragments on an edge, kept or not. */
  readonly fragmentsOn: (edge: number) => number[] = memo((edge) =>
    this.shape.adjacency.uses[edge].map(({ face }) => face).filter((face) => this.fragments.has(face))
  );
  readonly edgesOf: (face: number) => number[] = memo((face) =>
    unique(this.shape.adjacency.around(face).map(({ edge }) => edge))
  );
  readonly middleOf: (edge: number) => Vec3 = memo((edge) => this.shape.along({ edge, reversed: false }, 0.5).point);
  readonly keptOn = (edge: number): number[] => this.fragmentsOn(edge).filter((face) => this.kept.has(face));
  readonly #isOnRim = memo((edge: number) => this.#liesOn(edge, (face) => !this.#skins.has(face)));
  readonly #isOnSkin = memo((edge: number) => this.#liesOn(edge, (face) => this.#skins.has(face)));

  #liesOn(edge: number, isSought: (face: number) => boolean): boolean {
    const { solid } = this;
    const point = this.middleOf(edge);
    const holds = (face: number): boolean =>
      isSought(face) && distanceToSurface(solid.brep.faces[face].surface, point) < ON_SURFACE;
    return solid.tree.reaches(point, Math.min(2 * solid.sag, FACE_SEARCH * this.thickness), holds);
  }

  /** Whether an edge comes within so many thicknesses of a point. */
  passes(edge: number, point: Vec3, thicknesses: number): boolean {
    const { points } = this.shape.polyline(edge);
    return points.some((end, i) =>
      i > 0 && distanceToSegment(point, points[i - 1], end) <= thicknesses * this.thickness
    );
  }

  /** The edges of the kept fragments, the longest first. */
  keptEdges(): number[] {
    return unique([...this.kept].flatMap(this.edgesOf)).sort((a, b) => this.shape.length(b) - this.shape.length(a));
  }

  /** The kept fragments that can be reached from one without going far from a point. */
  joinedNear(face: number, point: Vec3): Set<number> {
    const onward = (at: number): number[] =>
      this.edgesOf(at).filter((edge) => this.passes(edge, point, JOINED_WITHIN)).flatMap(this.keptOn);
    return new Set(flood([face], onward));
  }

  /** Keeps those of the fragments that are not kept, and drops those that are. */
  toggle(faces: readonly number[]): void {
    for (const face of faces) if (!this.kept.delete(face)) this.kept.add(face);
  }

  readonly edgeCost = (edge: number): number => {
    const kept = this.keptOn(edge);
    if (kept.length !== 1 || this.inWalls.has(kept[0]) && this.#isOnRim(edge)) return 0;
    const endsOnRim = this.#isOnRim(edge) && !this.#isOnSkin(edge) && !this.fragments.get(kept[0])!.isExposed;
    return LOOSE_EDGE_WIDTH * this.thickness * this.shape.length(edge) * (endsOnRim ? RIM_DISCOUNT : 1);
  };

  #areaCost(face: number): number {
    const { source, isExposed } = this.fragments.get(face)!;
    const rate = isExposed ? AREA_RATE.exposed : source.pairs.length ? AREA_RATE.middle : AREA_RATE.trimming;
    return this.shape.area(face) * rate;
  }

  /** What toggling these fragments would add to the cost. */
  costOfToggling(faces: readonly number[]): number {
    const edges = unique(faces.flatMap(this.edgesOf));
    const before = sum(edges, this.edgeCost);
    this.toggle(faces);
    const forEdges = sum(edges, this.edgeCost) - before;
    const forArea = sum(faces, (face) => (this.kept.has(face) ? 1 : -1) * this.#areaCost(face));
    this.toggle(faces);
    return forEdges + forArea;
  }
}
