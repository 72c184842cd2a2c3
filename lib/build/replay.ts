/** Replays a tree's features, in order, into plates and layers. */
import { memo } from "../collections.ts";
import { type Motion, motion } from "../geometry/paths/motion.ts";
import { cutBendRelief } from "./features/bend_reliefs.ts";
import { copiesOf, motionsOf, type PatternCopy } from "./features/copies.ts";
import { cutCornerRelief } from "./features/corner_reliefs.ts";
import { settleCorners } from "./features/corners.ts";
import { layCut, layEasing } from "./features/cuts.ts";
import { layForm, settleForm } from "./features/forms.ts";
import { layLoft } from "./features/loft.ts";
import { cutMitres } from "./features/mitres.ts";
import { layRun } from "./features/runs.ts";
import { landed, seatsOf } from "./features/seats.ts";
import { layWall, sketchRun } from "./features/walls.ts";
import { Fields } from "./fields.ts";
import type { FeatureInstance, Model } from "./model.ts";
import { fault, type Tree } from "./tree.ts";

/** A feature with what it made: itself, or its copies. */
export interface Replayed {
  readonly fields: Fields;
  readonly instances: readonly FeatureInstance[];
}

export function replay({ features }: Tree, model: Model): Replayed[] {
  const [first, second] = features;
  const loft = features.find(({ type }) => type === "loftedBend");
  if (loft && second) {
    throw fault(
      (loft === first ? second : loft).id,
      "type",
      "a loftedBend has no flat frame, so it must be the only feature",
    );
  }
  if (!loft && first.type !== "wall") throw fault(first.id, "type", "the first feature must be a wall or a loftedBend");

  // A seat is read once, for what comes later may shorten its edge.
  const seats = memo((fields: Fields) => seatsOf(fields, model));
  /** Lays an instance out, and gives what sketches it once every corner is known. */
  const lay = ({ aliases, ...instance }: PatternCopy): () => void => {
    switch (instance.fields.feature.type) {
      case "wall":
        return layWall(instance, aliases, model);
      case "flatWall":
      case "flange": {
        const runs = seats(instance.fields)
          .map((seat) => layRun(instance, aliases, instance.moved ? landed(seat, instance, model) : seat, model));
        return () => runs.forEach((run) => sketchRun(run, model));
      }
      case "chamfer":
      case "round":
        return layEasing(instance, model);
      case "form":
      case "rib":
        return layForm(instance, model);
      case "loftedBend":
        return () => layLoft(instance, model);
      default:
        return layCut(instance, model);
    }
  };

  /** For each feature, what a pattern of it copies, and the frame that such a pattern is given in. */
  const known = new Map<string, { members: readonly FeatureInstance[]; frame: Motion }>();
  const sketches: (() => void)[] = [];
  let count = 0;
  const replayed = features.map((feature): Replayed => {
    const { id, on } = feature;
    const fields = new Fields(feature, model.scope);
    const of = fields.take<string[]>("of");
    const frame = on === undefined ? of ? known.get(of[0])!.frame : motion(0) : model.hostOf(fields).toFlat;
    const originals = [...new Set(of?.flatMap((each) => known.get(each)!.members))];
    const motions = of ? motionsOf(fields, model.maxFaces) : [];
    if ((count += motions.length * originals.length) > model.maxFaces) model.expect(Infinity);
    const instances = of ? copiesOf(id, originals, motions, frame) : [{ fields, name: id, aliases: [] }];
    for (const instance of instances) sketches.push(lay(instance));
    known.set(id, { members: [...originals, ...instances], frame });
    return { fields, instances };
  });

  settleCorners(model);
  for (const sketch of sketches) sketch();
  // These answer to the whole part, for a later feature may put material beside a bend or take it away.
  for (const end of model.runs.flatMap(({ ends }) => ends)) cutBendRelief(end, model);
  for (const corner of model.corners) cutCornerRelief(corner, model);
  cutMitres(model);
  model.forms.forEach(settleForm);
  return replayed;
}
