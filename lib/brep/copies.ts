/** Which solids are the same part in another place. A mirror image is another part. */
import { maxBy, range } from "../collections.ts";
import { arcAt } from "../geometry/curve.ts";
import { project } from "../geometry/surface.ts";
import { SAME, SMOOTH } from "../geometry/tolerance.ts";
import { compose, IDENTITY, inverse, movePoint, moveVector, type Transform } from "../geometry/transform.ts";
import { angleBetween, centroid, cross, distance, frameAt, norm, scale, sub, type Vec3 } from "../geometry/vec.ts";
import type { Brep, Face } from "./brep.ts";

/** What takes a solid to a copy of it. */
export interface Placement {
  readonly motion: Transform;
  /** The copy's face for each of the original's. */
  readonly faces: readonly number[];
}

/** The middle of each edge and then each vertex, with their distances from their centre. */
interface Cloud {
  readonly brep: Brep;
  readonly points: readonly Vec3[];
  readonly centre: Vec3;
  readonly radii: readonly number[];
  /** The points from the nearest to the farthest. */
  readonly order: readonly number[];
}

const SLACK = 2 * SAME;

function cloudOf(brep: Brep): Cloud {
  const points = [...brep.edges.map((edge) => arcAt(edge, 0.5).point), ...brep.vertices];
  const centre = centroid(points);
  const radii = points.map((point) => distance(point, centre));
  return { brep, points, centre, radii, order: range(points.length).sort((a, b) => radii[a] - radii[b]) };
}

/** The points at this distance from the centre. */
function ringAt({ radii, order }: Cloud, radius: number): number[] {
  let low = 0;
  for (let high = order.length; low < high;) {
    const middle = (low + high) >> 1;
    if (radii[order[middle]] < radius - SLACK) low = middle + 1;
    else high = middle;
  }
  let end = low;
  while (end < order.length && radii[order[end]] <= radius + SLACK) end++;
  return order.slice(low, end);
}

function placementBy(motion: Transform, from: Cloud, to: Cloud): Placement | undefined {
  const images: number[] = [];
  const edges = from.brep.edges.length;
  for (const [i, point] of from.points.entries()) {
    const moved = movePoint(motion, point);
    const fits = (k: number): boolean => k < edges === i < edges && distance(to.points[k], moved) <= SLACK;
    const image = fits(i) ? i : ringAt(to, from.radii[i]).find(fits);
    if (image === undefined) return undefined;
    images.push(image);
  }
  const keyOf = ({ surface, loops }: Face, map: (edge: number) => number): string =>
    `${surface.kind} ${loops.flat().map(({ edge }) => map(edge)).sort((a, b) => a - b)}`;
  const normalOf = ({ surface, reversed }: Face, point: Vec3): Vec3 =>
    scale(project(surface, point).normal, reversed ? -1 : 1);
  const byKey = Map.groupBy(to.brep.faces.keys(), (face) => keyOf(to.brep.faces[face], (edge) => edge));
  const faces = from.brep.faces.map((face) =>
    byKey.get(keyOf(face, (edge) => images[edge]))?.find((other) =>
      face.loops[0].every(({ edge }) =>
        angleBetween(
          moveVector(motion, normalOf(face, from.points[edge])),
          normalOf(to.brep.faces[other], to.points[images[edge]]),
        ) < SMOOTH
      )
    ) ?? -1
  );
  return faces.includes(-1) ? undefined : { motion, faces };
}

function placementOf(from: Cloud, to: Cloud): Placement | undefined {
  if (from.order.some((point, i) => Math.abs(from.radii[point] - to.radii[to.order[i]]) > SLACK)) return undefined;
  const arm = ({ points, centre }: Cloud, i: number): Vec3 => sub(points[i], centre);
  const a = from.order.at(-1)!;
  const b = maxBy(from.order, (i) => norm(cross(arm(from, a), arm(from, i))))!;
  const frameOf = (cloud: Cloud, first: number, second: number): Transform =>
    frameAt(cloud.centre, arm(cloud, first), arm(cloud, second));
  // An assembly's placements keep their order, so the same two points are tried first.
  for (const first of [a, ...ringAt(to, from.radii[a])]) {
    for (const second of [b, ...ringAt(to, from.radii[b])]) {
      if (Math.abs(distance(to.points[first], to.points[second]) - distance(from.points[a], from.points[b])) > SLACK) {
        continue;
      }
      const found = placementBy(compose(frameOf(to, first, second), inverse(frameOf(from, a, b))), from, to);
      if (found) return found;
    }
  }
  return undefined;
}

/** For each solid, the first that is the same part, which may be itself, and what takes that one to it. */
export function findCopies(solids: readonly Brep[]): (Placement & { original: number })[] {
  const originals = new Map<string, { index: number; cloud: Cloud }[]>();
  return solids.map((brep, index) => {
    const own = { original: index, motion: IDENTITY, faces: range(brep.faces.length) };
    if (solids.length === 1 || !brep.faces.length) return own;
    const key = [brep.faces.length, brep.edges.length, brep.vertices.length].join();
    const cloud = cloudOf(brep);
    const alike = originals.get(key) ?? originals.set(key, []).get(key)!;
    for (const other of alike) {
      const placement = placementOf(other.cloud, cloud);
      if (placement) return { ...placement, original: other.index };
    }
    alike.push({ index, cloud });
    return own;
  });
}
