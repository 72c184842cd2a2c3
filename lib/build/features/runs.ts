/** Lays out a wall or flange: a plate for each bend and straight, side by side in the flat and folded in space. */
import { radians } from "../../geometry/vec.ts";
import { inTurn, motion, undo } from "../../geometry/paths/motion.ts";
import { boxOf } from "../../geometry/paths/path.ts";
import { extruded, revolved } from "../chart.ts";
import { type Fields, LEAST, type Range } from "../fields.ts";
import { faultOf, type FeatureInstance, foldOf, type Member, type Model, type Rules, type Run } from "../model.ts";
import { shapeOf } from "./outlines.ts";
import { sectionOf, startOf } from "./profiles.ts";
import type { Seat } from "./seats.ts";

const upTo = (most: number, written: string): Range => [`from 0 to ${written}`, (value) => value >= 0 && value <= most];

/** The bend rule that a feature gives itself, if any. */
export function ownRuleOf(fields: Fields): Parameters<Rules>[1] {
  const [kind, second] = ["kFactor", "yFactor", "bendTable"].filter((key) => fields.has(key));
  if (second) throw fields.fault(second, `give one bend rule, not this and ${kind}`);
  if (kind === "bendTable") return { table: fields.take<string>(kind) };
  return kind ? { [kind]: fields.number(kind, kind === "kFactor" ? upTo(1, "1") : upTo(Math.PI / 2, "π/2")) } : {};
}

/** `aliases` are other names of the instance. */
export function layRun(instance: FeatureInstance, aliases: readonly string[], seat: Seat, model: Model): Run {
  const { thickness } = model;
  const { parent, edge, width } = seat;
  const steps = sectionOf(instance, model);
  const fields = instance.fields.withRadius(steps[0].radius);
  const source = instance.name;
  const stem = source + seat.suffix;
  const start = startOf(fields, steps[0], thickness);
  const frame = inTurn(motion(0, [0, start]), seat.frame);
  const members: Member[] = [];
  const order = model.runs.length;
  const run: Run = { ...instance, fields, stem, order, parent, edge, frame, start, members, ends: [] };
  let fold = foldOf(parent);
  let last = parent.plate;
  let low = 0;
  let root = [0, width];
  steps.forEach(({ angle, radius, length }, i) => {
    if (angle) {
      const id = `bend${model.bends.length + 1}`;
      const rule = model.rules(id, ownRuleOf(fields));
      const allowance = rule.allowance(thickness, radius, Math.abs(angle));
      if (allowance < 10 * LEAST) throw faultOf(instance, "radius", "the bend takes no length in the flat");
      const turn = { angle: radians(angle), radius, allowance };
      const [chart, beyond] = revolved(fold, inTurn(motion(0, [0, low]), frame), turn, thickness);
      last = model.addPlate(`${stem}/bend${i}`, source, "bend", chart, new Set([last]));
      members.push({ plate: last, low, high: low += allowance, turn });
      model.bends.push({ id, run, member: members.at(-1)!, angle, rule });
      fold = beyond;
    }
    if (length === 0) return;
    const drawn = shapeOf(fields, width, length);
    const standsOn = last;
    const names = [source, ...aliases].map((each) => each + seat.suffix).flatMap((each) =>
      steps.length === 1 ? [each, `${each}.0`] : [`${each}.${i}`, ...i === steps.length - 1 ? [each] : []]
    );
    if (angle) last = model.addPlate(names[0], source, "wall", extruded(fold), new Set([last]));
    const toFlat = inTurn(motion(0, [0, low]), frame);
    const wall = model.addWall({ name: names[0], source, plate: last, toFlat, drawn, standsOn }, names);
    members.push({ plate: last, low, high: low += boxOf(drawn)[3], wall });
    root = [drawn[0].from[0], drawn.at(-1)!.from[0]];
  });

  const { drawn, toFlat } = parent;
  const points = [edge, (edge + 1) % drawn.length].map((vertex) => ({
    vertex,
    u: undo(frame)(toFlat(drawn[vertex].from))[0],
  })).sort((a, b) => a.u - b.u);
  run.ends.push(...([-1, 1] as const).map((out, k) => {
    const { vertex, u } = points[k];
    const at = root[k];
    return { run, out, at, onEdge: at, vertex, key: seat.keys[k], past: out * (at - u) };
  }));
  if (Math.min(root[1], points[1].u) - Math.max(root[0], points[0].u) < LEAST) {
    throw faultOf(instance, "outline", `its root lies off edge ${edge}`);
  }
  for (const other of parent.runs.filter((other) => other.edge === edge)) {
    const [a, b] = other.ends.map(({ at }) => undo(frame)(other.frame([at, 0]))[0]);
    const isApart = Math.min(a, b) > root[1] + LEAST || Math.max(a, b) < root[0] - LEAST;
    if (!isApart) {
      throw faultOf(instance, "edge", `it overlaps or touches ${other.stem} on edge ${edge} of ${parent.name}`);
    }
  }
  parent.runs.push(run);
  model.runs.push(run);
  return run;
}
