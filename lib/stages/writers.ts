import { combine } from "../brep/bodies.ts";
import type { Shape } from "../brep/shape.ts";
import { writeBrep } from "../formats/brep/write_brep.ts";
import { STEEL, writeGlb } from "../formats/meshes/write_glb.ts";
import { writeStep } from "../formats/step/write_step.ts";
import { writeStl } from "../formats/meshes/stl.ts";
import { soupFrom } from "../geometry/triangle_mesh.ts";

/** Writers of the formats that hold shapes as they are, one body for each. */
export function shapeWriters(
  shapes: readonly Shape[],
): { step(): string; brep(): string; glb(): Promise<Uint8Array<ArrayBuffer>>; stl(): Uint8Array<ArrayBuffer> } {
  return {
    step: () => writeStep(combine(shapes.map(({ brep }) => brep))),
    brep: () => writeBrep(combine(shapes.map(({ brep }) => brep))),
    glb: () => writeGlb(shapes.map((shape) => ({ name: shape.brep.bodies[0].name, colour: STEEL, shape }))),
    stl: () => writeStl(soupFrom(shapes.flatMap((shape) => shape.facets()))),
  };
}
