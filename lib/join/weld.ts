/**
 * Makes a seam. Each node of the rim is carried on to where its wall's middle meets the other's. That line is cut into the
 * other mesh, the rim is split wherever the cut has added a node, and the two rows of nodes are merged.
 */
import { keepTime } from "../allotment.ts";
import { flood, range, unique } from "../collections.ts";
import { add, along, distance, dot, reject, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { apexOf } from "../mesh/complex.ts";
import { meanOf } from "../mesh/model.ts";
import { chainsOf, type FreeSide, isClosed } from "../mesh/rims.ts";
import { type SeamContact, seamLine } from "./contact.ts";
import { type Fabric, footOnSegment } from "./fabric.ts";
import { cutBetween, nodeAt, type Stylus } from "./imprint.ts";
import { trimLedges } from "./ledges.ts";

type Side = Pick<FreeSide, "from" | "to">;

/** In thicknesses of the wall that ends: how far the other's rim may be moved to meet it. */
const SNAP = 0.6;
/** In the same: how far a ledge that is trimmed may stand out, as at a corner. */
const LEDGE = 0.75;
/** The sine of the least angle at which two walls are made to cross. At less, as in a butt joint, the rims just meet. */
const LEAST_CROSSING = 0.4;
/** In sides of the rim: how far its node may go to one that is already on a seam. */
const REUSE = 0.4;
/** No merge may leave a triangle poorer than this. */
const LEAST_QUALITY = 0.01;
const MERGE_PASSES = 3;

/** Gives the nodes that the two bodies now share along it, and how many of the rim's there were. */
export function weld(fabric: Fabric, seam: SeamContact): { shared: number[]; wanted: number } {
  const { own, other, sides } = seam;
  const thickness = meanOf(sides.map(({ element }) => meanOf(own.model.elements[element].thickness)));
  const stylus = { member: other, snap: SNAP * thickness };
  const welded = chainsOf(presentSides(fabric, seam, thickness)).flatMap((chain) =>
    weldChain(fabric, seam, stylus, chain)
  );
  const rim = unique([
    ...welded.map((node) => fabric.survivorOf(node)),
    ...sides.flatMap(({ from, to }) => [from, to]).map((node) => fabric.nodeOf(own, node)),
  ]);
  const live = rim.filter((node) => fabric.around[node].length);
  const shared = live.filter((node) => fabric.trianglesOf(other, node).length);
  trimLedges(fabric, shared, LEDGE * thickness);
  return { shared, wanted: live.length };
}

/** The seam's sides that are still free. An earlier seam may have moved, split or used them. */
function presentSides(fabric: Fabric, seam: SeamContact, thickness: number): Side[] {
  const { own, sides } = seam;
  const line = seamLine(seam);
  const ends = new Set(sides.flatMap(({ from, to }) => [from, to]).map((node) => fabric.nodeOf(own, node)));
  const isOnSeam = (node: number): boolean =>
    ends.has(node) || fabric.isNew(node) && line.reaches(fabric.points[node], thickness);
  const onward = (node: number): number[] =>
    fabric.neighbours(node).filter((next) =>
      fabric.isFree(node, next) && fabric.ownerOf(fabric.on(node, next)[0]) === own && isOnSeam(next)
    );
  return flood(ends, onward).flatMap((from) => onward(from).filter((to) => from < to).map((to) => ({ from, to })));
}

/** Gives the nodes of the rim. */
function weldChain(fabric: Fabric, seam: SeamContact, stylus: Stylus, chain: readonly Side[]): number[] {
  const partners = partnersOf(fabric, seam, stylus, chain);
  const cuts = chain.flatMap(({ from, to }) => {
    const [start, goal] = [partners.get(from), partners.get(to)];
    return start === undefined || goal === undefined
      ? []
      : [{ start, goal, between: cutBetween(fabric, stylus, start, goal) ?? [] }];
  });
  // A node may have to wait until its neighbours have moved.
  for (const _ of range(MERGE_PASSES)) for (const [node, partner] of partners) mergeIfSafe(fabric, node, partner);
  for (const { start, goal, between } of cuts) {
    between.reduce((last, partner) => {
      const [from, to] = [last, goal].map((node) => fabric.survivorOf(node));
      if (!fabric.isFree(from, to)) return last;
      const node = fabric.splitAt(
        from,
        to,
        footOnSegment(fabric.points[from], fabric.points[to], fabric.points[partner]),
      );
      mergeIfSafe(fabric, node, partner);
      return node;
    }, start);
  }
  return [...partners.keys()];
}

function mergeIfSafe(fabric: Fabric, node: number, partner: number): void {
  const [gone, kept] = [node, partner].map((each) => fabric.survivorOf(each));
  if (gone === kept) return;
  const isSafe = fabric.countOn(gone, kept)
    ? fabric.canCollapse(gone, kept) && fabric.qualityWith([gone, kept], fabric.points[kept]) > LEAST_QUALITY
    : fabric.qualityWith([gone], fabric.points[kept]) > LEAST_QUALITY;
  if (isSafe) fabric.merge(gone, kept);
}

/** For each node of the rim, the node of the other mesh that it is to become. */
function partnersOf(fabric: Fabric, seam: SeamContact, stylus: Stylus, chain: readonly Side[]): Map<number, number> {
  const nodes = unique(chain.flatMap(({ from, to }) => [from, to]));
  const atNode = Map.groupBy(
    chain.flatMap((side) => [{ node: side.from, side }, { node: side.to, side }]),
    ({ node }) => node,
  );
  const sidesAt = (node: number): Side[] => atNode.get(node)!.map(({ side }) => side);
  const targets = new Map(nodes.map((node) => [node, targetOf(fabric, seam, stylus, node, sidesAt(node))]));
  // The ends go first, since they have the best claim to the other's corners.
  const ends = isClosed(chain) ? [] : [nodes[0], nodes.at(-1)!];
  const partners = new Map(
    unique([...ends, ...nodes]).map((node) => {
      keepTime(20);
      const spacing = Math.min(...sidesAt(node).map(({ from, to }) => fabric.lengthOf(from, to)));
      const reuse = Math.max(REUSE * spacing, ends.includes(node) ? Math.min(2 * stylus.snap, 2 * REUSE * spacing) : 0);
      const isShared = fabric.trianglesOf(seam.other, node).length > 0;
      return [node, isShared ? node : nodeAt(fabric, stylus, targets.get(node)!, reuse)];
    }),
  );
  return new Map([...partners].filter((pair): pair is [number, number] => pair[1] !== undefined));
}

/** Where a rim's node meets the other's middle: straight on in its own wall if they cross, or else at the nearest point. */
function targetOf(
  fabric: Fabric,
  { other, gap }: SeamContact,
  { snap }: Stylus,
  node: number,
  sides: readonly Side[],
): Vec3 {
  const here = fabric.points[node];
  const outward = unit(
    sides.map(({ from, to }) => {
      const [a, b] = [fabric.points[from], fabric.points[to]];
      const apex = fabric.points[apexOf(fabric.on(from, to)[0], from, to)];
      return unit(reject(sub(a, apex), unit(sub(b, a))));
    }).reduce(add),
  );
  const nearest = other.shell.nearest(here)!;
  const reach = nearest.distance / LEAST_CROSSING + gap;
  const hit = other.shell.cast(here, outward, reach);
  if (hit && Math.abs(dot(outward, hit.normal)) > LEAST_CROSSING) return hit.point;
  const slope = dot(outward, nearest.normal);
  if (Math.abs(slope) < LEAST_CROSSING) return nearest.point;
  const crossing = along(here, outward, dot(sub(nearest.point, here), nearest.normal) / slope);
  const foot = other.shell.nearest(crossing)!.point;
  return distance(foot, crossing) <= snap + gap ? crossing : foot;
}
