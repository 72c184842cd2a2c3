/**
 * Cuts a line into a body's mesh, so that it runs along sides from node to node. A node that is near is moved onto the line,
 * which keeps the mesh regular; a side is split only where none is. A rim that lies within `snap` of the line is moved onto
 * it too. That trims the half thickness by which a plate stands past the wall on its edge.
 */
import { maxBy, unique } from "../collections.ts";
import { normalOf } from "../geometry/triangle_mesh.ts";
import {
  angleBetween,
  cross,
  distance,
  distanceToSegment,
  dot,
  lerp,
  radians,
  sub,
  type Vec3,
} from "../geometry/vec.ts";
import { triangleQuality } from "../mesh/complex.ts";
import { sidesOf } from "../mesh/model.ts";
import type { Surveyed } from "./contact.ts";
import { type Fabric, footOnSegment, shareAlong } from "./fabric.ts";

export interface Stylus {
  readonly member: Surveyed;
  /** How far a rim may be moved across itself. */
  readonly snap: number;
}

/** In the local size of the mesh: how far a node may be moved, a rim moved across itself, and a patch's edge. */
const MOST_MOVE = { node: 0.6, rim: 0.45, edge: 0.1 };
/** A corner lies this much farther from a line's end than its edges do from the line. */
const TO_CORNER = 1.5;
const CORNER_ANGLE = radians(25);
/** A move may leave triangles this share of their quality. */
const KEPT_QUALITY = 0.25;
/** The share of a side's length within which a point counts as on it. */
const ON_SIDE = 0.02;
const MOST_STEPS = 200;

/** How far the feature along a side may be moved across itself. A rim may always be carried outwards by `snap`. */
function slackOf(fabric: Fabric, { snap }: Stylus, a: number, b: number): number {
  const size = Math.min(fabric.sizes[a], fabric.sizes[b]);
  return fabric.isFree(a, b) ? Math.min(snap, MOST_MOVE.rim * size) : Math.min(snap, MOST_MOVE.edge * size);
}

function mayMove(fabric: Fabric, stylus: Stylus, node: number, to: Vec3, beyond = 0): boolean {
  const here = fabric.points[node];
  if (fabric.pinned.has(node) || distance(here, to) > MOST_MOVE.node * fabric.sizes[node] + beyond) return false;
  if (!keepsQuality(fabric, node, to)) return false;
  const lines = fabric.featureNeighbours(node);
  if (!lines.length) return !beyond;
  const slack = beyond + Math.max(...lines.map((other) => slackOf(fabric, stylus, node, other)));
  const ends = lines.map((other) => fabric.points[other]);
  // A neighbour that is already on the line has bent the edge, which is no corner for that.
  const isBent = lines.length === 2 && !lines.some((other) => fabric.pinned.has(other)) &&
    angleBetween(sub(here, ends[0]), sub(ends[1], here)) > CORNER_ANGLE;
  return lines.length !== 2 || isBent
    ? distance(here, to) <= TO_CORNER * slack
    : ends.some((end) => distanceToSegment(to, here, end) <= slack);
}

/** The end of a seam is drawn back along it towards a point, as where a second wall stands across the corner. */
function slide(fabric: Fabric, node: number, towards: Vec3): number {
  const [next, other] = fabric.neighbours(node).filter((each) => fabric.pinned.has(each));
  if (next === undefined || other !== undefined) return node;
  const to = footOnSegment(fabric.points[node], fabric.points[next], towards);
  return keepsQuality(fabric, node, to) ? pin(fabric, node, to) : node;
}

const keepsQuality = (fabric: Fabric, node: number, to: Vec3): boolean =>
  fabric.qualityWith([node], to) >= KEPT_QUALITY * fabric.qualityWith([node], fabric.points[node]);

function pin(fabric: Fabric, node: number, point: Vec3): number {
  if (distance(fabric.points[node], point) > 1e-9) fabric.move(node, point);
  fabric.pinned.add(node);
  return node;
}

