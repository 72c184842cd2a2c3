/**
 * Puts cylinders back where an exporter has written runs of narrow flat faces. The facets' corners lie on the cylinder, so
 * every face, edge and vertex keeps its index: only surfaces change, and chords become arcs.
 */
import { components, maxBy, Partition, span, unique } from "../collections.ts";
import { circleThrough, fitArc } from "../geometry/fit_curve.ts";
import { type Cylinder, type Plane, sameSurface } from "../geometry/surface.ts";
import { ON_SURFACE, PARALLEL, SMOOTH } from "../geometry/tolerance.ts";
import {
  along,
  angleBetween,
  centroid,
  cross,
  distance,
  dot,
  frameAt,
  lerp,
  norm,
  radians,
  reject,
  sub,
  unit,
  type Vec3,
} from "../geometry/vec.ts";
import type { Use } from "./adjacency.ts";
import type { Brep } from "./brep.ts";
import type { Shape } from "./shape.ts";
import { coarseShapeOf, isSound } from "./solid.ts";

export interface Unfaceted {
  readonly brep: Brep;
  readonly cylinders: number;
  /** The most by which a face has moved. */
  readonly sag: number;
}

interface FacetRun {
  readonly faces: readonly number[];
  readonly surface: Cylinder;
  readonly sag: number;
}

/** Facets turn by this much at most, so a hexagon or an octagon stays what it is. */
const MOST_TURN = radians(30.5);
const FEWEST_FACETS = 3;
/** A facet strays from its cylinder by under this many millimetres, or this share of the mean thickness if that is more. */
const MOST_SAG = { length: 0.25, share: 0.1 };
/** Facets of one run are as wide as each other within this share. */
const EVEN = 0.02;

/** Undefined if the solid has no such run, or would not be sound without them. */
export function unfaceted(brep: Brep): Unfaceted | undefined {
  const shape = coarseShapeOf(brep);
  const runs = findRuns(shape);
  if (!runs.length) return undefined;
  const runOf = new Map(runs.flatMap((run) => run.faces.map((face) => [face, run])));
  const edges = brep.edges.map((edge, index) => {
    const use = shape.adjacency.uses[index].find(({ face }) => runOf.has(face));
    const [from, to] = [brep.vertices[edge.start], brep.vertices[edge.end]];
    if (!use || isAlong(sub(to, from), runOf.get(use.face)!.surface.frame.z)) return edge;
    const beside = runOf.get(use.twin.face) === runOf.get(use.face)
      ? undefined
      : brep.faces[use.twin.face].surface as Plane;
    return { ...edge, ...fitArc((share) => onCylinder(runOf.get(use.face)!.surface, lerp(from, to, share), beside)) };
  });
  const faces = brep.faces.map((face, index) => {
    const { surface } = runOf.get(index) ?? {};
    const [point] = face.loops.length ? shape.mesh(index).points : [];
    return surface
      ? { ...face, surface, reversed: dot(shape.normal(index, point), sub(point, surface.frame.origin)) < 0 }
      : face;
  });
  const result = { ...brep, edges, faces };
  return isSound(result) ? { brep: result, cylinders: runs.length, sag: span(runs, ({ sag }) => sag)[1] } : undefined;
}

const isAlong = (direction: Vec3, axis: Vec3): boolean => norm(cross(unit(direction), axis)) < 10 * PARALLEL;

/** Straight out from the axis, and then along it into the plane of the face beside. */
function onCylinder({ frame: { origin, z }, radius }: Cylinder, point: Vec3, beside?: Plane): Vec3 {
  const arm = reject(sub(point, origin), z);
  const out = along(point, arm, radius / norm(arm) - 1);
  return beside ? along(out, z, dot(sub(beside.frame.origin, out), beside.frame.z) / dot(z, beside.frame.z)) : out;
}

