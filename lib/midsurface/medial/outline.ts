/** Mends where the complex ends: it is given what the sites missed of a wall, and loses what is left of forks. */
import { keepTime } from "../../allotment.ts";
import { isInside } from "../../brep/faceted.ts";
import { cyclic, maxBy, span } from "../../collections.ts";
import { normalOf } from "../../geometry/triangle_mesh.ts";
import { type Hit, TriangleTree } from "../../geometry/triangle_tree.ts";
import {
  along,
  angleBetween,
  centroid,
  distance,
  dot,
  lerp,
  radians,
  sub,
  unit,
  type Vec3,
} from "../../geometry/vec.ts";
import { apexOf, type MeshTriangle } from "../../mesh/complex.ts";
import { areaVector, characteristicOf } from "../../mesh/model.ts";
import { GRAZING } from "../../validate/chords.ts";
import type { GuidedComplex } from "./guided.ts";
import { type Guide, offGuide, wallGuide } from "./guides.ts";

const FORK_ROWS = 4;
const MOST_PINHOLE_NODES = 30;
const SHRUNK_PINHOLE_NODES = 5;
/** A notch's triangle must lie in its wall's plane within this cosine, and is tried this share of the way in from its side. */
const NOTCH = { cosine: 0.85, inset: 0.15, widest: radians(125) };
/** In radii, how far from a junction a free side must lead to have left the other wall. */
const LEAST_NOTCH = 1.3;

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
 * Pruning eats into a wall in places, which leaves a notch in its rim, or beside a junction where it should still stand on
 * another wall. Triangles are added there for as long as they lie in the material. None changes the topology.
 */
export function closeNotches(guided: GuidedComplex): void {
  const { mesh } = guided;
  const queue = [...mesh.around.keys()];
  for (const node of queue) {
    keepTime(5);
    const [free, ...others] = mesh.neighbours(node).filter((each) => mesh.isFree(node, each));
    const wall = free === undefined ? undefined : guided.planeOf(mesh.on(node, free)[0]);
    if (!wall || others.length > 1) continue;
    const isClearOfFoot = distance(mesh.points[node], mesh.points[free]) > LEAST_NOTCH * guided.radii[node];
    const onFoot = isClearOfFoot ? mesh.neighbours(node).filter((each) => mesh.countOn(node, each) === 2) : [];
    const options = (others.length ? others : onFoot).filter((next) => fillsNotch(guided, wall, [node, next, free]));
    const next = maxBy(options, (each) => -Math.abs(offGuide(wall, mesh.points[each])));
    if (next === undefined) continue;
    mesh.add([node, next, free], 0);
    queue.push(next, free);
  }
}

/** The triangle has a side in the mesh from `tip` to each of its other corners. That to `free` is the wall's. */
function fillsNotch({ mesh, tree }: GuidedComplex, wall: Guide, [tip, next, free]: readonly number[]): boolean {
  if (mesh.countOn(next, free)) return false;
  const [a, b, c] = [tip, next, free].map((node) => mesh.points[node]);
  const normal = normalOf([a, b, c]);
  const apexesOn = (end: number): Vec3[] => mesh.on(tip, end).map((other) => mesh.points[apexOf(other, tip, end)]);
  const carriesOn = Math.abs(dot(normal, wall.normal)) > NOTCH.cosine &&
    apexesOn(free).every((apex) => dot(normal, normalOf([a, apex, c])) < 0) &&
    apexesOn(next).every((apex) => dot(normal, normalOf([a, b, apex])) < GRAZING);
  if (!carriesOn || angleBetween(sub(b, a), sub(c, a)) > NOTCH.widest) return false;
  const [from, to] = [b, c].map((point) => lerp(point, a, NOTCH.inset));
  return isInside(tree, from) && !tree.cast(from, unit(sub(to, from)), distance(from, to));
}

/**
 * Closes pinholes that remeshing has shrunk to a few sides, until the mesh has the Euler characteristic that is `due`.
 * Each is in the material, as no true hole is. One
 * side may be a junction's, and so not free.
 */
export function closePinholes({ mesh, tree }: GuidedComplex, due: number): void {
  const count = Math.max(0, Math.round(due - characteristicOf(mesh.toMesh(false))));
  const besideJunctions = [...mesh.around.keys()].flatMap((node) => {
    const ends = mesh.neighbours(node).filter((other) => mesh.isFree(node, other));
    return ends.length === 2 && mesh.countOn(ends[0], ends[1]) > 1 ? [[node, ...ends]] : [];
  });
  const isPinhole = (ring: readonly number[]): boolean =>
    mesh.on(ring[0], ring[1]).every((triangle) => !ring.includes(apexOf(triangle, ring[0], ring[1]))) &&
    isInside(tree, centroid(ring.map((node) => mesh.points[node])));
  for (
    const ring of [...mesh.smallOpenings(SHRUNK_PINHOLE_NODES), ...besideJunctions].filter(isPinhole).slice(0, count)
  ) {
    for (let i = 2; i < ring.length; i++) mesh.add([ring[0], ring[i - 1], ring[i]], 0);
  }
}
