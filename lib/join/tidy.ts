/** Mends the triangles round what has been cut: short sides are collapsed, diagonals flipped and free nodes smoothed. */
import { keepTime } from "../allotment.ts";
import { unique } from "../collections.ts";
import { centroid, distanceToSegment, lerp, radians } from "../geometry/vec.ts";
import type { Fabric } from "./fabric.ts";

const ROUNDS = 3;
/** In the local size of the mesh. */
const SHORT_SIDE = 0.55;
/** The share of its side's length by which a node on a rim, seam or edge may stand off its neighbours' line and still go. */
const STRAIGHT = 0.05;
/** Triangles of the first quality are let be, and a collapse may leave the second. */
const QUALITY = { good: 0.75, fair: 0.4 };
const MOST_FOLD = radians(10);

/** `frozen` are nodes that stay, with the sides between them. */
export function tidy(fabric: Fabric, frozen: ReadonlySet<number> = new Set()): void {
  const cut = [...fabric.changed];
  for (let round = 0; round < ROUNDS; round++) {
    const live = unique(cut.map((node) => fabric.survivorOf(node)));
    for (const node of live) {
      keepTime(20);
      for (const other of fabric.neighbours(node)) {
        if (!frozen.has(node) || !frozen.has(other)) flip(fabric, node, other);
      }
      for (const other of fabric.neighbours(node)) collapseIfShort(fabric, frozen, node, other);
    }
    for (const node of unique(live.flatMap((each) => fabric.neighbours(each)))) smooth(fabric, node);
  }
  fabric.changed.clear();
}

/** Flips a side from a node, and those that face the node beside it. */
function flip(fabric: Fabric, node: number, other: number): void {
  if (fabric.flipIfBetter(node, other, MOST_FOLD)) return;
  for (const { nodes } of fabric.on(node, other)) {
    const [a, b] = nodes.filter((each) => each !== node);
    if (!fabric.pinned.has(a) || !fabric.pinned.has(b)) fabric.flipIfBetter(a, b, MOST_FOLD);
  }
}

function collapseIfShort(fabric: Fabric, frozen: ReadonlySet<number>, a: number, b: number): void {
  const length = fabric.lengthOf(a, b);
  if (length > SHORT_SIDE * Math.min(fabric.sizes[a], fabric.sizes[b]) || !fabric.canCollapse(a, b)) return;
  const before = Math.min(...[a, b].map((node) => fabric.qualityWith([node], fabric.points[node])));
  const options = [[a, b], [b, a]].filter(([gone, kept]) => !frozen.has(gone) && keepsShape(fabric, gone, kept))
    .map(([gone, kept]) => ({ gone, kept, quality: fabric.qualityWith([a, b], fabric.points[kept]) }))
    .filter(({ quality }) => quality > Math.min(QUALITY.fair, before)).sort((p, q) => q.quality - p.quality);
  if (options.length) fabric.merge(options[0].gone, options[0].kept);
}

/** An inner node may go anywhere, and one on a straight line only along it. */
function keepsShape(fabric: Fabric, gone: number, kept: number): boolean {
  const lines = fabric.featureNeighbours(gone);
  if (!lines.length) return !fabric.pinned.has(gone);
  if (lines.length !== 2 || !lines.includes(kept)) return false;
  const [from, to] = lines.map((node) => fabric.points[node]);
  return distanceToSegment(fabric.points[gone], from, to) < STRAIGHT * fabric.lengthOf(lines[0], lines[1]) / 2;
}

function smooth(fabric: Fabric, node: number): void {
  const here = fabric.points[node];
  const before = fabric.qualityWith([node], here);
  if (before > QUALITY.good || fabric.pinned.has(node) || fabric.featureNeighbours(node).length) return;
  const middle = centroid(fabric.neighbours(node).map((other) => fabric.points[other]));
  const { shell } = fabric.ownerOf(fabric.around[node][0]);
  const better = [1, 0.5].map((share) => shell.nearest(lerp(here, middle, share))!.point)
    .find((point) => fabric.qualityWith([node], point) > before);
  if (better) fabric.move(node, better);
}
