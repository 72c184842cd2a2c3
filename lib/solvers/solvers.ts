/** Every solver's format. To add one, give it a file in this folder, its entries here, and a media type. */
import { range, unique } from "../collections.ts";
import { decodeText, HEAD_BYTES, latin1 } from "../formats/detect.ts";
import { requireShortText } from "../formats/limits.ts";
import { readMesh } from "../formats/meshes/read_mesh.ts";
import { cornersOf, countOf } from "../geometry/triangle_mesh.ts";
import { scale } from "../geometry/vec.ts";
import { writeInp } from "./abaqus.ts";
import { isInp, readInp } from "./abaqus_reader.ts";
import type { Deck } from "./deck.ts";
import { writeK } from "./dyna.ts";
import { isK, readK } from "./dyna_reader.ts";
import { writeMsh } from "./gmsh.ts";
import { isMsh, readMsh } from "./gmsh_reader.ts";
import { writeBdf } from "./nastran.ts";
import { isBdf, readBdf } from "./nastran_reader.ts";
import { MeshGatherer, type ReadMesh } from "./reading.ts";
import { lengthUnitOf } from "./units.ts";
import { writeVtu } from "./vtk.ts";
import { isVtu, readVtu } from "./vtk_reader.ts";

interface Solver {
  write(deck: Deck): string;
  /** Whether the start of a file is in this format. */
  recognises(head: string): boolean;
  read(bytes: Uint8Array, maxElements: number): ReadMesh;
}

export const SOLVERS = {
  // Before inp, since both have the keyword *NODE.
  k: { write: writeK, recognises: isK, read: (bytes, most) => readK(decodeText(bytes), most) },
  inp: { write: writeInp, recognises: isInp, read: (bytes, most) => readInp(decodeText(bytes), most) },
  bdf: { write: writeBdf, recognises: isBdf, read: (bytes, most) => readBdf(decodeText(bytes), most) },
  msh: { write: writeMsh, recognises: isMsh, read: (bytes, most) => readMsh(decodeText(bytes), most) },
  vtu: {
    write: writeVtu,
    recognises: isVtu,
    read: (bytes, most) => readVtu(bytes.includes(0) && bytes[0] < 0xfe ? latin1(bytes) : decodeText(bytes), most),
  },
} as const satisfies Record<string, Solver>;

export type SolverFormat = keyof typeof SOLVERS;

export const SOLVER_FORMATS: readonly SolverFormat[] = ["inp", "bdf", "k", "msh", "vtu"];

/** These formats hold only a mesh, with no material, connection or set. */
export const BARE_FORMATS: readonly SolverFormat[] = ["msh", "vtu"];

/** A solver's deck, or the triangles of STL or OBJ with no thickness. Gives undefined for a file that is no mesh. */
export async function readShellMesh(
  bytes: Uint8Array,
  name: string,
  maxElements: number,
): Promise<ReadMesh | undefined> {
  const head = decodeText(bytes.subarray(0, HEAD_BYTES));
  const solver = Object.values(SOLVERS).find(({ recognises }) => recognises(head));
  if (solver) {
    requireShortText(bytes, maxElements);
    return inMillimetres(solver.read(bytes, maxElements), lengthUnitOf(head));
  }
  const facets = await readMesh(bytes, name, maxElements);
  if (!facets) return undefined;
  // Such files repeat a point for each triangle that has it, so points at one place are one node.
  const gatherer = new MeshGatherer("mesh", maxElements);
  for (const triangle of range(countOf(facets))) {
    const corners = cornersOf(facets, triangle);
    for (const corner of corners) gatherer.node(corner.join(), corner);
    if (unique(corners.map(String)).length === 3) gatherer.element(triangle, corners.map(String));
  }
  return gatherer.finish();
}

function inMillimetres(mesh: ReadMesh, unit: number): ReadMesh {
  return unit === 1 ? mesh : {
    nodes: mesh.nodes.map((node) => scale(node, unit)),
    elements: mesh.elements.map((each) => ({ ...each, thickness: each.thickness?.map((value) => value * unit) })),
  };
}
