import { Partition, unique } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { Brep, Edge, Face, Loop } from "./brep.ts";

/** A local change to a solid. An index past the end adds an entry. */
export interface Edit {
  readonly vertices?: ReadonlyMap<number, Vec3>;
  readonly edges: ReadonlyMap<number, Edge>;
  /** The faces that it adds. Their loops are in `loops`. */
  readonly faces?: ReadonlyMap<number, Omit<Face, "loops">>;
  /** The new loops of each face that changes. None removes it. */
  readonly loops: ReadonlyMap<number, readonly Loop[]>;
  /** Single loops of other faces, each replaced or dropped. A skin has a loop for each hole, too many to list every time. */
  readonly swaps?: ReadonlyMap<Loop, Loop | undefined>;
  /** Pairs of faces that become one, under the lower index. */
  readonly merged?: readonly (readonly [number, number])[];
  /** Points on the new geometry, towards which material is added or taken away. */
  readonly reach?: readonly Vec3[];
}

/** Why an edit cannot be made. */
export interface Obstacle {
  readonly reason: string;
}

/** A loop's place in its face, which a swap keeps. */
interface Slot {
  readonly face: number;
  loop: Loop | undefined;
}

/** A Brep that is being edited. Indices keep their meaning throughout: a removed face stays, with no loops. */
export class Editor {
  readonly vertices: Vec3[];
  readonly edges: Edge[];
  readonly faces: Face[];
  readonly #bodies: Brep["bodies"];
  readonly #merged = new Partition();
  readonly #renewed = new Set<number>();
  readonly #slotsOf: Slot[][] = [];
  readonly #slotsIn: Slot[][] = [];
  readonly #counts: number[] = [];
  readonly #edgesAt: Set<number>[] = [];

  constructor(brep: Brep) {
    [this.vertices, this.edges, this.faces, this.#bodies] = [
      [...brep.vertices],
      [...brep.edges],
      [...brep.faces],
      brep.bodies,
    ];
    brep.faces.forEach(({ loops }, face) => this.#slotsIn[face] = loops.map((loop) => this.#attach({ face, loop })));
    brep.edges.forEach((edge, index) => this.#link(edge, index));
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
    return this.#slotsOf[edge]?.map(({ face }) => face) ?? [];
  }

  /** The loops that use any of these edges, with their faces. */
  loopsOn(edges: Iterable<number>): { face: number; loop: Loop }[] {
    return unique([...edges].flatMap((edge) => this.#slotsOf[edge] ?? [])).map(({ face, loop }) => ({
      face,
      loop: loop!,
    }));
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
    return [...this.#edgesAt[vertex] ?? []].filter((edge) => this.#slotsOf[edge]?.length && ends(edge));
  }

  apply({ vertices, edges, faces, loops, swaps, merged = [] }: Edit): void {
    for (const [index, point] of vertices ?? []) this.vertices[index] = point;
    for (const [index, face] of faces ?? []) this.faces[index] = { ...face, loops: [] };
    for (const [index, edge] of edges) this.#link(this.edges[index] = edge, index);
    for (const [face, now] of loops) {
      const before = new Map(this.#slotsIn[face]?.map((slot) => [slot.loop, slot]));
      const after = new Set<Loop | undefined>(now);
      for (const [loop, slot] of before) if (!after.has(loop)) this.#detach(slot);
      this.#slotsIn[face] = now.map((loop) => before.get(loop) ?? this.#attach({ face, loop }));
      this.#renew(face);
    }
    for (const [old, now] of swaps ?? []) {
      const slot = this.#slotsOf[old[0].edge].find(({ loop }) => loop === old)!;
      this.#detach(slot);
      slot.loop = now;
      this.#renew(this.#attach(slot).face);
    }
    for (const [a, b] of merged) this.#merged.join(a, b);
  }

  /** The face's loops are listed when they are read. */
  #renew(face: number): void {
    const { surface, reversed } = this.faces[face];
    const list = (): Loop[] => this.#slotsIn[face].flatMap(({ loop }) => loop ? [loop] : []);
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

  #attach(slot: Slot): Slot {
    for (const { edge } of slot.loop ?? []) (this.#slotsOf[edge] ??= []).push(slot);
    if (slot.loop) this.#counts[slot.face] = (this.#counts[slot.face] ?? 0) + 1;
    return slot;
  }

  #detach(slot: Slot): void {
    for (const { edge } of slot.loop ?? []) this.#slotsOf[edge].splice(this.#slotsOf[edge].indexOf(slot), 1);
    if (slot.loop) this.#counts[slot.face]--;
  }

  #link({ start, end }: Edge, index: number): void {
    for (const vertex of [start, end]) (this.#edgesAt[vertex] ??= new Set()).add(index);
  }
}
