/** What the readers share: a mesh is gathered by the file's own numbers, and checked when it is whole. */
import { unique } from "../collections.ts";
import { damagedMesh, isCoordinate, requireTriangles } from "../formats/meshes/patches.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { compacted, type ReadElement, type SurfaceMesh } from "../mesh/model.ts";
import { Refusal } from "../refusal.ts";

export type ReadMesh = SurfaceMesh<ReadElement>;

/** The corners of a shell element of so many nodes. */
export const cornerCount = (nodes: number): number => nodes === 3 || nodes === 6 || nodes === 7 ? 3 : 4;

export class MeshGatherer {
  readonly #places = new Map<number | string, number>();
  readonly #nodes: Vec3[] = [];
  readonly #elements: (Omit<ReadElement, "nodes" | "patch"> & { readonly nodes: readonly (number | string)[] })[] = [];

  constructor(readonly format: string, readonly maxElements: number) {}

  damaged(fault: string): Refusal {
    return damagedMesh(this.format, fault);
  }

  /** The file is sound, but says something that could not be read rightly. */
  unsupported(what: string, remedy: string): Refusal {
    return new Refusal("unknownFormat", `The ${this.format} file ${what}, which Midfold does not read. ${remedy}.`);
  }

  node(id: number | string, [x, y, z]: readonly number[]): void {
    if (![x, y, z].every(isCoordinate)) throw this.damaged(`node ${id} does not have three finite coordinates`);
    this.#places.set(id, this.#nodes.push([x, y, z]) - 1);
  }

  element(id: number, nodes: readonly (number | string)[], thickness?: readonly number[], offset?: number): void {
    if (thickness?.some((each) => !(each > 0 && isCoordinate(each))) || !isCoordinate(offset ?? 0)) {
      throw this.damaged(`element ${id} has a thickness that is not above 0, or an offset that is no number`);
    }
    requireTriangles(this.#elements.push({ id, nodes, thickness, offset }), this.maxElements);
  }

  /** A quadrilateral with a corner given twice is a triangle. */
  finish(): ReadMesh {
    if (!this.#elements.length) {
      throw new Refusal("noSurface", `The ${this.format} file holds no shell elements. Export the shell mesh again.`);
    }
    const elements = this.#elements.map(({ nodes: given, thickness, ...rest }): ReadElement => {
      const corners = unique(given);
      const missing = corners.findIndex((node) => !this.#places.has(node));
      if (missing >= 0) throw this.damaged(`element ${rest.id} uses node ${corners[missing]}, which it does not have`);
      if (corners.length < 3) throw this.damaged(`element ${rest.id} has under three corners`);
      const nodes = corners.map((node) => this.#places.get(node)!);
      return {
        ...rest,
        patch: 0,
        nodes,
        thickness: thickness && corners.map((node) => thickness[given.indexOf(node)]),
      };
    });
    const bare = elements.find(({ thickness }) => !thickness);
    if (bare && elements.some(({ thickness }) => thickness)) {
      throw this.damaged(`element ${bare.id} has no thickness, and others have`);
    }
    return compacted(this.#nodes, elements);
  }
}
