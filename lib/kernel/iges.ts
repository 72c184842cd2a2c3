// deno-lint-ignore-file no-explicit-any
import type { Brep } from "../brep/brep.ts";
import { readBrep } from "../formats/brep/read_brep.ts";
import { writeBrep } from "../formats/brep/write_brep.ts";
import { subfigureNames } from "../formats/iges_names.ts";
import { Refusal } from "../refusal.ts";
import { guarded, SILENT } from "./lean.ts";
import { loadKernel } from "./loading.ts";
import { importFull } from "./packages.ts";

let full: Promise<any> | undefined;

/** The full OpenCascade build. It takes ten times as long to load as the lean one, which lacks IGES. */
function loadFull(): Promise<any> {
  return full ??= loadKernel("full", importFull, (module: any) => module.default({ module: { ...SILENT } }));
}

/** Reads IGES into millimetres. */
export async function readIges(bytes: Uint8Array, maxFaces: number): Promise<Brep> {
  if (!/T[ 0]{6}1\W*$/.test(new TextDecoder().decode(bytes.subarray(-400)))) {
    throw new Refusal(
      "malformedFile",
      "The IGES file is cut short: it has no closing T record. Export or upload it again.",
    );
  }
  const oc = await loadFull();
  return guarded("reading the IGES file", () => {
    using handles = new DisposableStack();
    const own = (handle: any): any => handles.adopt(handle, () => handle.delete());
    const reader = own(new oc.IGESControl_Reader_1());
    const progress = own(new oc.Message_ProgressRange_1());
    oc.FS.writeFile("/in.igs", bytes);
    handles.defer(() => oc.FS.unlink("/in.igs"));
    if (reader.ReadFile("/in.igs") !== oc.IFSelect_ReturnStatus.IFSelect_RetDone) {
      throw new Refusal("malformedFile", "The IGES file is damaged: its records cannot be read. Export it again.");
    }
    if (!reader.TransferRoots(progress)) return { vertices: [], edges: [], faces: [], bodies: [] };
    const whole = own(reader.OneShape());
    oc.BRepTools.Write_3(whole, "/out.brep", progress);
    handles.defer(() => oc.FS.unlink("/out.brep"));
    const brep = readBrep(oc.FS.readFile("/out.brep", { encoding: "utf8" }), maxFaces);

    const solidsIn = (shape: any): any[] => {
      const explorer = own(
        new oc.TopExp_Explorer_2(shape, oc.TopAbs_ShapeEnum.TopAbs_SOLID, oc.TopAbs_ShapeEnum.TopAbs_SHAPE),
      );
      const found = [];
      for (; explorer.More(); explorer.Next()) found.push(own(explorer.Current()));
      return found;
    };
    // A solid is named after the smallest subfigure that holds it.
    const figures = subfigureNames(bytes)
      .map(({ entity, name }) => ({
        name,
        solids: reader.TransferOne(entity, progress) ? solidsIn(own(reader.Shape(reader.NbShapes()))) : [],
      }))
      .sort((a, b) => a.solids.length - b.solids.length);
    const names = solidsIn(whole).map((solid) =>
      figures.find(({ solids }) => solids.some((other) => other.IsPartner(solid)))?.name
    );
    return { ...brep, bodies: brep.bodies.map((body, i) => ({ ...body, name: names[i] ?? "" })) };
  });
}

/** Writes IGES as loose trimmed surfaces, the way most programs do. */
export async function writeIges(brep: Brep): Promise<Uint8Array> {
  const oc = await loadFull();
  return guarded("writing IGES", () => {
    using handles = new DisposableStack();
    const own = (handle: any): any => handles.adopt(handle, () => handle.delete());
    const shape = own(new oc.TopoDS_Shape());
    const progress = own(new oc.Message_ProgressRange_1());
    oc.FS.writeFile("/in.brep", writeBrep(brep));
    oc.BRepTools.Read_2(shape, "/in.brep", own(new oc.BRep_Builder()), progress);
    const writer = own(new oc.IGESControl_Writer_1());
    writer.AddShape(shape, progress);
    writer.Write_2("/out.igs", false);
    handles.defer(() => ["/in.brep", "/out.igs"].forEach((path) => oc.FS.unlink(path)));
    return oc.FS.readFile("/out.igs");
  });
}
