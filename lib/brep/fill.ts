import { maxBy, Partition, unique } from "../collections.ts";
import { arcAt, curveAt, lengthOf, parameterOf } from "../geometry/curve.ts";
import { invert, sameSurface, surfaceAt } from "../geometry/surface.ts";
import { SAME, SMOOTH } from "../geometry/tolerance.ts";
import { angleBetween, distance, negate, norm, TURN, unwrap, type Vec3 } from "../geometry/vec.ts";
import { type Brep, type Coedge, type Edge, endOf, type Loop, startOf } from "./brep.ts";
import { type Edit, Editor, type Link, linksFrom, type Obstacle } from "./editor.ts";

/** What is left of a loop between two stretches that go. */
interface Chain {
  readonly face: number;
  readonly first: Link;
  readonly last: Link;
}

/** How a chain is carried on. There is no bridge if the next starts where it ends. */
interface Onward {
  readonly next: Chain;
  readonly bridge?: Coedge;
}

const FACE_LOST: Obstacle = { reason: "a whole face would go with it" };

/**
 * Removes faces and lets the faces round them close the opening. A loop that bordered only removed faces is dropped.
 * An edge that they interrupted, as a hole does a bend's edges or a notch the rim, is carried on to where it resumes.
 */
export function fill(editor: Editor, faces: readonly number[]): Edit | Obstacle {
  const removed = new Set(faces);
  const gone = new Set(faces.flatMap((face) => editor.faces[face].loops.flat().map(({ edge }) => edge)));
  const lost = new Set(editor.linksOn(gone).filter(({ ring }) => !removed.has(ring.face)));
  const chains = chainsBetween(lost);
  const bridged = bridgeAll(editor, chains);
  if ("reason" in bridged) return bridged;
  const { edges, onward } = bridged;

  const sameFace = new Partition();
  for (const [chain, { next }] of onward) sameFace.join(chain.face, next.face);
  // A face whose chains each close on themselves is mended in place. The others have their loops listed anew.
  const relisted = new Set(
    [...onward].flatMap(([chain, { next }]) => closesAlone(chain, next, lost) ? [] : chain.face),
  );
  const loops = new Map<number, Loop[]>(faces.map((face) => [face, []]));
  for (const face of relisted) {
    loops.set(face, editor.faces[face].loops.filter((loop) => !loop.some(({ edge }) => gone.has(edge))));
  }
  const swaps = new Map<Link, Coedge | undefined>();
  for (const link of lost) if (!relisted.has(link.ring.face)) swaps.set(link, undefined);
  for (const chain of chains) {
    if (!relisted.has(chain.face)) swaps.set(chain.last.next, onward.get(chain)!.bridge);
    else if (onward.has(chain)) loops.get(chain.face)!.push(takeLoop(chain, onward));
  }
  const merged = [...relisted].map((face) => [sameFace.find(face), face] as const).filter(([into, face]) =>
    into !== face
  );
  for (const [into, face] of merged) loops.get(into)!.push(...loops.get(face)!.splice(0));

  const withChains = new Set(chains.map(({ face }) => face));
  const isLost = [...Map.groupBy(unique([...lost].map(({ ring }) => ring)), ({ face }) => face)]
    .some(([face, rings]) => !withChains.has(face) && rings.length === editor.loopCount(face));
  if (isLost) return FACE_LOST;
  return { edges, loops, swaps, merged, reach: [...edges.values()].map((edge) => arcAt(edge, 0.5).point) };
}

function chainsBetween(lost: ReadonlySet<Link>): Chain[] {
  const lasts = [...lost].map(({ previous }) => previous).filter((link) => !lost.has(link));
  return [...Map.groupBy(lasts, ({ ring }) => ring)].flatMap(([{ face }, own]) =>
    own.map((last) => {
      // The only chain of a loop is found across the gap, which is the short way.
      let first = last;
      if (own.length > 1) { while (!lost.has(first.previous)) first = first.previous; }
      else do first = first.next; while (lost.has(first));
      return { face, first, last };
    })
  );
}

/** Whether a chain is all that is left of its loop, and is carried on to its own start. */
function closesAlone(chain: Chain, next: Chain, lost: ReadonlySet<Link>): boolean {
  let link = chain.last.next;
  while (lost.has(link)) link = link.next;
  return next === chain && link === chain.first;
}

/** Carries each chain on to the nearest that resumes its curve. The two faces beside a bridge share one new edge. */
function bridgeAll(
  editor: Editor,
  chains: readonly Chain[],
): { edges: Map<number, Edge>; onward: Map<Chain, Onward> } | Obstacle {
  const edges = new Map<number, Edge>();
  const bridges = new Map<string, number>();
  const onward = new Map<Chain, Onward>();
  for (const chain of chains) {
    const last = chain.last.coedge;
    const options = chains.flatMap((next) => {
      const arc = sameSurface(editor.faces[chain.face].surface, editor.faces[next.face].surface) &&
        carryOn(editor, last, next.first.coedge);
      return arc ? [{ next, arc }] : [];
    });
    const best = maxBy(options, ({ arc }) => -lengthOf(arc));
    if (!best) return { reason: "the edges round it do not run on to meet each other" };
    const { start, end } = best.arc;
    const key = `${Math.min(start, end)} ${Math.max(start, end)}`;
    if (start !== end && !bridges.has(key)) {
      bridges.set(key, editor.edges.length + edges.size);
      edges.set(bridges.get(key)!, best.arc);
    }
    const edge = bridges.get(key);
    onward.set(chain, {
      next: best.next,
      bridge: edge === undefined ? undefined : { edge, reversed: edges.get(edge)!.start !== endOf(editor, last) },
    });
  }
  const ways = [...onward.values()];
  const closes = new Set(ways.map(({ next }) => next)).size === chains.length &&
    ways.filter(({ bridge }) => bridge).length === 2 * edges.size;
  return closes ? { edges, onward } : { reason: "the faces round it do not close the opening" };
}

/** The loop that starts with a chain. Its chains are taken out of `onward`. */
function takeLoop(start: Chain, onward: Map<Chain, Onward>): Loop {
  const loop: Coedge[] = [];
  for (let chain = start; onward.has(chain);) {
    const { next, bridge } = onward.get(chain)!;
    for (const { coedge } of linksFrom(chain.first, chain.last)) loop.push(coedge);
    if (bridge) loop.push(bridge);
    onward.delete(chain);
    chain = next;
  }
  return loop;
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
    swaps: new Map(editor.linksOn([lost]).map((link) => [link, undefined])),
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
    if (edit && !editor.linksOn(editor.edgesAt(vertex)).some(({ ring }) => isPole(ring.face))) editor.apply(edit);
  }
  return editor.brep;
}
