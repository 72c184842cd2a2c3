import { combine, extract } from "../brep/bodies.ts";
import { type Body, type Brep, flipped } from "../brep/brep.ts";
import { refit } from "../brep/refit.ts";
import { Shape } from "../brep/shape.ts";
import { listed, range, sum } from "../collections.ts";
import { readBrep } from "../formats/brep/read_brep.ts";
import { decodeText, detectFormat } from "../formats/detect.ts";
import { requireFewMarks } from "../formats/limits.ts";
import { ExchangeFile } from "../formats/step/exchange_file.ts";
import { type FaceLabel, faceLabelsOf } from "../formats/step/face_labels.ts";
import { readStep } from "../formats/step/read_step.ts";
import { isTessellated } from "../formats/step/read_tessellated.ts";
import { checkSize, otherFiles } from "../formats/step/survey.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { readIges } from "./iges.ts";
import { sew } from "./modelling.ts";
import { readStepByKernel } from "./read_step.ts";

export interface CadFile {
  readonly bytes: Uint8Array;
  readonly name?: string;
}

/** What turned a file into shapes: Midfold's own code, or the CAD kernel. */
export type Reader = "direct" | "kernel";

interface Read {
  /** A Brep for each. Splines that stand for simpler geometry are replaced by it. */
  readonly bodies: Brep[];
  readonly reader: Reader;
  /** The other files of an assembly that was exported as several. */
  readonly elsewhere?: readonly string[];
  readonly step?: ExchangeFile;
}

/** It gives undefined if the file's labels cannot be put on its faces. */
export type Labels = () => readonly FaceLabel[] | undefined;

async function readBodies({ bytes, name }: CadFile, maxFaces: number): Promise<Read> {
  const format = detectFormat(bytes, name);
  const apart = (whole: Brep, reader: Reader): Read => {
    const brep = refit(whole);
    return { bodies: brep.bodies.map((body) => extract(brep, [body])), reader };
  };
  if (format === "iges") return apart(await readIges(bytes, maxFaces), "kernel");
  if (format === "brep") return apart(readBrep(decodeText(bytes), maxFaces), "direct");
  const text = decodeText(bytes);
  if (isTessellated(text)) {
    throw new Refusal(
      "unknownFormat",
      "The STEP file holds only triangles, which midsurface and repair take. For this, export exact faces.",
    );
  }
  requireFewMarks(text, "ADVANCED_FACE(", maxFaces);
  const file = new ExchangeFile(text);
  checkSize(file, maxFaces);
  const bodies = readStep(file, maxFaces);
  const read: Read = Array.isArray(bodies)
    ? { bodies, reader: "direct" }
    : apart(await readStepByKernel(file, maxFaces), "kernel");
  return { ...read, elsewhere: otherFiles(file), step: file };
}

const isSolid = ({ bodies }: Brep): boolean => bodies[0].kind === "solid";

/** The faces that are in no solid, as one body or none. */
function looseAmong(bodies: readonly Brep[]): Brep[] {
  const loose = combine(bodies.filter((body) => !isSolid(body)));
  return loose.faces.length
    ? [{ ...loose, bodies: [{ name: "", kind: "surface", faces: range(loose.faces.length) }] }]
    : [];
}

/** Reads STEP, IGES or BREP, recognised by content. All faces that are in no solid are one last body. */
export async function readCad(file: CadFile, maxFaces = Infinity): Promise<Brep & { readonly reader: Reader }> {
  const { bodies, reader } = await readBodies(file, maxFaces);
  return { ...combine([...bodies.filter(isSolid), ...looseAmong(bodies)]), reader };
}

/** A file's solids, each a Brep of its own with a name. A file with none gives those that its faces sew into. */
export async function readSolids(
  file: CadFile,
  maxFaces = Infinity,
): Promise<{ solids: Brep[]; reader: Reader; warnings: string[]; labels: Labels }> {
  let { bodies, reader, elsewhere = [], step } = await readBodies(file, maxFaces);
  const warnings = elsewhere.length
    ? [
      `The assembly has parts in other files, which were not read: ${
        listed(elsewhere.map(quoted))
      }. Export it as one file.`,
    ]
    : [];
  if (!bodies.some(({ faces }) => faces.length)) {
    throw new Refusal(
      "noSolid",
      warnings[0] ?? "The file holds no solid and no faces. Export the part as a solid body.",
    );
  }
  if (!bodies.some(isSolid)) {
    const sewn = closeShells(await sew(looseAmong(bodies)[0]));
    [bodies, reader] = [sewn.bodies.map((body) => extract(sewn, [body])), "kernel"];
    warnings.push("The file holds no solid, so its faces were sewn into one.");
  }
  const loose = sum(bodies, (body) => isSolid(body) ? 0 : body.faces.length);
  if (loose) {
    warnings.push(
      `${loose} loose ${loose === 1 ? "face" : "faces"} beside the solid ${loose === 1 ? "was" : "were"} ignored.`,
    );
  }
  const solids = bodies.filter(isSolid).map((brep, i) =>
    brep.bodies[0].name ? brep : { ...brep, bodies: [{ ...brep.bodies[0], name: `body${i}` }] }
  );
  return { solids, reader, warnings, labels: () => step ? faceLabelsOf(step, solids) : [] };
}

/** Makes a solid of each closed shell. */
function closeShells(brep: Brep): Brep {
  const shape = new Shape(brep);
  const { adjacency } = shape;
  const faces = [...brep.faces];
  const bodies: Body[] = [];
  const loose: number[] = [];
  for (const shell of adjacency.pieces(shape.faces)) {
    if (adjacency.openEdges(shell).length) {
      loose.push(...shell);
      continue;
    }
    if (shape.volume(shell) < 0) { for (const face of shell) faces[face] = flipped(faces[face]); }
    bodies.push({ name: "", kind: "solid", faces: shell.sort((a, b) => a - b) });
  }
  if (!bodies.length) {
    const open = adjacency.openEdges(loose);
    const ends = open.slice(0, 100).map((edge) => brep.edges[edge]);
    throw new Refusal(
      "noSolid",
      `The file holds no solid, only faces that leave ${open.length} edges open when sewn. Export the part as a solid body, or send it to repair for a closed mesh.`,
      { openEdges: ends.map(({ start, end }) => ({ from: brep.vertices[start], to: brep.vertices[end] })) },
    );
  }
  return { ...brep, faces, bodies: loose.length ? [...bodies, { name: "", kind: "surface", faces: loose }] : bodies };
}
