/** The `midsurface` of `validate`: exact faces, or a shell mesh. */
import { extract } from "../../brep/bodies.ts";
import type { Brep } from "../../brep/brep.ts";
import { detectFormat } from "../../formats/detect.ts";
import { type CadFile, readCad } from "../../kernel/read_cad.ts";
import { Refusal } from "../../refusal.ts";
import { readShellMesh } from "../../solvers/solvers.ts";
import type { ValidationError } from "../../validate/findings.ts";
import { meshSubject, withoutOffsets } from "../../validate/mesh_specimen.ts";
import { exactSubject, type Subject } from "../../validate/specimen.ts";
import type { Context } from "../stage.ts";

export interface SurfaceFile {
  readonly subject: Subject;
  readonly warnings: readonly string[];
  /** Those of the subject's faces as exact ones, unless it is a mesh. */
  exact(faces: readonly number[]): Brep | undefined;
  /** How an error names faces of the subject. */
  name(faces: readonly number[]): Pick<ValidationError, "faces" | "elements">;
}

const LISTED_ELEMENTS = 100;
const ACCEPTED = "a STEP, IGES or BREP file, or a mesh as inp, bdf, k, msh, vtu, STL or OBJ";

/** With `isMiddle`, a mesh is judged where its offsets put the material. Otherwise its nodes are. */
export async function readSurface(file: CadFile, isMiddle: boolean, context: Context): Promise<SurfaceFile> {
  const mesh = await readShellMesh(file.bytes, file.name ?? "", context.limits.maxElements);
  if (!mesh) return readFaces(file, context);
  const subject = meshSubject(isMiddle ? withoutOffsets(mesh) : mesh);
  return {
    subject,
    warnings: mesh.elements[0].thickness ? [] : ["The mesh has no thickness, so neither that nor its mass was judged."],
    exact: () => undefined,
    name: (faces) => ({
      faces: [],
      elements: faces.flatMap(subject.elementsOf).slice(0, LISTED_ELEMENTS).map((element) => mesh.elements[element].id),
    }),
  };
}

async function readFaces(file: CadFile, { limits, noteReader }: Context): Promise<SurfaceFile> {
  detectFormat(file.bytes, file.name, ACCEPTED);
  const brep = await readCad(file, limits.maxFaces);
  noteReader(brep.reader);
  const loose = brep.bodies.filter(({ kind }) => kind === "surface");
  if (!loose.length) {
    const holds = brep.faces.length
      ? "only solids. Check that the two files are not swapped"
      : "no faces. Export the surface again";
    throw new Refusal("noSurface", `The file holds ${holds}.`);
  }
  const surface = extract(brep, loose);
  return {
    subject: exactSubject(surface),
    warnings: loose.length < brep.bodies.length ? ["Solids in the midsurface's file were ignored."] : [],
    exact: (faces) => extract(surface, [{ name: "", kind: "surface", faces }]),
    name: (faces) => ({ faces }),
  };
}
