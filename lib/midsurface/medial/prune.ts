/**
 * Prunes the medial complex to its walls. Polygons are taken away one at a time from the free edges, and only where that
 * changes neither the topology nor what hangs together along edges. So no gap can open, and a bar is left as a strip.
 *
 * What may go is judged as Y. Yan and others judge it, by a fire that burns inwards from the rim. In the fork that runs
 * into a corner, the fire is barely later than the solid's own surface would be; along a wall it falls ever farther behind.
 * Stubs, which are branches that stand out from their wall by less than it is thick, go too.
 */
import { keepTime } from "../../allotment.ts";
import { cyclic, maxBy, span, subsample, sum } from "../../collections.ts";
import { centroid, distance, lerp, type Vec3 } from "../../geometry/vec.ts";
import type { MedialComplex, VoronoiPolygon } from "./voronoi.ts";

/** In radii, how late the fire may be at a polygon that goes: where its sites oppose each other, and where they do not. */
const LATENESS = { wall: 0.5, fork: 2.2 };
/** The cosine between the normals of skins from which they no longer oppose each other. */
const FORK_COSINE = -0.5;
/** In the radii at its foot, how far a stub stands out at most. */
const STUB_HEIGHT = 1;
/** A stub's height is measured from so many points of its foot at most. */
const FOOT_POINTS = 200;
const STUB_ROUNDS = 4;
/** An edge of a Voronoi diagram has three polygons. */
const PER_EDGE = 3;

export function pruneToWalls(complex: MedialComplex): VoronoiPolygon[] {
  const remains = new Remains(complex);
  burnForks(remains);
  for (let round = 0; round < STUB_ROUNDS; round++) {
    const stubs = new Set(remains.pieces(2).filter((piece) => isStub(remains, piece)).flat());
    if (!remains.erode(stubs, (polygon) => stubs.has(polygon))) break;
  }
  return maxBy(remains.pieces(PER_EDGE), (piece) => piece.length)?.map((polygon) => complex.polygons[polygon]) ?? [];
}

/** The polygons that are left. */
class Remains {
  readonly isLive: Uint8Array;
  /** For each edge: how many live polygons it has, and which. */
  readonly counts: Uint8Array;
  readonly #users: Int32Array;

  constructor(readonly complex: MedialComplex) {
    this.isLive = new Uint8Array(complex.polygons.length).fill(1);
    this.counts = new Uint8Array(4 * complex.points.length);
    this.#users = new Int32Array(PER_EDGE * this.counts.length);
    complex.polygons.forEach(({ edges }, polygon) => {
      for (const edge of edges) this.#users[PER_EDGE * edge + this.counts[edge]++] = polygon;
    });
  }

  on(edge: number): Int32Array {
    return this.#users.subarray(PER_EDGE * edge, PER_EDGE * edge + this.counts[edge]);
  }

  remove(polygon: number): void {
    this.isLive[polygon] = 0;
    for (const edge of this.complex.polygons[polygon].edges) {
      const users = this.on(edge);
      users[users.indexOf(polygon)] = users[users.length - 1];
      this.counts[edge]--;
    }
  }

  /** Whether the polygon has one run of shared edges, and its neighbours along that stay joined without it. */
  isSimple(polygon: number): boolean {
    const { edges, vertices } = this.complex.polygons[polygon];
    const isShared = (i: number): boolean => this.counts[edges.at(i)!] > 1;
    const runs = edges.filter((_, i) => isShared(i) && !isShared(i - 1)).length;
    return runs === 1 &&
      edges.every((edge, i) =>
        !isShared(i) || !isShared(i - 1) || this.#staysJoined(polygon, vertices[i], edges.at(i - 1)!, edge)
      );
  }

