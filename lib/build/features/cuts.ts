/** Holes, slots and cut-outs, and the chamfers and rounds of an outline. */
import { cyclic } from "../../collections.ts";
import { EXACT, fillet } from "../../geometry/paths/crossings.ts";
import { inTurn, motion, movePath } from "../../geometry/paths/motion.ts";
import {
  circle,
  gap,
  line,
  partOf,
  type Path,
  pathArea,
  pathLength,
  pointAlong,
  reversePath,
  type Segment,
  shareOf,
  turnBetween,
} from "../../geometry/paths/path.ts";
import { radians } from "../../geometry/vec.ts";
import { ANY, type Fields, LEAST, POSITIVE } from "../fields.ts";
import { faultOf, type FeatureInstance, type Model, type TreeWall } from "../model.ts";
import { adding, cutting, rimsOf } from "../plate.ts";
import { loopAt, obround } from "./outlines.ts";

export const discAt = (fields: Fields): Path =>
  circle({ centre: fields.pair("center"), radius: fields.number("diameter", POSITIVE) / 2 });

/** Moves a path about the origin to a feature's `center` and `rotation`. */
export const placed = (fields: Fields, path: Path): Path =>
  movePath(motion(radians(fields.number("rotation", ANY, 0)), fields.pair("center")), path);

function toolOf(fields: Fields): Path {
  if (fields.feature.type === "hole") return discAt(fields);
  if (fields.feature.type === "cutout") return loopAt(fields, "outline");
  const width = fields.number("width", POSITIVE);
  const reach = (fields.number("length", POSITIVE) - width) / 2;
  if (reach < -EXACT) throw fields.fault("length", `it is overall, so it must be at least the width, ${width}`);
  return placed(
    fields,
    reach < LEAST ? circle({ centre: [0, 0], radius: width / 2 }) : obround(-reach, reach, width / 2),
  );
}

export function layCut(instance: FeatureInstance, model: Model): () => void {
  const { name, fields } = instance;
  const path = movePath(model.frameOf(instance), toolOf(fields));
  const layer = cutting(rimsOf(path, name, (i) => fields.feature.type === "hole" ? name : `${name}/edge${i}`));
  model.cuts.push(layer);
  return () => model.cut(layer);
}

/** The line or arc that takes the place of an outline's point, and the two stretches of edge that it cuts off. */
function easing(instance: FeatureInstance, outline: Path, vertex: number): [Segment, Segment, Segment] {
  const { fields } = instance;
  const before = cyclic(outline, vertex - 1);
  const after = outline[vertex];
  const lengths = [before, after].map((edge) => pathLength([edge]));
  const isRound = fields.feature.type === "round";
  const key = isRound ? "radius" : "distance";
  const size = fields.number(key, POSITIVE);
  if (lengths.includes(0) || Math.abs(turnBetween(before, after)) < 1e-3) {
    throw faultOf(instance, "vertex", `the outline has no corner at point ${vertex}`);
  }
  const across = isRound ? fillet(before, after, size) : lengths.every((length) => size < length + EXACT) &&
    line(pointAlong(before, 1 - size / lengths[0]), pointAlong(after, size / lengths[1]));
  if (!across) throw faultOf(instance, key, `${size} is too large for the edges at point ${vertex}`);
  return [partOf(before, shareOf(before, across.from), 1), partOf(after, 0, shareOf(after, across.to)), across];
}

/** The outline point that a chamfer or round is on. A copy's is the one that it lands on. */
function vertexOf(instance: FeatureInstance, model: Model): [TreeWall, number] {
  const { fields, moved } = instance;
  const host = model.hostOf(fields);
  const vertex = fields.take<number>("vertex")!;
  if (vertex >= host.drawn.length) {
    throw fields.fault("vertex", `the points of ${host.name} are 0 to ${host.drawn.length - 1}`);
  }
  if (!moved) return [host, vertex];
  const point = inTurn(host.toFlat, moved)(host.drawn[vertex].from);
  for (const wall of model.walls.toReversed()) {
    const found = wall.drawn.findIndex(({ from }) => gap(wall.toFlat(from), point) < LEAST);
    if (found >= 0) return [wall, found];
  }
  throw faultOf(instance, "vertex", "it lands on no point of an outline");
}

/** A chamfer or round. At a concave point it adds material. */
export function layEasing(instance: FeatureInstance, model: Model): () => void {
  const { name } = instance;
  const [wall, vertex] = vertexOf(instance, model);
  if (wall.eased.has(vertex)) throw faultOf(instance, "vertex", `point ${vertex} of ${wall.name} is already cut off`);
  const [before, after] = easing(instance, wall.drawn, vertex).map((segment) => pathLength([segment]));
  const taken = (edge: number): number => edge === vertex ? after : before;
  const blocker = wall.runs.flatMap(({ ends }) => ends).find((end) =>
    end.vertex === vertex && end.past > EXACT - taken(end.run.edge)
  );
  if (blocker) {
    throw faultOf(instance, "vertex", `${blocker.run.stem} stands there. Trim it, or put this feature before it`);
  }
  wall.eased.set(vertex, [before, after]);
  return () => {
    const [first, second, across] = easing(instance, wall.outline, vertex);
    const path = [first, second, ...reversePath([across])];
    const rims = rimsOf(movePath(wall.toFlat, path), name, () => name);
    const layer = pathArea(path) * pathArea(wall.outline) > 0 ? cutting(rims) : adding(rims);
    wall.plate.layers.push(layer);
    model.cuts.push(layer);
  };
}
