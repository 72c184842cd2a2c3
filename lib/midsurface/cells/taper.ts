/** The thickness of a tapered wall at any point of its middle: the distance between its skins' own surfaces. */
import type { Shape } from "../../brep/shape.ts";
import { maxBy, span, subsample } from "../../collections.ts";
import { levelOf, pierce } from "../../geometry/meet.ts";
import { project } from "../../geometry/surface.ts";
import { clamp, distance, type Vec3 } from "../../geometry/vec.ts";
import { centresOf, type FacePair } from "./face_pairs.ts";

/** A wall whose thickness varies by less than this share is even. */
const LEAST_TAPER = 0.005;
/** A middle runs on past its skins, into junctions. There it keeps within these shares of the least and most measured. */
const RUN_ON = { thinnest: 0.5, thickest: 1.25 };
/** So many points of each wall decide which is nearest. */
const LANDMARKS = 40;

const rangeOf = ({ traverses }: FacePair): [number, number] => span(traverses, (traverse) => distance(...traverse));

function isTapered(pair: FacePair): boolean {
  const [least, most] = rangeOf(pair);
  return most > (1 + LEAST_TAPER) * least;
}

/** The field over walls that lie on one surface, or undefined if all are even. */
export function thicknessField(solid: Shape, pairs: readonly FacePair[]): ((point: Vec3) => number) | undefined {
  if (!pairs.some(isTapered)) return undefined;
  const walls = pairs.map((pair) => ({
    field: fieldOf(solid, pair),
    landmarks: subsample(centresOf(pair), LANDMARKS),
  }));
  if (walls.length === 1) return walls[0].field;
  return (point) => maxBy(walls, ({ landmarks }) => -span(landmarks, (each) => distance(each, point))[0])!.field(point);
}

function fieldOf(solid: Shape, pair: FacePair): (point: Vec3) => number {
  const [near, far] = pair.skins.map(([face]) => levelOf(solid.brep.faces[face].surface));
  const [least, most] = rangeOf(pair);
  return (point) => {
    const { normal } = project(pair.surface, point);
    const measured = distance(pierce(point, normal, near), pierce(point, normal, far));
    return clamp(measured, RUN_ON.thinnest * least, RUN_ON.thickest * most);
  };
}
