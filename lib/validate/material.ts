/** A solid as rays and distances find it. Nothing here comes from recognition. */
import type { Shape } from "../brep/shape.ts";
import { span } from "../collections.ts";
import { FACET_SHARE, SAME } from "../geometry/tolerance.ts";
import { dot, unit, type Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { type Chord, chordThrough, type SampledChord, skinsKey } from "./chords.ts";
import { EVERYWHERE, type Focus } from "./focus.ts";
import { exactDistance } from "./specimen.ts";
import { findWalls, isOfStock } from "./walls.ts";

/** In commonest thicknesses, and in those of the thickest wall: how far from a point a chord's ends are looked for. */
const CHORD_REACH = { commonest: 3, thickest: 1.5 };
/** A direction along which no model's faces are likely to run. */
const ASKEW = unit([0.31, 0.53, 0.79]);

export class Material {
  readonly shape: Shape;
  /** The commonest thickness. It is the scale wherever a place has none of its own. */
  readonly thickness: number;
  /** How far facets stray from their faces. */
  readonly sag: number;
  /** Chords through walls of any thickness. */
  readonly walls: readonly SampledChord[];
  /** The faces that those run between. */
  readonly skins: ReadonlySet<number>;
  readonly #broad: ReadonlySet<number>;
  readonly #reach: number;

  constructor(solid: Shape, readonly focus: Focus = EVERYWHERE) {
    this.sag = FACET_SHARE * solid.volume() / solid.area();
    this.shape = solid.within(this.sag);
    const walls = findWalls(this.shape, focus);
    if (!walls) {
      const detail =
        "The solid is not thin-walled: no two of its faces are parallel, so it has no midsurface to check.";
      throw new Refusal("notThin", detail);
    }
    this.thickness = walls.thickness;
    this.walls = walls.chords;
    this.skins = new Set(walls.chords.flatMap(({ fromFace, toFace }) => [fromFace, toFace]));
    this.#broad = walls.broad;
    const [, thickest] = span(walls.chords, ({ thickness }) => thickness);
    this.#reach = Math.max(CHORD_REACH.commonest * walls.thickness, CHORD_REACH.thickest * thickest);
  }

  /** Whether a chord goes through a wall in its own right, so that the surface must lie at its place in just this chord. */
  isPlainWall(chord: Chord, share?: number): boolean {
    return this.#broad.has(skinsKey(chord)) || isOfStock(chord, this.thickness, share);
  }

  chordThrough(point: Vec3, direction: Vec3, slack: number): Chord | undefined {
    return chordThrough(this.shape, point, direction, slack, this.#reach);
  }

  holds(point: Vec3): boolean {
    const hits = this.shape.tree.castAll(point, ASKEW, Infinity);
    // Where two faces touch, the exit from one may be listed after the entry into the other.
    const first = hits.filter(({ distance }) => distance < hits[0].distance + SAME);
    return first.some(({ normal }) => dot(normal, ASKEW) > 0);
  }

  /** How far outside the material a point lies, or 0 if that is no more than `allowed`. */
  outsideBy(point: Vec3, allowed: number): number {
    if (this.shape.tree.reaches(point, Math.max(0, allowed - this.sag)) || this.holds(point)) return 0;
    const hit = this.shape.tree.nearest(point);
    const distance = hit ? exactDistance(this.shape, hit, point, this.sag) : 0;
    return distance > allowed ? distance : 0;
  }
}
