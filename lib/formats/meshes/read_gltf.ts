import type { GLTF, JSONDocument, Node, Primitive } from "@gltf-transform/core";
import { sum } from "../../collections.ts";
import { cross, dot, type Vec3 } from "../../geometry/vec.ts";
import { pointAt } from "../../geometry/triangle_mesh.ts";
import { Refusal } from "../../refusal.ts";
import { quoted } from "../../words.ts";
import { boundedJson } from "../json.ts";
import { decodeText } from "../detect.ts";
import { damagedMesh, isCoordinate, type Patches, patchesOf, requireTriangles } from "./patches.ts";

const TRIANGLES = 4;
const STRIP = 5;
const FAN = 6;
const MILLIMETRES = 1000;
const DEEPEST = 200;

/** What the library would allocate, fetch or loop over without asking. */
function checkClaims(json: GLTF.IGLTF, size: number, most: number): void {
  const packing = json.extensionsRequired?.find((name) => /draco|meshopt|instancing/i.test(name));
  if (packing) throw new Refusal("unknownFormat", `The glTF file needs ${quoted(packing)}. Export it without that.`);
  const outer = json.buffers?.find(({ uri }) => uri && !uri.startsWith("data:"));
  if (outer) {
    throw new Refusal(
      "unknownFormat",
      `The glTF file keeps its data in ${quoted(outer.uri)}. Export it as one .glb file.`,
    );
  }
  const counts = json.accessors?.map(({ count }) => count) ?? [];
  if (!counts.every((count) => Number.isInteger(count) && count >= 0 && count <= size)) {
    throw damagedMesh("glTF", "an accessor counts more than the file holds");
  }
  requireTriangles(sum(counts, (count) => count) / 12, most);
  const parents = new Map(json.nodes?.flatMap(({ children = [] }, parent) => children.map((child) => [child, parent])));
  for (const child of parents.keys()) {
    for (let at: number | undefined = child, depth = 0; at !== undefined; at = parents.get(at)) {
      if (++depth > DEEPEST) throw damagedMesh("glTF", `its nodes form a circle, or lie over ${DEEPEST} deep`);
    }
  }
}

/** A primitive's corners, three for each triangle. Points and lines have none. */
function cornersIn(primitive: Primitive, count: number): number[] {
  const list = Array.from(primitive.getIndices()?.getArray() ?? Array(count).keys());
  const mode = primitive.getMode();
  if (!list.every((i) => Number.isInteger(i) && i >= 0 && i < count) || mode === TRIANGLES && list.length % 3) {
    throw damagedMesh("glTF", "a primitive's indices do not match its vertices");
  }
  if (mode === STRIP) return list.slice(2).flatMap((last, i) => [list[i + i % 2], list[i + 1 - i % 2], last]);
  if (mode === FAN) return list.slice(2).flatMap((last, i) => [list[0], list[i + 1], last]);
  return mode === TRIANGLES ? list : [];
}

function gather(roots: readonly Node[], most: number): Patches {
  const points: number[] = [];
  const triangles: number[] = [];
  const groups: number[] = [];
  let group = 0;
  const visit = (node: Node): void => {
    const m = node.getWorldMatrix();
    const [x, y, z, origin] = [0, 4, 8, 12].map((at): Vec3 => pointAt(m.slice(at), 0));
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const positions = primitive.getAttribute("POSITION");
      const count = positions?.getCount() ?? 0;
      const first = points.length / 3;
      const corners = cornersIn(primitive, count);
      requireTriangles(Math.max(groups.length + corners.length / 3, (first + count) / 3), most);
      for (let i = 0; i < count; i++) {
        const [a, b, c] = positions!.getElement(i, [0, 0, 0]);
        for (let k = 0; k < 3; k++) points.push(MILLIMETRES * (x[k] * a + y[k] * b + z[k] * c + origin[k]));
      }
      for (const corner of dot(cross(x, y), z) < 0 ? corners.reverse() : corners) triangles.push(first + corner);
      while (3 * groups.length < triangles.length) groups.push(group);
      group++;
    }
    node.listChildren().forEach(visit);
  };
  roots.forEach(visit);
  if (!points.every(isCoordinate)) throw damagedMesh("glTF", "a coordinate is not a finite number");
  return patchesOf(points, triangles, groups);
}

/** Reads the default scene of a .glb, or of a .gltf that holds its own data, from metres into millimetres. */
export async function readGltf(bytes: Uint8Array, isBinary: boolean, most: number): Promise<Patches> {
  const { Logger, WebIO } = await import("@gltf-transform/core");
  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).setStrictResources(false);
  try {
    const length = isBinary ? new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true) : 0;
    const json = boundedJson(decodeText(isBinary ? bytes.subarray(20, 20 + length) : bytes)) as GLTF.IGLTF;
    checkClaims(json, bytes.length, most);
    const { resources }: Pick<JSONDocument, "resources"> = isBinary
      ? await io.binaryToJSON(bytes.slice())
      : { resources: {} };
    const document = await io.readJSON({ json: { ...json, extensionsRequired: [] }, resources });
    const root = document.getRoot();
    const scene = root.getDefaultScene() ?? root.listScenes()[0];
    return gather(scene?.listChildren() ?? root.listNodes().filter((node) => !node.getParentNode()), most);
  } catch (error) {
    throw error instanceof Refusal ? error : damagedMesh("glTF", `it cannot be read (${String(error).slice(0, 100)})`);
  }
}
