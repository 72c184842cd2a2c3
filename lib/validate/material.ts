import type { Sample, Shape } from "../brep/shape.ts";
import { commonest, memo, sum } from "../collections.ts";
import { levelOf, pierce } from "../geometry/meet.ts";
import { project } from "../geometry/surface.ts";
import { FACET_SHARE, GAUGE_SHARE, OPPOSED, SAME, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import type { Hit } from "../geometry/triangle_tree.ts";
import { along, angleBetween, dot, lerp, negate, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";

/** A straight line through the material between two parallel faces. */
export interface Chord {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly fromFace: number;
  readonly toFace: number;
  readonly thickness: number;
}

/** A chord from a sample of the solid, which stands for `area` of its face. */
export interface WallSample extends Chord {
  readonly area: number;
  readonly inward: Vec3;
}

const SAMPLES = 3000;
const LEAST_PER_FACE = 4;
/** A chord of more commonest thicknesses than this crosses no wall. */
const THICKEST_WALL = 3;
/** In thicknesses. */
const WIDEST_SEAT = 5;
/** A direction along which no model's faces are likely to run. */
const ASKEW = unit([0.31, 0.53, 0.79]);

/** The distance from `point` to a face, given its distance to the face's facets. */
export function exactDistance(shape: Shape, hit: Hit, point: Vec3, sag: number): number {
  const height = Math.abs(project(shape.brep.faces[hit.owner].surface, point).height);
  return Math.abs(height - hit.distance) <= sag ? height : hit.distance;
}

/** A solid as rays and distances find it. Nothing here knows which face is paired with which. */
export class Material {
  readonly shape: Shape;
  /** The commonest thickness. */
  readonly thickness: number;
  /** How far facets stray from their faces. */
  readonly sag: number;
  /** Chords through walls of any thickness. */
  readonly walls: readonly WallSample[];

  constructor(solid: Shape) {
    this.sag = FACET_SHARE * solid.volume() / solid.area();
    const shape = this.shape = solid.within(this.sag);
    const chords = shape.spread(SAMPLES, LEAST_PER_FACE).flatMap((sample) => this.#chordFrom(sample) ?? []);
    const thickness = commonest(chords.map(({ thickness, area }) => ({ value: thickness, weight: area })), GAUGE_SHARE);
    if (thickness === undefined) {
      throw new Refusal(
        "notThin",
        "The solid is not thin-walled: no two of its faces are parallel, so it has no midsurface to check.",
      );
    }
    this.thickness = thickness;
    // A chord across a narrow strip, from rim to rim, passes too near the skins to be through a wall.
    const holdsBall = ({ from, to, thickness }: Chord): boolean =>
      !shape.tree.reaches(lerp(from, to, 0.5), 0.4 * thickness);
    const others = Map.groupBy(
      chords.filter((chord) => !this.isCommon(chord) && chord.thickness < THICKEST_WALL * thickness),
      ({ fromFace }) => fromFace,
    );
    const common = this.#withoutNibs(chords.filter((chord) => this.isCommon(chord)));
    const commonArea = sum(common, ({ area }) => area);
    const broad = [...others.values()].map((list) => list.filter(holdsBall)).filter((list) => {
      if (!list.length || this.#isSeat(list[0])) return false;
      const area = sum(list, (chord) => chord.area);
      const flat = shape.brep.faces[list[0].fromFace].surface.kind === "plane";
      return area > 25 * Math.max(list[0].thickness, thickness) ** 2 && (flat || area > 0.05 * commonArea);
    });
    this.walls = [...common, ...broad.flat()];
  }

  /** Two faces that are under a thickness square, and that carry on no wall, are a spike or a pin, and no wall. */
  #withoutNibs(chords: readonly WallSample[]): WallSample[] {
    const { shape } = this;
    const walled = new Set(chords.map(({ fromFace }) => fromFace));
    const isNib = memo((face: number) =>
      shape.area(face) < this.thickness ** 2 &&
      !shape.adjacency.around(face).some((use) => walled.has(use.twin.face) && shape.crease(use).kind !== "convex")
    );
    return chords.filter(({ fromFace, toFace }) => !isNib(fromFace) || !isNib(toFace));
  }

  /** The floor of a counterbore that passes the wall's middle is a ledge round its hole, unless it is wide. */
  #isSeat({ fromFace, toFace, thickness }: Chord): boolean {
    const { adjacency } = this.shape;
    const isRing = (face: number): boolean => {
      const perimeter = sum(adjacency.around(face), ({ edge }) => this.shape.length(edge));
      return adjacency.loops[face].length === 2 && 2 * this.shape.area(face) < WIDEST_SEAT * this.thickness * perimeter;
    };
    return thickness < this.thickness / 2 && (isRing(fromFace) || isRing(toFace));
  }

  isCommon({ thickness }: Chord, share: number = THICKNESS_SHARE): boolean {
    return Math.abs(thickness / this.thickness - 1) <= share;
  }

  #exact(hit: Hit, direction: Vec3): { point: Vec3; normal: Vec3 } {
    const point = pierce(hit.point, direction, levelOf(this.shape.brep.faces[hit.owner].surface));
    return { point, normal: this.shape.normal(hit.owner, point) };
  }

  #chordFrom({ face, point, normal, area }: Sample): WallSample | undefined {
    const inward = negate(normal);
    const hit = this.shape.tree.cast(
      point,
      inward,
      Infinity,
      (found) => found.distance > SAME && dot(found.normal, inward) > 0,
    );
    if (!hit || dot(hit.normal, inward) < 0.7) return undefined;
    const exit = this.#exact(hit, inward);
    if (angleBetween(exit.normal, inward) > OPPOSED) return undefined;
    return {
      from: point,
      to: exit.point,
      fromFace: face,
      toFace: hit.owner,
      thickness: dot(sub(exit.point, point), inward),
      area,
      inward,
    };
  }

  /** The chord along `direction` that holds the point, or passes within `slack` of doing so. */
  chordThrough(point: Vec3, direction: Vec3, slack: number): Chord | undefined {
    const reach = THICKEST_WALL * this.thickness;
    const hits = this.shape.tree.castAll(along(point, direction, -reach), direction, 2 * reach);
    const entries = hits.filter(({ normal }) => dot(normal, direction) < 0);
    const exits = hits.filter(({ normal }) => dot(normal, direction) > 0);
    const spans = entries.flatMap((entry) => {
      const exit = exits.find(({ distance }) => distance > entry.distance + SAME);
      const outside = exit ? Math.max(entry.distance - reach, reach - exit.distance) : Infinity;
      return exit && outside <= slack ? [{ entry, exit, outside }] : [];
    });
    const [best] = spans.sort((a, b) => a.outside - b.outside);
    if (!best || dot(best.exit.normal, direction) < 0.7) return undefined;
    const from = this.#exact(best.entry, direction);
    const to = this.#exact(best.exit, direction);
    if (angleBetween(negate(from.normal), to.normal) > OPPOSED) return undefined;
    return {
      from: from.point,
      to: to.point,
      fromFace: best.entry.owner,
      toFace: best.exit.owner,
      thickness: dot(sub(to.point, from.point), to.normal),
    };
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
