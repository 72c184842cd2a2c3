/**
 * Triangles that know where they belong in their solid. Each finds the middle plane of its own wall, and each free side its
 * rim. A node's guides are those round it.
 */
import { span } from "../../collections.ts";
import { normalOf } from "../../geometry/triangle_mesh.ts";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { along, centroid, dot, lerp, norm, reject, sub, unit } from "../../geometry/vec.ts";
import { apexOf, type MeshTriangle, TriangleComplex } from "../../mesh/complex.ts";
import { endGuide, type Guide, offGuide, rimGuide, type WallGuide, wallGuide } from "./guides.ts";
import type { MedialComplex, VoronoiPolygon } from "./voronoi.ts";

/** In radii, how far within a free side the ray to its rim starts. */
const RIM_RUN_UP = 0.6;

export class GuidedComplex {
  readonly mesh: TriangleComplex;
  /** For each node, that of the solid's balls there. */
  readonly radii: number[];
  readonly #walls = new Map<MeshTriangle, WallGuide | undefined>();

  constructor(
    readonly tree: TriangleTree,
    { points, radii }: MedialComplex,
    polygons: readonly VoronoiPolygon[],
  ) {
    this.mesh = new TriangleComplex({ nodes: points, elements: [] });
    this.radii = [...radii];
    for (const { vertices } of polygons) {
      for (let i = 2; i < vertices.length; i++) this.mesh.add([vertices[0], vertices[i - 1], vertices[i]], 0);
    }
  }

  /** To be called once nodes have moved. */
  forgetWalls(): void {
    this.#walls.clear();
  }

  wallOf(triangle: MeshTriangle): WallGuide | undefined {
    if (!this.#walls.has(triangle)) {
      const corners = this.mesh.cornersOf(triangle);
      const [, radius] = span(triangle.nodes, (node) => this.radii[node]);
      this.#walls.set(triangle, wallGuide(this.tree, centroid(corners), normalOf(corners), radius));
    }
    return this.#walls.get(triangle);
  }

  /** A triangle in a junction has no wall of its own, and takes that of a neighbour which it carries on. */
  planeOf(triangle: MeshTriangle): WallGuide | undefined {
    const own = this.wallOf(triangle);
    if (own) return own;
    const normal = normalOf(this.mesh.cornersOf(triangle));
    for (const node of triangle.nodes) {
      for (const other of this.mesh.around[node]) {
        const wall = this.wallOf(other);
        if (
          wall && Math.abs(dot(wall.normal, normal)) > 0.9 &&
          Math.abs(offGuide(wall, this.mesh.points[node])) < this.radii[node] / 2
        ) return wall;
      }
    }
    return undefined;
  }

  #rimsAt(node: number): Guide[] {
    const { mesh, radii } = this;
    const free = mesh.neighbours(node).filter((other) => mesh.isFree(node, other));
    const end = free.length > 2 ? this.#junctionEndAt(node) : undefined;
    if (end) return free.map(() => end);
    return free.flatMap((other) => {
      const [triangle] = mesh.on(node, other);
      const [here, there, apex] = [node, other, apexOf(triangle, node, other)].map((each) => mesh.points[each]);
      const wall = this.planeOf(triangle);
      if (!wall) return [];
      const onSide = lerp(here, there, 0.35);
      const inward = reject(reject(sub(apex, here), unit(sub(there, here))), wall.normal);
      const inside = along(onSide, unit(inward), Math.min(RIM_RUN_UP * radii[node], norm(inward)));
      return rimGuide(this.tree, inside, onSide, wall, radii[node]) ?? [];
    });
  }

  /** Where all the walls of a junction end together, rays across their free sides run into each other, so one goes along it. */
  #junctionEndAt(node: number): Guide | undefined {
    const { mesh } = this;
    const [inner, other] = mesh.neighbours(node).filter((each) => mesh.countOn(node, each) > 2);
    if (inner === undefined || other !== undefined) return undefined;
    return endGuide(this.tree, mesh.points[inner], mesh.points[node], this.radii[node]);
  }

  guidesAt(node: number): Guide[] {
    const guides: Guide[] = [];
    for (const triangle of this.mesh.around[node]) {
      const plane = this.planeOf(triangle);
      if (plane) guides.push(plane);
    }
    const rims = this.#rimsAt(node);
    return [...guides, ...rims, ...rims];
  }
}
