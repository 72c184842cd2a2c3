import { Partition } from "../collections.ts";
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
  /** Pairs of faces that become one, under the lower index. */
  readonly merged?: readonly (readonly [number, number])[];
  /** Points on the new geometry, towards which material is added or taken away. */
  readonly reach?: readonly Vec3[];
}

/** Why an edit cannot be made. */
export interface Obstacle {
  readonly reason: string;
}

/** A Brep that is being edited. Indices keep their meaning throughout: a removed face stays, with no loops. */
export class Editor {
  readonly vertices: Vec3[];
  readonly edges: Edge[];
  readonly faces: Face[];
  readonly #bodies: Brep["bodies"];
  readonly #merged = new Partition();
  readonly #facesOf: number[][] = [];
  readonly #edgesAt: Set<number>[] = [];

  constructor(brep: Brep) {
    [this.vertices, this.edges, this.faces, this.#bodies] = [
      [...brep.vertices],
      [...brep.edges],
      [...brep.faces],
      brep.bodies,
    ];
    brep.faces.forEach(({ loops }, face) => this.#attach(face, loops));
    brep.edges.forEach((edge, index) => this.#link(edge, index));
  }

  get brep(): Brep {
    return { vertices: [...this.vertices], edges: [...this.edges], faces: [...this.faces], bodies: this.#bodies };
  }

  /** The face that this one is now part of. */
  current(face: number): number {
    return this.#merged.find(face);
  }

  /** The face of each use of the edge. */
  facesOf(edge: number): readonly number[] {
    return this.#facesOf[edge] ?? [];
  }

  /** The face across the edge from `face`, which along a seam is that face itself. */
  across(edge: number, face: number): number {
    return this.facesOf(edge).find((other) => other !== face) ?? face;
  }

  edgesAt(vertex: number): number[] {
    const ends = (edge: number): boolean => this.edges[edge].start === vertex || this.edges[edge].end === vertex;
    return [...this.#edgesAt[vertex] ?? []].filter((edge) => this.facesOf(edge).length && ends(edge));
  }

  apply({ vertices, edges, faces, loops, merged = [] }: Edit): void {
    for (const [index, point] of vertices ?? []) this.vertices[index] = point;
    for (const [index, face] of faces ?? []) this.faces[index] = { ...face, loops: [] };
    for (const [index, edge] of edges) this.#link(this.edges[index] = edge, index);
    for (const [face, now] of loops) {
      const before = new Set(this.faces[face].loops), after = new Set(now);
      for (const loop of before.difference(after)) {
        for (const { edge } of loop) this.#facesOf[edge].splice(this.#facesOf[edge].indexOf(face), 1);
      }
      this.#attach(face, after.difference(before));
      this.faces[face] = { ...this.faces[face], loops: now };
    }
    for (const [a, b] of merged) this.#merged.join(a, b);
  }

  #attach(face: number, loops: Iterable<Loop>): void {
    for (const loop of loops) for (const { edge } of loop) (this.#facesOf[edge] ??= []).push(face);
  }

  #link({ start, end }: Edge, index: number): void {
    for (const vertex of [start, end]) (this.#edgesAt[vertex] ??= new Set()).add(index);
  }
}
