/**
 * Puts a ring of regular quadrilaterals round a fastener's hole, about as wide as a washer bears. The triangles that the ring
 * would cover are taken out, and the space between it and those that stay is triangulated anew.
 */
import { cyclic, flood, range, span, unique } from "../collections.ts";
import { encloses, ringArea } from "../geometry/polygon.ts";
import { normalOf } from "../geometry/triangle_mesh.ts";
import { triangulate } from "../geometry/triangulate.ts";
import { distanceToSegment, type Frame, frameAt, pointIn, sub, toLocal, TURN, type Vec2 } from "../geometry/vec.ts";
import type { MeshTriangle } from "../mesh/complex.ts";
import { sidesOf } from "../mesh/model.ts";
import { chainsOf, isClosed, type RoundHole } from "../mesh/rims.ts";
import type { Surveyed } from "./contact.ts";
import type { Fabric } from "./fabric.ts";

export interface MemberHole extends RoundHole {
  readonly member: Surveyed;
  /** Its rim, in the member's own mesh. */
  readonly nodes: readonly number[];
}

/** In the hole's radii: the ring's usual outside, and its least where an edge is near. */
const OUTSIDE = { usual: 1.6, least: 1.2 };
/** The share of the way to the nearest edge that the ring may take. */
const ROOM = 0.6;
/** In the ring's outer sides: the space that is cleared round it. */
const MARGIN = 0.5;
/** In thicknesses: how far the wall may be from the hole's plane. */
const FLATNESS = 0.1;

/** Gives the ring's nodes. With no room, or on a curved wall, the hole stays as it is and they are those of its rim. */
export function ringHole(fabric: Fabric, hole: MemberHole, quads: boolean): number[] {
  const rim = unique(hole.nodes.map((node) => fabric.nodeOf(hole.member, node)));
  const [first] = fabric.trianglesOf(hole.member, rim[0]);
  if (!first || rim.some((node) => fabric.pinned.has(node))) return rim;
  const normal = normalOf(fabric.cornersOf(first));
  const frame = frameAt(hole.centre, normal, sub(fabric.points[rim[0]], hole.centre));
  const radius = outsideRadius(fabric, hole, rim);
  if (radius < OUTSIDE.least * hole.radius) return rim;
  const cavity = cavityOf(fabric, hole, rim, radius * (1 + MARGIN * TURN / rim.length));
  const outline = outlineOf(fabric, cavity, new Set(rim));
  const flat = (node: number): Vec2 => {
    const [x, y] = toLocal(frame, fabric.points[node]);
    return [x, y];
  };
  const isFlat = cavity.every(({ nodes }) =>
    nodes.every((node) => Math.abs(toLocal(frame, fabric.points[node])[2]) < FLATNESS * hole.member.thickness)
  );
  if (!outline || !isFlat || !encloses([outline.map(flat)], [0, 0])) return rim;

  for (const triangle of cavity) fabric.remove(triangle);
  const [inner, outer] = [hole.radius, radius].map((each) => circleOfNodes(fabric, frame, each, rim.length));
  inner.forEach((node, i) => {
    const corners = [node, outer[i], cyclic(outer, i + 1), cyclic(inner, i + 1)];
    const elements = quads ? [corners] : [corners.slice(0, 3), [node, ...corners.slice(2)]];
    for (const element of elements) fabric.addWhole(element, first.patch);
  });
  const rings = [ringArea(outline.map(flat)) > 0 ? outline : outline.toReversed(), outer.toReversed()];
  const corners = triangulate(rings.map((ring) => ring.map(flat))).map((place) => rings.flat()[place]);
  for (const i of range(corners.length / 3)) fabric.add(corners.slice(3 * i, 3 * i + 3), first.patch);
  for (const node of outer) fabric.changed.add(node);
  return [...inner, ...outer];
}

/** The triangles that come within a distance of the hole's centre, and are reached from its rim across no edge. */
function cavityOf(
  fabric: Fabric,
  { member, centre }: MemberHole,
  rim: readonly number[],
  reach: number,
): MeshTriangle[] {
  return flood(
    rim.flatMap((node) => fabric.trianglesOf(member, node)),
    (triangle) =>
      sidesOf(triangle).filter(([a, b]) =>
        !isEdge(fabric, a, b) && distanceToSegment(centre, fabric.points[a], fabric.points[b]) < reach
      ).flatMap((side) => fabric.on(...side)),
  );
}

/** A rim, a seam, a patch's edge or another ring. */
const isEdge = (fabric: Fabric, a: number, b: number): boolean =>
  fabric.isFeature(a, b) || fabric.pinned.has(a) && fabric.pinned.has(b);

function outsideRadius(fabric: Fabric, hole: MemberHole, rim: readonly number[]): number {
  const { centre, radius } = hole;
  const usual = OUTSIDE.usual * radius;
  const edges = cavityOf(fabric, hole, rim, radius + (usual - radius) / ROOM).flatMap(sidesOf)
    .filter(([a, b]) => isEdge(fabric, a, b) && !(rim.includes(a) && rim.includes(b)));
  const [clearance] = span(edges, ([a, b]) => distanceToSegment(centre, fabric.points[a], fabric.points[b]));
  return Math.min(usual, radius + ROOM * (clearance - radius));
}

/** The cavity's outer boundary, if that is one simple loop. */
function outlineOf(fabric: Fabric, cavity: readonly MeshTriangle[], rim: ReadonlySet<number>): number[] | undefined {
  const inside = new Set(cavity);
  const sides = cavity.flatMap(sidesOf).filter(([a, b]) =>
    !(rim.has(a) && rim.has(b)) && fabric.on(a, b).filter((each) => inside.has(each)).length === 1
  );
  const [chain, other] = chainsOf(sides.map(([from, to]) => ({ from, to })));
  return chain && !other && isClosed(chain) ? chain.map(({ from }) => from) : undefined;
}

function circleOfNodes(fabric: Fabric, frame: Frame, radius: number, count: number): number[] {
  return range(count).map((i) => {
    const angle = TURN * i / count;
    const node = fabric.addNode(pointIn(frame, radius * Math.cos(angle), radius * Math.sin(angle), 0));
    fabric.sizes[node] = TURN * radius / count;
    fabric.pinned.add(node);
    return node;
  });
}
