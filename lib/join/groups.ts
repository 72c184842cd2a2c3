/** The sets of bodies that hang together, and how far each loose one is from the rest. */
import { Partition, sum } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { massOf } from "../mesh/materials.ts";
import { type Approach, approachOf, type AssemblyMember, boxDistance } from "./member.ts";

export interface BodyGroup {
  readonly bodies: readonly number[];
  /** Of its solids, in kilograms. */
  readonly mass: number;
  /** From the nearest other group, and where. The first group has neither. */
  readonly distance?: number;
  readonly point?: Vec3;
}

/** The heaviest that has a shell comes first. Each of `links` lists bodies that one connection has joined. */
export function groupsOf(members: readonly AssemblyMember[], links: readonly (readonly number[])[]): BodyGroup[] {
  const partition = new Partition();
  for (const [first, ...others] of links) for (const other of others) partition.join(first, other);
  const weigh = (group: readonly AssemblyMember[]): number =>
    sum(group, ({ solid, material }) => massOf(solid.volume, material));
  const hasShell = (group: readonly AssemblyMember[]): number => Number(group.some(({ model }) => model));
  return [...Map.groupBy(members, ({ index }) => partition.find(index)).values()]
    .sort((a, b) => hasShell(b) - hasShell(a) || weigh(b) - weigh(a))
    .map((group, i) => ({
      bodies: group.map(({ index }) => index),
      mass: weigh(group),
      ...i && nearestTo(group, members.filter((member) => !group.includes(member))),
    }));
}

function nearestTo(group: readonly AssemblyMember[], others: readonly AssemblyMember[]): Approach | undefined {
  const pairs = group.flatMap(({ solid: a }) => others.map(({ solid: b }) => ({ a, b, least: boxDistance(a, b) })));
  let best: Approach | undefined;
  for (const { a, b, least } of pairs.sort((p, q) => p.least - q.least)) {
    if (best && least >= best.distance) break;
    // A hair over what the boxes allow is as near as any walk can come.
    best = approachOf(a, b, best?.distance ?? Infinity, least * (1 + 1e-9)) ?? best;
  }
  return best;
}
