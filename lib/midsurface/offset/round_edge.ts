import { type Coedge, type Edge, endOf, type Loop, opposite } from "../../brep/brep.ts";
import type { Editor } from "../../brep/editor.ts";
import { cyclic } from "../../collections.ts";
import { segment } from "../../geometry/fit_curve.ts";
import { FIT } from "../../geometry/tolerance.ts";
import { add, along, angleBetween, cross, dot, frameAt, negate, type Vec3 } from "../../geometry/vec.ts";

/**
 * Puts a fillet too small to matter into the straight valley between two flat faces, so that the inside of a bend of
 * radius 0 offsets to an arc as its outside does. At each end the fillet meets the face that `endsBend` prefers, and
 * every face there must be one that `isCut`. Gives the fillet's face.
 */
export function roundEdge(
  editor: Editor,
  edge: number,
  normals: readonly Vec3[],
  isCut: (face: number) => boolean,
  endsBend: (face: number) => boolean,
): number | undefined {
  const faces = [...editor.facesOf(edge)];
  const next = (face: number, of: number): Coedge => {
    const loop = editor.faces[face].loops.find((each) => each.some((coedge) => coedge.edge === of))!;
    return cyclic(loop, loop.findIndex((coedge) => coedge.edge === of) + 1);
  };
  const uses = faces.map((face) => editor.faces[face].loops.flat().find((coedge) => coedge.edge === edge)!);
  // Round each end: the edges that leave it, each with the face beyond, from one flat face to the other.
  const fans = faces.map((first, k) => {
    const fan: { coedge: Coedge; face: number }[] = [];
    for (let face = first, from = edge; face !== faces[1 - k] && fan.length < 20;) {
      const coedge = next(face, from);
      [face, from] = [editor.across(coedge.edge, face), coedge.edge];
      fan.push({ coedge, face });
    }
    return fan;
  });
  if (fans.some((fan) => fan.length < 2 || !fan.slice(0, -1).every(({ face }) => isCut(face)))) return undefined;

  const vertices = new Map<number, Vec3>();
  const edges = new Map<number, Edge>();
  const loops = new Map<number, readonly Loop[]>();
  const rewrite = (face: number, change: (coedge: Coedge) => Coedge[]): void =>
    void loops.set(face, (loops.get(face) ?? editor.faces[face].loops).map((loop) => loop.flatMap(change)));
  const ends = uses.map((use) => endOf(editor, use));
  const twin = editor.edges.length;
  const centres = ends.map((vertex) =>
    along(editor.vertices[vertex], add(normals[0], normals[1]), FIT / (1 + dot(normals[0], normals[1])))
  );
  /** The vertex at end `k` on the side of flat face `f`. The first face keeps the old ones. */
  const at = (k: number, f: number): number => f ? editor.vertices.length + k : ends[k];
  const arcs = fans.map((fan, k): Coedge => {
    for (const f of [0, 1]) vertices.set(at(k, f), along(centres[k], normals[f], -FIT));
    const last = Math.max(0, fan.slice(0, -1).findIndex(({ face }) => endsBend(face)));
    const arc = { edge: twin + 1 + k, reversed: false };
    fan.forEach(({ coedge }, i) => {
      const old = edges.get(coedge.edge) ?? editor.edges[coedge.edge];
      const vertex = at(k, i <= last ? k : 1 - k);
      edges.set(coedge.edge, coedge.reversed ? { ...old, end: vertex } : { ...old, start: vertex });
    });
    const frame = frameAt(centres[k], cross(normals[k], normals[1 - k]), negate(normals[k]));
    edges.set(arc.edge, {
      curve: { kind: "circle", frame, radius: FIT },
      from: 0,
      to: angleBetween(normals[0], normals[1]),
      start: at(k, k),
      end: at(k, 1 - k),
    });
    rewrite(fan[last].face, (coedge) => coedge.edge === fan[last].coedge.edge ? [coedge, arc] : [coedge]);
    return arc;
  });
  const sides = [0, 1].map((f): Coedge => {
    const start = at(1 - f, f);
    const end = at(f, f);
    const own = { edge: f ? twin : edge, reversed: false };
    edges.set(own.edge, { ...segment(vertices.get(start)!, vertices.get(end)!), start, end });
    rewrite(faces[f], (coedge) => [coedge.edge === edge ? own : coedge]);
    return own;
  });
  const fillet = editor.faces.length;
  const frame = frameAt(centres[0], cross(normals[0], normals[1]), negate(normals[0]));
  loops.set(fillet, [[arcs[0], sides[0], arcs[1], sides[1]].map(opposite)]);
  editor.apply({
    vertices,
    edges,
    loops,
    faces: new Map([[fillet, { surface: { kind: "cylinder", frame, radius: FIT }, reversed: true }]]),
  });
  return fillet;
}
