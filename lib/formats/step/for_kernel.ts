/** A file reworded where the kernel would depart from the standard in silence, so that both readers agree. */
import { memo, unique } from "../../collections.ts";
import { IDENTITY } from "../../geometry/transform.ts";
import { scale } from "../../geometry/vec.ts";
import { motionBetween } from "./assembly.ts";
import { Entities, real } from "./entities.ts";
import { damagedStep, type ExchangeFile, type Instance } from "./exchange_file.ts";
import { instanceAt, valuesAt } from "./expect.ts";
import { ifUnderstood, NotUnderstood, type Value } from "./parameters.ts";
import { Geometry } from "./read_geometry.ts";
import { conversionOf, sizeOf, UNIT_KINDS, unitsOf } from "./units.ts";
import { addFrame } from "./write_geometry.ts";

/** Whether the work was done. What is not understood here stays as the file has it. */
function attempt(work: () => void): boolean {
  return !(ifUnderstood(work) instanceof NotUnderstood);
}

export function textForKernel(file: ExchangeFile): string {
  const out = new Entities(file.lastId);
  const redirects = new Map<Instance, Map<number, string>>();
  const redirect = (owner: Instance, from: Value, to: string): void => {
    redirects.set(owner, (redirects.get(owner) ?? new Map()).set(instanceAt(file, from).id, to));
  };
  const geometryOf = memo((owner: Instance) => new Geometry(file, unitsOf(file, file.values(owner)[2])));
  const itemsOf = memo((owner: Instance) => new Set(file.references(owner).flatMap((id) => file.get(id) ?? [])));

  // The kernel applies two sets of axes in the wrong order, and has its own default for their x. So it gets one motion.
  const addMotion = (inner: Instance, from: Value, outer: Instance, to: Value): string[] => {
    const motion = motionBetween(geometryOf(inner), from, geometryOf(outer), to);
    const origin = scale(motion.origin, 1 / geometryOf(outer).units.length);
    return [addFrame(out, IDENTITY), addFrame(out, { ...motion, origin })];
  };
  const rewordPlacing = (relation: Instance, parts: ReadonlyMap<string, readonly Value[]>, motion: Value): void => {
    const [first, second] = [2, 3].map((index) => instanceAt(file, parts.get("REPRESENTATION_RELATIONSHIP")?.[index]));
    const [, , a, b] = valuesAt(file, motion, "ITEM_DEFINED_TRANSFORMATION");
    const fits = (from: Value, to: Value): boolean =>
      itemsOf(first).has(instanceAt(file, from)) && itemsOf(second).has(instanceAt(file, to));
    const [from, to] = fits(b, a) && !fits(a, b) ? [b, a] : [a, b];
    redirect(
      relation,
      motion,
      out.add("ITEM_DEFINED_TRANSFORMATION", "''", "''", ...addMotion(first, from, second, to)),
    );
  };
  const rewordCopy = (item: Instance, outer: Instance): void => {
    const [, map, target] = file.values(item);
    const [origin, mapped] = valuesAt(file, map, "REPRESENTATION_MAP");
    const inner = instanceAt(file, mapped);
    const [from, to] = addMotion(inner, origin, outer, target);
    redirect(item, map, out.add("REPRESENTATION_MAP", from, `#${inner.id}`));
    redirect(item, target, to);
  };
  // It takes a unit that is given in another such unit, as a foot in inches, for a millimetre.
  const rewordUnit = (unit: Instance, kind: keyof typeof UNIT_KINDS, measure: Value): void => {
    if (!file.parts(file.follow(conversionOf(file, measure)[1])).has("CONVERSION_BASED_UNIT")) return;
    const [name, size] = UNIT_KINDS[kind];
    const type = kind.replace("UNIT", "MEASURE");
    const isRead = attempt(() => {
      const factor = real(sizeOf(file, { id: unit.id }, kind) / size);
      const base = out.addComplex(...[`${kind}()`, "NAMED_UNIT(*)", `SI_UNIT($,${name})`].sort());
      redirect(unit, measure, out.add(`${type}_WITH_UNIT`, `${type}(${factor})`, base));
    });
    if (!isRead) throw damagedStep(`the unit #${unit.id} is defined in a circle, or by no metric unit`);
  };

  for (const instance of file.ofType("")) {
    const parts = file.parts(instance);
    const measure = parts.get("CONVERSION_BASED_UNIT")?.[1];
    const motion = parts.get("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")?.[0];
    const kind = (["LENGTH_UNIT", "PLANE_ANGLE_UNIT"] as const).find((each) => parts.has(each));
    if (motion) attempt(() => rewordPlacing(instance, parts, motion));
    if (measure && kind) attempt(() => rewordUnit(instance, kind, measure));
  }
  const links = file.ofType(
    "SHAPE_DEFINITION_REPRESENTATION",
    "SHAPE_REPRESENTATION_RELATIONSHIP",
    "REPRESENTATION_MAP",
  );
  const linked = unique(links.flatMap((link) => [...itemsOf(link)]));
  for (const representation of linked.filter(({ type }) => type.endsWith("REPRESENTATION"))) {
    for (const item of itemsOf(representation)) {
      if (item.type === "MAPPED_ITEM") attempt(() => rewordCopy(item, representation));
      // It moves a part onto any axes beside it that no transformation uses, though they only mark a place.
      if (item.type === "AXIS2_PLACEMENT_3D") {
        out.add("ITEM_DEFINED_TRANSFORMATION", "''", "''", `#${item.id}`, `#${item.id}`);
      }
    }
  }
  return file.plainText(redirects, out.toString());
}
