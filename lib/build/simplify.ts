/** Defeatures a part by its tree, in Kulkarni's three phases. Removing a feature is building the tree without it. */
import { components, span, sum, unique } from "../collections.ts";
import { shareBudget } from "../defeature/budget.ts";
import { budgetOf, type DefeatureRule } from "../defeature/verdicts.ts";
import { flatten, pathArea, pathLength } from "../geometry/paths/path.ts";
import { calipers } from "../geometry/polygon.ts";
import { CUT } from "../geometry/tolerance.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import type { Built } from "./build.ts";
import { layersFor, loopsWithin, type Sketch } from "./plate.ts";
import { secondaryTypes } from "./sheet.ts";
import type { Tree, TreeFeature } from "./tree.ts";
import { roughly } from "../words.ts";

export const PHASES = ["taxonomy", "remnant", "dormant"] as const;

export interface TreeVerdict {
  readonly goes: boolean;
  readonly phase: typeof PHASES[number] | "request";
  readonly reason: string;
  readonly size: number;
  readonly extent: number;
  /** The rule would remove it, but the part does not build without it. */
  readonly blocked?: boolean;
}

export interface Simplified {
  readonly built: Built;
  /** For each feature that is no wall, and each pattern or mirror. */
  readonly verdicts: ReadonlyMap<string, TreeVerdict>;
  /** The faces after the first phase. */
  readonly facesBetween: number;
}

/** The tree without these features and their copies. */
function without({ features: replayed, tree }: Built, ids: ReadonlySet<string>): Tree {
  const gone = new Set(ids);
  const byId = new Map(replayed.map(({ fields: { feature } }) => [feature.id, feature]));
  const hostOf = ({ on, of, id }: TreeFeature): string => on ?? (of ? hostOf(byId.get(of[0])!) : id);
  const features = tree.features.flatMap((feature) => {
    const { id, of: all } = feature;
    const of = all?.filter((member) => !gone.has(member));
    if (of?.length === 0) gone.add(id);
    // A pattern keeps its frame, which may have been that of a member that went.
    return gone.has(id) ? [] : [of?.length === all?.length ? feature : { ...feature, of, on: hostOf(feature) }];
  });
  return { ...tree, features };
}

/** Of each secondary instance, by name. */
interface Sizes {
  /** Its faces, or the area that it opens in both skins if that is more. */
  readonly areas: ReadonlyMap<string, number>;
  /** The volume that removing it adds and takes away. */
  readonly materials: ReadonlyMap<string, number>;
}

function sizesOf(built: Built, what: "tool" | "remnant"): Sizes {
  const { model: { cuts, plates, thickness }, shape, origins } = built;
  const facesOf = Map.groupBy(shape.faces, (face) => origins[face].source);
  const areas = new Map(secondaryTypes(built).keys().map((name) => [name, shape.area(facesOf.get(name) ?? [])]));
  // A form is taken from one place and put back in another.
  const materials = new Map(areas.entries().map(([name, area]) => [name, area * thickness]));
  const opened = new Map<Sketch, number>();
  const isCut = new Set(cuts);
  for (const plate of what === "remnant" ? plates : []) {
    const layers = layersFor(plate.layers, "flat");
    layers.forEach((layer, i) => {
      if (!isCut.has(layer)) return;
      const changed = loopsWithin(layers.slice(0, i), layer.rims, layer.adds ? "air" : "material");
      opened.set(layer, (opened.get(layer) ?? 0) + sum(changed, pathArea));
    });
  }
  for (const layer of cuts) {
    const [{ source }] = layer.rims;
    const own = what === "tool" ? pathLength(layer.rims) * thickness : areas.get(source)!;
    const opening = what === "tool" ? pathArea(layer.rims) : opened.get(layer) ?? 0;
    areas.set(source, Math.max(own, 2 * opening));
    materials.set(source, Math.abs(opening) * thickness);
  }
  return { areas, materials };
}