/** A node of the member at a point on it or just beyond its rim. One that is pinned within `reuse` serves as it is. */
export function nodeAt(fabric: Fabric, stylus: Stylus, point: Vec3, reuse: number): number | undefined {
  const foot = fabric.footOn(stylus.member, point);
  if (!foot) return undefined;
  const { triangle } = foot;
  const near = unique(
    triangle.nodes.flatMap((node) => fabric.trianglesOf(stylus.member, node)).flatMap(({ nodes }) => nodes),
  )
    .sort((a, b) => distance(fabric.points[a], point) - distance(fabric.points[b], point));
  const pinned = near.find((node) => fabric.pinned.has(node) && distance(fabric.points[node], point) < reuse);
  if (pinned !== undefined) return slide(fabric, pinned, point);

  const offSide = ([a, b]: readonly number[]): number =>
    distanceToSegment(foot.point, fabric.points[a], fabric.points[b]);
  const features = near.flatMap((a) => fabric.featureNeighbours(a).map((b) => [a, b] as const))
    .filter(([a, b]) => fabric.on(a, b).some((each) => fabric.ownerOf(each) === stylus.member))
    .filter(([a, b]) => offSide([a, b]) <= slackOf(fabric, stylus, a, b));
  const feature = maxBy(features, (side) => -offSide(side));
  const side = feature ?? sidesOf(triangle).find((each) => offSide(each) < ON_SIDE * fabric.lengthOf(...each));
  // A foot that is not straight under its point is on a rim, which the point lies beyond.
  const rise = Math.abs(dot(sub(point, foot.point), normalOf(fabric.cornersOf(triangle))));
  const beyond = feature ? Math.sqrt(Math.max(0, foot.distance ** 2 - rise ** 2)) : 0;
  const choices = feature ? near.filter((node) => feature.includes(node)) : near;
  const movable = choices.find((node) => mayMove(fabric, stylus, node, point, beyond));
  if (movable !== undefined) return pin(fabric, movable, point);
  if (!side) return pin(fabric, fabric.insert(triangle, point), point);

  const [a, b] = side;
  const share = shareAlong(fabric.points[a], fabric.points[b], point);
  if (share < 5 * ON_SIDE || share > 1 - 5 * ON_SIDE) {
    return pin(fabric, share < 0.5 ? a : b, fabric.points[share < 0.5 ? a : b]);
  }
  const node = fabric.splitAt(a, b, lerp(fabric.points[a], fabric.points[b], share));
  return pin(fabric, node, fabric.qualityWith([node], point) > 0 ? point : fabric.points[node]);
}

/** The nodes between two, once sides run straight from one to the other. It is undefined if the line leaves the mesh. */
export function cutBetween(fabric: Fabric, stylus: Stylus, start: number, goal: number): number[] | undefined {
  const path: number[] = [];
  for (let here = start; path.length < MOST_STEPS;) {
    if (here === goal || fabric.trianglesOf(stylus.member, here).some(({ nodes }) => nodes.includes(goal))) return path;
    if (flipTo(fabric, stylus, here, goal)) return path;
    const next = stepToNode(fabric, stylus, here, goal) ?? stepToSide(fabric, stylus, here, goal);
    if (next === undefined) return undefined;
    path.push(here = next);
  }
  return undefined;
}

/** Two nodes that face each other across one side are joined by flipping it. */
function flipTo(fabric: Fabric, { member }: Stylus, here: number, goal: number): boolean {
  return fabric.trianglesOf(member, here).some((triangle) => {
    const [a, b] = triangle.nodes.filter((node) => node !== here);
    const isOnLine = fabric.pinned.has(a) && fabric.pinned.has(b);
    if (isOnLine || fabric.isFeature(a, b) || !fabric.on(a, b).some(({ nodes }) => nodes.includes(goal))) return false;
    const [p, q, from, to] = [a, b, here, goal].map((node) => fabric.points[node]);
    const isConvex = dot(normalOf([from, p, to]), normalOf([from, to, q])) > 0;
    if (!isConvex || Math.min(triangleQuality(from, p, to), triangleQuality(from, to, q)) < KEPT_QUALITY) return false;
    fabric.flip(a, b);
    return true;
  });
}

function stepToNode(fabric: Fabric, stylus: Stylus, here: number, goal: number): number | undefined {
  const [from, to] = [fabric.points[here], fabric.points[goal]];
  const ahead = unique(fabric.trianglesOf(stylus.member, here).flatMap(({ nodes }) => nodes)).flatMap((node) => {
    const point = fabric.points[node];
    const share = shareAlong(from, to, point);
    const foot = footOnSegment(from, to, point);
    return share > ON_SIDE && share < 1 - ON_SIDE ? [{ node, foot, off: distance(foot, point) }] : [];
  }).sort((a, b) => a.off - b.off);
  for (const { node, foot, off } of ahead) {
    const length = fabric.lengthOf(here, node);
    const isAlongRim = fabric.isFree(here, node) && off <= stylus.snap;
    if ((isAlongRim || off < length / 2) && mayMove(fabric, stylus, node, foot, isAlongRim ? off : 0)) {
      return pin(fabric, node, foot);
    }
    if (off < 10 * ON_SIDE * length) return pin(fabric, node, fabric.points[node]);
  }
  return undefined;
}

/** Splits the side opposite `here` where the line crosses it. */
function stepToSide(fabric: Fabric, { member }: Stylus, here: number, goal: number): number | undefined {
  const [from, to] = [fabric.points[here], fabric.points[goal]];
  for (const triangle of fabric.trianglesOf(member, here)) {
    const [a, b] = triangle.nodes.filter((node) => node !== here);
    const across = cross(sub(to, from), normalOf(fabric.cornersOf(triangle)));
    const [left, right] = [a, b].map((node) => dot(sub(fabric.points[node], from), across));
    if (left * right >= 0) continue;
    const crossing = lerp(fabric.points[a], fabric.points[b], left / (left - right));
    const share = shareAlong(from, to, crossing);
    if (share > 0 && share < 1) return pin(fabric, fabric.splitAt(a, b, crossing), crossing);
  }
  return undefined;
}
