/** Trims what would collide at a corner to the plane that halves it. */
import { flood, memo, unique } from "../../collections.ts";
import { EXACT } from "../../geometry/paths/crossings.ts";
import { movePath, undo } from "../../geometry/paths/motion.ts";
import { boxOf, line } from "../../geometry/paths/path.ts";
import { collisions } from "../collisions.ts";
import { type Fields, POSITIVE, ZERO_OR_MORE } from "../fields.ts";
import type { Corner, End, Model, Run } from "../model.ts";
import { cutting, layersFor, loopsOf, type Plate, type Rim, rimsOf, type Sketch } from "../plate.ts";
import { bisectorCut } from "./bisector.ts";

type Sketches = (plate: Plate) => Rim[][];

/** A plate on one side of a corner, with its box in the frame of that side's first run. */
interface Limb {
  readonly end: End;
  readonly run: Run;
  readonly plate: Plate;
  readonly box: readonly number[];
}

/** A run's plates, and those of all that carries on from its tips. */
function limbsOf(end: End, sketchOf: Sketches): Limb[] {
  const back = undo(end.run.frame);
  const goesOn = ({ frame }: Run): boolean => back(frame([0, 1]))[1] - back(frame([0, 0]))[1] > 1 - EXACT ** 2 * 100;
  const runs = flood([end.run], ({ members }) => members.flatMap(({ wall }) => wall?.runs.filter(goesOn) ?? []));
  return runs.filter(({ members }) => members[0].turn).flatMap((run) =>
    run.members.map(({ plate }) => ({ end, run, plate, box: boxOf(movePath(back, sketchOf(plate).flat())) }))
  );
}

/** The options of the last run that gives any, among those that collide and the one that decides the corner. */
function optionsFor({ decider, ends }: Corner, hit: readonly Limb[]): Fields {
  const later = unique(hit.map(({ run }) => run)).filter((run) => ends.every((end) => end.run !== run));
  const given = later.sort((a, b) => b.order - a.order).find(({ fields }) => fields.has("miter"));
  return given?.fields ?? decider.run.fields;
}

function mitre(corner: Corner, sketchOf: Sketches, thickness: number): [Plate, Sketch][] {
  const limbs = corner.ends.flatMap((end) => limbsOf(end, sketchOf));
  const byPlate = new Map(limbs.map((limb) => [limb.plate, limb]));
  const sketches = new Map(limbs.map(({ plate }) => [plate, sketchOf(plate)]));
  const hit = unique(
    collisions(sketches, thickness, (a, b) => byPlate.get(a)!.end !== byPlate.get(b)!.end)
      .flatMap(({ plates }) => plates.map((plate) => byPlate.get(plate)!)),
  );
  if (!hit.length) return [];
  const all = optionsFor(corner, hit);
  const own = `corners.${corner.decider.key}.miter`;
  const key = all === corner.decider.run.fields && all.has(own) ? own : "miter";
  if (typeof all.peek(key) === "boolean" && !all.take(key)) return [];
  const fields = all.in(key, "miter");
  const width = fields.number("width", POSITIVE, "SMT_DFLT_MITER_CUT_WIDTH");
  const offset = fields.number("offset", ZERO_OR_MORE, "SMT_DFLT_MITER_CUT_OFFSET");
  const spares = fields.flag("keepDeformAreas");

  return limbs.flatMap((limb) => {
    const { end, plate, run, box: [left, low, right, high] } = limb;
    const ranges = hit.includes(limb)
      ? [[low, high]]
      : hit.filter((other) => other.end === end && !(spares && plate.kind === "bend"))
        .map(({ box }) => [Math.max(low, box[1] - offset), Math.min(high, box[3] + offset)]);
    return ranges.filter(([from, to]) => to - from > 100 * EXACT).map(([from, to]): [Plate, Sketch] => {
      const cut = bisectorCut(end, plate, [from, to], width, thickness);
      const [least, , most] = boxOf(cut);
      const far = end.out > 0 ? Math.max(right, most) + 1 : Math.min(left, least) - 1;
      const path = [
        ...cut,
        line(cut.at(-1)!.to, [far, to]),
        line([far, to], [far, from]),
        line([far, from], cut[0].from),
      ];
      return [plate, cutting(rimsOf(movePath(end.run.frame, path), run.name, () => `${plate.name}/miter`))];
    });
  });
}

export function cutMitres(model: Model): void {
  const sketchOf = memo(({ layers }: Plate) => loopsOf(layersFor(layers, "solid")));
  for (const [plate, layer] of model.corners.flatMap((corner) => mitre(corner, sketchOf, model.thickness))) {
    model.cut(layer, [plate]);
  }
}
