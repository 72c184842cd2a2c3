import type { Brep } from "../brep/brep.ts";
import { guarded, loadLean, toKernel } from "./lean.ts";

/** Whether OpenCascade's own checker accepts a Brep, as the next program to read it must. */
export type Checker = (brep: Brep) => boolean;

export async function loadChecker(): Promise<Checker> {
  const oc = await loadLean();
  return (brep) =>
    guarded("checking a shape", () => {
      using shape = toKernel(oc, brep);
      if (shape.IsNull()) return false;
      using analyzer = new oc.BRepCheck_Analyzer(shape, true, false, false);
      return analyzer.IsValid();
    });
}
