import { Partition, unique } from "../collections.ts";
import { type Arc, arcAt, curveAt, lengthOf, parameterOf } from "../geometry/curve.ts";
import { type Level, levelOf, meet, meetBeside } from "../geometry/meet.ts";
import { SAME } from "../geometry/tolerance.ts";
import { distance, type Vec3 } from "../geometry/vec.ts";
import type { Coedge, Edge, Loop } from "./brep.ts";
import { type Edit, type Editor, type Link, linksFrom, type Obstacle, swapped } from "./editor.ts";

/** A round or chamfer between two supporting faces. One with none is the patch where blends meet in a corner. */
export interface Blend {
  readonly face: number;
  readonly supports: readonly [number, number] | readonly [];
}

/**
 * Removes blends and extends their supports to a sharp edge. Each blend's two long edges become one, and its short
 * ones shrink to a vertex. `slack` is how far the faces round a new vertex may miss it.
 */
export function collapse(editor: Editor, blends: readonly Blend[], slack: number): Edit | Obstacle {
  const removed = new Set(blends.map(({ face }) => face));
  const corners = new Partition();
  const touched = new Set<number>();
  const shrunk = new Set<number>();
  const replaced = new Map<number, Coedge>();
  const sharp = new Map<number, number[]>();
  for (const blend of blends) {
    const coedges = editor.faces[blend.face].loops.flat();
    const supports = blend.supports.map((face) => editor.current(face));
    const sides = supports.map((support) => coedges.filter(({ edge }) => editor.across(edge, blend.face) === support));
    if (editor.faces[blend.face].loops.length !== 1 || sides.some((side) => side.length !== 1)) {
      return { reason: "it does not run between two plain edges" };
    }
    for (const coedge of coedges) {
      const { start, end } = editor.edges[coedge.edge];
      touched.add(start).add(end);
      if (sides.some(([side]) => side === coedge)) continue;
      shrunk.add(coedge.edge);
      corners.join(start, end);
    }
    if (!sides.length) continue;
    // The second support takes the blend's place along the first one's edge.
    replaced.set(sides[1][0].edge, sides[0][0]);
    sharp.set(sides[0][0].edge, supports);
  }

  const levelsOf = (faces: readonly number[]): Level[] =>
    unique(faces).filter((face) => !removed.has(face)).map((face) => levelOf(editor.faces[face].surface));
  const stays = (edge: number): boolean => !shrunk.has(edge) && !replaced.has(edge);
  const vertices = new Map<number, Vec3>();
  for (const group of corners.groups(touched)) {
    // Where the faces are tangent, only an edge that stays says where along them the vertex belongs.
    const anchor = group.find((vertex) => editor.edgesAt(vertex).some((edge) => stays(edge) && !sharp.has(edge))) ??
      group[0];
    const faces = group.flatMap((vertex) => editor.edgesAt(vertex)).flatMap((edge) => editor.facesOf(edge));
    const { point, miss } = meet(editor.vertices[anchor], levelsOf(faces));
    if (!(miss <= slack)) return { reason: "the faces round it do not meet in a corner" };
    vertices.set(corners.find(anchor), point);
  }

  const edges = new Map<number, Edge>();
  for (const index of unique([...touched].flatMap((vertex) => editor.edgesAt(vertex))).filter(stays)) {
    const edge = editor.edges[index];
    const start = corners.find(edge.start);
    const end = corners.find(edge.end);
    const [from, to] = [start, end].map((vertex) => vertices.get(vertex) ?? editor.vertices[vertex]);
    const arc = (sharp.has(index) ? undefined : retrim(edge, from, to, slack)) ??
      meetBeside((share) => arcAt(edge, share).point, from, to, levelsOf(sharp.get(index) ?? editor.facesOf(index)));
    if (!arc || lengthOf(arc) < SAME) return { reason: "an edge beside it would vanish" };
    edges.set(index, { ...arc, start, end });
  }

  const links = editor.linksOn([...shrunk, ...replaced.keys()]).filter(({ ring }) => !removed.has(ring.face));
  const swaps = new Map(
    links.map((link) => [link, shrunk.has(link.coedge.edge) ? undefined : replaced.get(link.coedge.edge)]),
  );
  const degenerate = (loop: Loop): boolean =>
    loop.length < 3 && loop.every(({ edge }) => (edges.get(edge) ?? editor.edges[edge]).curve.kind === "line");
  const vanishes = ({ ring }: Link): boolean =>
    ring.size < 3 + links.length && degenerate(swapped(linksFrom(ring.first), swaps));
  if (links.some(vanishes)) return { reason: "a face beside it would vanish" };
  return {
    vertices,
    edges,
    loops: new Map([...removed].map((face) => [face, []])),
    swaps,
    reach: [...sharp.keys()].map((edge) => arcAt(edges.get(edge)!, 0.5).point),
  };
}

/** The edge's own line or conic between new ends. */
function retrim({ curve, from, to }: Edge, start: Vec3, end: Vec3, slack: number): Arc | undefined {
  if (curve.kind === "spline") return undefined;
  const arc = { curve, from: parameterOf(curve, start, from), to: parameterOf(curve, end, to) };
  const holds = distance(curveAt(curve, arc.from).point, start) <= slack &&
    distance(curveAt(curve, arc.to).point, end) <= slack;
  return holds && arc.from < arc.to ? arc : undefined;
}
