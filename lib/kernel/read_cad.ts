import { extract } from "../brep/bodies.ts";
import { type Body, type Brep, flipped } from "../brep/brep.ts";
import { refit } from "../brep/refit.ts";
import { Shape } from "../brep/shape.ts";
import { readBrep } from "../formats/brep/read_brep.ts";
import { decodeText, detectFormat } from "../formats/detect.ts";
import { Refusal } from "../refusal.ts";
import { readIges } from "./iges.ts";
import { sew } from "./modelling.ts";
import { readStep } from "./read_step.ts";

export interface CadFile {
  readonly bytes: Uint8Array;
  readonly name?: string;
}

/** Reads STEP, IGES or BREP, recognised by content. Splines that stand for simpler geometry are replaced by it. */
export async function readCad({ bytes, name }: CadFile, maxFaces = Infinity): Promise<Brep> {
  const format = detectFormat(bytes, name);
  if (format === "iges") return refit(await readIges(bytes, maxFaces));
  const text = decodeText(bytes);
  return refit(format === "step" ? await readStep(text, maxFaces) : readBrep(text, maxFaces));
}

/** A file's solids, each a Brep of its own with a name. A file with none gives those that its faces sew into. */
export async function readSolids(file: CadFile, maxFaces = Infinity): Promise<{ solids: Brep[]; warnings: string[] }> {
  let brep = await readCad(file, maxFaces);
  if (!brep.faces.length) {
    throw new Refusal("noSolid", "The file holds no solid and no faces. Export the part as a solid body.");
  }
  const warnings: string[] = [];
  if (brep.bodies.every(({ kind }) => kind === "surface")) {
    brep = closeShells(await sew(brep));
    warnings.push("The file holds no solid, so its faces were sewn into one.");
  }
  const loose = brep.bodies.find(({ kind }) => kind === "surface")?.faces.length;
  if (loose) {
    warnings.push(
      `${loose} loose ${loose === 1 ? "face" : "faces"} beside the solid ${loose === 1 ? "was" : "were"} ignored.`,
    );
  }
  const named = brep.bodies.filter(({ kind }) => kind === "solid").map((body, i) => ({
    ...body,
    name: body.name || `body${i}`,
  }));
  return { solids: named.map((body) => extract(brep, [body])), warnings };
}

/** Makes a solid of each closed shell. */
function closeShells(brep: Brep): Brep {
  const shape = new Shape(brep),
    { adjacency } = shape,
    faces = [...brep.faces],
    bodies: Body[] = [],
    loose: number[] = [];
  for (const shell of adjacency.pieces(shape.faces)) {
    if (adjacency.openEdges(shell).length) {
      loose.push(...shell);
      continue;
    }
    if (shape.volume(shell) < 0) { for (const face of shell) faces[face] = flipped(faces[face]); }
    bodies.push({ name: "", kind: "solid", faces: shell.sort((a, b) => a - b) });
  }
  if (!bodies.length) {
    const open = adjacency.openEdges(loose), ends = open.slice(0, 100).map((edge) => brep.edges[edge]);
    throw new Refusal(
      "noSolid",
      `The file holds no solid, only faces that leave ${open.length} edges open when sewn. Export the part as a solid body, or send it to repair for a closed mesh.`,
      { openEdges: ends.map(({ start, end }) => ({ from: brep.vertices[start], to: brep.vertices[end] })) },
    );
  }
  return { ...brep, faces, bodies: loose.length ? [...bodies, { name: "", kind: "surface", faces: loose }] : bodies };
}
