/** Binary glTF of flat leaves on hinges, with an animation of one second that folds them. */
import type { Node } from "@gltf-transform/core";
import { range } from "../../collections.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { STEEL } from "./write_glb.ts";

/** In the plane z = 0, in millimetres. */
export interface Leaf {
  readonly points: readonly Vec2[];
  readonly triangles: readonly number[];
  /** A line, and the turn about it when the leaf is folded. */
  readonly hinge?: { readonly origin: Vec2; readonly heading: number; readonly angle: number };
  readonly children: readonly Leaf[];
}

/** A viewer takes the shorter way between two keys, so no turn between them may reach half a circle. */
const KEYS = 5;

export async function writeHingedGlb(first: Leaf): Promise<Uint8Array<ArrayBuffer>> {
  const { Document, WebIO } = await import("@gltf-transform/core");
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: "SCALAR" | "VEC3" | "VEC4", values: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>) =>
    document.createAccessor("", buffer).setType(type).setArray(values);
  const material = document.createMaterial("flat").setBaseColorFactor([...STEEL]).setDoubleSided(true)
    .setMetallicFactor(0.1).setRoughnessFactor(0.6);
  const shares = range(KEYS).map((key) => key / (KEYS - 1));
  const animation = first.children.length ? document.createAnimation("fold") : undefined;
  const nodeOf = ({ points, triangles, hinge, children }: Leaf, parent: Vec2): Node => {
    const [x, y] = hinge?.origin ?? parent;
    const primitive = document.createPrimitive().setMaterial(material).setIndices(
      accessor("SCALAR", new Uint32Array(triangles)),
    )
      .setAttribute(
        "POSITION",
        accessor("VEC3", new Float32Array(points.flatMap((point) => [point[0] - x, point[1] - y, 0]))),
      );
    const node = document.createNode().setTranslation([x - parent[0], y - parent[1], 0]).setMesh(
      document.createMesh().addPrimitive(primitive),
    );
    if (hinge) {
      const turns = shares.map((share) => share * hinge.angle / 2)
        .flatMap((
          half,
        ) => [Math.cos(hinge.heading) * Math.sin(half), Math.sin(hinge.heading) * Math.sin(half), 0, Math.cos(half)]);
      const sampler = document.createAnimationSampler().setInput(accessor("SCALAR", new Float32Array(shares)))
        .setOutput(accessor("VEC4", new Float32Array(turns)));
      animation!.addSampler(sampler).addChannel(
        document.createAnimationChannel().setTargetNode(node).setTargetPath("rotation").setSampler(sampler),
      );
    }
    for (const child of children) node.addChild(nodeOf(child, [x, y]));
    return node;
  };
  const root = document.createNode("model").setScale([0.001, 0.001, 0.001]).addChild(nodeOf(first, [0, 0]));
  document.getRoot().setDefaultScene(document.createScene().addChild(root));
  return new Uint8Array(await new WebIO().writeBinary(document));
}