export function simplify(original: Built, rule: DefeatureRule, rebuild: (tree: Tree) => Built): Simplified {
  const limit = (rule.threshold ?? Infinity) / 100 * original.shape.area();
  const types = secondaryTypes(original);
  const { model } = original;
  const all = original.tree.features;
  const secondary = all.filter(({ id }) => types.has(id));
  const instances = original.features.flatMap((each) => each.instances).filter(({ name }) => types.has(name));
  const copiesOf = Map.groupBy(instances, ({ fields }) => fields.feature.id);
  const membersOf = new Map(
    original.features.filter(({ fields }) => fields.feature.of).map(({ fields, instances }) => [
      fields.feature,
      unique(instances.map((copy) => copy.fields.feature.id)).filter((id) => types.has(id)),
    ]),
  );
  const patternsOf = (id: string): TreeFeature[] =>
    [...membersOf.keys()].filter((each) => membersOf.get(each)!.includes(id));
  const groups = components(
    secondary.map(({ id }) => id),
    (id) => patternsOf(id).flatMap((each) => membersOf.get(each)!),
  );
  const outlines = new Map(
    [...model.cuts, ...model.forms.map(({ footprint }) => footprint)].map(({ rims }) => [rims[0].source, rims]),
  );

  const verdicts = new Map<string, TreeVerdict>();
  const judge = (id: string, sizes: ReadonlyMap<string, number>, phase: "taxonomy" | "remnant"): TreeVerdict => {
    const sizeOf = (each: string): number => sum(copiesOf.get(each)!, ({ name }) => sizes.get(name) ?? 0);
    const patterns = patternsOf(id);
    const figures = { size: sizes.get(id)!, extent: calipers(flatten(outlines.get(id)!, CUT)).diameter };
    // The more particular name wins.
    for (
      const name of [
        id,
        ...patterns.map((each) => each.id),
        types.get(id)!,
        ...patterns.length ? ["pattern"] : [],
      ]
    ) {
      const option = (["keep", "remove"] as const).find((each) => rule[each].includes(name));
      if (option) return { ...figures, goes: option === "remove", phase: "request", reason: `${option} names ${name}` };
    }
    const { maxSize } = rule;
    const size = sum(groups.find((group) => group.includes(id))!, sizeOf);
    const goes = maxSize === undefined ? size < limit : figures.extent <= maxSize * (1 + 1e-6);
    const subject = phase === "remnant" ? "what shows of it" : "its size";
    const whole = patterns.length ? ` with all of ${patterns.at(-1)!.id}` : "";
    const reason = maxSize === undefined
      ? `${subject}${whole}, ${roughly(size)} mm², is ${goes ? "under" : "not under"} ${roughly(limit)} mm²`
      : `its extent, ${roughly(figures.extent)} mm, is ${goes ? "within" : "over"} ${maxSize} mm`;
    return { ...figures, goes, phase, reason };
  };

  const budget = budgetOf(rule);
  let spent = 0;
  /** Keeps those of the features that would go for which the budget has no room. */
  const ration = (ids: readonly string[], { materials }: Sizes, percent: number): void => {
    const isRequested = (id: string): boolean => verdicts.get(id)!.phase === "request";
    const going = new Set(ids.filter((id) => verdicts.get(id)!.goes));
    const claims = groups.flatMap((group) => [...Map.groupBy(group.filter((id) => going.has(id)), isRequested)])
      .map(([forced, members]) => ({
        members,
        forced,
        material: sum(members.flatMap((id) => copiesOf.get(id)!), ({ name }) => materials.get(name) ?? 0),
      }));
    for (const [claim, grant] of shareBudget(claims, percent, original.shape.volume(), spent)) {
      for (const id of claim.forced ? [] : claim.members) verdicts.set(id, { ...verdicts.get(id)!, ...grant });
      if (grant.goes) spent += claim.material;
    }
  };

  let built = original;
  const pass = (phase: "taxonomy" | "remnant"): number => {
    const open = secondary.filter(({ id }) => !verdicts.get(id)?.goes);
    if (!open.length) return built.shape.faces.length;
    const sizes = sizesOf(built, phase === "taxonomy" ? "tool" : "remnant");
    for (const { id } of open) verdicts.set(id, judge(id, sizes.areas, phase));
    if (budget !== undefined) ration(open.map(({ id }) => id), sizes, budget);
    const going = open.map(({ id }) => id).filter((id) => verdicts.get(id)!.goes);
    const attempt = (ids: readonly string[]): Refusal | undefined => {
      const result = orRefusal(() => rebuild(without(built, new Set(ids))));
      if (result instanceof Refusal) return result;
      built = result;
    };
    // A cut may be all that keeps two walls apart, so if they cannot go together each is tried alone.
    for (const id of going.length && attempt(going) ? going.toReversed() : []) {
      const refusal = attempt([id]);
      const reason = `it cannot be removed: ${refusal?.message.replace(/\.$/, "")}`;
      if (refusal) verdicts.set(id, { ...verdicts.get(id)!, goes: false, blocked: true, reason });
    }
    return built.shape.faces.length;
  };
  const facesBetween = pass("taxonomy");
  pass("remnant");

  for (const { rims: [{ source }], adds } of model.cuts) {
    const verdict = verdicts.get(source);
    if (verdict && !verdict.goes && !adds && verdict.phase !== "request") {
      verdicts.set(source, { ...verdict, phase: "dormant" });
    }
  }
  for (const [{ id }, members] of membersOf) {
    const own = members.map((member) => verdicts.get(member)!);
    const decider = own.find(({ goes }) => !goes) ?? own[0];
    const size = sum(members, (member) => verdicts.get(member)!.size * copiesOf.get(member)!.length);
    const figures = { size, extent: own.length ? span(own, ({ extent }) => extent)[1] : 0, blocked: false };
    const stays = built.tree.features.some((feature) => feature.id === id);
    verdicts.set(
      id,
      decider && decider.goes !== stays
        ? { ...decider, ...figures }
        : { ...figures, goes: false, phase: "taxonomy", reason: "it copies walls, which always stay" },
    );
  }
  return { built, verdicts, facesBetween };
}
