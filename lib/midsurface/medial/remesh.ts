/**
 * Turns the pruned complex into triangles of the size that is asked for, by the collapses, splits, flips and smoothing of
 * M. Botsch and L. Kobbelt. None of them changes the topology.
 *
 * A node's place comes from the solid, not from the mesh. It goes where its guides meet, so that junctions lie on the crossing
 * of their walls' middles, and rims and corners are sharp. A side is collapsed only if its nodes' planes still nearly meet.
 */
import { keepTime } from "../../allotment.ts";
import { isInside } from "../../brep/faceted.ts";
import { span } from "../../collections.ts";
import { normalOf } from "../../geometry/triangle_mesh.ts";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { along, centroid, distance, lerp, norm, radians, reject, sub, type Vec3, ZERO } from "../../geometry/vec.ts";
import { apexOf, type MeshTriangle, triangleQuality } from "../../mesh/complex.ts";
import { sidesOf } from "../../mesh/model.ts";
import { GuidedComplex } from "./guided.ts";
import { type Guide, offGuide, onGuides } from "./guides.ts";
import { closeNotches, closePinholes, fillPinholes, trimFlaps, trimForks } from "./outline.ts";
import type { MedialComplex, VoronoiPolygon } from "./voronoi.ts";

/** In element sizes: sides are collapsed below the first, and split above the second. */
const LENGTH = { least: 0.8, most: 1.45 };
/** In radii: the Voronoi diagram's clutter is collapsed up to each of these lengths in turn, before any ray is cast. */
const CLUTTER = [0.15, 0.4, 0.7];
/** Sides under this many radii, and under this share of the size, are collapsed whatever their planes say. */
const DETAIL = { radii: 0.7, size: 0.3 };
/** In radii, how far a node may be from a plane of its own. */
const MOST_MISS = 0.16;
/** In radii, how far one step may take a node from where smoothing would have it. */
const MOST_MOVE = 2.5;
/** A change may leave triangles no poorer than this, unless they were already. */
const FAIR_QUALITY = 0.35;
const SLIVER_QUALITY = 0.42;
const MOST_FOLD = radians(20);
/** The least length that is collapsed grows by this factor in each pass. */
const GROWTH = 1.6;
const FINAL_PASSES = 4;

const FAR_OFF: Guide = { point: [Infinity, 0, 0], normal: [1, 0, 0] };

export class Remesher extends GuidedComplex {
  constructor(
    tree: TriangleTree,
    complex: MedialComplex,
    polygons: readonly VoronoiPolygon[],
    readonly size: number,
  ) {
    super(tree, complex, polygons);
  }

  /** `characteristic` is the Euler characteristic that a surface of the solid has. */
  run(characteristic: number, progress: (step: string) => void): void {
    for (const radii of CLUTTER) this.#dropClutter(radii);
    this.#flip(Math.PI / 2);
    this.#smoothFreely();
    fillPinholes(this);
    trimForks(this);
    const { size } = this;
    const start = Math.min(size, 1.2 * this.#medianRadius());
    const steps = Math.ceil(Math.log(size / start) / Math.log(GROWTH));
    for (let pass = 0; pass < steps + FINAL_PASSES; pass++) {
      progress(`remeshing, pass ${pass + 1} of ${steps + FINAL_PASSES}`);
      this.relax();
      if (pass === 1 || pass === steps + 1) trimFlaps(this);
      if (pass && pass <= steps + 2) closeNotches(this);
      if (pass > steps + 1) closePinholes(this, characteristic);
      if (pass >= steps - 1) this.#split(LENGTH.most * size);
      this.#collapse(LENGTH.least * Math.min(size, start * GROWTH ** (pass + 1)));
      this.#flip(MOST_FOLD);
      this.#sharpen();
    }
    this.relax();
    this.#mendSlivers();
  }

  #medianRadius(): number {
    const live = this.radii.filter((_, node) => this.mesh.around[node].length).sort((a, b) => a - b);
    return live[live.length >> 1];
  }

