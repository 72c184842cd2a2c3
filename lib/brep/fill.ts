import { cyclicSlice, maxBy, Partition, unique } from "../collections.ts";
import { arcAt, curveAt, lengthOf, parameterOf } from "../geometry/curve.ts";
import { invert, sameSurface, surfaceAt } from "../geometry/surface.ts";
import { SAME, SMOOTH } from "../geometry/tolerance.ts";
import { angleBetween, distance, negate, norm, TURN, unwrap, type Vec3 } from "../geometry/vec.ts";
import { type Brep, type Coedge, type Edge, endOf, type Loop, startOf } from "./brep.ts";
import { type Edit, Editor, type Obstacle } from "./editor.ts";

/** What is left of a loop between two stretches that go. */
interface Chain {
  readonly face: number;
  readonly coedges: readonly Coedge[];
}

const FACE_LOST: Obstacle = { reason: "a whole face would go with it" };

/**
 * Removes faces and lets the faces round them close the opening. A loop that bordered only removed faces is dropped.
 * An edge that they interrupted, as a hole does a bend's edges or a notch the rim, is carried on to where it resumes.
 */
export function fill(editor: Editor, faces: readonly number[]): Edit | Obstacle {
  const removed = new Set(faces);
  const gone = new Set(faces.flatMap((face) => editor.faces[face].loops.flat().map(({ edge }) => edge)));
  const loops = new Map<number, Loop[]>(faces.map((face) => [face, []]));
  const chains: Chain[] = [];
  const touched = editor.loopsOn(gone).filter(({ face }) => !removed.has(face));
  if (touched.every(({ loop }) => loop.every(({ edge }) => gone.has(edge)))) {
    const isLost = [...Map.groupBy(touched, ({ face }) => face)].some(([face, own]) =>
      own.length === editor.loopCount(face)
    );
    return isLost
      ? FACE_LOST
      : { edges: new Map(), loops, swaps: new Map(touched.map(({ loop }) => [loop, undefined])) };
  }
  const bordering = unique(touched.map(({ face }) => face));
  for (const face of bordering) {
    const whole: Loop[] = [];
    for (const loop of editor.faces[face].loops) {
      const first = loop.findIndex(({ edge }) => gone.has(edge));
      if (first < 0) whole.push(loop);
      else {chains.push(
          ...split(cyclicSlice(loop, first, first), gone).map((coedges) => ({ face, coedges })),
        );}
    }
    loops.set(face, whole);
  }

  const edges = new Map<number, Edge>();
  const bridges = new Map<string, number>();
  const sameFace = new Partition();
  const links = new Map<Chain, { next: Chain; bridge: Coedge[] }>();
  for (const chain of chains) {
    const last = chain.coedges[chain.coedges.length - 1];
    const options = chains.flatMap((next) => {
      const bridge = sameSurface(editor.faces[chain.face].surface, editor.faces[next.face].surface) &&
        carryOn(editor, last, next.coedges[0]);
      return bridge ? [{ next, bridge }] : [];
    });
    const best = maxBy(options, ({ bridge }) => -lengthOf(bridge));
    if (!best) return { reason: "the edges round it do not run on to meet each other" };
    const { start, end } = best.bridge;
    const key = `${Math.min(start, end)} ${Math.max(start, end)}`;
    if (start !== end && !bridges.has(key)) {
      bridges.set(key, editor.edges.length + edges.size);
      edges.set(bridges.get(key)!, best.bridge);
    }
    const edge = bridges.get(key);
    links.set(chain, {
      next: best.next,
      bridge: edge === undefined ? [] : [{ edge, reversed: edges.get(edge)!.start !== endOf(editor, last) }],
    });
    sameFace.join(chain.face, best.next.face);
  }
  const bridgeUses = [...links.values()].flatMap(({ bridge }) => bridge);
  if (
    new Set([...links.values()].map(({ next }) => next)).size < chains.length || bridgeUses.length !== 2 * edges.size
  ) {
    return { reason: "the faces round it do not close the opening" };
  }

  for (let [chain] of links) {
    const loop: Coedge[] = [];
    const { face } = chain;
    for (let link = links.get(chain); link; link = links.get(chain)) {
      loop.push(...chain.coedges, ...link.bridge);
      links.delete(chain);
      chain = link.next;
    }
    loops.get(face)!.push(loop);
  }
  const merged = bordering.map((face) => [sameFace.find(face), face] as const).filter(([into, face]) => into !== face);
  for (const [into, face] of merged) loops.get(into)!.push(...loops.get(face)!.splice(0));
  if (bordering.some((face) => !loops.get(sameFace.find(face))!.length)) return FACE_LOST;
  return { edges, loops, merged, reach: [...edges.values()].map((edge) => arcAt(edge, 0.5).point) };
}

