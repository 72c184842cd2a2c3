import { combine, extract } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { refit } from "../brep/refit.ts";
import { coarseShapeOf, copyOf } from "../brep/solid.ts";
import { listed, range, sum, unique } from "../collections.ts";
import { readBrep } from "../formats/brep/read_brep.ts";
import { decodeText, detectFormat } from "../formats/detect.ts";
import { requireFewMarks, tooManyFaces } from "../formats/limits.ts";
import { SURFACES } from "../formats/step/assembly.ts";
import { excerptOf } from "../formats/step/excerpt.ts";
import { ExchangeFile } from "../formats/step/exchange_file.ts";
import { type FaceLabel, faceLabelsOf } from "../formats/step/face_labels.ts";
import { NotUnderstood } from "../formats/step/parameters.ts";
import { readStep, type StepBody, type StepItem } from "../formats/step/read_step.ts";
import { isTessellated } from "../formats/step/read_tessellated.ts";
import { checkSize, otherFiles } from "../formats/step/survey.ts";
import { IDENTITY } from "../geometry/transform.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { solidsOfFaces } from "./close_shells.ts";
import { readIges } from "./iges.ts";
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
  if (format === "iges") return { bodies: apart(await readIges(bytes, maxFaces)), reader: "kernel" };
  if (format === "brep") return { bodies: apart(readBrep(decodeText(bytes), maxFaces)), reader: "direct" };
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
  return { ...await readStepBodies(file, maxFaces), elsewhere: otherFiles(file), step: file };
}

function apart(whole: Brep): Brep[] {
  const brep = refit(whole);
  return brep.bodies.map((body) => extract(brep, [body]));
}

/** The kernel is tens of times slower, so it gets only the bodies that cannot be read directly. */
async function readStepBodies(file: ExchangeFile, maxFaces: number): Promise<Read> {
  const placed = readStep(file, maxFaces);
  const isDirect = ({ source }: StepBody): boolean => !(source.brep instanceof NotUnderstood);
  if (placed instanceof NotUnderstood || !placed.some(isDirect)) {
    return { bodies: apart(await readStepByKernel(file, maxFaces)), reader: "kernel" };
  }
  const breps = new Map<StepItem, Brep[]>();
  for (const source of unique(placed.map(({ source }) => source))) {
    breps.set(source, source.brep instanceof NotUnderstood ? await readAlone(file, source, maxFaces) : [source.brep]);
  }
  // Copies are made only once their count is known to be within the limit.
  const faces = sum(placed, ({ source }) => sum(breps.get(source)!, ({ faces }) => faces.length));
  if (faces > maxFaces) throw tooManyFaces(maxFaces, faces);
  const bodies = placed.flatMap(({ source, place }) => breps.get(source)!.map((brep) => copyOf(brep, place)));
  // Those that are lost come last, so that they do not shift the numbers of the others.
  bodies.sort((a, b) => Number(!a.faces.length) - Number(!b.faces.length));
  return { bodies, reader: placed.every(isDirect) ? "direct" : "kernel" };
}

/** A solid that the kernel cannot read either is a body with no faces, so that it is not lost in silence. */
async function readAlone(
  file: ExchangeFile,
  { item, representation, name }: StepItem,
  maxFaces: number,
): Promise<Brep[]> {
  const breps = apart(await readStepByKernel(excerptOf(file, item, representation), maxFaces));
  const unread: Brep = { vertices: [], edges: [], faces: [], bodies: [{ name, kind: "solid", faces: [] }] };
  const all = item.type === SURFACES || breps.some(isSolid) ? breps : [unread, ...breps];
  return all.map((brep) => copyOf(brep, IDENTITY, name));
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
    const { brep: sewn, warnings: mends } = await solidsOfFaces(looseAmong(bodies)[0]);
    [bodies, reader] = [sewn.bodies.map((body) => extract(sewn, [body])), "kernel"];
    warnings.push("The file holds no solid, so its faces were sewn into one.", ...mends);
  } else if (reader === "kernel") {
    for (const [i, body] of bodies.entries()) bodies[i] = await closedIfOpen(body, warnings);
  }
  const loose = sum(bodies, (body) => isSolid(body) ? 0 : body.faces.length);
  if (loose) {
    warnings.push(
      `${loose} loose ${loose === 1 ? "face" : "faces"} beside the solid ${loose === 1 ? "was" : "were"} ignored.`,
    );
  }
  const solids = bodies.filter(isSolid).map((brep, i) => copyOf(brep, IDENTITY, brep.bodies[0].name || `body${i}`));
  return { solids, reader, warnings, labels: () => step ? faceLabelsOf(step, solids) : [] };
}

/** A solid that lacks a face or has a gap, mended if it can be. Otherwise the stage refuses it in its turn. */
async function closedIfOpen(body: Brep, warnings: string[]): Promise<Brep> {
  const shape = coarseShapeOf(body);
  if (!isSolid(body) || !shape.adjacency.openEdges(shape.faces).length) return body;
  const mended = await solidsOfFaces(body).catch((error) =>
    error instanceof Refusal ? undefined : Promise.reject(error)
  );
  if (mended?.brep.bodies.length !== 1) return body;
  const { name } = body.bodies[0];
  warnings.push(`The solid ${quoted(name)} was open, and its faces were sewn again.`, ...mended.warnings);
  return extract(mended.brep, [{ ...mended.brep.bodies[0], name }]);
}
