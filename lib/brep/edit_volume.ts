import { sum, unique } from "../collections.ts";
import { dot, negate, sub, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Face, Loop } from "./brep.ts";
import { type Edit, type Editor, type Link, type LinkedLoop, linksFrom, swapped } from "./editor.ts";
import { areaAlong, measureRevolved, type Wires } from "./measure.ts";
import { outlineOf, polylineOf } from "./outline.ts";
import type { Shape } from "./shape.ts";

/**
 * The volume that an edit would add to the solid of an `editor` that is still as its `shape`. A face's share of the
 * volume is a sum over its loops, and on a plane over its edges, so only those that change are measured. It is undefined if the
 * edit reshapes a spline, whose share is no such sum.
 */
export function volumeAdded(shape: Shape, editor: Editor, edit: Edit): number | undefined {
  const removed = new Set(edit.loops.keys().filter((face) => !edit.loops.get(face)!.length));
  const listed = [...edit.loops.keys()].filter((face) => !removed.has(face));
  const { swaps } = edit;
  const inOtherFaces = unique([...editor.linksOn(edit.edges.keys()), ...swaps?.keys() ?? []])
    .filter(({ ring }) => !edit.loops.has(ring.face));
  const changed = unique([...listed, ...inOtherFaces.map(({ ring }) => ring.face)]);
  if (changed.some((face) => shape.brep.faces[face].surface.kind === "spline")) return undefined;

  const after = edited(shape.brep, edit);
  const change = (face: number, before: readonly Loop[], now: readonly Loop[]): number => {
    const corner = shape.brep.vertices[shape.adjacency.around(face)[0].start];
    const shareIn = (wires: Wires, loops: readonly Loop[]): number =>
      volumeUnder(
        wires,
        { ...shape.brep.faces[face], loops: loops.filter(({ length }) => length) },
        corner,
        shape.brep.vertices[0],
      );
    return shareIn(after, now) - shareIn(shape.brep, before);
  };
  const changeIn = ([ring, touched]: [LinkedLoop, Link[]]): number => {
    const links = shape.brep.faces[ring.face].surface.kind === "plane" ? touched : linksFrom(ring.first);
    return change(ring.face, [links.map(({ coedge }) => coedge)], [swapped(links, swaps)]);
  };
  return sum(listed, (face) => change(face, shape.brep.faces[face].loops, edit.loops.get(face)!)) +
    sum(Map.groupBy(inOtherFaces, ({ ring }) => ring), changeIn) - shape.volume(removed);
}

/** The vertices and edges after an edit. Those that stay are inherited, since a copy for each edit would be quadratic. */
function edited(brep: Brep, { vertices, edges }: Edit): Wires {
  const overlaid = <T>(list: readonly T[], changes: Iterable<[number, T]> = []): T[] =>
    Object.assign(Object.create(list), Object.fromEntries(changes));
  return { vertices: overlaid(brep.vertices, vertices), edges: overlaid(brep.edges, edges) };
}

/** `corner` is any point of the face. */
function volumeUnder(wires: Wires, face: Face, corner: Vec3, apex: Vec3): number {
  const { surface, reversed } = face;
  if (!face.loops.length || surface.kind === "spline") return 0;
  if (surface.kind === "plane") {
    const normal = reversed ? negate(surface.frame.z) : surface.frame.z;
    return areaAlong(wires, face.loops, normal, corner) * dot(sub(corner, apex), normal) / 3;
  }
  const outline = outlineOf(face, (edge) => polylineOf(wires, edge, Infinity));
  return measureRevolved(wires, face, surface, outline, apex).volume;
}
