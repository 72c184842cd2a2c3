/** Where a file's products place their solids and surface models. */
import { memo, unique } from "../../collections.ts";
import { compose, IDENTITY, inverse, type Transform } from "../../geometry/transform.ts";
import { distance } from "../../geometry/vec.ts";
import type { ExchangeFile, Instance } from "./exchange_file.ts";
import { instanceAt, listIn, unknown, valuesAt } from "./expect.ts";
import type { Value } from "./parameters.ts";
import { Geometry } from "./read_geometry.ts";
import { unitsOf } from "./units.ts";

export const SOLIDS: readonly string[] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
export const SURFACES = "SHELL_BASED_SURFACE_MODEL";
export const USAGE = "NEXT_ASSEMBLY_USAGE_OCCURRENCE";
export const DEEPEST = 200;

const DEFINITIONS = ["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"];
/** Items that have no faces. */
const MARKS =
  /^(AXIS2_PLACEMENT_3D|GEOMETRIC_CURVE_SET|CARTESIAN_POINT|EDGE_CURVE|TEXT_LITERAL|ANNOTATION_\w*OCCURRENCE|\w*_CALLOUT)$/;
const AXES = ["origin", "x", "y", "z"] as const;

export interface Placed {
  readonly item: Instance;
  readonly representation: Instance;
  readonly geometry: Geometry;
  readonly place: Transform;
}

/** What takes the axes `from` of one representation onto the axes `to` of another, each in its own units. */
export function motionBetween(inner: Geometry, from: Value, outer: Geometry, to: Value): Transform {
  const motion = compose(outer.frame(to), inverse(inner.frame(from)));
  // A body that stays where it is keeps what its checks have measured.
  return AXES.every((axis) => !distance(motion[axis], IDENTITY[axis])) ? IDENTITY : motion;
}

/** Calls `found` for each placed item: a product's parts in the file's order, and then its own. */
export function placeItems(
  file: ExchangeFile,
  found: (placed: Placed) => void,
  step: () => void,
  types: readonly string[] = [...SOLIDS, SURFACES],
): void {
  const at = (instance: Instance | undefined, index: number): Instance | undefined =>
    file.follow(file.values(instance)[index]);
  const by = (type: string, key: (instance: Instance) => Instance | undefined): Map<Instance | undefined, Instance[]> =>
    Map.groupBy(file.ofType(type), key);
  const shapesOf = by("SHAPE_DEFINITION_REPRESENTATION", (link) => at(at(link, 0), 2));
  const usagesIn = by(USAGE, (usage) => at(usage, 3));
  const usagesOf = by(USAGE, (usage) => at(usage, 4));
  const placingsOf = by("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", (link) => at(at(link, 1), 2));
  // A part whose usage went unread would be taken for a product of its own, and come once and unplaced.
  const isUnread = (definition: Instance | undefined): boolean => !DEFINITIONS.includes(definition?.type ?? "");
  if ([...usagesIn.keys(), ...usagesOf.keys()].some(isUnread)) unknown("a usage");
  if (placingsOf.keys().some((usage) => usage?.type !== USAGE)) unknown("a placing of no plain usage");
  const [linksFrom, linksTo] = [2, 3].map((index) =>
    by("SHAPE_REPRESENTATION_RELATIONSHIP", (link) => at(link, index))
  );

  const geometryOf = memo((representation: Instance) =>
    new Geometry(file, unitsOf(file, file.values(representation)[2]))
  );
  const itemsOf = memo((representation: Instance) =>
    listIn(file.values(representation)[1]).map((item) => instanceAt(file, item))
  );
  const itemSetOf = memo((representation: Instance) => new Set(itemsOf(representation)));
  /** A product's shape is a representation and those that are tied to it with no transformation. */
  const representationsOf = memo((definition: Instance | undefined) =>
    unique((shapesOf.get(definition) ?? []).flatMap((link) => {
      const own = instanceAt(file, file.values(link)[1]);
      const tied = [...linksFrom.get(own) ?? [], ...linksTo.get(own) ?? []].sort((a, b) => a.rank - b.rank);
      return [own, ...tied.map((each) => instanceAt(file, file.values(each)[at(each, 2) === own ? 3 : 2]))];
    }))
  );
  const motionOf = (inner: Instance, from: Value, outer: Instance, to: Value): Transform =>
    motionBetween(geometryOf(inner), from, geometryOf(outer), to);

  const placeOf = memo((usage: Instance): Transform => {
    const [placing, ...others] = placingsOf.get(usage) ?? [];
    const parts = file.parts(at(placing, 0));
    const [first, second] = [2, 3].map((index) => instanceAt(file, parts.get("REPRESENTATION_RELATIONSHIP")?.[index]));
    const [, , from, to] = valuesAt(
      file,
      parts.get("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")?.[0],
      "ITEM_DEFINED_TRANSFORMATION",
    );
    const holds = (representation: Instance, axes: Value): boolean =>
      itemSetOf(representation).has(instanceAt(file, axes));
    if (others.length || holds(first, to) && holds(second, from) && !(holds(first, from) && holds(second, to))) {
      unknown("a placing");
    }
    const place = motionOf(first, from, second, to);
    const [parent, child] = [3, 4].map((index) => representationsOf(at(usage, index)));
    // Some programs name the assembly first.
    if (child.includes(first) && parent.includes(second)) return place;
    return child.includes(second) && parent.includes(first) ? inverse(place) : unknown("a placing");
  });

  const visitItems = (representation: Instance, place: Transform, depth: number): void => {
    for (const item of itemsOf(representation)) {
      step();
      if (types.includes(item.type)) {
        found({ item, representation, geometry: geometryOf(representation), place });
      } else if (item.type === "MAPPED_ITEM" && depth < DEEPEST && !usagesIn.size) {
        const [, map, target] = file.values(item);
        const [origin, mapped] = valuesAt(file, map, "REPRESENTATION_MAP");
        const inner = instanceAt(file, mapped);
        visitItems(inner, compose(place, motionOf(inner, origin, representation, target)), depth + 1);
      } else if (item.type === "GEOMETRIC_SET") {
        const hasSurface = listIn(file.values(item)[1]).some((each) =>
          /SURFACE|PLANE|^$/.test(instanceAt(file, each).type)
        );
        if (hasSurface) unknown("a surface with no edges");
      } else if (!MARKS.test(item.type) && !file.parts(item).has("ANNOTATION_OCCURRENCE")) unknown(item.type);
    }
  };
  const visit = (definition: Instance | undefined, place: Transform): void => {
    step();
    for (const usage of usagesIn.get(definition) ?? []) visit(at(usage, 4), compose(place, placeOf(usage)));
    for (const representation of representationsOf(definition)) visitItems(representation, place, 0);
  };
  for (const definition of file.ofType(...DEFINITIONS)) if (!usagesOf.has(definition)) visit(definition, IDENTITY);
}