function findRuns(shape: Shape): FacetRun[] {
  const { brep, adjacency } = shape;
  const isFlat = (face: number): boolean => brep.faces[face].surface.kind === "plane";
  const flats = adjacency.uses.flatMap((uses) => uses.slice(0, 1)).filter(({ face, twin }) =>
    isFlat(face) && isFlat(twin.face)
  );
  const isHinge = (use: Use): boolean => shape.crease(use).angle > PARALLEL && shape.crease(use).angle < MOST_TURN;
  const hinges = flats.filter(isHinge);
  if (hinges.length < FEWEST_FACETS) return [];

  const coplanar = new Partition();
  for (const { face, twin } of flats) {
    if (sameSurface(brep.faces[face].surface, brep.faces[twin.face].surface)) coplanar.join(face, twin.face);
  }
  const facets = Map.groupBy(shape.faces, (face) => coplanar.find(face));
  const cornersOf = (faces: readonly number[]): Vec3[] =>
    faces.flatMap((face) => adjacency.around(face)).map(({ start }) => brep.vertices[start]);
  const axisOf = (use: Use): Vec3 => shape.along(use, 0.5).tangent;
  const widthOf = (face: number, axis: Vec3): number => {
    const corners = cornersOf(facets.get(coplanar.find(face))!);
    const across = cross(axis, shape.normal(face, corners[0]));
    return span(corners, (corner) => dot(corner, across)).reduce((low, high) => high - low);
  };
  const even = hinges.filter((use) =>
    Math.abs(widthOf(use.face, axisOf(use)) / widthOf(use.twin.face, axisOf(use)) - 1) < EVEN
  );
  const facetsAt = ({ face, twin }: Use): number[] => [coplanar.find(face), coplanar.find(twin.face)];
  const onFacet = Map.groupBy(
    even.flatMap((use) => facetsAt(use).map((facet) => ({ facet, use }))),
    ({ facet }) => facet,
  );
  const chains = components(
    even,
    (use) =>
      facetsAt(use).flatMap((facet) => onFacet.get(facet)!).map((each) => each.use).filter((other) =>
        isAlong(axisOf(other), axisOf(use)) && shape.crease(other).kind === shape.crease(use).kind
      ),
  );
  const mostSag = Math.max(MOST_SAG.length, MOST_SAG.share * 2 * Math.abs(shape.volume()) / shape.area());
  const runs = chains.map((chain) => ({ chain, own: unique(chain.flatMap(facetsAt)) }))
    .filter(({ own }) => own.length >= FEWEST_FACETS).flatMap(({ chain: [first], own }) => {
      const faces = own.flatMap((facet) => facets.get(facet)!);
      const surface = cylinderThrough(cornersOf(faces), axisOf(first));
      const sag = (surface?.radius ?? Infinity) * (1 - Math.cos(shape.crease(first).angle / 2));
      return surface && sag <= mostSag ? [{ faces, surface, sag }] : [];
    });
  const counts = Map.groupBy(runs.flatMap(({ faces }) => faces), (face) => face);
  return runs.filter((run) =>
    run.faces.every((face) => counts.get(face)!.length === 1) &&
    adjacency.boundary(run.faces).flat().every((use) => endsWell(shape, run, use, counts.has(use.twin.face)))
  );
}

/** Every corner must lie on it. */
function cylinderThrough(corners: readonly Vec3[], axis: Vec3): Cylinder | undefined {
  const flat = corners.map((corner) => along(corner, axis, dot(sub(corners[0], corner), axis)));
  const middle = centroid(flat);
  const a = maxBy(flat, (point) => distance(point, middle))!;
  const b = maxBy(flat, (point) => distance(point, a))!;
  const c = maxBy(flat, (point) => norm(cross(sub(point, a), sub(b, a))))!;
  const circle = circleThrough(a, b, c);
  const holds = circle &&
    flat.every((point) => Math.abs(distance(point, circle.frame.origin) - circle.radius) < ON_SURFACE);
  return holds ? { kind: "cylinder", frame: frameAt(circle.frame.origin, axis), radius: circle.radius } : undefined;
}

/**
 * Along its axis a run ends tangent to the next face, or at a real corner. A radius that is bumped in flats does neither.
 * Across its axis it ends in a plane.
 */
function endsWell(shape: Shape, { surface: { frame } }: FacetRun, use: Use, isBesideRun: boolean): boolean {
  const { point, tangent } = shape.along(use, 0.5);
  const normal = shape.normal(use.twin.face, point);
  if (!isAlong(tangent, frame.z)) {
    return !isBesideRun && shape.brep.faces[use.twin.face].surface.kind === "plane" &&
      Math.abs(dot(normal, frame.z)) > SMOOTH;
  }
  const kink = angleBetween(normal, reject(sub(point, frame.origin), frame.z));
  const least = Math.min(kink, Math.PI - kink);
  return isBesideRun || least < SMOOTH || least > MOST_TURN;
}
