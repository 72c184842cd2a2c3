import type { Accessor } from "@gltf-transform/core";
import type { Shape } from "../../brep/shape.ts";
import { normalAt } from "../../geometry/surface.ts";
import type { TriangleMesh } from "../../geometry/triangle_mesh.ts";
import { scale, type Vec3 } from "../../geometry/vec.ts";

/** Red, green, blue and opacity, each from 0 to 1. */
export type Colour = readonly [number, number, number, number];

export const STEEL: Colour = [0.55, 0.62, 0.7, 1];

/** Faces of a shape, triangles, or line segments as pairs of points. */
export type GlbGeometry =
  | { readonly shape: Shape; readonly faces?: readonly number[] }
  | { readonly mesh: TriangleMesh }
  | { readonly lines: readonly Vec3[] };

/** A `body` goes in the extras of the layer's node. */
export type GlbLayer = { readonly name: string; readonly colour: Colour; readonly body?: number } & GlbGeometry;

const LINES = 1;

/** Binary glTF with a node for each layer. Coordinates are millimetres, under a root that scales them to glTF's metres. A shape's
 * vertices have the index of their face in `_FACE`.
 */
export async function writeGlb(layers: readonly GlbLayer[]): Promise<Uint8Array<ArrayBuffer>> {
  const { Document, WebIO } = await import("@gltf-transform/core");
  const document = new Document();
  const buffer = document.createBuffer();
  const root = document.createNode("model").setScale([0.001, 0.001, 0.001]);
  document.getRoot().setDefaultScene(document.createScene().addChild(root));
  const accessor = (type: "VEC3" | "SCALAR", list: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>): Accessor =>
    document.createAccessor("", buffer).setType(type).setArray(list);
  for (const layer of layers) {
    const { points, normals, triangles, faces }: Partial<Facets> = "lines" in layer
      ? { points: layer.lines.flat() }
      : "mesh" in layer
      ? layer.mesh
      : facets(layer.shape, layer.faces);
    if (!points?.length) continue;
    // Viewers write a material's name into the source of its shader.
    const material = document.createMaterial(layer.name.replace(/[\p{Cc}\\]/gu, " ")).setBaseColorFactor([
      ...layer.colour,
    ]).setDoubleSided(true)
      .setMetallicFactor(0.1).setRoughnessFactor(0.6).setAlphaMode(layer.colour[3] < 1 ? "BLEND" : "OPAQUE");
    const primitive = document.createPrimitive().setMaterial(material)
      .setAttribute("POSITION", accessor("VEC3", new Float32Array(points)));
    // With no normals, viewers shade each triangle flat.
    if (normals) primitive.setAttribute("NORMAL", accessor("VEC3", new Float32Array(normals)));
    if (faces) primitive.setAttribute("_FACE", accessor("SCALAR", new Float32Array(faces)));
    if (triangles) primitive.setIndices(accessor("SCALAR", new Uint32Array(triangles)));
    else primitive.setMode(LINES);
    root.addChild(
      document.createNode(layer.name).setExtras(layer.body === undefined ? {} : { body: layer.body }).setMesh(
        document.createMesh(layer.name).addPrimitive(primitive),
      ),
    );
  }
  return new Uint8Array(await new WebIO().writeBinary(document));
}

type Facets = Readonly<Record<"points" | "normals" | "triangles" | "faces", ArrayLike<number>>>;

function facets(shape: Shape, faces: readonly number[] = shape.faces): Facets {
  const points: number[] = [];
  const normals: number[] = [];
  const triangles: number[] = [];
  const owners: number[] = [];
  for (const face of faces) {
    const mesh = shape.mesh(face);
    const { surface, reversed } = shape.brep.faces[face];
    for (const corner of mesh.triangles) triangles.push(points.length / 3 + corner);
    for (const point of mesh.points) points.push(point[0], point[1], point[2]);
    for (const _ of mesh.points) owners.push(face);
    for (const uv of mesh.uvs) normals.push(...scale(normalAt(surface, uv), reversed ? -1 : 1));
  }
  return { points, normals, triangles, faces: owners };
}
