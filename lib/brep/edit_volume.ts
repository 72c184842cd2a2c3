import { sum, unique } from "../collections.ts";
import { negate, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Face, Loop } from "./brep.ts";
import type { Edit, Editor } from "./editor.ts";
import { measurePlanar, measureRevolved, type Wires } from "./measure.ts";
import { outlineOf, polylineOf } from "./outline.ts";
import type { Shape } from "./shape.ts";

/**
 * The volume that an edit would add to the solid of an `editor` that is still as its `shape`. A face's share of the
 * volume is a sum over its loops, so only the loops that change are measured. It is undefined if the edit reshapes a
 * spline, whose share is no such sum.
 */
export function volumeAdded(shape: Shape, editor: Editor, edit: Edit): number | undefined {
  const removed = new Set(edit.loops.keys().filter((face) => !edit.loops.get(face)!.length));
  const listed = [...edit.loops.keys()].filter((face) => !removed.has(face));
  const inOtherFaces = editor.loopsOn([
    ...edit.edges.keys(),
    ...[...edit.swaps?.keys() ?? []].map(([{ edge }]) => edge),
  ])
    .filter(({ face }) => !edit.loops.has(face));
  const changed = unique([...listed, ...inOtherFaces.map(({ face }) => face)]);
  if (changed.some((face) => shape.brep.faces[face].surface.kind === "spline")) return undefined;

  const after = edited(shape.brep, edit);
  const change = (face: number, before: readonly Loop[], now: readonly Loop[]): number => {
    const shareIn = (wires: Wires, loops: readonly Loop[]): number =>
      volumeUnder(wires, { ...shape.brep.faces[face], loops }, shape.brep.vertices[0]);
    return shareIn(after, now) - shareIn(shape.brep, before);
  };
  const swapped = (loop: Loop): Loop[] => {
    const now = edit.swaps?.has(loop) ? edit.swaps.get(loop) : loop;
    return now ? [now] : [];
  };
  return sum(listed, (face) => change(face, shape.brep.faces[face].loops, edit.loops.get(face)!)) +
    sum(inOtherFaces, ({ face, loop }) => change(face, [loop], swapped(loop))) - shape.volume(removed);
}

/** The vertices and edges after an edit. Those that stay are inherited, since a copy for each edit would be quadratic. */
function edited(brep: Brep, { vertices, edges }: Edit): Wires {
  const overlaid = <T>(list: readonly T[], changes: Iterable<[number, T]> = []): T[] =>
    Object.assign(Object.create(list), Object.fromEntries(changes));
  return { vertices: overlaid(brep.vertices, vertices), edges: overlaid(brep.edges, edges) };
}

function volumeUnder(wires: Wires, face: Face, apex: Vec3): number {
  const { surface, reversed } = face;
  if (!face.loops.length || surface.kind === "spline") return 0;
  if (surface.kind === "plane") {
    return measurePlanar(wires, face, reversed ? negate(surface.frame.z) : surface.frame.z, apex).volume;
  }
  const outline = outlineOf(face, (edge) => polylineOf(wires, edge, Infinity));
  return measureRevolved(wires, face, surface, outline, apex).volume;
}
