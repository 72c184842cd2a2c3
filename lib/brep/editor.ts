import { cyclic, Partition } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { Brep, Coedge, Edge, Face, Loop } from "./brep.ts";

/** A local change to a solid. An index past the end adds an entry. */
export interface Edit {
  readonly vertices?: ReadonlyMap<number, Vec3>;
  readonly edges: ReadonlyMap<number, Edge>;
  /** The faces that it adds. Their loops are in `loops`. */
  readonly faces?: ReadonlyMap<number, Omit<Face, "loops">>;
  /** The new loops of each face that changes. None removes it. */
  readonly loops: ReadonlyMap<number, readonly Loop[]>;
  /**
   * Single coedges of other faces, each replaced or dropped. A loop with none left goes. A skin may have thousands of holes
   * and notches, too many to list every time.
   */
  readonly swaps?: ReadonlyMap<Link, Coedge | undefined>;
  /** Pairs of faces that become one, under the lower index. */
  readonly merged?: readonly (readonly [number, number])[];
  /** Points on the new geometry, towards which material is added or taken away. */
  readonly reach?: readonly Vec3[];
}

/** Why an edit cannot be made. */
export interface Obstacle {
  readonly reason: string;
}

/** A coedge in its place in a loop. Only the editor changes it. */
export interface Link {
  readonly ring: LinkedLoop;
  coedge: Coedge;
  previous: Link;
  next: Link;
}

/** A loop as a ring of links, in which one coedge is changed without a walk round the others. */
export interface LinkedLoop {
  readonly face: number;
  first: Link;
  size: number;
  /** Its coedges, once they have been listed. */
  listed: Loop | undefined;
}

/** The links from one to another, both included. */
export function linksFrom(first: Link, last: Link = first.previous): Link[] {
  const links = [first];
  for (let link = first; link !== last;) links.push(link = link.next);
  return links;
}

const loopOf = (ring: LinkedLoop): Loop => ring.listed ??= linksFrom(ring.first).map(({ coedge }) => coedge);

/** What the swaps leave of some links. */
export function swapped(links: readonly Link[], swaps: Edit["swaps"]): Coedge[] {
  return links.flatMap((link) => swaps?.has(link) ? swaps.get(link) ?? [] : link.coedge);
}

/** A Brep that is being edited. Indices keep their meaning throughout: a removed face stays, with no loops. */
export class Editor {
  readonly vertices: Vec3[];
  readonly edges: Edge[];
  readonly faces: Face[];
  readonly #bodies: Brep["bodies"];
  readonly #merged = new Partition();
  readonly #renewed = new Set<number>();
  readonly #linksOf: Link[][] = [];
  readonly #ringsIn: LinkedLoop[][] = [];
  readonly #counts: number[] = [];
  readonly #edgesAt: Set<number>[] = [];

  constructor(brep: Brep) {
    [this.vertices, this.edges, this.faces, this.#bodies] = [
      [...brep.vertices],
      [...brep.edges],
      [...brep.faces],
      brep.bodies,
    ];
    brep.faces.forEach(({ loops }, face) => this.#ringsIn[face] = loops.map((loop) => this.#attach(face, loop)));
    brep.edges.forEach((edge, index) => this.#hook(edge, index));
  }

  get brep(): Brep {
    for (const face of this.#renewed) this.faces[face] = { ...this.faces[face] };
    this.#renewed.clear();
    return { vertices: [...this.vertices], edges: [...this.edges], faces: [...this.faces], bodies: this.#bodies };
  }

  /** The face that this one is now part of. */
  current(face: number): number {
    return this.#merged.find(face);
  }

  /** The face of each use of the edge. */
  facesOf(edge: number): readonly number[] {
    return this.#linksOf[edge]?.map(({ ring }) => ring.face) ?? [];
  }

  /** Every use of these edges. */
  linksOn(edges: Iterable<number>): Link[] {
    return [...edges].flatMap((edge) => this.#linksOf[edge] ?? []);
  }

  loopCount(face: number): number {
    return this.#counts[face] ?? 0;
  }

  /** The face across the edge from `face`, which along a seam is that face itself. */
  across(edge: number, face: number): number {
    return this.facesOf(edge).find((other) => other !== face) ?? face;
  }

  edgesAt(vertex: number): number[] {
    const ends = (edge: number): boolean => this.edges[edge].start === vertex || this.edges[edge].end === vertex;
    return [...this.#edgesAt[vertex] ?? []].filter((edge) => this.#linksOf[edge]?.length && ends(edge));
  }

  apply({ vertices, edges, faces, loops, swaps, merged = [] }: Edit): void {
    for (const [index, point] of vertices ?? []) this.vertices[index] = point;
    for (const [index, face] of faces ?? []) this.faces[index] = { ...face, loops: [] };
    for (const [index, edge] of edges) this.#hook(this.edges[index] = edge, index);
    for (const [face, now] of loops) {
      const before = new Map(this.#ringsOf(face).map((ring) => [loopOf(ring), ring]));
      const after = new Set(now);
      for (const [loop, ring] of before) {
        if (!after.has(loop)) linksFrom(ring.first).forEach((link) => this.#drop(link));
      }
      this.#ringsIn[face] = now.map((loop) => before.get(loop) ?? this.#attach(face, loop));
      this.#renew(face);
    }
    for (const [link, now] of swaps ?? []) {
      if (now) this.#replace(link, now);
      else this.#drop(link);
      this.#renew(link.ring.face);
    }
    for (const [a, b] of merged) this.#merged.join(a, b);
  }

  /** The face's loops are listed when they are read. */
  #renew(face: number): void {
    const { surface, reversed } = this.faces[face];
    const list = (): Loop[] => this.#ringsOf(face).map(loopOf);
    let loops: Loop[] | undefined;
    this.faces[face] = {
      surface,
      reversed,
      get loops() {
        return loops ??= list();
      },
    };
    this.#renewed.add(face);
  }

  #ringsOf(face: number): LinkedLoop[] {
    return this.#ringsIn[face]?.filter(({ size }) => size) ?? [];
  }

  #attach(face: number, loop: Loop): LinkedLoop {
    const ring = { face, size: loop.length, listed: loop } as LinkedLoop;
    const links = loop.map((coedge) => ({ ring, coedge }) as Link);
    links.forEach((link, i) => {
      link.previous = cyclic(links, i - 1);
      link.next = cyclic(links, i + 1);
      (this.#linksOf[link.coedge.edge] ??= []).push(link);
    });
    ring.first = links[0];
    this.#counts[face] = this.loopCount(face) + 1;
    return ring;
  }

  #drop(link: Link): void {
    const { ring, previous, next } = link;
    this.#release(link);
    previous.next = next;
    next.previous = previous;
    if (ring.first === link) ring.first = next;
    if (!--ring.size) this.#counts[ring.face]--;
  }

  #replace(link: Link, coedge: Coedge): void {
    this.#release(link);
    link.coedge = coedge;
    (this.#linksOf[coedge.edge] ??= []).push(link);
  }

  /** Takes a link off its edge. */
  #release(link: Link): void {
    const links = this.#linksOf[link.coedge.edge];
    links.splice(links.indexOf(link), 1);
    link.ring.listed = undefined;
  }

  #hook({ start, end }: Edge, index: number): void {
    for (const vertex of [start, end]) (this.#edgesAt[vertex] ??= new Set()).add(index);
  }
}
