import { span, sum, unique } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { tooManyFaces } from "../limits.ts";
import { DEEPEST, SOLIDS, SURFACES, USAGE } from "./assembly.ts";
import { damagedStep, type ExchangeFile, type Instance } from "./exchange_file.ts";
import { textOf } from "./parameters.ts";

/** In the file's unit: how far apart vertices and poles may lie, and a coordinate beyond what stands for no end. */
const WIDEST = 1e8;
const ENDLESS = 1e120;
/** What exporters write when the designer gave no name. */
const NO_NAME = /^(none|unnamed|unknown)?$/i;
const OTHER_USAGES = /ASSEMBLY_COMPONENT_USAGE$|^PROMISSORY_USAGE/;

/** Refuses references from `roots` that go in a circle or too deep. Gives the count of paths from them to the ends. */
function countPaths(roots: readonly Instance[], next: (instance: Instance) => readonly Instance[]): number {
  const done = new Map<Instance, { paths: number; height: number }>();
  const path = new Set<Instance>();
  const visit = (instance: Instance): { paths: number; height: number } => {
    if (path.has(instance)) throw damagedStep(`its references go in a circle through #${instance.id}`);
    let found = done.get(instance);
    if (path.size + (found?.height ?? 0) > DEEPEST) {
      throw damagedStep(`its references go over ${DEEPEST} deep at #${instance.id}`);
    }
    if (found) return found;
    path.add(instance);
    const below = next(instance).map(visit);
    path.delete(instance);
    done.set(
      instance,
      found = {
        paths: sum(below, ({ paths }) => paths) || 1,
        height: 1 + Math.max(0, span(below, ({ height }) => height)[1]),
      },
    );
    return found;
  };
  return roots.reduce((most, root) => Math.max(most, visit(root).paths), 0);
}

/** The representation that each mapped item of this one is a copy of. */
function mappedInto(file: ExchangeFile, representation: Instance): Instance[] {
  return file.references(representation).flatMap((id) => {
    const item = file.get(id);
    const map = item?.type === "MAPPED_ITEM" ? file.follow(file.values(item)[1]) : undefined;
    return file.follow(file.values(map)[1]) ?? [];
  });
}

/** Refuses a file of too many faces or parts, or whose assembly holds itself. */
export function checkSize(file: ExchangeFile, maxFaces: number): void {
  const faces = file.ofType("ADVANCED_FACE", "FACE_SURFACE").length;
  if (faces > maxFaces) throw tooManyFaces(maxFaces, faces);
  const usages = file.ofType(USAGE).map((usage) => file.values(usage).slice(3, 5).map((value) => file.follow(value)));
  const usagesIn = Map.groupBy(usages.filter(([parent, child]) => parent && child), ([parent]) => parent!);
  const parts = countPaths([...usagesIn.keys()], (parent) => usagesIn.get(parent)?.map(([, child]) => child!) ?? []);
  const copies = countPaths(
    file.ofType("REPRESENTATION_MAP").flatMap((map) => file.follow(file.values(map)[1]) ?? []),
    (representation) => mappedInto(file, representation),
  );
  if (parts > maxFaces || copies > maxFaces) throw tooManyFaces(maxFaces);
}

/** Refuses a file that the kernel would read in part and in silence, or would never finish. */
export function checkReferences(file: ExchangeFile): void {
  let first: readonly number[] | undefined;
  const checkPoint = (point: Instance, owner: Instance): void => {
    const [, given] = file.values(point);
    const place = Array.isArray(given) ? given : [NaN];
    const isOnShape = place.length === 3 && /^(VERTEX_POINT|B_SPLINE.*|)$/.test(owner.type);
    const isSound = place.every((x, k) =>
      Math.abs(x) < ENDLESS && (!isOnShape || Math.abs(x - (first ??= place)[k]) < WIDEST)
    );
    if (!isSound) throw damagedStep(`the point #${point.id} has no place, or one far beyond the model`);
  };
  countPaths(
    file.ofType(...SOLIDS, SURFACES, "MAPPED_ITEM", "GEOMETRIC_SET", "GEOMETRIC_CURVE_SET"),
    (instance) =>
      file.references(instance).map((id) => {
        const target = file.get(id);
        if (!target) throw damagedStep(`#${instance.id} refers to #${id}, which it does not hold`);
        if (target.type === "CARTESIAN_POINT") checkPoint(target, instance);
        return target;
      }),
  );
}

/** Refuses an assembly that places a part by a usage that the kernel would leave out in silence. */
export function checkUsages(file: ExchangeFile): void {
  for (const placing of file.ofType("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")) {
    const usage = file.follow(file.values(file.follow(file.values(placing)[1]))[2]);
    if (!usage || usage.type === USAGE || file.values(usage).length && !OTHER_USAGES.test(usage.type)) continue;
    throw new Refusal(
      "unsupportedGeometry",
      `The STEP file places a part by #${usage.id}, a kind of usage that cannot be read. Export the parts one by one.`,
    );
  }
}

/** A no-break space stays, for in another code page it is a letter or half of one. */
const trimmed = (name: string): string => name.replace(/^[ \t]+/, "").replace(/(?<![ \t])[ \t]+$/, "");

/** Each solid of the file with its name: its product's, followed by its own if the product has several. */
export function solidNames(file: ExchangeFile): { solid: Instance; name: string }[] {
  const productOf = new Map<Instance | undefined, string>();
  for (const link of file.ofType("SHAPE_DEFINITION_REPRESENTATION")) {
    const [shape, representation] = file.values(link);
    const definition = file.follow(file.values(file.follow(shape))[2]);
    const formation = file.follow(file.values(definition)[2]);
    const [id, name] = file.values(file.follow(file.values(formation)[2])).map((value) => trimmed(textOf(value)));
    productOf.set(file.follow(representation), [name, id].find((text) => text && !NO_NAME.test(text)) ?? "");
  }
  for (const link of file.ofType("SHAPE_REPRESENTATION_RELATIONSHIP")) {
    const [first, second] = file.values(link).slice(2).map((value) => file.follow(value));
    if (!productOf.has(first) && productOf.has(second)) productOf.set(first, productOf.get(second)!);
    if (!productOf.has(second) && productOf.has(first)) productOf.set(second, productOf.get(first)!);
  }
  // The loop also comes to the entries that it adds, so copies of copies are named.
  for (const [representation, product] of file.ofType("MAPPED_ITEM").length ? productOf : []) {
    for (const inner of representation ? mappedInto(file, representation) : []) {
      if (!productOf.has(inner)) productOf.set(inner, product);
    }
  }
  return [...productOf].flatMap(([representation, product]) => {
    const items = representation ? file.references(representation).map((id) => file.get(id)) : [];
    const solids = items.filter((item): item is Instance => SOLIDS.includes(item?.type ?? ""));
    return solids.map((solid) => {
      const own = trimmed(textOf(file.values(solid)[0]));
      const parts = [product, (solids.length > 1 || !product) && !NO_NAME.test(own) && own !== product ? own : ""];
      return { solid, name: parts.filter(Boolean).join("/") };
    });
  });
}

/** The STEP files that this one refers to. Their name stands in a document, or in the identifier that is given to it. */
export function otherFiles(file: ExchangeFile): string[] {
  const names = file.ofType("DOCUMENT_FILE", "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT").map((each) =>
    textOf(file.values(each)[0])
  );
  return unique(names).filter((name) => /\.(ste?p|stpz|p21)$/i.test(name));
}
