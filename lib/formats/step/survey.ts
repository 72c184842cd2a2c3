import { flood } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { type ExchangeFile, type Instance, textOf } from "./exchange_file.ts";

const SOLIDS = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
/** What exporters write when the designer gave no name. */
const NO_NAME = /^(none|unnamed|unknown)?$/i;

/** Refuses a file that the kernel would read in part and in silence, or would be slow to refuse. */
export function checkStep(file: ExchangeFile, maxFaces: number): void {
  const faces = file.ofType("ADVANCED_FACE", "FACE_SURFACE").length;
  if (faces > maxFaces) {
    throw new Refusal(
      "tooLarge",
      `The file has ${faces} faces and the limit is ${maxFaces}. Send fewer bodies at a time, or raise MIDFOLD_MAX_FACES.`,
    );
  }
  flood(file.ofType(...SOLIDS, "SHELL_BASED_SURFACE_MODEL"), (instance) =>
    file.references(instance).map((id) => {
      const target = file.instances.get(id);
      if (target) return target;
      throw new Refusal(
        "malformedFile",
        `The STEP file is damaged: #${instance.id} refers to #${id}, which it does not hold. Export it again.`,
      );
    }));
}

/** Each solid of the file with its name: its product's, followed by its own if the product has several. */
export function solidNames(file: ExchangeFile): { solid: Instance; name: string }[] {
  const productOf = new Map<Instance | undefined, string>();
  for (const link of file.ofType("SHAPE_DEFINITION_REPRESENTATION")) {
    const [shape, representation] = file.values(link);
    const definition = file.follow(file.values(file.follow(shape))[2]),
      formation = file.follow(file.values(definition)[2]);
    const [id, name] = file.values(file.follow(file.values(formation)[2])).map((value) => textOf(value).trim());
    productOf.set(file.follow(representation), [name, id].find((text) => text && !NO_NAME.test(text)) ?? "");
  }
  for (const link of file.ofType("SHAPE_REPRESENTATION_RELATIONSHIP")) {
    const [first, second] = file.values(link).slice(2).map((value) => file.follow(value));
    if (!productOf.has(first) && productOf.has(second)) productOf.set(first, productOf.get(second)!);
    if (!productOf.has(second) && productOf.has(first)) productOf.set(second, productOf.get(first)!);
  }
  return [...productOf].flatMap(([representation, product]) => {
    const items = representation ? file.references(representation).map((id) => file.instances.get(id)) : [];
    const solids = items.filter((item): item is Instance => SOLIDS.includes(item?.type ?? ""));
    return solids.map((solid) => {
      const own = textOf(file.values(solid)[0]).trim();
      const parts = [product, (solids.length > 1 || !product) && !NO_NAME.test(own) && own !== product ? own : ""];
      return { solid, name: parts.filter(Boolean).join("/") };
    });
  });
}
