import type { Shape } from "../brep/shape.ts";
import { ringsOf } from "../brep/outline.ts";
import { span, sum, unique } from "../collections.ts";
import { asCircle, circle, gap, meanWidth, offSegment, type Path } from "../geometry/paths/path.ts";
import { surfaceAt } from "../geometry/surface.ts";
import { JOINT, SMOOTH } from "../geometry/tolerance.ts";
import { dot, norm, type Vec3 } from "../geometry/vec.ts";
import { type Feature, type Sheet, SIDES } from "../sheet/sheet.ts";

/** In thicknesses: the widest gap round a louver or bridge that is the work of its tool. */
const WIDEST_SHEAR = 1.5;

/**
 * What is cut of an `opening` that can be seen through a form whose footprint is `mouth`, if anything. A slit along the
 * footprint is sheared by the form's tool. A collar is turned up from a smaller hole.
 */
export function cutInForm(sheet: Sheet, form: Feature, up: Vec3, mouth: Path, opening: Path): Path | undefined {
  const hole = asCircle(opening), footprint = asCircle(mouth), { thickness } = sheet;
  if (!hole) {
    const isShear = meanWidth(opening) < WIDEST_SHEAR * thickness &&
      opening.some(({ from }) => mouth.some((side) => offSegment(side, from) < JOINT));
    return isShear ? undefined : opening;
  }
  if (!footprint || gap(hole.centre, footprint.centre) > JOINT || !isCollar(sheet, form, up)) return opening;
  // The middle of the sheet keeps its length, from the footprint to the collar's lip.
  const radius = sum(SIDES, (side) => {
    const faces = form.faces.filter((face) => sheet.sideOf[face] === side);
    const regions = unique(faces.map((face) => sheet.regions.faces[sheet.regions.of[face]][0]));
    const rims = sheet.shape.adjacency.boundary(faces).flat().filter(({ twin }) => sheet.sideOf[twin.face] === side);
    return sum(rims, ({ edge }) => sheet.shape.length(edge)) / (2 * Math.PI) -
      sum(regions, (face) => meridianOf(sheet.shape, face));
  }) / 2;
  return radius > JOINT ? circle({ centre: hole.centre, radius: Math.min(radius, hole.radius) }, -1) : undefined;
}

/** Whether a round form ends in a tube that stands square on its wall. */
export function isCollar({ shape, sideOf }: Sheet, form: Feature, up: Vec3): boolean {
  return form.faces.some((face) => {
    const { surface } = shape.brep.faces[face];
    return sideOf[face] && surface.kind === "cylinder" && Math.abs(dot(surface.frame.z, up)) > 1 - SMOOTH &&
      shape.adjacency.neighbours(face).some((other) => !sideOf[other]);
  });
}

/** The length of a face of revolution from one of its circles to the other. */
function meridianOf(shape: Shape, face: number): number {
  const { surface } = shape.brep.faces[face];
  if (surface.kind === "plane") {
    const [inner, outer] = span(shape.adjacency.loops[face], (loop) => sum(loop, ({ edge }) => shape.length(edge)));
    return (outer - inner) / (2 * Math.PI);
  }
  const uvs = ringsOf(shape.outline(face)).flat(), [low, high] = span(uvs, ([, v]) => v);
  return (high - low) * norm(surfaceAt(surface, uvs[0]).dv);
}
