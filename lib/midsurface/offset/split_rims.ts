import { type Coedge, type Face, type Loop, opposite, startOf } from "../../brep/brep.ts";
import type { Editor } from "../../brep/editor.ts";
import { measurePlanar } from "../../brep/measure.ts";
import { outlineOf, polylineOf, ringsOf } from "../../brep/outline.ts";
import { cyclic, cyclicSlice, maxBy, sum } from "../../collections.ts";
import { arcAt, curveAt, lengthOf, parameterOf } from "../../geometry/curve.ts";
import { segment } from "../../geometry/fit_curve.ts";
import { encloses, type Ring, ringArea } from "../../geometry/polygon.ts";
import { invert, normalAt } from "../../geometry/surface.ts";
import { SAME, SMOOTH } from "../../geometry/tolerance.ts";
import { cross, distance, dot, scale, unit, type Vec3, ZERO } from "../../geometry/vec.ts";
import { otherSide, type Side } from "../../sheet/sheet.ts";

/** How wide a rim can be, in thicknesses, where it is cut at the slant of a flange. */
const WIDEST_RIM = 3;

/**
 * Where a flange with a sharp corner is narrower than its wall, the flange's outer face runs on as the wall's rim. This
 * splits such rims off the faces of one skin, and takes them out of `sideOf`. A rim is known by its edge on the other skin.
 */
export function splitRims(editor: Editor, sideOf: (Side | undefined)[], side: Side, thickness: number): void {
  const cuts = new Set<number>();
  const used = new Set<number>();
  const beyond = (face: number, { edge }: Coedge): Side | undefined =>
    cuts.has(edge) ? undefined : sideOf[editor.across(edge, face)];
  const isContact = (face: number, coedge: Coedge): boolean => beyond(face, coedge) === otherSide(side);
  const heading = ({ edge, reversed }: Coedge, end: number): Vec3 =>
    scale(unit(arcAt(editor.edges[edge], reversed ? 1 - end : end).tangent), reversed ? -1 : 1);

  /** Splits the face from a re-entrant corner on one side of a rim, square across to the other. Gives the new face. */
  const split = (face: number): number | undefined => {
    const { surface, loops } = editor.faces[face];
    for (const loop of surface.kind === "plane" ? loops : []) {
      for (const [i, after] of loop.entries()) {
        const before = cyclic(loop, i - 1);
        const beside = [beyond(face, before), beyond(face, after)];
        const from = startOf(editor, after);
        if (used.has(from) || beside.includes(side) === beside.includes(otherSide(side))) continue;
        if (dot(cross(heading(before, 1), heading(after, 0)), normalOf(editor.faces[face])) > -SMOOTH) continue;
        const target = beside.includes(side) ? otherSide(side) : side;
        const feet = loop.flatMap((coedge) => beyond(face, coedge) === target ? footOn(editor, coedge, from) : []);
        const foot = maxBy(feet, ({ away }) => -away);
        if (foot && foot.away > SAME && foot.away < WIDEST_RIM * thickness) {
          const to = vertexAt(editor, foot.edge, foot.t);
          used.add(from);
          cuts.add(editor.edges.length);
          return splitFace(editor, face, from, to);
        }
      }
    }
    return undefined;
  };

  const queue = [...editor.faces.keys()].filter((face) => sideOf[face] === side);
  const pieces = new Set<number>();
  for (const face of queue) {
    const added = split(face);
    if (added === undefined) continue;
    sideOf[added] = side;
    queue.push(face, added);
    pieces.add(face).add(added);
  }
  for (const face of pieces) {
    const length = (coedges: readonly Coedge[]): number => sum(coedges, ({ edge }) => lengthOf(editor.edges[edge]));
    const coedges = editor.faces[face].loops.flat();
    const isNarrow = 2 * measurePlanar(editor, editor.faces[face], normalOf(editor.faces[face]), ZERO).area <
      WIDEST_RIM * thickness * length(coedges);
    if (isNarrow && length(coedges.filter((coedge) => isContact(face, coedge))) > length(coedges) / 5) {
      sideOf[face] = undefined;
    }
  }
}

function normalOf({ surface, reversed }: Face): Vec3 {
  return scale(normalAt(surface, [0, 0]), reversed ? -1 : 1);
}

function footOn(editor: Editor, { edge }: Coedge, vertex: number): { edge: number; t: number; away: number }[] {
  const { curve, from, to } = editor.edges[edge];
  const point = editor.vertices[vertex];
  const t = parameterOf(curve, point);
  return curve.kind === "line" && t > from - SAME && t < to + SAME
    ? [{ edge, t, away: distance(curveAt(curve, t).point, point) }]
    : [];
}

/** The vertex at `t` on a straight edge, which is split there unless that is one of its ends. */
function vertexAt(editor: Editor, index: number, t: number): number {
  const edge = editor.edges[index];
  const vertex = editor.vertices.length;
  const added = editor.edges.length;
  if (t < edge.from + SAME || t > edge.to - SAME) return t < edge.from + SAME ? edge.start : edge.end;
  const halves = (coedge: Coedge): Coedge[] =>
    coedge.edge !== index
      ? [coedge]
      : coedge.reversed
      ? [{ edge: added, reversed: true }, coedge]
      : [coedge, { edge: added, reversed: false }];
  editor.apply({
    vertices: new Map([[vertex, curveAt(edge.curve, t).point]]),
    edges: new Map([[index, { ...edge, to: t, end: vertex }], [added, { ...edge, from: t, start: vertex }]]),
    loops: new Map(
      editor.facesOf(index).map((face) => [face, editor.faces[face].loops.map((loop) => loop.flatMap(halves))]),
    ),
  });
  return vertex;
}

/** Splits a flat face between two vertices of one loop. Gives the new face. */
function splitFace(editor: Editor, face: number, start: number, end: number): number {
  const { surface, loops } = editor.faces[face];
  const loop = loops.find((each) => each.some((coedge) => startOf(editor, coedge) === start))!;
  const [i, j] = [start, end].map((vertex) => loop.findIndex((coedge) => startOf(editor, coedge) === vertex));
  const cut = { edge: editor.edges.length, reversed: false };
  const added = editor.faces.length;
  editor.apply({
    edges: new Map([[cut.edge, { ...segment(editor.vertices[start], editor.vertices[end]), start, end }]]),
    loops: new Map(),
  });

  const ringOf = (each: Loop): Ring =>
    ringsOf(outlineOf({ ...editor.faces[face], loops: [each] }, (edge) => polylineOf(editor, edge, Infinity)))[0];
  const sense = editor.faces[face].reversed ? -1 : 1;
  const size = (each: Loop): number => sense * ringArea(ringOf(each));
  // If the loop was a hole, the piece that is still a hole stays with the face.
  const [kept, parted] = [[opposite(cut), ...cyclicSlice(loop, i, j)], [cut, ...cyclicSlice(loop, j, i)]].sort((a, b) =>
    size(a) - size(b)
  );
  const ring = ringOf(parted);
  const others = loops.filter((each) => each !== loop);
  const inside = others.filter(([coedge]) =>
    encloses([ring], invert(surface, editor.vertices[startOf(editor, coedge)]))
  );
  editor.apply({
    edges: new Map(),
    faces: new Map([[added, editor.faces[face]]]),
    loops: new Map([[face, [kept, ...others.filter((each) => !inside.includes(each))]], [added, [parted, ...inside]]]),
  });
  return added;
}
