import type { OpenCascadeInstance, TopoDS_Shape } from "replicad-opencascadejs";
import type { Brep } from "../brep/brep.ts";
import { readBrep } from "../formats/brep/read_brep.ts";
import { writeBrep } from "../formats/brep/write_brep.ts";
import { NotLoaded } from "../on_demand.ts";
import { Refusal } from "../refusal.ts";
import { loadKernel } from "./loading.ts";
import { importLean } from "./packages.ts";

export type Lean = OpenCascadeInstance;

export const SILENT = { print(): void {}, printErr(): void {} };

let loading: Promise<Lean> | undefined;
let loaded: Lean | undefined;

/** The lean OpenCascade build, loaded on first use. */
export function loadLean(): Promise<Lean> {
  return loading ??= loadKernel("lean", importLean, async (module) => loaded = await module.default({ ...SILENT }));
}

/** The kernel, for code that cannot wait for it. That code must run under `loadingOnDemand`, or after `loadLean`. */
export function loadedLean(): Lean {
  if (!loaded) throw new NotLoaded("The kernel", loadLean);
  return loaded;
}

/** What `work` throws, other than a refusal, as the refusal that says what the kernel was `doing`. */
export function guarded<T>(doing: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal(
      "kernelFailure",
      `The CAD kernel failed while ${doing}. Check the model in your CAD program and export it again.`,
    );
  }
}

/** Runs `work` on the lean kernel. Whatever it hands to `own` is freed afterwards. */
export async function withLean<T>(
  doing: string,
  work: (oc: Lean, own: <H extends Disposable>(handle: H) => H) => T,
): Promise<T> {
  const oc = await loadLean();
  try {
    return guarded(doing, () => {
      using handles = new DisposableStack();
      return work(oc, (handle) => handles.use(handle));
    });
  } catch (error) {
    // After a failure inside WebAssembly its memory cannot be trusted.
    if (error instanceof Refusal && error.code === "kernelFailure") loading = loaded = undefined;
    throw error;
  }
}

export function toKernel(oc: Lean, brep: Brep): TopoDS_Shape {
  return oc.BRepToolsWrapper.Read(writeBrep(brep));
}

export function fromKernel(oc: Lean, shape: TopoDS_Shape, maxFaces?: number): Brep {
  return shape.IsNull()
    ? { vertices: [], edges: [], faces: [], bodies: [] }
    : readBrep(oc.BRepToolsWrapper.Write(shape), maxFaces);
}

/** The sub-shapes of a kind, once for each place where they are used. The caller owns them. */
export function explore(oc: Lean, shape: TopoDS_Shape, kind: "SOLID" | "WIRE" | "FACE" | "EDGE"): TopoDS_Shape[] {
  using explorer = new oc.TopExp_Explorer(
    shape,
    oc.TopAbs_ShapeEnum[`TopAbs_${kind}`],
    oc.TopAbs_ShapeEnum.TopAbs_SHAPE,
  );
  const found: TopoDS_Shape[] = [];
  for (; explorer.More(); explorer.Next()) found.push(explorer.Current());
  return found;
}