  #lengthOf(a: number, b: number): number {
    return distance(this.mesh.points[a], this.mesh.points[b]);
  }

  /** 0 within a wall, 1 on a junction, 2 on a rim, and 3 on both. */
  #rankOf(node: number): number {
    let rank = 0;
    for (const other of this.mesh.neighbours(node)) {
      const count = this.mesh.countOn(node, other);
      rank |= count === 1 ? 2 : count > 2 ? 1 : 0;
    }
    return rank;
  }

  /** A rim or junction stays where it is when an inner node is merged into it. */
  #meetingPoint(a: number, b: number): Vec3 {
    const lead = this.#rankOf(b) - this.#rankOf(a);
    return lerp(this.mesh.points[a], this.mesh.points[b], (Math.sign(lead) + 1) / 2);
  }

  #merge(a: number, b: number, point: Vec3): void {
    this.radii[b] = (this.radii[a] + this.radii[b]) / 2;
    this.mesh.collapse(a, b, point);
  }

  #dropClutter(radii: number): void {
    const { mesh } = this;
    mesh.around.forEach((_, node) => {
      keepTime(20);
      for (const other of mesh.neighbours(node)) {
        const isShort = this.#lengthOf(node, other) < Math.min(radii * this.radii[node], LENGTH.least * this.size);
        if (isShort && mesh.canCollapse(other, node)) this.#merge(other, node, this.#meetingPoint(other, node));
      }
    });
  }

  /** The mean of the neighbours that a node may slide between, or undefined if it must stay. */
  #smoothed(node: number): Vec3 | undefined {
    const { mesh } = this;
    const lines = mesh.featureNeighbours(node);
    const among = lines.length ? lines : mesh.neighbours(node);
    return lines.length > 2 || lines.length === 1 || !among.length
      ? undefined
      : centroid(among.map((other) => mesh.points[other]));
  }

  /** Irons out the diagram's roughness, so that the triangles' normals are fit to cast rays along. */
  #smoothFreely(): void {
    const { points } = this.mesh;
    for (let round = 0; round < 2; round++) {
      points.forEach((point, node) => points[node] = lerp(point, this.#smoothed(node) ?? point, 0.5));
    }
  }

  /** Moves each node towards its neighbours' middle and onto its planes, as far as its triangles bear. */
  relax(): void {
    const { mesh } = this;
    this.forgetWalls();
    mesh.around.forEach(({ length }, node) => {
      if (!length) return;
      keepTime(100);
      const here = mesh.points[node];
      const guides = this.guidesAt(node);
      const normal = guides.length ? ZERO : normalOf(mesh.cornersOf(mesh.around[node][0]));
      const slid = along(here, reject(sub(this.#smoothed(node) ?? here, here), normal), 0.7);
      const pull = sub(onGuides(guides, slid), slid);
      const target = along(slid, pull, Math.min(1, MOST_MOVE * this.radii[node] / norm(pull)));
      const floor = Math.min(FAIR_QUALITY, mesh.qualityWith([node], here) / 2);
      const point = [1, 0.5, 0.2].map((share) => lerp(here, target, share)).find((each) =>
        mesh.qualityWith([node], each) >= floor && this.#mayGo(node, each)
      );
      mesh.points[node] = point ?? here;
    });
    this.forgetWalls();
  }

  /** Planes that meet at a sharp angle do so far outside the solid. */
  #mayGo(node: number, point: Vec3): boolean {
    const slack = MOST_MISS * this.radii[node];
    return distance(point, this.mesh.points[node]) < slack || isInside(this.tree, point) ||
      this.tree.reaches(point, slack);
  }

  #collapse(least: number): void {
    const { mesh, size } = this;
    const short = mesh.sides().map(([a, b]) => ({ a, b, length: this.#lengthOf(a, b) })).filter(({ length }) =>
      length < least
    );
    for (const { a, b } of short.sort((p, q) => p.length - q.length)) {
      keepTime(50);
      const length = this.#lengthOf(a, b);
      if (length >= least || !mesh.canCollapse(a, b)) continue;
      const radius = Math.min(this.radii[a], this.radii[b]);
      const isDetail = length < Math.min(DETAIL.radii * radius, DETAIL.size * size);
      const start = this.#meetingPoint(a, b);
      const around = [...mesh.neighbours(a), ...mesh.neighbours(b)];
      if (!isDetail && around.some((node) => distance(mesh.points[node], start) > LENGTH.most / LENGTH.least * least)) {
        continue;
      }
      const guides = [...this.guidesAt(a), ...this.guidesAt(b)];
      const guided = onGuides(guides, start);
      const point = distance(guided, start) < length && this.#mayGo(a, guided) ? guided : start;
      const isTrue = guides.length
        ? guides.every((guide) => Math.abs(offGuide(guide, point)) < MOST_MISS * radius)
        : length < 2 * radius;
      const before = Math.min(mesh.qualityWith([a], mesh.points[a]), mesh.qualityWith([b], mesh.points[b]));
      if (
        (isDetail || isTrue) && mesh.qualityWith([a, b], point) > Math.min(FAIR_QUALITY, isDetail ? before / 2 : before)
      ) this.#merge(a, b, point);
    }
  }

  #split(longest: number): void {
    const { mesh } = this;
    const long = (): [number, number][] => mesh.sides().filter(([a, b]) => this.#lengthOf(a, b) > longest);
    for (let sides = long(); sides.length; sides = long()) {
      for (const [a, b] of sides.sort((p, q) => this.#lengthOf(...q) - this.#lengthOf(...p))) {
        keepTime(20);
        this.radii[mesh.split(a, b)] = (this.radii[a] + this.radii[b]) / 2;
      }
    }
  }

  #flip(mostFold: number): void {
    for (let round = 0; round < 2; round++) {
      for (const [a, b] of this.mesh.sides()) {
        keepTime(10);
        this.mesh.flipIfBetter(a, b, mostFold);
      }
    }
  }

  /** A side that cuts across a corner is flipped to run along it. */
  #sharpen(): void {
    const { mesh } = this;
    for (const [a, b] of mesh.sides()) {
      keepTime(10);
      const [first, second, third] = mesh.on(a, b);
      if (!second || third) continue;
      const [c, d] = [apexOf(first, a, b), apexOf(second, a, b)];
      const middle = lerp(mesh.points[a], mesh.points[b], 0.5);
      const allowed = MOST_MISS * Math.min(this.radii[a], this.radii[b]);
      const isOnOwn = (triangle: MeshTriangle): boolean =>
        Math.abs(offGuide(this.wallOf(triangle) ?? FAR_OFF, middle)) < allowed;
      if (isOnOwn(first) || isOnOwn(second)) continue;
      const planes = [a, b, c, d].flatMap((node) => mesh.around[node]).flatMap((triangle) =>
        this.wallOf(triangle) ?? []
      );
      const missOf = (point: Vec3): number => span(planes, (plane) => Math.abs(offGuide(plane, point)))[0];
      const miss = missOf(middle);
      if (!planes.length || miss < allowed) continue;
      const [p, q, r, s] = [a, b, c, d].map((node) => mesh.points[node]);
      const isFair = Math.min(triangleQuality(p, s, r), triangleQuality(s, q, r)) > FAIR_QUALITY;
      if (isFair && missOf(lerp(r, s, 0.5)) < miss / 2 && !mesh.countOn(c, d)) mesh.flip(a, b);
    }
  }

  /** Gives up a little of the shape for each sliver that is left: by a flip, a collapse, or a move of one corner. */
  #mendSlivers(): void {
    const { mesh } = this;
    const qualityOf = (triangle: MeshTriangle): number => triangleQuality(...mesh.cornersOf(triangle));
    for (let round = 0; round < 4; round++) {
      for (const triangle of [...mesh.triangles].filter((each) => qualityOf(each) < SLIVER_QUALITY)) {
        if (!mesh.triangles.has(triangle) || qualityOf(triangle) >= SLIVER_QUALITY) continue;
        const sides = sidesOf(triangle).sort((p, q) => this.#lengthOf(...p) - this.#lengthOf(...q));
        if (mesh.flipIfBetter(...sides[2], 2 * MOST_FOLD)) continue;
        const [a, b] = sides[0];
        const point = this.#meetingPoint(a, b);
        const isSmall = this.#lengthOf(a, b) < 2 * this.radii[a];
        if (isSmall && mesh.canCollapse(a, b) && mesh.qualityWith([a, b], point) > qualityOf(triangle)) {
          this.#merge(a, b, point);
        } else {
          for (const node of triangle.nodes) {
            const here = mesh.points[node];
            const step = sub(this.#smoothed(node) ?? here, here);
            const moved = along(here, step, Math.min(0.5, 0.3 * this.radii[node] / norm(step)));
            if (mesh.qualityWith([node], moved) > mesh.qualityWith([node], here)) mesh.points[node] = moved;
          }
        }
      }
    }
  }
}
