/**
 * Joins the bodies of an assembly into one model.
 *
 * Connections are found first, from the solids, as data that knows no solver. Seams and the rings round fasteners' holes are
 * then cut into the bodies' meshes, so each part is meshed once whatever touches its copies. What shares no nodes is held by
 * spiders and ties. The groups are counted last, from what was really made.
 */
import { span } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { AnalysisModel } from "../mesh/analysis_model.ts";
import { type Connection, findConnections, type KindChoice } from "./connections.ts";
import { constrain } from "./constrain.ts";
import { Constraints } from "./constraints.ts";
import { type Surveyed, surveyed } from "./contact.ts";
import { Fabric } from "./fabric.ts";
import type { Participant } from "./fasteners.ts";
import { type BodyGroup, groupsOf } from "./groups.ts";
import { type AssemblyMember, gapFor, touchesAmong } from "./member.ts";
import { type MemberHole, ringHole } from "./ring.ts";
import { tidy } from "./tidy.ts";
import { weld } from "./weld.ts";

export interface JoinRule {
  readonly gap?: number;
  /** By a connection's id, or by the kind that it is found to be. */
  readonly choices: Readonly<Record<string, KindChoice>>;
  readonly quads: boolean;
  progress(step: string): void;
}

export interface JoinedModel {
  readonly model: AnalysisModel;
  /** Each with the kind that it has in the model. */
  readonly connections: readonly Connection[];
  /** Those that could not be made as they were asked for. */
  readonly changed: readonly Connection[];
  readonly groups: readonly BodyGroup[];
}

/** A seam that shares less than this of its rim's nodes is tied as well. */
const LEAST_WELDED = 0.7;

/** At least one member has a shell. */
export function joinBodies(given: readonly AssemblyMember[], rule: JoinRule): JoinedModel {
  rule.progress("finding the connections");
  const members = given.map((member) => member.model ? surveyed(member) : member);
  const shells = members.filter((member): member is Surveyed => Boolean(member.model));
  const [thinnest, thickest] = span(shells, ({ thickness }) => thickness);
  const gapOf = (...pair: Participant[]): number => {
    const walls = pair.flatMap((member) => member.model ? [member.thickness] : []);
    return gapFor(walls.length ? Math.min(...walls) : thinnest, rule.gap);
  };
  const asked = findConnections(members, [...touchesAmong(members, gapFor(thickest, rule.gap), gapOf)], rule.choices);

  rule.progress("joining the meshes");
  const fabric = new Fabric(shells);
  const welded = new Set(asked.filter((connection) => weldSeam(fabric, connection)));
  tidy(fabric);
  const rings = ringHoles(fabric, asked, rule.quads);
  const { nodes, bodies } = fabric.finish(rule.quads);

  const constraints = new Constraints(nodes, bodies);
  // A fastener can only have the nodes round its holes, so it chooses before a rigid lap does.
  const turnOf = ({ kind, site }: Connection): number => site.type === "cluster" ? 0 : kind === "rigid" ? 1 : 2;
  const links = new Map(
    asked.filter(({ kind }) => kind !== "none").sort((a, b) => turnOf(a) - turnOf(b))
      .map((each) => [each, welded.has(each) ? each.bodies : constrain(constraints, each, rings)]),
  );
  const connections = asked.map((each): Connection => {
    const joined = links.get(each);
    const isTied = each.site.type === "seam" && each.kind === "seam" && !welded.has(each);
    return { ...each, kind: !joined || joined.length < 2 ? "none" : isTied ? "lap" : each.kind };
  });
  return {
    model: constraints.toModel(),
    connections,
    changed: connections.filter(({ kind }, i) => kind !== asked[i].kind),
    groups: groupsOf(members, [...links.values()]),
  };
}

function weldSeam(fabric: Fabric, { site, kind }: Connection): boolean {
  if (site.type !== "seam" || kind !== "seam") return false;
  const { shared, wanted } = weld(fabric, site.seam);
  return shared.length >= Math.max(2, LEAST_WELDED * wanted);
}

/** Gives the points of each ring, by which its nodes are found again once the mesh is renumbered. */
function ringHoles(fabric: Fabric, connections: readonly Connection[], quads: boolean): Map<MemberHole, Vec3[]> {
  const holes = connections.flatMap(({ site, kind }) =>
    site.type === "cluster" && kind !== "none" ? site.cluster.holes : []
  );
  const rings = holes.map((hole) => [hole, ringHole(fabric, hole, quads)] as const);
  tidy(fabric, new Set(rings.flatMap(([, nodes]) => nodes)));
  return new Map(rings.map(([hole, nodes]) => [hole, nodes.map((node) => fabric.points[node])]));
}
