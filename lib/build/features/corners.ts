/** Finds where the runs on a wall meet, and moves the sides of their bends and straights to suit. */
import { maxBy } from "../../collections.ts";
import { crossings, EXACT } from "../../geometry/paths/crossings.ts";
import { movePath, undo } from "../../geometry/paths/motion.ts";
import { gap, line, type Path, pathArea, reversePath, type Segment, turnBetween } from "../../geometry/paths/path.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { LEAST } from "../fields.ts";
import { type Corner, type End, faultOf, type Model, type Run, type TreeWall } from "../model.ts";
import { isSimple } from "./outlines.ts";
import { settleCorner } from "./seams.ts";

/** The line across a run at this v, in the flat. */
export const across = ({ frame }: Run, v: number, from = 0, to = 1): Segment => line(frame([from, v]), frame([to, v]));

const fieldOf = ({ out }: End): string => out < 0 ? "start" : "end";

/** Carries an end that is not trimmed to where a corner has moved the side of its parent. */
function followSide(end: End): void {
  const { run, vertex } = end;
  const { drawn, outline, sides, eased, toFlat } = run.parent;
  const last = drawn.length - 2;
  const side = vertex === 1 ? sides[0] : vertex === last ? sides[1] : undefined;
  const back = undo(run.frame);
  const taken = eased.get(vertex)?.[vertex === run.edge ? 1 : 0] ?? 0;
  if (!side || Math.min(Math.abs(end.past), Math.abs(end.past + taken)) > EXACT) return;
  end.at = end.onEdge = back(toFlat(outline[vertex].from))[0] + end.out * end.past;
  if (run.start < 0 && end.past > -EXACT) end.at = back(crossings(side, across(run, 0))[0])[0];
}

function findCorners(wall: TreeWall): Corner[] {
  const ends = wall.runs.filter(({ members }) => members[0].turn).flatMap(({ ends }) => ends)
    .filter(({ past }) => past > -EXACT);
  return [...Map.groupBy(ends, ({ vertex }) => vertex)].filter(([, met]) => met.length > 1).map(([vertex, met]) => {
    const [first, second] = met[0].run.edge === vertex ? met.reverse() : met;
    const decider = maxBy(met, ({ run }) => run.order)!;
    const beyond = met.find(({ past }) => past > EXACT);
    if (beyond) {
      throw faultOf(beyond.run, fieldOf(beyond), `it cannot pass point ${vertex}, where it meets another bend`);
    }
    const turned = turnBetween(wall.drawn[first.run.edge], wall.drawn[vertex]) * Math.sign(pathArea(wall.drawn));
    if (Math.abs(turned) < 1e-3) {
      throw faultOf(decider.run, "edge", `two edges are in line at point ${vertex}. Make them one, or trim an end`);
    }
    const [point] = crossings(across(first.run, 0), across(second.run, 0));
    const corner: Corner = { ends: [first, second], decider, point, turned };
    for (const end of met) Object.assign(end, { corner, at: undo(end.run.frame)(point)[0] });
    return corner;
  });
}

/** Moves the two sides of a straight onto lines, each given as its u at a v. A side that leans only has its root moved. */
function moveSides(wall: TreeWall, lines: readonly ((v: number) => number)[]): void {
  const { drawn, toFlat } = wall;
  const points = drawn.map(({ from }) => from);
  const count = drawn.length;
  lines.forEach((uAt, k) => {
    const [root, far, side, next] = k ? [count - 1, count - 2, count - 2, count - 3] : [0, 1, 0, 1];
    const [u, v] = points[far];
    const to = line([uAt(0), 0], [uAt(1), 1]);
    if (Math.abs(uAt(0) - points[root][0]) + Math.abs(uAt(v) - uAt(0)) < EXACT / 10) return;
    const isSquare = count > 3 && !drawn[side].bulge && Math.abs(u - points[root][0]) < EXACT;
    const [corner] = isSquare && !drawn[next].bulge && gap(drawn[next].from, drawn[next].to)
      ? crossings(to, drawn[next])
      : [];
    points[root] = to.from;
    if (!corner) return;
    points[far] = corner;
    wall.sides[k] = movePath(toFlat, [to])[0];
  });
  wall.outline = drawn.map(({ bulge }, i) => ({ from: points[i], to: points[(i + 1) % count], bulge }));
}

const strip = ([start, end]: readonly Path[]): Path => [
  line(start[0].from, end[0].from),
  ...end,
  line(end.at(-1)!.to, start.at(-1)!.to),
  ...reversePath(start),
];

/** Gives each member its outline, each taking its width from the one before. */
function settleRun(run: Run): void {
  let reached = run.ends.map(({ at }) => at);
  run.members.forEach((member, i) => {
    const { low, high, wall } = member;
    if (wall) {
      const lines = run.ends.map(({ seam }, k) => (v: number): number => i === 1 && seam ? seam(low + v) : reached[k]);
      moveSides(wall, lines);
      reached = lines.map((uAt) => uAt(high - low));
    } else {
      const [solid, flat] = (["solid", "flat"] as const).map((target) =>
        run.ends.map(({ notch }, k) => i === 0 && notch ? notch[target] : [line([reached[k], low], [reached[k], high])])
      );
      const whole = strip(solid);
      member.outlines = {
        solid: whole,
        flat: solid.every((side, k) => side === flat[k] || !run.ends[k].notch || i) ? whole : strip(flat),
      };
      reached = solid.map((side): Vec2 => side.at(-1)!.to).map(([u]) => u);
    }
    const outline = wall ? reversePath(wall.outline).filter(({ from, to }) => gap(from, to)) : member.outlines!.solid;
    if (!isSimple(outline) || reached[1] - reached[0] < LEAST && i < run.members.length - 1) {
      throw faultOf(run, "edge", `the seams at the ends of ${member.plate.name} cross. Make it shorter or wider`);
    }
  });
}

/** Walls are taken in order, since what stands on one follows its sides. */
export function settleCorners(model: Model): void {
  for (const wall of model.walls) {
    for (const run of wall.runs) {
      const drawn = wall.drawn[run.edge];
      const { from, to } = wall.outline[run.edge];
      const back = undo(run.frame);
      if (
        drawn !== wall.outline[run.edge] &&
        [from, to].some((end) => Math.abs(back(wall.toFlat(end))[1] + run.start) > EXACT)
      ) {
        throw faultOf(
          run,
          "edge",
          `a corner has moved edge ${run.edge} of ${wall.name}. Trim that end of it to free it`,
        );
      }
      run.ends.forEach(followSide);
      if (wall.standsOn && run.ends.every(({ at }) => undo(wall.toFlat)(run.frame([at, 0]))[1] < LEAST)) {
        throw faultOf(run, "position", `the bend would start below the root of ${wall.name}, a negative straight`);
      }
    }
    for (const corner of findCorners(wall)) {
      model.corners.push(corner);
      settleCorner(corner, model);
    }
    wall.runs.forEach(settleRun);
  }
}
