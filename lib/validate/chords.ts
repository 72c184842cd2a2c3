/** Straight lines through a solid, from one skin to the one that faces it. They give the thickness wherever there is one. */
import type { Sample, Shape } from "../brep/shape.ts";
import { maxBy } from "../collections.ts";
import { levelOf, pierce } from "../geometry/meet.ts";
import { DRAFT, OPPOSED, SAME } from "../geometry/tolerance.ts";
import type { Hit } from "../geometry/triangle_tree.ts";
import { along, angleBetween, dot, lerp, negate, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { sideKey } from "../mesh/model.ts";

export interface Chord {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly fromFace: number;
  readonly toFace: number;
  /** Measured square to the middle between the skins. */
  readonly thickness: number;
  /** Its skins are not parallel. */
  readonly isTapered: boolean;
}

/** A chord from a sample of the solid, which stands for `area` of its face. */
export interface SampledChord extends Chord {
  readonly area: number;
  readonly inward: Vec3;
}

/** The cosine under which a line only grazes a face, or a face stands across another. */
export const GRAZING = 0.7;
/** The radius, in thicknesses, of a ball that must fit round a wall's middle. A true one of 0.5 would touch the facets. */
const BALL = 0.4;

export const middleOfChord = ({ from, to }: Chord): Vec3 => lerp(from, to, 0.5);

/** The same for all chords between two faces. */
export const skinsKey = ({ fromFace, toFace }: Chord): number => sideKey(fromFace, toFace);

/** A chord from rim to rim runs close along the skins, so no ball of its own size fits round its middle. */
export function holdsBall(solid: Shape, chord: Chord): boolean {
  return !solid.tree.reaches(middleOfChord(chord), BALL * chord.thickness);
}

function onFace(solid: Shape, hit: Hit, direction: Vec3): Omit<Sample, "area"> {
  const point = pierce(hit.point, direction, levelOf(solid.brep.faces[hit.owner].surface));
  return { face: hit.owner, point, normal: solid.normal(hit.owner, point) };
}

function chordBetween(entry: Omit<Sample, "area">, exit: Omit<Sample, "area">): Chord | undefined {
  const tilt = angleBetween(negate(entry.normal), exit.normal);
  if (tilt > DRAFT) return undefined;
  const thickness = dot(sub(exit.point, entry.point), unit(sub(exit.normal, entry.normal)));
  return {
    from: entry.point,
    to: exit.point,
    fromFace: entry.face,
    toFace: exit.face,
    thickness,
    isTapered: tilt > OPPOSED,
  };
}

export function chordFrom(solid: Shape, sample: Sample): SampledChord | undefined {
  const inward = negate(sample.normal);
  const hit = solid.tree.cast(
    sample.point,
    inward,
    Infinity,
    ({ distance, normal }) => distance > SAME && dot(normal, inward) > 0,
  );
  const chord = hit && dot(hit.normal, inward) >= GRAZING
    ? chordBetween(sample, onFace(solid, hit, inward))
    : undefined;
  return chord && { ...chord, area: sample.area, inward };
}

/** The chord along `direction` that holds the point, or comes within `slack` of it. Neither end is farther than `reach`. */
export function chordThrough(
  solid: Shape,
  point: Vec3,
  direction: Vec3,
  slack: number,
  reach: number,
): Chord | undefined {
  const hits = solid.tree.castAll(along(point, direction, -reach), direction, 2 * reach);
  const exits = hits.filter(({ normal }) => dot(normal, direction) > 0);
  const passages = hits.filter(({ normal }) => dot(normal, direction) < 0).flatMap((entry) => {
    const exit = exits.find(({ distance }) => distance > entry.distance + SAME);
    return exit ? [{ entry, exit, depth: Math.min(reach - entry.distance, exit.distance - reach) }] : [];
  });
  const best = maxBy(passages, ({ depth }) => depth);
  if (!best || best.depth < -slack || dot(best.exit.normal, direction) < GRAZING) return undefined;
  return chordBetween(onFace(solid, best.entry, direction), onFace(solid, best.exit, direction));
}
