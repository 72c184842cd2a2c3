import type { Brep } from "../brep/brep.ts";
import { REFIT } from "../geometry/tolerance.ts";
import { explore, fromKernel, guarded, loadedLean, toKernel } from "./lean.ts";

/**
 * Cuts faces by each other and by the tools, into pieces that share their edges. An edge that ends within a piece is a
 * slit in it, which its loop runs both ways.
 */
export function split(faces: readonly Brep[], tools: readonly Brep[]): Brep {
  const oc = loadedLean();
  return guarded("cutting patches", () => {
    using handles = new DisposableStack();
    const [own, others] = [faces, tools].map((breps) => {
      const list = handles.use(new oc.NCollection_List_TopoDS_Shape());
      for (const brep of breps) {
        const shape = handles.use(toKernel(oc, brep));
        const [shell] = brep.bodies[0].kind === "solid" ? [shape] : explore(oc, shape, "FACE");
        list.Append(shell === shape ? shape : handles.use(shell));
      }
      return list;
    });
    const splitter = handles.use(new oc.BRepAlgoAPI_Splitter());
    splitter.SetArguments(own);
    splitter.SetTools(others);
    splitter.SetFuzzyValue(REFIT);
    splitter.SetToFillHistory(false);
    splitter.Build(handles.use(new oc.Message_ProgressRange()));
    return fromKernel(oc, handles.use(splitter.Shape()));
  });
}
