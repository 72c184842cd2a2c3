/**
 * What moves as one rigid piece: hardware and blocks that touch each other, with the holes that they pass through, and holes
 * in line in shells that touch.
 */
import { isInside } from "../brep/faceted.ts";
import { components, unique } from "../collections.ts";
import { cross, dot, norm, reject, sub, toLocal } from "../geometry/vec.ts";
import { chainsOf, circleOf, isHole } from "../mesh/rims.ts";
import type { Surveyed } from "./contact.ts";
import type { RigidMember, Touch } from "./member.ts";
import type { MemberHole } from "./ring.ts";

export type Participant = Surveyed | RigidMember;

export interface Cluster {
  readonly holes: readonly MemberHole[];
  readonly rigid: readonly RigidMember[];
  /** Where a block touches a shell, or hardware touches one that it passes through no hole of. */
  readonly seats: readonly RigidSeat[];
}

export interface RigidSeat extends Omit<Touch<Participant>, "first" | "second"> {
  readonly rigid: RigidMember;
  readonly shell: Surveyed;
}

/** In millimetres: the clearance hole of an M24. Larger holes in line, with nothing in them, are openings. */
const LARGEST_BOLT_HOLE = 26;
/** Two axes are in line within this sine, and this share of the smaller hole's radius. */
const IN_LINE = { sine: 0.1, offset: 0.5 };

function holesOf(member: Surveyed): MemberHole[] {
  const { model, freeSides } = member;
  return chainsOf(freeSides).filter((chain) => isHole(model, chain)).flatMap((chain) => {
    const circle = circleOf(model, chain);
    return circle ? [{ ...circle, member, nodes: chain.map(({ from }) => from) }] : [];
  });
}

function areInLine(a: MemberHole, b: MemberHole, gap: number): boolean {
  const between = sub(b.centre, a.centre);
  return Math.abs(dot(between, a.axis)) <= (a.member.thickness + b.member.thickness) / 2 + 2 * gap &&
    norm(reject(between, a.axis)) < IN_LINE.offset * Math.min(a.radius, b.radius) &&
    norm(cross(a.axis, b.axis)) < IN_LINE.sine && 2 * Math.max(a.radius, b.radius) <= LARGEST_BOLT_HOLE;
}

/** Hardware is in a hole if it stands on its axis, and is not far narrower. A block is, if it fills its centre. */
function isIn({ hardware, solid }: RigidMember, { centre, radius, member }: MemberHole): boolean {
  if (!hardware) return isInside(solid.tree, centre);
  const [x, y, z] = toLocal(hardware.frame, centre);
  return Math.hypot(x, y) < IN_LINE.offset * radius && z > -member.thickness &&
    z < hardware.length + member.thickness && hardware.diameter > radius;
}

export function findClusters(members: readonly Participant[], touches: readonly Touch<Participant>[]): Cluster[] {
  const holes = new Map(members.map((member) => [member, member.model ? holesOf(member) : []]));
  const rigid = members.filter((member): member is RigidMember => !member.model);
  const allHoles = [...holes.values()].flat();
  const links: (readonly [RigidMember | MemberHole, RigidMember | MemberHole])[] = [
    ...rigid.filter(({ hardware }) => hardware).flatMap((each) =>
      allHoles.filter((hole) => isIn(each, hole)).map((hole) => [each, hole] as const)
    ),
  ];
  const seats: RigidSeat[] = [];
  for (const { first, second, gap, point } of touches) {
    if (first.model && second.model) {
      for (const a of holes.get(first)!) {
        for (const b of holes.get(second)!) if (areInLine(a, b, gap)) links.push([a, b]);
      }
    } else if (!first.model && !second.model) links.push([first, second]);
    else {
      const [shell, body] = (first.model ? [first, second] : [second, first]) as [Surveyed, RigidMember];
      seats.push({ shell, rigid: body, gap, point });
      for (const hole of body.hardware ? [] : holes.get(shell)!) if (isIn(body, hole)) links.push([body, hole]);
    }
  }
  const linked = Map.groupBy([...links, ...links.map(([a, b]) => [b, a] as const)], ([from]) => from);
  const pieces = components(unique([...rigid, ...links.flat()]), (item) => linked.get(item)?.map(([, to]) => to) ?? []);
  return pieces.map((items) => {
    const own = {
      holes: items.filter((item): item is MemberHole => "member" in item),
      rigid: items.filter((item): item is RigidMember => "solid" in item).sort((a, b) => a.index - b.index),
    };
    const isNeeded = ({ rigid, shell }: RigidSeat): boolean =>
      own.rigid.includes(rigid) && !(rigid.hardware && own.holes.some(({ member }) => member === shell));
    return { ...own, seats: seats.filter(isNeeded) };
  });
}
