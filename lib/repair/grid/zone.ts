import { CELL_EDGES } from "./clip.ts";
import { List } from "./list.ts";
import type { Octree } from "./octree.ts";

/** The nodes and edges of the critical cells. Those that no other cell shares are inner; the rest are on the hull. */
export class Zone {
  readonly nodes: Int32Array;
  readonly innerEdges: Int32Array;
  readonly hullEdges: Int32Array;
  /** For each node of the grid, its place in `nodes`. */
  readonly place: Int32Array;
  readonly #cellsAtNode: Uint8Array;
  readonly #cellsAtEdge: Uint8Array;

  constructor(readonly grid: Octree) {
    const atNode = this.#cellsAtNode = new Uint8Array(grid.size);
    const atEdge = this.#cellsAtEdge = new Uint8Array(3 * grid.size);
    for (const cell of grid.cells) {
      const corners = grid.corners(cell);
      for (const node of corners) atNode[node]++;
      for (const { corner, axis } of CELL_EDGES) atEdge[3 * corners[corner] + axis]++;
    }
    const [nodes, inner, hull] = [0, 1, 2].map(() => new List(Int32Array));
    this.place = new Int32Array(grid.size);
    for (let node = 0; node < grid.size; node++) {
      if (!atNode[node]) continue;
      this.place[node] = nodes.add(node);
      for (let edge = 3 * node; edge < 3 * node + 3; edge++) {
        if (atEdge[edge]) (atEdge[edge] === 4 ? inner : hull).add(edge);
      }
    }
    [this.nodes, this.innerEdges, this.hullEdges] = [nodes.all, inner.all, hull.all];
  }

  isInnerNode(node: number): boolean {
    return this.#cellsAtNode[node] === 8;
  }

  isInnerEdge(edge: number): boolean {
    return this.#cellsAtEdge[edge] === 4;
  }

  /** The place of an edge's lower end. */
  start(edge: number): number {
    return this.place[edge / 3 | 0];
  }

  end(edge: number): number {
    return this.place[this.grid.up(edge / 3 | 0, edge % 3)];
  }
}
