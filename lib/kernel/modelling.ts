/** The kernel's modelling operations, from Brep to Brep. */
import type { TopoDS_Shape } from "replicad-opencascadejs";
import type { Brep } from "../brep/brep.ts";
import { refit } from "../brep/refit.ts";
import { SEWING } from "../geometry/tolerance.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { explore, fromKernel, type Lean, toKernel, withLean } from "./lean.ts";

type Own = <H extends Disposable>(handle: H) => H;

function model(
  doing: string,
  inputs: readonly Brep[],
  make: (oc: Lean, own: Own, shapes: TopoDS_Shape[]) => TopoDS_Shape,
): Promise<Brep> {
  return withLean(
    doing,
    (oc, own) => refit(fromKernel(oc, own(make(oc, own, inputs.map((brep) => own(toKernel(oc, brep))))))),
  );
}

function firstFace(oc: Lean, own: Own, shape: TopoDS_Shape): TopoDS_Shape {
  return explore(oc, shape, "FACE").map(own)[0];
}

/** The solid that a face sweeps along `vector`. */
export function extrude(face: Brep, vector: Vec3): Promise<Brep> {
  return model(
    "extruding",
    [face],
    (oc, own, [shape]) =>
      own(new oc.BRepPrimAPI_MakePrism(firstFace(oc, own, shape), own(new oc.gp_Vec(...vector)), false, true)).Shape(),
  );
}

/** The solid that a face sweeps about an axis. */
export function revolve(face: Brep, through: Vec3, axis: Vec3, angle: number): Promise<Brep> {
  return model("revolving", [face], (oc, own, [shape]) => {
    const line = own(new oc.gp_Ax1(own(new oc.gp_Pnt(...through)), own(new oc.gp_Dir(...axis))));
    return own(new oc.BRepPrimAPI_MakeRevol(firstFace(oc, own, shape), line, angle, false)).Shape();
  });
}

/** The ruled solid through the outlines of some faces. */
export function loft(faces: readonly Brep[]): Promise<Brep> {
  return model("lofting", faces, (oc, own, shapes) => {
    const maker = own(new oc.BRepOffsetAPI_ThruSections(true, true, 1e-6));
    for (const shape of shapes) maker.AddWire(own(oc.TopoDS.Wire(explore(oc, shape, "WIRE").map(own)[0])));
    return maker.Shape();
  });
}

/** `target` united with, cut by or intersected with each tool in turn. With `tidy`, faces on one surface become one. */
export function boolean(
  operation: "Fuse" | "Cut" | "Common",
  target: Brep,
  tools: readonly Brep[],
  tidy = true,
): Promise<Brep> {
  return model("combining solids", [target, ...tools], (oc, own, shapes) => {
    const result = shapes.reduce((a, b) =>
      own(own(new oc[`BRepAlgoAPI_${operation}`](a, b, own(new oc.Message_ProgressRange()))).Shape())
    );
    const unifier = own(new oc.ShapeUpgrade_UnifySameDomain(result, tidy, tidy, false));
    unifier.Build();
    return unifier.Shape();
  });
}

/** Rounds or chamfers the edges whose middle `picks` takes. */
export function blend(
  kind: "round" | "chamfer",
  solid: Brep,
  size: number,
  picks: (middle: Vec3) => boolean,
): Promise<Brep> {
  return model("blending edges", [solid], (oc, own, [shape]) => {
    const maker = own(
      kind === "round" ? new oc.BRepFilletAPI_MakeFillet(shape) : new oc.BRepFilletAPI_MakeChamfer(shape),
    );
    for (const found of explore(oc, shape, "EDGE").map(own)) {
      const edge = own(oc.TopoDS.Edge(found));
      const curve = own(new oc.BRepAdaptor_Curve(edge));
      const middle = own(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2));
      if (picks([middle.X(), middle.Y(), middle.Z()]) && !maker.Contour(edge)) maker.Add(size, edge);
    }
    return maker.Shape();
  });
}

/** Joins faces along edges that coincide. The result is one body of kind `surface`. */
export function sew(faces: Brep, tolerance: number = SEWING): Promise<Brep> {
  return model("sewing faces", [faces], (oc, own, [shape]) => {
    const sewing = own(new oc.BRepBuilderAPI_Sewing(tolerance, true, true, true, false));
    sewing.Add(shape);
    sewing.Perform(own(new oc.Message_ProgressRange()));
    return sewing.SewedShape();
  });
}
