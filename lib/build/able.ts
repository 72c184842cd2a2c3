/** Lists the form to which each feature was reduced, in Kulkarni's terms: affine copies, booleans, lofts and entities. */
import { degrees } from "../geometry/vec.ts";
import type { Built } from "./build.ts";
import type { Plate, Sketch } from "./plate.ts";

export interface AbleEntry {
  readonly feature: string;
  /** The wall, bend or relief, where a feature makes several. */
  readonly name: string;
  readonly operation: "union" | "difference" | "copy";
  readonly form: "extrude" | "revolve" | "sweep" | "loft" | "translate" | "rotate" | "mirror";
  /** The edges of its sketch. */
  readonly edges?: number;
  /** An extrusion's length, a revolution's angle and inside radius, or the edges that a sweep follows. */
  readonly guide?: {
    readonly length?: number;
    readonly angle?: number;
    readonly radius?: number;
    readonly edges?: number;
  };
  /** A relief that is only in the solid or only in the flat. */
  readonly only?: Sketch["only"];
  /** What a copy is of, and how many it adds. */
  readonly of?: readonly string[];
  readonly copies?: number;
}

/** In the order of the tree. Copies repeat the entries of their originals, which are not listed again. */
export function ableOf({ model, features }: Built): AbleEntry[] {
  const turns = new Map(model.bends.map(({ member: { plate, turn } }) => [plate, turn!]));
  const extruded = { form: "extrude", guide: { length: model.thickness } } as const;
  const seen = new Set<Sketch>();
  const formOf = (plate: Plate, { rims, adds }: Sketch): Pick<AbleEntry, "form" | "guide" | "edges"> => {
    const turn = turns.get(plate);
    const edges = rims.length;
    if (!adds || plate.chart.fold) return { ...extruded, edges };
    if (turn) return { form: "revolve", guide: { angle: degrees(turn.angle), radius: turn.radius }, edges };
    if (plate.kind !== "form") return { form: "loft", edges };
    return {
      form: "sweep",
      guide: { edges: model.forms.find(({ name }) => name === plate.name)!.footprint.rims.length },
    };
  };
  const swept = new Set<string>();
  const ids = new Set(features.map(({ fields }) => fields.feature.id));
  const steps = model.plates.flatMap((plate) =>
    plate.layers.flatMap((layer, i): AbleEntry[] => {
      const [{ source, face }] = layer.rims;
      const isRing = plate.kind === "form" && !plate.chart.fold;
      const isListed = seen.has(layer) || isRing && swept.has(source) || plate.kind === "form" && i > 0;
      if (isListed || !ids.has(source)) return [];
      seen.add(layer);
      if (isRing) swept.add(source);
      const name = layer.adds && (!i || plate.kind === "bend") ? plate.name : face.replace(/\/(edge\d+|slit)$/, "");
      return [{
        feature: source,
        name,
        operation: layer.adds ? "union" : "difference",
        ...formOf(plate, layer),
        only: layer.only,
      }];
    })
  );
  const byFeature = Map.groupBy(steps, ({ feature }) => feature);
  return features.flatMap(({ fields, instances }): AbleEntry[] => {
    const { id, type, of } = fields.feature;
    const form = type === "mirror" ? "mirror" : fields.has("step") ? "translate" : "rotate";
    return of
      ? [{ feature: id, name: id, operation: "copy", form, of, copies: instances.length }]
      : byFeature.get(id) ?? [];
  });
}
