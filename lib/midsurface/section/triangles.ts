/** The Delaunay triangles of points along a section's outline. Their dual is its medial axis. */
import { range } from "../../collections.ts";
import { between, gap } from "../../geometry/paths/path.ts";
import { triangulate } from "../../geometry/triangulate.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import type { SlicePlane } from "./slice.ts";

export interface OutlinePoint {
  readonly point: Vec2;
  readonly face: number;
  /** The bearing of its face's normal. */
  readonly outward: number;
  /** One face ends here and the next starts. */
  readonly isCorner: boolean;
}

/** A side that two triangles share, as it is seen from the one behind it. */
export type Across = readonly [right: number, left: number];

export class SectionTriangles {
  readonly points: readonly OutlinePoint[];
  readonly corners: readonly (readonly number[])[];
  readonly #behind = new Map<number, number>();

  constructor(readonly plane: SlicePlane, readonly spacing: number) {
    const rings = plane.slice.rings.map((ring) =>
      ring.flatMap((side) =>
        plane.spaced(side, spacing).map((point, i) => ({
          point,
          face: side.face,
          outward: plane.footOn(side.face, point).outward,
          isCorner: !i,
        }))
      )
    );
    this.points = rings.flat();
    const flat = triangulate(rings.map((ring) => ring.map(({ point }) => point)));
    this.corners = range(flat.length / 3).map((i) => flat.slice(3 * i, 3 * i + 3));
    for (const triangle of this.all) {
      for (const side of this.#sidesOf(triangle)) this.#behind.set(this.#keyOf(side), triangle);
    }
  }

  get all(): number[] {
    return range(this.corners.length);
  }

  #keyOf([right, left]: Across): number {
    return right * this.points.length + left;
  }

  #sidesOf(triangle: number): Across[] {
    const [a, b, c] = this.corners[triangle];
    return [[a, b], [b, c], [c, a]];
  }

  chordsOf(triangle: number): Across[] {
    return this.#sidesOf(triangle).filter(([right, left]) => this.#behind.has(this.#keyOf([left, right])));
  }

  behind(chord: Across): number {
    return this.#behind.get(this.#keyOf(chord))!;
  }

  ahead([right, left]: Across): number {
    return this.behind([left, right]);
  }

  /** The other chords of the triangle ahead. */
  onward(chord: Across): Across[] {
    return this.chordsOf(this.ahead(chord)).filter(([right]) => right !== chord[1]);
  }

  lengthOf([right, left]: Across): number {
    return gap(this.points[right].point, this.points[left].point);
  }

  middleOf([right, left]: Across): Vec2 {
    return between(this.points[right].point, this.points[left].point, 0.5);
  }
}
