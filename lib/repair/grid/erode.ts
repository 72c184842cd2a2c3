/** Lets the outside into the critical cells, up to the surface and no further than the narrowest place of each gap. */
import { DenseSets } from "../edges.ts";
import { CELL_EDGES } from "./clip.ts";
import type { Cuts } from "./cuts.ts";
import { LAST, NEXT } from "./octree.ts";
import type { Zone } from "./zone.ts";

/** In cells: material thinner than this is a stray overlap, and air with a clearance over it is real. */
const THIN = 0.25;

export interface Ground {
  readonly zone: Zone;
  readonly cuts: Cuts;
  /** For each of the zone's nodes, whether it is outside. Those on the hull are given. */
  readonly outside: Uint8Array;
  /** For the ends of inner edges, the distance from the input. */
  readonly clearance: Float32Array;
  /** Whether an input triangle is on a sheet that ends in the open air. */
  isLoose(triangle: number): boolean;
}

/** Gives the inner edges that lie wholly in the outside, and marks the inner nodes that do. */
export function erode(ground: Ground): Uint8Array {
  const { zone, clearance } = ground;
  const room = Float32Array.from(
    zone.innerEdges,
    (edge) => (clearance[zone.start(edge)] + clearance[zone.end(edge)]) / 2,
  );
  const order = zone.innerEdges.map((_, i) => i).sort((a, b) => room[b] - room[a]);
  const edges = order.map((i) => zone.innerEdges[i]);
  flood(ground, edges);
  return open(ground, edges);
}

/** A watershed: outside and inside each take the widest ways first, and so meet where a gap is narrowest. */
function flood({ zone, cuts, outside, clearance }: Ground, edges: Int32Array): void {
  const UNKNOWN = 2;
  const basins = new DenseSets(zone.nodes.length);
  const deepest = clearance.slice();
  const labels = outside.map((label, i) => zone.isInnerNode(zone.nodes[i]) ? UNKNOWN : label);
  for (const edge of edges) {
    if (cuts.has(edge)) continue;
    const p = zone.start(edge);
    const q = zone.end(edge);
    const a = basins.find(p);
    const b = basins.find(q);
    if (labels[a] + labels[b] === 1) continue;
    // A chamber behind a much narrower neck is the inside of a body that is too small to reach the hull.
    const chamber = labels[a] === UNKNOWN ? a : b;
    if (labels[a] + labels[b] === UNKNOWN + 1 && deepest[chamber] > Math.max(clearance[p], clearance[q]) + 1) {
      labels[chamber] = 0;
      continue;
    }
    const label = Math.min(labels[a], labels[b]);
    const depth = Math.max(deepest[a], deepest[b]);
    const basin = basins.join(a, b);
    labels[basin] = label;
    deepest[basin] = depth;
  }
  outside.forEach((_, node) => outside[node] = Number(labels[basins.find(node)] === 1));
}

/**
 * Opens the edges between outside nodes one by one, each only if that adds no handle and cuts nothing off. Without
 * this, whatever is thinner than a cell would be full of holes. Only real air and loose ends may change the topology.
 */
function open({ zone, cuts, outside, clearance, isLoose }: Ground, edges: Int32Array): Uint8Array {
  const OPEN = 1;
  const WAITING = 2;
  const { grid } = zone;
  const state = new Uint8Array(3 * grid.size);
  const reached = outside.map((label, i) => zone.isInnerNode(zone.nodes[i]) ? 0 : label);
  const isClear = (edge: number): boolean => Boolean(outside[zone.start(edge)] & outside[zone.end(edge)]);
  for (const edge of zone.hullEdges) if (isClear(edge) && !cuts.has(edge)) state[edge] = OPEN;

  /** The edges of the four cells round an edge. Its own place in cell k is `4 * axis + k`. */
  const cellsRound = (edge: number): number[][] => {
    const node = edge / 3 | 0;
    const before = grid.down(node, NEXT[edge % 3]);
    return [node, before, grid.down(node, LAST[edge % 3]), grid.down(before, LAST[edge % 3])].map((cell) => {
      const corners = grid.corners(cell);
      return CELL_EDGES.map(({ corner, axis }) => 3 * corners[corner] + axis);
    });
  };
  // The contour's Euler characteristic changes by twice (the cells in which the ends are joined − squares closed − 1).
  const isSimple = (edge: number): boolean => {
    let joined = 0;
    let squares = 0;
    cellsRound(edge).forEach((all, k) => {
      const mask = all.reduce((bits, each, i) => bits | Number(state[each] === OPEN) << i, 0);
      const { corner, axis } = CELL_EDGES[4 * (edge % 3) + k];
      joined += reachIn(mask, corner) >> (corner | 1 << axis) & 1;
      for (const square of SQUARES[4 * axis + k]) if ((mask & square) === square) squares += 0.5;
    });
    return joined - squares === 1 || squares === 4;
  };
  const attempt = (edge: number): boolean => {
    const a = zone.start(edge);
    const b = zone.end(edge);
    if (reached[a] === reached[b] ? !reached[a] || !isSimple(edge) : cuts.has(edge)) return false;
    reached[a] = reached[b] = state[edge] = OPEN;
    return true;
  };
  const spread = (from: number): void => {
    const queue = [from];
    for (const edge of queue) {
      for (const all of cellsRound(edge)) {
        for (const each of all) if (state[each] === WAITING && attempt(each)) queue.push(each);
      }
    }
  };

  const isThin = (list: number[]): boolean => !list.length || cuts.share(list.at(-1)!) - cuts.share(list[0]) < THIN;
  const waiting = edges.filter((edge) => isClear(edge) && isThin(cuts.on(edge)) && !attempt(edge));
  for (const edge of waiting) state[edge] = WAITING;
  for (const edge of waiting) if (state[edge] === WAITING && attempt(edge)) spread(edge);
  for (const edge of waiting) {
    const list = cuts.on(edge);
    const a = zone.start(edge);
    const b = zone.end(edge);
    const isAir = list.length
      ? list.every((cut) => isLoose(cuts.triangle(cut)))
      : Math.min(clearance[a], clearance[b]) > THIN;
    if (state[edge] !== WAITING || !isAir) continue;
    state[edge] = OPEN;
    spread(edge);
  }
  return state.map((each) => Number(each === OPEN));
}

/** The corners of a cell that can be reached from one, along the edges in a mask. */
function reachIn(mask: number, corner: number): number {
  let reached = 1 << corner;
  for (let before = 0; before !== reached;) {
    before = reached;
    for (let i = 0; i < 12; i++) if (mask >> i & 1 && reached & ENDS[i]) reached |= ENDS[i];
  }
  return reached;
}

/** For each edge of a cell, its corners as a mask. */
const ENDS = CELL_EDGES.map(({ corner, axis }) => 1 << corner | 1 << (corner | 1 << axis));

/** For each edge of a cell, the other three edges of each of its two faces, as masks. */
const SQUARES = CELL_EDGES.map(({ corner, axis }, own) =>
  [NEXT[axis], LAST[axis]].map((normal) =>
    CELL_EDGES.reduce(
      (mask, other, i) =>
        mask | Number(i !== own && other.axis !== normal && !((other.corner ^ corner) >> normal & 1)) << i,
      0,
    )
  )
);
