/** A picture of a validation. */
import type { Brep } from "../brep/brep.ts";
import { coarseShapeOf } from "../brep/solid.ts";
import { type Colour, type GlbLayer, STEEL } from "../formats/meshes/write_glb.ts";
import { along, type Vec3 } from "../geometry/vec.ts";
import { ERROR_KINDS, type ErrorKind } from "./findings.ts";
import type { Subject } from "./specimen.ts";
import type { Validation } from "./validate.ts";

const COLOURS: Record<ErrorKind, Colour> = {
  missingPatch: [0.85, 0.1, 0.1, 0.7],
  gap: [0.95, 0.5, 0, 1],
  overlap: [0.55, 0.15, 0.75, 1],
  extraPatch: [0.9, 0.2, 0.6, 1],
  offCentre: [0.95, 0.8, 0.1, 1],
  overshoot: [0.1, 0.7, 0.75, 1],
  wrongThickness: [0.3, 0.75, 0.2, 1],
  mass: [0.1, 0.1, 0.1, 1],
  topology: [0.15, 0.25, 0.9, 1],
};

/** In thicknesses. */
const CROSS_ARM = 3;
const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]] as const;

/** The surface with its faulty faces in the colour of their first error, and a cross at each error's point. */
export function errorLayers(
  name: string,
  solid: Brep,
  subject: Subject,
  { errors, geometric }: Validation,
): GlbLayer[] {
  const specimen = subject(Infinity);
  const sound = new Set(specimen.faces);
  const arm = CROSS_ARM * geometric.thickness;
  const crossAt = (point: Vec3): Vec3[] => AXES.flatMap((axis) => [along(point, axis, -arm), along(point, axis, arm)]);
  const layers = ERROR_KINDS.flatMap((kind): GlbLayer[] => {
    const own = errors.filter((error) => error.kind === kind);
    const style = { name: kind, colour: COLOURS[kind] };
    return [
      { ...style, ...specimen.geometry(own.flatMap(({ faces }) => faces).filter((face) => sound.delete(face))) },
      { ...style, shape: coarseShapeOf(solid), faces: own.flatMap(({ solidFaces }) => solidFaces) },
      { ...style, lines: own.flatMap(({ point }) => crossAt(point)) },
    ];
  });
  return [{ name, colour: STEEL, ...specimen.geometry([...sound]) }, ...layers];
}
