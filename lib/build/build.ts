/** From a feature tree to its solid. */
import { flawOf } from "../brep/flaws.ts";
import { Shape } from "../brep/shape.ts";
import { listed, unique } from "../collections.ts";
import { CUT, FACET_SHARE } from "../geometry/tolerance.ts";
import { accepts } from "../kernel/checker.ts";
import { loadLean } from "../kernel/lean.ts";
import { Refusal } from "../refusal.ts";
import { collisions } from "./collisions.ts";
import type { Scope } from "./fields.ts";
import { Model, type Rules } from "./model.ts";
import { layersFor, liesInFlat, loopsOf, type Plate, type Rim, type Sketch } from "./plate.ts";
import { replay, type Replayed } from "./replay.ts";
import { type Origin, thicken } from "./thicken.ts";
import { fault, ownerOf, type Tree } from "./tree.ts";
import { type Tile, weld } from "./weld.ts";

export interface Built {
  readonly tree: Tree;
  readonly model: Model;
  readonly features: readonly Replayed[];
  /** Each plate's loops in the solid, and those of the walls and bends in the flat. */
  readonly sketches: Readonly<Record<"solid" | "flat", ReadonlyMap<Plate, Rim[][]>>>;
  readonly tiles: readonly Tile[];
  readonly shape: Shape;
  /** For each face. */
  readonly origins: readonly Origin[];
}

export interface Setting {
  readonly scope: Scope;
  readonly rules: Rules;
  readonly maxFaces: number;
  readonly name: string;
}

/** Refuses a cut that finds no material, for it is surely in the wrong place. */
function sketchesOf({ plates, cuts }: Model): Built["sketches"] {
  const solid = new Map<Plate, Rim[][]>();
  const flat = new Map<Plate, Rim[][]>();
  const effective = new Set<Sketch>();
  for (const plate of plates) {
    const { layers } = plate;
    const loops = loopsOf(layersFor(layers, "solid"), effective);
    solid.set(plate, loops);
    if (liesInFlat(plate)) {
      flat.set(plate, layers.some(({ only }) => only) ? loopsOf(layersFor(layers, "flat"), effective) : loops);
    }
    if (loops.length) continue;
    const { source } = layers.findLast(({ adds }) => !adds)?.rims[0] ?? plate;
    throw fault(ownerOf(source), undefined, `it leaves nothing of ${plate.name}`);
  }
  const source = cuts.find((layer) => !effective.has(layer))?.rims[0].source;
  if (source) {
    throw fault(ownerOf(source), undefined, `${source === ownerOf(source) ? "it" : source} finds no material to cut`);
  }
  return { solid, flat };
}

function requireClear(sketches: Built["sketches"]["solid"], thickness: number): void {
  // The plates of one form share their neighbours, and were checked as a whole.
  const [hit] = collisions(sketches, thickness, (a, b) => a.neighbours !== b.neighbours);
  if (!hit) return;
  const order = [...sketches.keys()];
  const [a, b] = hit.plates.toSorted((x, y) => order.indexOf(y) - order.indexOf(x));
  throw new Refusal(
    "collision",
    `${a.name} and ${b.name} pass through each other, at (${hit.point.map((x) => Number(x.toFixed(3))).join(", ")}). ` +
      "Shorten or trim one of them.",
    { features: unique([a, b].map(({ source }) => ownerOf(source))) },
  );
}

function unsound({ name, source }: Origin, flaw: string): Refusal {
  return new Refusal("failedCheck", `The face ${name} is not sound: ${flaw}. Change its feature's figures a little.`, {
    features: [ownerOf(source)],
  });
}

export function build(tree: Tree, { scope, rules, maxFaces, name }: Setting): Built {
  const model = new Model(scope, rules, maxFaces);
  const { thickness } = model;
  const features = replay(tree, model);
  const sketches = sketchesOf(model);
  requireClear(sketches.solid, thickness);
  const tiles = weld(sketches.solid, model.joints, thickness);
  const { brep, origins } = thicken(tiles, thickness, name);
  const shape = new Shape(brep, FACET_SHARE * thickness);
  for (const face of shape.faces) {
    const flaw = flawOf(shape, face, shape.sag);
    if (flaw) throw unsound(origins[face], flaw);
  }
  return { tree, model, features, sketches, tiles, shape, origins };
}

/** A curved cut through a bend of almost no radius, as in a closed hem, may pinch too finely for other programs. */
export async function checkPinches({ model, shape: { brep, faces }, origins }: Built): Promise<void> {
  const tight = new Set(
    model.bends.flatMap(({ member: { plate, turn } }) => turn!.radius > 0 && turn!.radius < CUT ? [plate] : []),
  );
  const cuts = faces.filter((face) =>
    tight.has(origins[face].tile.plate) && brep.faces[face].surface.kind === "spline"
  );
  if (!cuts.length) return;
  await loadLean();
  const pinched = cuts.find((face) => !accepts(brep, [face]));
  if (pinched !== undefined) throw unsound(origins[pinched], "it pinches shut inside a tight bend");
}

/** Options that wait for a corner, a collision or material beside a bend, which one variant may have and another not. */
const CONDITIONAL = /^(corners\.\d+\.)?(relief(\.start|\.end)?|edgeTreatment|miter|cornerRelief)(?=\.|$)/;

/** Refuses a field that had no effect. Gives warnings of the options whose occasion did not arise. */
export function checkFields({ features }: Built): string[] {
  return features.flatMap(({ fields }) => {
    const unread = fields.unread();
    const { id } = fields.feature;
    const options = unique(unread.map((path) => {
      const [option] = CONDITIONAL.exec(path) ?? [];
      if (option && (path === option || !fields.wasOpened(option) || unread.includes(`${option}.type`))) return option;
      throw fault(id, path, "it has no effect with the feature's other fields. Leave it out");
    }));
    return options.length ? [`${id}: nothing there calls for its ${listed(options)}.`] : [];
  });
}
