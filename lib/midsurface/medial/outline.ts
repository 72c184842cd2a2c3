/** Mends where the complex ends: it is given what the sites missed of a wall, and loses what is left of forks. */
import { keepTime } from "../../allotment.ts";
import { isInside } from "../../brep/faceted.ts";
import { cyclic, maxBy, span } from "../../collections.ts";
import { normalOf } from "../../geometry/triangle_mesh.ts";
import { type Hit, TriangleTree } from "../../geometry/triangle_tree.ts";
import { along, centroid, distance, dot, lerp, sub, unit, type Vec3 } from "../../geometry/vec.ts";
import { apexOf, type MeshTriangle, triangleQuality } from "../../mesh/complex.ts";
import { areaVector } from "../../mesh/model.ts";
import type { GuidedComplex } from "./guided.ts";
import { offGuide, wallGuide } from "./guides.ts";

const FORK_ROWS = 4;
const MOST_PINHOLE_NODES = 30;
/** A notch's triangle must lie in its wall's plane within this cosine, and is tried this share of the way in from its side. */
const NOTCH = { cosine: 0.85, inset: 0.15 };
/** In radii, how far from a junction a free side must lead to have left the other wall. */
const LEAST_NOTCH = 1.3;
const LEAST_NOTCH_QUALITY = 0.25;

/** Where a wall is far thinner than those round it, the sites may be too sparse, and leave a hole that the solid has not. */
export function fillPinholes(guided: GuidedComplex): void {
  const { mesh, tree } = guided;
  for (const ring of mesh.smallOpenings(MOST_PINHOLE_NODES)) {
    const corners = ring.map((node) => mesh.points[node]);
    const normal = unit(areaVector(corners));
    const [, radius] = span(ring, (node) => guided.radii[node]);
    const centre = centroid(corners);
    const isInWall = (point: Vec3): boolean => wallGuide(tree, point, normal, radius) !== undefined;
    const isOutline = ring.every((node, i) =>
      mesh.on(node, cyclic(ring, i + 1))[0].nodes.every((each) =>
        distance(mesh.points[each], centre) <= span(corners, (corner) => distance(corner, centre))[1]
      )
    );
    if (
      isOutline ||
      ![centre, ...corners.flatMap((corner) => [0.35, 0.7].map((share) => lerp(centre, corner, share)))].every(
        isInWall,
      )
    ) continue;
    const hub = mesh.addNode(centre);
    guided.radii[hub] = radius;
    ring.forEach((node, i) => mesh.add([node, cyclic(ring, i + 1), hub], 0));
  }
}

/** Takes off what is left of forks: the rows along a rim that are in no wall, and hang on one. */
export function trimForks(guided: GuidedComplex): void {
  const { mesh } = guided;
  const isFork = (triangle: MeshTriangle): boolean => mesh.isSimple(triangle) && !guided.planeOf(triangle);
  for (let row = 0; row < FORK_ROWS; row++) {
    for (const triangle of [...mesh.triangles].filter(isFork)) if (mesh.isSimple(triangle)) mesh.remove(triangle);
  }
}

/** A fork at a shallow angle ends up lying on its own wall. It is eaten away from its free side. */
export function trimFlaps(guided: GuidedComplex): void {
  const { mesh } = guided;
  const all = [...mesh.triangles];
  const own = new TriangleTree(all.map((triangle, owner) => ({ corners: mesh.cornersOf(triangle), owner })));
  const isDoubled = (triangle: MeshTriangle): boolean => {
    const wall = guided.wallOf(triangle);
    if (!wall) return false;
    const isOther = ({ owner, normal }: Hit): boolean =>
      all[owner] !== triangle && mesh.triangles.has(all[owner]) && Math.abs(dot(normal, wall.normal)) > 0.7;
    return own.cast(along(wall.point, wall.normal, -wall.thickness / 2), wall.normal, wall.thickness, isOther) !==
      undefined;
  };
  for (const triangle of all.slice()) {
    const queue = [triangle];
    for (const next of queue) {
      keepTime(5);
      if (!mesh.triangles.has(next) || !mesh.isSimple(next) || !isDoubled(next)) continue;
      mesh.remove(next);
      queue.push(...next.nodes.flatMap((node) => mesh.around[node]));
    }
  }
}

/**
 * Pruning eats into a wall beside a junction, which leaves a notch where the wall should still stand on the other. Triangles
 * are added there for as long as they lie in the material, each of which carries the junction on by one side.
 */
export function closeNotches(guided: GuidedComplex): void {
  const { mesh } = guided;
  const queue = [...mesh.around.keys()];
  for (const node of queue) {
    keepTime(5);
    const [free, other] = mesh.neighbours(node).filter((each) => mesh.isFree(node, each));
    if (free === undefined || other !== undefined) continue;
    const options = mesh.neighbours(node).filter((next) => fillsNotch(guided, node, next, free));
    const next = maxBy(
      options,
      (each) => -Math.abs(offGuide(guided.planeOf(mesh.on(node, free)[0])!, mesh.points[each])),
    );
    if (next === undefined) continue;
    mesh.add([node, next, free], 0);
    queue.push(next);
  }
}

function fillsNotch(guided: GuidedComplex, end: number, next: number, free: number): boolean {
  const { mesh, radii, tree } = guided;
  const [triangle] = mesh.on(end, free);
  const wall = guided.planeOf(triangle);
  if (!wall || next === free || mesh.countOn(end, next) !== 2 || mesh.countOn(next, free)) return false;
  const [a, b, c, apex] = [end, next, free, apexOf(triangle, end, free)].map((node) => mesh.points[node]);
  const normal = normalOf([a, b, c]);
  const carriesOn = Math.abs(dot(normal, wall.normal)) > NOTCH.cosine && dot(normal, normalOf([a, apex, c])) < 0;
  if (!carriesOn || triangleQuality(a, b, c) < LEAST_NOTCH_QUALITY || distance(a, c) < LEAST_NOTCH * radii[end]) {
    return false;
  }
  const [from, to] = [b, c].map((point) => lerp(point, a, NOTCH.inset));
  return isInside(tree, from) && !tree.cast(from, unit(sub(to, from)), distance(from, to));
}
