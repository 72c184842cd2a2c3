import { extract } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { areOriented, isPlainlySound } from "../brep/clearance.ts";
import type { Shape } from "../brep/shape.ts";
import { guarded, loadedLean, toKernel } from "./lean.ts";

/** Whether OpenCascade's own checker accepts a Brep, or just these faces of it, as the next program to read it must. */
export function accepts(brep: Brep, faces?: readonly number[]): boolean {
  const oc = loadedLean();
  return guarded("checking a shape", () => {
    using shape = toKernel(oc, faces ? extract(brep, [{ name: "", kind: "surface", faces }]) : brep);
    if (shape.IsNull()) return false;
    using analyzer = new oc.BRepCheck_Analyzer(shape, true, false, false);
    return analyzer.IsValid();
  });
}

/** The same for these faces of a shape. The kernel is asked only about those that are not plainly sound. */
export function acceptsFaces(shape: Shape, faces: readonly number[]): boolean {
  const doubtful = areOriented(shape, faces) ? faces.filter((face) => !isPlainlySound(shape, face)) : faces;
  return !doubtful.length || accepts(shape.brep, doubtful);
}
