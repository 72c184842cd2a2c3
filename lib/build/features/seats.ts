/** The stretches of edge that attached walls stand on. */
import { cyclic } from "../../collections.ts";
import { EXACT } from "../../geometry/paths/crossings.ts";
import { inTurn, type Motion, motion, movePath, placement, undo } from "../../geometry/paths/motion.ts";
import { bearing, gap, pathArea } from "../../geometry/paths/path.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { ANY, type Fields, LEAST, POSITIVE } from "../fields.ts";
import { faultOf, type FeatureInstance, type Model, type TreeWall } from "../model.ts";

export interface Seat {
  readonly parent: TreeWall;
  readonly edge: number;
  /** Lays u along the edge from the wall's start, and v outward from it. */
  readonly frame: Motion;
  readonly width: number;
  /** The numbers of the points at the start and end of the edge that the feature names. */
  readonly keys: Vec2;
  /** What a piece of a chain adds to its feature's name. */
  readonly suffix: string;
}

/** Lays u along an edge from its first point, and v outward. */
function frameOn({ drawn, toFlat }: TreeWall, edge: number): Motion {
  const { from, to } = drawn[edge];
  return inTurn(placement(from, bearing(from, to), pathArea(drawn) > 0), toFlat);
}

function whyNoSeat({ drawn, name, standsOn }: TreeWall, edge: number): string | undefined {
  const count = drawn.length - Number(Boolean(standsOn));
  if (edge >= count) return `the free edges of ${name} are 0 to ${count - 1}`;
  if (drawn[edge].bulge) return `edge ${edge} of ${name} is an arc, and a bend needs a straight one`;
  return gap(drawn[edge].from, drawn[edge].to) ? undefined : `edge ${edge} of ${name} has no length`;
}

export function seatsOf(fields: Fields, model: Model): Seat[] {
  const parent = model.hostOf(fields);
  const edges = [fields.take<number | number[]>("edge")!].flat();
  const { drawn, eased, toFlat } = parent;
  const count = drawn.length;
  if (edges.length > count || edges.some((edge, i) => i && edge !== (edges[i - 1] + 1) % count)) {
    throw fields.fault("edge", "a chain must list consecutive edges in rising order, each once");
  }
  if (edges.length > 1 && fields.has("width")) throw fields.fault("width", "a chain takes start and end");
  return edges.map((edge, i) => {
    const cause = whyNoSeat(parent, edge);
    if (cause) throw fields.fault("edge", cause);
    const frame = frameOn(parent, edge);
    const next = (edge + 1) % count;
    const length = gap(drawn[edge].from, drawn[edge].to);
    // A chamfer or round that came earlier has shortened the edge.
    const left = [eased.get(edge)?.[1] ?? 0, length - (eased.get(next)?.[0] ?? 0)];
    const middle = (left[0] + left[1]) / 2;
    const [from, to] = (["start", "end"] as const).map((key, k) => {
      const out = k ? 1 : -1;
      if (fields.has("width")) return middle + out * fields.number("width", POSITIVE) / 2;
      if (edges[i] !== edges.at(-k)) return left[k];
      if (typeof fields.peek(key) === "object") return undo(frame)(toFlat(fields.pair(`${key}.to`)))[0];
      return fields.peek(key) === "none" && fields.take(key) ? middle : left[k] + out * fields.number(key, ANY, 0);
    });
    if (Math.min(to, left[1]) - Math.max(from, left[0]) < LEAST) {
      throw fields.fault(fields.has("end") ? "end" : "start", `it leaves none of edge ${edge} to stand on`);
    }
    const suffix = edges.length > 1 ? `@${edge}` : "";
    return { parent, edge, frame: inTurn(motion(0, [from, 0]), frame), width: to - from, keys: [edge, next], suffix };
  });
}

/** Where a copy of a seat lands. */
export function landed(seat: Seat, copy: FeatureInstance, model: Model): Seat {
  const frame = inTurn(seat.frame, copy.moved!);
  const back = undo(frame);
  for (const parent of model.walls.toReversed()) {
    const edge = movePath(inTurn(parent.toFlat, back), parent.drawn).findIndex(({ from, to }, i) =>
      Math.abs(from[1]) < LEAST && Math.abs(to[1]) < LEAST && !whyNoSeat(parent, i) &&
      Math.min(seat.width, Math.max(from[0], to[0])) - Math.max(0, Math.min(from[0], to[0])) > LEAST &&
      back(frameOn(parent, i)([0, 1]))[1] > 0
    );
    if (edge < 0) continue;
    // Figures that were typed to a few places land a hair off the edge and its ends.
    const own = frameOn(parent, edge);
    const { from, to } = cyclic(parent.drawn, edge);
    const [start, end] = [0, seat.width].map((u) => undo(own)(frame([u, 0]))[0])
      .map((u) => [0, gap(from, to)].find((stop) => Math.abs(u - stop) < LEAST) ?? u);
    const along = placement([start, 0], end > start ? 0 : Math.PI, end < start);
    const width = Math.abs(Math.abs(end - start) - seat.width) < EXACT / 100 ? seat.width : Math.abs(end - start);
    return { ...seat, parent, edge, width, frame: inTurn(along, own) };
  }
  throw faultOf(copy, "edge", "the wall lands on no edge");
}
