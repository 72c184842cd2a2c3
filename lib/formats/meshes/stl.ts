import { cornersOf, countOf, normalOf, soupOf, type TriangleMesh } from "../../geometry/triangle_mesh.ts";
import { coordinatesIn, damagedMesh, eachLine, isCoordinate, type Patches, requireTriangles } from "./patches.ts";

const HEADER = 84;
const RECORD = 50;

/** Binary STL, in millimetres. */
export function writeStl(mesh: TriangleMesh): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(HEADER + RECORD * countOf(mesh));
  const view = new DataView(bytes.buffer);
  new TextEncoder().encodeInto("Midfold, millimetres", bytes);
  view.setUint32(80, countOf(mesh), true);
  for (let t = 0; t < countOf(mesh); t++) {
    const corners = cornersOf(mesh, t);
    const vectors = [normalOf(corners), ...corners];
    for (let k = 0; k < 12; k++) view.setFloat32(HEADER + RECORD * t + 4 * k, vectors[k / 3 | 0][k % 3], true);
  }
  return bytes;
}

/** Whether this could be a binary STL that is cut short or miscounted: its first normal is a unit vector or zero. */
export function resemblesBinaryStl(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER + 12 || !bytes.subarray(80, 2000).includes(0)) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const size = Math.hypot(...[0, 4, 8].map((at) => view.getFloat32(HEADER + at, true)));
  return size === 0 || Math.abs(size - 1) < 0.01 || (bytes.length - HEADER) % RECORD === 0;
}

export function readBinaryStl(bytes: Uint8Array, most: number): Patches {
  if (bytes.length < HEADER) throw damagedMesh("STL", "it ends within its header");
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const count = view.getUint32(80, true);
  const held = Math.floor((bytes.length - HEADER) / RECORD);
  if (held !== count) throw damagedMesh("STL", `its header counts ${count} triangles, but it holds ${held}`);
  requireTriangles(count, most);
  const points = new Float64Array(9 * count);
  for (let i = 0; i < points.length; i++) {
    const t = i / 9 | 0;
    points[i] = view.getFloat32(HEADER + RECORD * t + 12 + 4 * (i % 9), true);
    if (!isCoordinate(points[i])) throw damagedMesh("STL", `triangle ${t + 1} has the coordinate ${points[i]}`);
  }
  return { ...soupOf(points), groups: new Int32Array(count) };
}

export function readTextStl(text: string, most: number): Patches {
  const points: number[] = [];
  const groups: number[] = [];
  let group = 0;
  let corners = 0;
  let ended = false;
  // Some programs write a whole facet on one line.
  eachLine(text, (words, line) => {
    for (let i = 0; i < words.length; i++) {
      const word = words[i].toLowerCase();
      if (word === "solid" || word === "endsolid") {
        ended = word === "endsolid";
        group++;
        // The rest is its name, unless the file has no line breaks.
        while (i + 1 < words.length && !/^(facet|solid)$/i.test(words[i + 1])) i++;
      } else if (word === "vertex") {
        points.push(...coordinatesIn(words.slice(i, i + 4), line, "STL"));
        corners++;
        ended = false;
      } else if (word === "endfacet") {
        if (corners !== 3) throw damagedMesh("STL", `the facet that ends on line ${line} has ${corners} corners`);
        requireTriangles(groups.push(group), most);
        corners = 0;
      }
    }
  });
  if (!ended || corners) throw damagedMesh("STL", "it is cut short, with no endsolid after its last whole facet");
  return { ...soupOf(Float64Array.from(points)), groups: Int32Array.from(groups) };
}