  /** Whether other polygons lead round a vertex from one of its edges to another. */
  #staysJoined(without: number, vertex: number, from: number, to: number): boolean {
    const reached = [from];
    for (const edge of reached) {
      for (const polygon of this.on(edge)) {
        if (polygon === without) continue;
        const { edges, vertices } = this.complex.polygons[polygon];
        const at = vertices.indexOf(vertex);
        const onward = edges[at] === edge ? edges.at(at - 1)! : edges[at];
        if (onward === to) return true;
        if (!reached.includes(onward)) reached.push(onward);
      }
    }
    return false;
  }

  /** Takes away every polygon that `mayGo` and becomes simple, starting from these. Gives how many went. */
  erode(seeds: Iterable<number>, mayGo: (polygon: number) => boolean, onGone?: (polygon: number) => void): number {
    const queue = [...seeds];
    let gone = 0;
    for (const polygon of queue) {
      keepTime(3);
      if (!this.isLive[polygon] || !this.isSimple(polygon) || !mayGo(polygon)) continue;
      onGone?.(polygon);
      this.remove(polygon);
      gone++;
      for (const edge of this.complex.polygons[polygon].edges) for (const other of this.on(edge)) queue.push(other);
    }
    return gone;
  }

  /** The groups that are joined across edges of no more than so many polygons. */
  pieces(mostPerEdge: number): number[][] {
    const isLeft = this.isLive.slice();
    const pieces: number[][] = [];
    isLeft.forEach((_, first) => {
      if (!isLeft[first]) return;
      isLeft[first] = 0;
      const piece = [first];
      for (const polygon of piece) {
        for (const edge of this.complex.polygons[polygon].edges) {
          if (this.counts[edge] > mostPerEdge) continue;
          for (const other of this.on(edge)) {
            if (isLeft[other]) piece.push(other);
            isLeft[other] = 0;
          }
        }
      }
      pieces.push(piece);
    });
    return pieces;
  }
}

/** The fire reaches a free edge when the surface would, and crosses a junction only once all but one branch has burnt. */
function burnForks(remains: Remains): void {
  const { points, radii, polygons } = remains.complex;
  const times = new Float32Array(remains.counts.length);
  const middleOf = ({ vertices }: VoronoiPolygon, i: number): Vec3 =>
    lerp(points[vertices[i]], points[cyclic(vertices, i + 1)], 0.5);
  const timeAt = (polygon: VoronoiPolygon, point: Vec3): number =>
    span(polygon.edges.keys(), (i) => {
      const edge = polygon.edges[i];
      const lit = times[edge] || (radii[polygon.vertices[i]] + radii[cyclic(polygon.vertices, i + 1)]) / 2;
      return remains.counts[edge] === 1 ? lit + distance(middleOf(polygon, i), point) : Infinity;
    })[0];
  const mayGo = (index: number): boolean => {
    const polygon = polygons[index];
    const radius = sum(polygon.vertices, (vertex) => radii[vertex]) / polygon.vertices.length;
    const lateness = timeAt(polygon, centroid(polygon.vertices.map((vertex) => points[vertex]))) / radius - 1;
    return lateness < (polygon.cosine > FORK_COSINE ? LATENESS.fork : LATENESS.wall);
  };
  const passOn = (index: number): void => {
    const polygon = polygons[index];
    polygon.edges.forEach((edge, i) => {
      if (remains.counts[edge] > 1) times[edge] = Math.max(times[edge], timeAt(polygon, middleOf(polygon, i)));
    });
  };
  // The fire starts from the sharpest corners, so that a fork goes before the wall that it hangs on.
  const lit = [...polygons.keys()].filter((index) => polygons[index].edges.some((edge) => remains.counts[edge] === 1));
  remains.erode(lit, (index) => polygons[index].cosine > FORK_COSINE && mayGo(index), passOn);
  remains.erode(polygons.keys(), mayGo, passOn);
}

/** Whether a piece has a free edge, and no ball of it reaches far beyond those at its foot. */
function isStub({ complex: { points, radii, polygons }, counts }: Remains, piece: readonly number[]): boolean {
  const foot: number[] = [];
  const rim: number[] = [];
  for (const { edges, vertices } of piece.map((polygon) => polygons[polygon])) {
    edges.forEach((edge, i) => counts[edge] > 2 ? foot.push(vertices[i]) : counts[edge] === 1 && rim.push(vertices[i]));
  }
  if (!foot.length || !rim.length) return false;
  const marks = subsample(foot, Math.max(FOOT_POINTS, Math.min(foot.length, Math.ceil(1e7 / piece.length))));
  const isLow = (vertex: number): boolean =>
    marks.some((mark) => distance(points[vertex], points[mark]) + radii[vertex] < (1 + STUB_HEIGHT) * radii[mark]);
  return piece.every((polygon) => isLow(polygons[polygon].vertices[0]));
}
