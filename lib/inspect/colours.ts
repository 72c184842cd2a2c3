import type { Shape } from "../brep/shape.ts";
import { type Colour, type GlbLayer, STEEL } from "../formats/meshes/write_glb.ts";
import { allFaces, type ListedFeature, type ListedType } from "./features.ts";

const HUES: Record<Exclude<ListedType, "pattern">, string> = {
  flange: "b8c4d0",
  bend: "2f81d6",
  loftedBend: "19a7b8",
  wrongBend: "e0262f",
  wrongFlange: "f2726f",
  hole: "f5b800",
  countersink: "f07c00",
  slot: "c9cf2a",
  cutout: "a8791f",
  notch: "7d5a3c",
  bendRelief: "e055b0",
  cornerRelief: "a0308c",
  junction: "6a3fd0",
  miter: "a98af0",
  round: "7fd6c2",
  chamfer: "3d8f80",
  pocket: "4a4f9c",
  boss: "f0c9a0",
  engraving: "30343a",
  form: "3cb043",
  rib: "156b2a",
};

/** A layer for each type of feature, named after it. glTF's colours are linear. */
export function layersOf(name: string, shape: Shape, features: readonly ListedFeature[]): GlbLayer[] {
  const typeOf = new Map(features.flatMap((feature) => allFaces(feature).map((face) => [face, feature.type] as const)));
  return [...Map.groupBy(shape.faces, (face) => typeOf.get(face) as keyof typeof HUES | undefined)].map(
    ([type, faces]) => {
      const [red, green, blue] = [0, 2, 4].map((at) =>
        type ? (parseInt(HUES[type].slice(at, at + 2), 16) / 255) ** 2.2 : 0
      );
      const colour: Colour = type ? [red, green, blue, 1] : STEEL;
      return { name: type ? `${name}: ${type}` : name, colour, shape, faces };
    },
  );
}
