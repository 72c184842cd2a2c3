import { extract } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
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
