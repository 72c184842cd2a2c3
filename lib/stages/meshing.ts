import { z } from "zod";
import { type ShellMesh, writeBdf, writeInp, writeMsh, writeVtu } from "../formats/decks.ts";
import { type MeshQuality, reviewMesh } from "../mesh/quality.ts";
import { meshShell } from "../mesh/shell_mesh.ts";
import type { Worked } from "./bodies.ts";
import { choiceOption, lengthOption } from "./options.ts";
import type { Format, Limits, Writers } from "./stage.ts";
import { failedCheck, type Made, type SurfaceFigures } from "./surface.ts";
import { span } from "../collections.ts";

export const MESH_FORMATS = ["inp", "bdf", "msh", "vtu"] as const;

export const meshOptions = {
  elementSize: lengthOption("a length above 0", (size) => size > 0).optional()
    .describe("The side of a shell element in millimetres. They are smaller round small holes and bends."),
  elements: choiceOption(["quad", "tri"] as const).optional().describe(
    "quad, for mostly quadrilaterals (default), or tri.",
  ),
};

type MeshOptions = z.output<z.ZodObject<typeof meshOptions>> & {
  readonly format?: Format;
  readonly outputs?: readonly Format[];
  readonly bestEffort: boolean;
};

export interface MidsurfaceFigures extends SurfaceFigures {
  /** There if a mesh was asked for. */
  readonly mesh?: MeshQuality & { readonly elementSize: number };
}

export type Meshed = Made & Worked<MidsurfaceFigures> & { readonly mesh?: ShellMesh };

/** With no size given: about this many elements, but none narrower than so many thicknesses. */
const DEFAULT = { elements: 5000, thicknesses: 1.5 };
/** The share of slivers from which a mesh is worth a warning. */
const MANY_SLIVERS = 0.01;

/** The surface with its mesh, if the options ask for one or for its figures. */
export function withMesh(
  made: Made,
  { elementSize, elements, format, outputs = [], bestEffort }: MeshOptions,
  { maxElements }: Limits,
): Meshed {
  if (!elementSize && !elements && !MESH_FORMATS.some((each) => each === format || outputs.includes(each))) return made;
  const { shape, found } = made;
  const usual = Math.max(Math.sqrt(found.area / DEFAULT.elements), DEFAULT.thicknesses * found.thickness);
  const size = elementSize ?? Number(usual.toPrecision(2));
  const mesh = meshShell(shape, {
    size,
    thickness: span(found.patches, ({ thickness }) => thickness)[0],
    quads: elements !== "tri",
    maxElements,
  });
  const { quality, fault } = reviewMesh(mesh, shape);
  const errors = [...found.errors, ...fault ? [{ check: "mesh", message: fault, faces: [] }] : []];
  if (fault && !bestEffort) throw failedCheck(errors, []);
  const doubt = quality.slivers > MANY_SLIVERS * quality.elements
    ? [
      `${quality.slivers} elements have a corner under 15°. Give a smaller elementSize, or use pipeline with a maxSize that takes the small features off.`,
    ]
    : [];
  return {
    ...made,
    warnings: [...made.warnings, ...doubt],
    found: { ...found, valid: !errors.length, errors, mesh: { elementSize: size, ...quality } },
    mesh: {
      ...mesh,
      name: shape.brep.bodies[0].name,
      thicknesses: found.patches.map(({ thickness }) => thickness),
      offset: found.offset === "neutral" ? 0 : found.offset - 0.5,
    },
  };
}

export function meshWriters(bodies: readonly Meshed[]): Writers<typeof MESH_FORMATS[number]> {
  const meshes = bodies.flatMap(({ mesh }) => mesh ?? []);
  return {
    inp: () => writeInp(meshes),
    bdf: () => writeBdf(meshes),
    msh: () => writeMsh(meshes),
    vtu: () => writeVtu(meshes),
  };
}
