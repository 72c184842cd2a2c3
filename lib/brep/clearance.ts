/** A quick proof that a face is sound with room to spare. Most faces have one, and then need no kernel to check them. */
import { span } from "../collections.ts";
import { Bvh } from "../geometry/bvh.ts";
import { type Curve, curveAt } from "../geometry/curve.ts";
import { boxTree } from "../geometry/paths/box_tree.ts";
import { encloses } from "../geometry/polygon.ts";
import { SAME, SEWING } from "../geometry/tolerance.ts";
import { angleBetween, betweenSegments, distanceToSegment, sub, type Vec3 } from "../geometry/vec.ts";
import { misfitOf } from "./flaws.ts";
import { ringsOf } from "./outline.ts";
import type { Shape } from "./shape.ts";

/** How far edges may miss their face and their vertices. The first that a face meets is taken. */
const SLACKS = [SAME / 10, SAME, SEWING / 2];
/** In slacks: how far apart edges must stay, so that no tolerance which covers the slack joins them. */
const ROOM = 8;
/** Edges that leave a vertex at less than this may be tangent there. */
const LEAST_ANGLE = 0.01;
const MOST_SPLITS = 14;

/** A stretch of an edge, which lies within `bulge` of its chord. Stretches that join share that point's object. */
interface Stretch {
  readonly curve: Curve;
  readonly from: number;
  readonly to: number;
  readonly start: Vec3;
  readonly end: Vec3;
  readonly middle: Vec3;
  readonly bulge: number;
  /** The most that a line from one end to any of its points turns from the chord. */
  readonly turn: number;
}

function stretchOf(curve: Curve, from: number, to: number, start: Vec3, end: Vec3): Stretch {
  const middle = curveAt(curve, (from + to) / 2).point;
  if (curve.kind === "line") return { curve, from, to, start, end, middle, bulge: 0, turn: 0 };
  let bulge = distanceToSegment(middle, start, end);
  let turn = (to - from) / 2;
  if (curve.kind !== "circle") {
    const chord = sub(end, start);
    const stops = [0, 0.25, 0.75, 1].map((share) => curveAt(curve, from + (to - from) * share));
    bulge = 2 * Math.max(bulge, ...stops.slice(1, 3).map(({ point }) => distanceToSegment(point, start, end)));
    turn = 1.5 * Math.max(...stops.map(({ tangent }) => angleBetween(tangent, chord)));
  }
  return { curve, from, to, start, end, middle, bulge, turn };
}

function halvesOf({ curve, from, to, start, end, middle }: Stretch): Stretch[] {
  return [stretchOf(curve, from, (from + to) / 2, start, middle), stretchOf(curve, (from + to) / 2, to, middle, end)];
}

/** Whether two stretches stay `room` apart, or if they join, leave that point in different directions. */
function areClear(a: Stretch, b: Stretch, room: number, splits = 0): boolean {
  const atStart = a.start === b.start || a.start === b.end;
  const atEnd = a.end === b.start || a.end === b.end;
  if (atStart !== atEnd) {
    const joint = atStart ? a.start : a.end;
    const way = ({ start, end }: Stretch): Vec3 => sub(start === joint ? end : start, joint);
    if (angleBetween(way(a), way(b)) > a.turn + b.turn + LEAST_ANGLE) return true;
  } else if (!atStart) {
    const apart = betweenSegments(a.start, a.end, b.start, b.end);
    const bulge = a.bulge + b.bulge;
    if (apart > room + bulge) return true;
    if (apart < room - bulge) return false;
  }
  if (splits === MOST_SPLITS || !(a.turn + b.turn > 0)) return false;
  const [coarser, other] = (atStart || atEnd ? a.turn > b.turn : a.bulge > b.bulge) ? [a, b] : [b, a];
  return halvesOf(coarser).every((half) => areClear(half, other, room, splits + 1));
}

function edgesAreClear(shape: Shape, face: number, room: number): boolean {
  const uses = shape.adjacency.around(face);
  const stretches: Stretch[] = [];
  const seams = uses.filter((use) => use.twin !== use && use.twin.face === face);
  // Only a seam brings an outline back to a vertex. A slit, which is run both ways too, lies on an open surface.
  if (seams.length > 2 || seams.length && shape.brep.faces[face].surface.kind === "plane") return false;
  if (new Set(uses.map(({ start }) => start)).size !== uses.length - seams.length) return false;
  for (const use of uses) {
    if (use === seams[1]) continue;
    const { params, points } = shape.polyline(use.edge);
    const { curve } = shape.brep.edges[use.edge];
    for (let i = 1; i < params.length; i++) {
      stretches.push(stretchOf(curve, params[i - 1], params[i], points[i - 1], points[i]));
    }
  }
  const boxes = new Float64Array(6 * stretches.length);
  stretches.forEach(({ start, end, bulge }, i) => {
    for (let k = 0; k < 3; k++) {
      boxes[6 * i + k] = Math.min(start[k], end[k]) - bulge;
      boxes[6 * i + k + 3] = Math.max(start[k], end[k]) + bulge;
    }
  });
  let isClear = true;
  new Bvh(boxes).pairs(room, (a, b) => void (isClear &&= areClear(stretches[a], stretches[b], room)));
  return isClear;
}

/** Whether each hole lies in the outer loop and in no other hole, given that no loops cross. */
function holesAreInside(shape: Shape, face: number): boolean {
  const outline = shape.outline(face);
  if (outline.loops.length === 1) return true;
  const rings = ringsOf(outline);
  const near = boxTree([...rings.keys()], (i) => {
    const [u, v] = [0, 1].map((k) => span(rings[i], (uv) => uv[k]));
    return [u[0], v[0], u[1], v[1]];
  });
  return rings.every((ring, i) =>
    i === outline.outer || [ring[0], ring[ring.length >> 1]].every((uv) => {
      const holders = near([...uv, ...uv]).filter((j) => j !== i && encloses([rings[j]], uv));
      return holders.length === 1 && holders[0] === outline.outer;
    })
  );
}

/** False says only that there is no such proof. */
export function isPlainlySound(shape: Shape, face: number): boolean {
  const slack = SLACKS.find((each) => !misfitOf(shape, face, each));
  return slack !== undefined && edgesAreClear(shape, face, ROOM * slack) && holesAreInside(shape, face);
}

/** Whether the faces agree on their sides wherever two of them meet, and no more than two do. */
export function areOriented({ adjacency }: Shape, faces: readonly number[]): boolean {
  return faces.every((face) =>
    adjacency.around(face).every((use) => adjacency.uses[use.edge].length === 1 || use.twin.reversed !== use.reversed)
  );
}
