/**
 * Bounds a mesh's short sides, which set an explicit solver's time step. Each is collapsed, the shortest first, to the end
 * that says more about the shape: a corner before a node on an edge, and that before an inner node. A hole that is down to
 * three short sides is closed. A side across a web that is itself too narrow must stay.
 */
import { keepTime } from "../allotment.ts";
import { maxBy } from "../collections.ts";
import { angleBetween, distance, lerp, radians, sub, type Vec3 } from "../geometry/vec.ts";
import { apexOf, TriangleComplex } from "./complex.ts";
import type { SurfaceMesh } from "./model.ts";

/** The least quality that a collapse may leave. Poorer ones are allowed only once no better is left. */
const QUALITY_FLOORS = [0.5, 0.25, 0.05];
/** An edge that turns by more than this at a node has a corner there. */
const CORNER_ANGLE = radians(50);
/** The most by which two triangles may fold after a flip. */
const MOST_FOLD = radians(25);
/** Rounding may make a side this much shorter than it was meant to be. */
const ROUNDING = 1e-9;

export interface Bounded {
  readonly mesh: SurfaceMesh;
  readonly closedHoles: number;
  /** The middles of the sides that are still too short. */
  readonly left: readonly Vec3[];
}

export function boundShortSides(mesh: SurfaceMesh, shortest: number, quads: boolean): Bounded {
  const complex = new TriangleComplex(mesh);
  const count = complex.triangles.size;
  const outcome = collapseShortSides(complex, shortest);
  return { ...outcome, mesh: complex.triangles.size === count && !outcome.closedHoles ? mesh : complex.toMesh(quads) };
}

export function collapseShortSides(complex: TriangleComplex, shortest: number): Omit<Bounded, "mesh"> {
  const lengthOf = ([a, b]: readonly number[]): number => distance(complex.points[a], complex.points[b]);
  const isShort = (side: readonly number[]): boolean => lengthOf(side) < shortest * (1 - ROUNDING);
  const shortSides = (): [number, number][] =>
    complex.sides().filter(isShort).sort((p, q) => lengthOf(p) - lengthOf(q));
  let closedHoles = 0;
  for (const floor of QUALITY_FLOORS) {
    for (let before = -1; before !== complex.triangles.size + closedHoles;) {
      before = complex.triangles.size + closedHoles;
      for (const [a, b] of shortSides()) {
        keepTime(10);
        if (!complex.on(a, b).length || !isShort([a, b])) continue;
        if (closeHole(complex, a, b)) closedHoles++;
        const kept = collapse(complex, a, b, floor);
        if (kept !== undefined) flipAround(complex, kept, (c, d) => !isShort([c, d]));
      }
    }
  }
  const left = shortSides().map(([a, b]) => lerp(complex.points[a], complex.points[b], 0.5));
  return { closedHoles, left };
}

/** 0 within a patch, 1 on an edge, 2 on a rim and 3 at a corner. */
function rankOf(complex: TriangleComplex, node: number): number {
  const onward = complex.featureNeighbours(node);
  if (onward.length !== 2) return onward.length ? 3 : 0;
  const [last, here, next] = [onward[0], node, onward[1]].map((each) => complex.points[each]);
  if (angleBetween(sub(here, last), sub(next, here)) > CORNER_ANGLE) return 3;
  return complex.isFree(node, onward[0]) ? 2 : 1;
}

/** Gives the node that stays, if the side could go. */
function collapse(complex: TriangleComplex, a: number, b: number, floor: number): number | undefined {
  if (!complex.canCollapse(a, b)) return undefined;
  const lead = rankOf(complex, a) - rankOf(complex, b);
  const [from, to] = [complex.points[a], complex.points[b]];
  const isAcrossPatch = rankOf(complex, a) > 0 && !complex.isFeature(a, b);
  const places = lead > 0 ? [from] : lead < 0 ? [to] : isAcrossPatch ? [lerp(from, to, 0.5)] : [from, to];
  const place = maxBy(places, (point) => complex.qualityWith([a, b], point))!;
  if (complex.qualityWith([a, b], place) < floor) return undefined;
  complex.collapse(a, b, place);
  return b;
}

function flipAround(complex: TriangleComplex, node: number, isLongEnough: (a: number, b: number) => boolean): void {
  const sides = complex.around[node].flatMap(({ nodes }) => nodes.map((a, i) => [a, nodes[(i + 1) % 3]]));
  for (const [a, b] of sides) {
    const [c, d] = complex.on(a, b).map((triangle) => apexOf(triangle, a, b));
    if (d !== undefined && isLongEnough(c, d)) complex.flipIfBetter(a, b, MOST_FOLD);
  }
}

/** Fills the hole that this side is on, if it has only three. */
function closeHole(complex: TriangleComplex, a: number, b: number): boolean {
  const [beside, other] = complex.on(a, b);
  const third = other
    ? undefined
    : complex.neighbours(a).find((c) => !beside.nodes.includes(c) && complex.isFree(a, c) && complex.isFree(b, c));
  if (third === undefined) return false;
  const runsForward = beside.nodes[(beside.nodes.indexOf(a) + 1) % 3] === b;
  complex.add(runsForward ? [b, a, third] : [a, b, third], beside.patch);
  return true;
}
