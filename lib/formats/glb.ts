import type { Shape } from "../brep/shape.ts";
import { normalAt } from "../geometry/surface.ts";
import { scale, type Vec3 } from "../geometry/vec.ts";

/** Red, green, blue and opacity, each from 0 to 1. */
export type Colour = readonly [number, number, number, number];

export const STEEL: Colour = [0.55, 0.62, 0.7, 1];

/** Faces of a shape, or line segments as pairs of points, in one colour. */
export type Layer =
  & { readonly name: string; readonly colour: Colour }
  & ({ readonly shape: Shape; readonly faces?: readonly number[] } | { readonly lines: readonly Vec3[] });

const LINES = 1;

/** Binary glTF with a node for each layer. Coordinates are millimetres, under a root that scales them to glTF's metres. */
export async function writeGlb(layers: readonly Layer[]): Promise<Uint8Array<ArrayBuffer>> {
  const { Document, WebIO } = await import("@gltf-transform/core");
  const document = new Document(),
    buffer = document.createBuffer(),
    root = document.createNode("model").setScale([0.001, 0.001, 0.001]);
  document.getRoot().setDefaultScene(document.createScene().addChild(root));
  const vectors = (list: readonly Vec3[]): ReturnType<typeof document.createAccessor> =>
    document.createAccessor("", buffer).setType("VEC3").setArray(Float32Array.from(list.flat()));
  for (const layer of layers) {
    const { points, normals, indices } = "lines" in layer
      ? { points: layer.lines, normals: [], indices: [] }
      : facets(layer.shape, layer.faces);
    if (!points.length) continue;
    const material = document.createMaterial(layer.name).setBaseColorFactor([...layer.colour]).setDoubleSided(true)
      .setMetallicFactor(0.1).setRoughnessFactor(0.6).setAlphaMode(layer.colour[3] < 1 ? "BLEND" : "OPAQUE");
    const primitive = document.createPrimitive().setMaterial(material).setAttribute("POSITION", vectors(points));
    if ("lines" in layer) primitive.setMode(LINES);
    else {primitive.setAttribute("NORMAL", vectors(normals)).setIndices(
        document.createAccessor("", buffer).setArray(Uint32Array.from(indices)),
      );}
    root.addChild(document.createNode(layer.name).setMesh(document.createMesh(layer.name).addPrimitive(primitive)));
  }
  return new Uint8Array(await new WebIO().writeBinary(document));
}

function facets(
  shape: Shape,
  faces: readonly number[] = shape.faces,
): { points: Vec3[]; normals: Vec3[]; indices: number[] } {
  const points: Vec3[] = [], normals: Vec3[] = [], indices: number[] = [];
  for (const face of faces) {
    const mesh = shape.mesh(face), { surface, reversed } = shape.brep.faces[face];
    for (const corner of mesh.triangles) indices.push(points.length + corner);
    for (const point of mesh.points) points.push(point);
    for (const uv of mesh.uvs) normals.push(scale(normalAt(surface, uv), reversed ? -1 : 1));
  }
  return { points, normals, indices };
}
