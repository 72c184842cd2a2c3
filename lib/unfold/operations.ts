/** Names the work that is left after cutting and bending, from the places where the solid is not the folded blank. */
import { maxBy, unique } from "../collections.ts";
import { type Feature, type FeatureType, isForm, type Sheet } from "../sheet/sheet.ts";
import type { Operation } from "./flat.ts";
import type { Deviation } from "./fold_back/deviations.ts";

/** These only shape the outline. A bevel that runs along one is not named after it. */
const OF_OUTLINE: readonly FeatureType[] = ["notch", "bendRelief", "cornerRelief", "round", "chamfer"];
const UNNAMED: Record<Operation["kind"], string> = { machine: "edge", add: "pad", form: "step", trim: "tip" };

export function operationsOf({ features, thickness }: Sheet, deviations: readonly Deviation[]): Operation[] {
  const byId = new Map(features.map((feature) => [feature.id, feature]));
  const canName = ({ type, rank }: Feature): boolean =>
    rank === "tertiary" || type === "form" || rank === "secondary" && !OF_OUTLINE.includes(type);
  const outermost = (feature: Feature): Feature => {
    const parent = byId.get(feature.parent ?? "");
    return parent && parent.removal.by !== "nothing" && canName(parent) ? outermost(parent) : feature;
  };
  const owner = new Map(
    features.filter((feature) => canName(feature) && feature.removal.by !== "nothing")
      .flatMap((feature) => feature.faces.map((face) => [face, outermost(feature).id])),
  );
  const counts = new Map<string, number>();
  const nextId = (kind: Operation["kind"]): string =>
    UNNAMED[kind] + counts.set(kind, (counts.get(kind) ?? 0) + 1).get(kind);
  const operation = (kind: Operation["kind"], strays: Deviation["strays"]): Operation => {
    const faces = unique(strays.map(({ face }) => face)).sort((a, b) => a - b);
    const named = kind === "trim" ? [] : unique(faces.flatMap((face) => owner.get(face) ?? []))
      .filter((id) => kind === "machine" || !OF_OUTLINE.includes(byId.get(id)!.type));
    const offSkin = ({ height }: { height: number }): number => Math.abs(Math.abs(height) - thickness / 2);
    const { point } = maxBy(strays, offSkin)!;
    // A thinned collar shows little hollow, and so looks added.
    const isPressed = named.some((id) => isForm(byId.get(id)!));
    return { kind: isPressed ? "form" : kind, names: named.length ? named : [nextId(kind)], faces, point };
  };
  return deviations.flatMap(({ kind, strays }) => {
    const trimmed = kind === "add" ? [] : strays.filter(({ lies }) => lies === "beyond");
    const rest = strays.filter((stray) => !trimmed.includes(stray));
    return [...rest.length ? [operation(kind, rest)] : [], ...trimmed.length ? [operation("trim", trimmed)] : []];
  });
}