function split(coedges: readonly Coedge[], gone: ReadonlySet<number>): Coedge[][] {
  const runs: Coedge[][] = [];
  for (const coedge of coedges) {
    if (gone.has(coedge.edge)) runs.push([]);
    else runs[runs.length - 1].push(coedge);
  }
  return runs.filter((run) => run.length);
}

/** The piece of `last`'s curve from its end to the start of `next`, if `next` resumes that curve. */
function carryOn(editor: Editor, last: Coedge, next: Coedge): Edge | undefined {
  const { curve, from, to } = editor.edges[last.edge];
  const leave = last.reversed ? from : to;
  const way = last.reversed ? -1 : 1;
  const a = endOf(editor, last);
  const b = startOf(editor, next);
  // A seam that turns back on itself was the end of a tube, not the side of a hole.
  if (a === b) {
    return last.edge === next.edge && last.reversed !== next.reversed
      ? undefined
      : { curve, from: leave, to: leave, start: a, end: b };
  }
  if (curve.kind === "spline") return undefined;
  const onCurve = (point: Vec3): boolean => distance(curveAt(curve, parameterOf(curve, point)).point, point) < SAME;
  const arrive = unwrap(
    parameterOf(curve, editor.vertices[b]),
    leave + way * Math.PI,
    curve.kind === "line" ? 0 : TURN,
  );
  const onward = arcAt(editor.edges[next.edge], next.reversed ? 1 : 0).tangent;
  const aligned =
    angleBetween(curveAt(curve, arrive).tangent, last.reversed === next.reversed ? onward : negate(onward)) < SMOOTH;
  if (
    (arrive - leave) * way <= 0 || !aligned || !onCurve(editor.vertices[b]) ||
    !onCurve(arcAt(editor.edges[next.edge], 0.5).point)
  ) {
    return undefined;
  }
  return last.reversed
    ? { curve, from: arrive, to: leave, start: b, end: a }
    : { curve, from: leave, to: arrive, start: a, end: b };
}

/** Makes one edge of the two that meet at a vertex, if they lie on one line or conic and nothing else ends there. */
export function joinEdges(editor: Editor, vertex: number): Edit | undefined {
  const [kept, lost, third] = editor.edgesAt(vertex);
  if (lost === undefined || third !== undefined) return undefined;
  const a = editor.edges[kept];
  const b = editor.edges[lost];
  if (a.curve.kind === "spline" || a.start === a.end || b.start === b.end) return undefined;
  const far = b.start === vertex ? b.end : b.start;
  const forwards = a.end === vertex;
  const period = a.curve.kind === "line" ? 0 : TURN;
  const off = (point: Vec3): number => distance(curveAt(a.curve, parameterOf(a.curve, point)).point, point);
  if (off(arcAt(b, 0.5).point) > SAME || off(editor.vertices[far]) > SAME) return undefined;
  const t = unwrap(parameterOf(a.curve, editor.vertices[far]), forwards ? a.to + Math.PI : a.from - Math.PI, period);
  return {
    edges: new Map([[kept, forwards ? { ...a, to: t, end: far } : { ...a, from: t, start: far }]]),
    loops: new Map(),
    swaps: new Map(editor.loopsOn([lost]).map(({ loop }) => [loop, loop.filter(({ edge }) => edge !== lost)])),
  };
}

/** Joins edges at every vertex where that can be done, except at a pole, through which an outline cannot pass unseen. */
export function joinAllEdges(brep: Brep): Brep {
  const editor = new Editor(brep);
  for (const [vertex, point] of brep.vertices.entries()) {
    const isPole = (face: number): boolean => {
      const { surface } = editor.faces[face];
      return surface.kind !== "plane" && norm(surfaceAt(surface, invert(surface, point)).du) < SAME;
    };
    const edit = joinEdges(editor, vertex);
    if (edit && !editor.loopsOn(editor.edgesAt(vertex)).some(({ face }) => isPole(face))) editor.apply(edit);
  }
  return editor.brep;
}
