/** Sketches walls and bends on their plates. */
import { range, span } from "../../collections.ts";
import { EXACT } from "../../geometry/paths/crossings.ts";
import { motion, movePath, undo } from "../../geometry/paths/motion.ts";
import { polygon, reversePath } from "../../geometry/paths/path.ts";
import { IDENTITY } from "../../geometry/transform.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { extruded } from "../chart.ts";
import type { FeatureInstance, Model, Run, TreeWall } from "../model.ts";
import { adding, type Rim, rimsOf } from "../plate.ts";
import { across } from "./corners.ts";
import { isSimple, loopAt } from "./outlines.ts";

/** Lays out a `wall`, and gives what sketches it. All such walls are one plate. */
export function layWall(
  { fields, name, moved = motion(0) }: FeatureInstance,
  aliases: readonly string[],
  model: Model,
): () => void {
  const plate = model.plates[0] ?? model.addPlate(name, name, "wall", extruded(IDENTITY));
  const wall = model.addWall({ name, source: name, plate, toFlat: moved, drawn: loopAt(fields, "outline") }, aliases);
  const holes = range(fields.has("holes") ? fields.count("holes") : 0).flatMap((i) =>
    rimsOf(movePath(moved, loopAt(fields, `holes.${i}`)), name, (k) => `${name}/hole${i}/edge${k}`)
  ).map((rim) => ({ ...rim, ...reversePath([rim])[0] }));
  if (holes.length && !isSimple([...rimsOf(movePath(moved, wall.drawn), name, String), ...holes])) {
    throw fields.fault("holes", "each must lie inside the outline, and apart from the others");
  }
  model.expect(holes.length);
  return () => plate.layers.push(adding([...rimsOfWall(wall), ...holes]));
}

/** A wall's outline, and a loop round what each of its runs adds to it. One that cuts it back winds the other way. */
function rimsOfWall({ name, source, outline, toFlat, runs }: TreeWall): Rim[] {
  const own = rimsOf(movePath(toFlat, outline), source, (i) => `${name}/edge${i}`);
  return [
    ...own,
    ...runs.flatMap((run) => {
      const [start, end] = run.ends;
      const onEdge = run.ends.map(({ onEdge }): Vec2 => [onEdge, -run.start]);
      const loop = movePath(run.frame, polygon([...onEdge, [end.at, 0], [start.at, 0]]));
      const names = [run.edge, end, run.edge, start].map((each) =>
        typeof each === "number" || Math.abs(each.past) > EXACT
          ? `${name}/edge${run.edge}`
          : `${name}/edge${each.vertex === run.edge ? (run.edge || outline.length) - 1 : each.vertex}`
      );
      return loop.map((segment, i) => ({
        ...run.frame.mirrors ? reversePath([segment])[0] : segment,
        source,
        face: names[i],
      }));
    }),
  ];
}

export function sketchRun(run: Run, model: Model): void {
  let before = run.parent.plate;
  for (const { plate, low, wall, outlines } of run.members) {
    const toFrame = undo(run.frame);
    const sketches = wall ? [] : [outlines!.solid, outlines!.flat];
    if (wall) plate.layers.push(adding(rimsOfWall(wall)));
    for (const [k, path] of [...new Set(sketches)].entries()) {
      const tip = path.findLastIndex(({ from, to }) => Math.abs(from[1] - to[1]) < EXACT);
      const nameOf = (i: number): string => i === 0 ? "root" : i === tip ? "tip" : i < tip ? "end" : "start";
      const only = sketches[0] === sketches[1] ? undefined : k ? "flat" : "solid";
      plate.layers.push(adding(rimsOf(movePath(run.frame, path), run.name, (i) => `${plate.name}/${nameOf(i)}`), only));
    }
    if (plate === before) continue;
    const [from, to] = span(plate.layers[0].rims, ({ from }) => toFrame(from)[0]);
    const joint = across(run, low, from - 1, to + 1);
    model.joints.push([[before, joint], [plate, joint]]);
    before = plate;
  }
}
