import { components, memoByIndex } from "../collections.ts";
import { type Coedge, type Edge, endOf, type Face, startOf } from "./brep.ts";

/** A coedge that knows its place. */
export interface Use extends Coedge {
  readonly face: number;
  readonly start: number;
  readonly end: number;
  readonly next: Use;
  readonly previous: Use;
  /** The other use of an edge that has exactly two, and otherwise this use itself. */
  readonly twin: Use;
}

type Unlinked = { -readonly [K in keyof Use]: Use[K] };

const UNSET = {} as Use;

/** The part of a Brep that says what meets what. A mesh has it too. */
export interface Connectivity {
  readonly edges: readonly Pick<Edge, "start" | "end">[];
  readonly faces: readonly Pick<Face, "loops">[];
}

/** Who touches whom in a Brep. */
export class Adjacency {
  /** Each face's loops. */
  readonly loops: readonly (readonly (readonly Use[])[])[];
  /** Each edge's uses. */
  readonly uses: readonly (readonly Use[])[];
  readonly #around: readonly (readonly Use[])[];
  readonly #neighbours = memoByIndex((face) => {
    const others = new Set<number>();
    for (const { edge } of this.around(face)) {
      for (const use of this.uses[edge]) if (use.face !== face) others.add(use.face);
    }
    return [...others];
  });

  constructor(brep: Connectivity) {
    const uses = brep.edges.map((): Unlinked[] => []);
    this.loops = brep.faces.map(({ loops }, face) =>
      loops.map((loop) => {
        const ring = loop.map((use): Unlinked => ({
          edge: use.edge,
          reversed: use.reversed,
          face,
          start: startOf(brep, use),
          end: endOf(brep, use),
          next: UNSET,
          previous: UNSET,
          twin: UNSET,
        }));
        ring.forEach((use, i) => {
          use.next = ring[(i + 1) % ring.length];
          use.previous = ring.at(i - 1)!;
          uses[use.edge].push(use);
        });
        return ring;
      })
    );
    for (const list of uses) list.forEach((use, i) => use.twin = list.length === 2 ? list[1 - i] : use);
    this.uses = uses;
    this.#around = this.loops.map((loops) => loops.length === 1 ? loops[0] : loops.flat());
  }

  /** Every use on the face's loops. */
  around(face: number): readonly Use[] {
    return this.#around[face];
  }

  /** The other faces that share an edge with this one. */
  neighbours(face: number): readonly number[] {
    return this.#neighbours(face);
  }

  /** The groups that `faces` form, where only a shared edge joins two. */
  pieces(faces: Iterable<number>): number[][] {
    return components(faces, (face) => this.neighbours(face));
  }

  /** The loops that bound `faces` taken together, on a manifold shell. They also run along both sides of `rips`. */
  boundary(faces: readonly number[], rips?: ReadonlySet<number>): Use[][] {
    const inside = new Set(faces);
    const isInner = (use: Use): boolean => use.twin !== use && inside.has(use.twin.face) && !rips?.has(use.edge);
    const left = new Set(faces.flatMap((face) => this.around(face)).filter((use) => !isInner(use)));
    const loops: Use[][] = [];
    for (let use of left) {
      const loop: Use[] = [];
      while (left.delete(use)) {
        loop.push(use);
        for (use = use.next; isInner(use);) use = use.twin.next;
      }
      loops.push(loop);
    }
    return loops;
  }

  /** The edges of `faces` that are not used once in each direction. A solid has none. */
  openEdges(faces: readonly number[]): number[] {
    const open = new Set<number>();
    for (const face of faces) {
      for (const use of this.around(face)) if (use.twin.reversed === use.reversed) open.add(use.edge);
    }
    return [...open];
  }
}
