/** Makes the connections that are not shared nodes, on the finished mesh: spiders first, and then ties. */
import { unique } from "../collections.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { centroid, type Vec3 } from "../geometry/vec.ts";
import type { ModelBody } from "../mesh/analysis_model.ts";
import { meanOf } from "../mesh/model.ts";
import { freeSidesOf } from "../mesh/rims.ts";
import type { Connection, ConnectionSite } from "./connections.ts";
import type { Constraints } from "./constraints.ts";
import { type LapContact, lappedQuarters, type Surveyed } from "./contact.ts";
import type { Cluster, RigidSeat } from "./fasteners.ts";
import { pointMassesOf } from "./point_masses.ts";
import type { MemberHole } from "./ring.ts";

/** A contact is tied from its other side if less than this share of its nodes is still free. */
const LEAST_FREE = 0.5;

const bodyOf = ({ bodies }: Constraints, { index }: Surveyed): ModelBody =>
  bodies.find((body) => body.index === index)!;

/** Gives the bodies that the connection has joined. `rings` has the points of each hole's ring. */
export function constrain(
  constraints: Constraints,
  connection: Connection,
  rings: ReadonlyMap<MemberHole, readonly Vec3[]>,
): readonly number[] {
  const { site, kind, bodies, point } = connection;
  if (site.type === "cluster") return spiderOf(constraints, site.cluster, point, rings);
  const { own, other, nodes } = nodesOf(constraints, site, kind === "seam");
  const opposite = nodes.map((node) => constraints.nearestNode(other, constraints.nodes[node]));
  if (kind === "rigid") {
    const held = [constraints.spread(own, nodes), constraints.spread(other, opposite)];
    if (held.some(({ length }) => !length)) return [];
    constraints.addSpider(centroid(held.flat().map((node) => constraints.nodes[node])), held.flat());
    return bodies;
  }
  const isFree = nodes.filter((node) => constraints.isFree(node)).length >= LEAST_FREE * nodes.length;
  const ways = [
    () => constraints.tie(constraints.spread(own, nodes), other),
    () => constraints.tie(constraints.spread(other, opposite), own),
  ];
  return (isFree ? ways : ways.reverse()).some((tie) => tie() >= 3) ? bodies : [];
}

/** The nodes of one body at a contact. With `alongRims`, a lap has only those on either body's rim. */
function nodesOf(
  constraints: Constraints,
  site: Exclude<ConnectionSite, { type: "cluster" }>,
  alongRims: boolean,
): { own: ModelBody; other: ModelBody; nodes: number[] } {
  const pair = site.type === "graze"
    ? { own: site.graze.first, other: site.graze.second }
    : site.type === "seam"
    ? site.seam
    : site.lap;
  const own = bodyOf(constraints, pair.own);
  const other = bodyOf(constraints, pair.other);
  const nearest = (points: readonly Vec3[]): number[] =>
    unique(points.map((point) => constraints.nearestNode(own, point)));
  if (site.type === "seam") {
    return {
      own,
      other,
      nodes: nearest(site.seam.sides.flatMap(({ from, to }) => [from, to]).map((node) => pair.own.model.nodes[node])),
    };
  }
  if (site.type === "graze") {
    const { second, gap, point } = site.graze;
    return { own, other, nodes: unique([...nearest([point]), ...nodesOn(constraints, own, second.solid.tree, gap)]) };
  }
  const lapped = lappedNodes(constraints, own, site.lap);
  const nodes = lapped.length ? lapped : nearest(site.lap.quarters.map(({ point }) => point));
  return { own, other, nodes: alongRims ? borderOf(constraints, own, nodes) : nodes };
}

/** The lap is found again, since seams and rings may have changed the elements that it had. */
function lappedNodes(constraints: Constraints, own: ModelBody, lap: LapContact): number[] {
  const found = unique(lap.quarters.map(({ point }) => constraints.nearestIn(own, point).element));
  const corners = new Set(found.flatMap(({ nodes }) => nodes));
  const elements = own.elements.filter(({ nodes }) => nodes.some((node) => corners.has(node)));
  return unique(lappedQuarters(lap, { nodes: constraints.nodes, elements }).map(({ node }) => node));
}

function borderOf(constraints: Constraints, body: ModelBody, nodes: readonly number[]): number[] {
  const inside = new Set(nodes);
  const onRim = new Set(freeSidesOf({ nodes: constraints.nodes, elements: body.elements }).map(({ from }) => from));
  return nodes.filter((node) =>
    onRim.has(node) || constraints.neighboursIn(body, node).some((each) => !inside.has(each))
  );
}

/** The nodes of a shell whose wall touches a solid. */
function nodesOn({ nodes }: Constraints, body: ModelBody, solid: TriangleTree, gap: number): number[] {
  return unique(
    body.elements.flatMap((element) =>
      element.nodes.filter((node) => solid.reaches(nodes[node], meanOf(element.thickness) / 2 + gap))
    ),
  );
}

function spiderOf(
  constraints: Constraints,
  { holes, rigid, seats }: Cluster,
  centre: Vec3,
  rings: ReadonlyMap<MemberHole, readonly Vec3[]>,
): number[] {
  const onSeat = ({ shell, rigid, gap, point }: RigidSeat): number[] => {
    const body = bodyOf(constraints, shell);
    return [constraints.nearestNode(body, point), ...nodesOn(constraints, body, rigid.solid.tree, gap)];
  };
  const grips = [
    ...holes.map((hole) => {
      const body = bodyOf(constraints, hole.member);
      return { body, nodes: rings.get(hole)!.map((point) => constraints.nearestNode(body, point)) };
    }),
    ...seats.map((seat) => ({ body: bodyOf(constraints, seat.shell), nodes: onSeat(seat) })),
  ].map(({ body, nodes }) => ({ body, nodes: constraints.spread(body, nodes) })).filter(({ nodes }) =>
    nodes.length >= 3
  );
  if (grips.length) constraints.addSpider(centre, grips.flatMap(({ nodes }) => nodes), rigid.flatMap(pointMassesOf));
  return unique([...grips.map(({ body }) => body.index), ...rigid.map(({ index }) => index)]);
}
