/**
 * The shells of all bodies as one complex of triangles, for seams and rings to be cut into. An element that no change has
 * reached comes back as it was. The other triangles are paired again, and take their thickness from the old mesh.
 */
import { maxBy, memo, range, span } from "../collections.ts";
import type { Corners } from "../geometry/triangle_mesh.ts";
import { along, clamp, cross, distance, dot, lerp, sub, unit, type Vec3 } from "../geometry/vec.ts";
import type { ModelBody } from "../mesh/analysis_model.ts";
import { type MeshTriangle, TriangleComplex } from "../mesh/complex.ts";
import { withinCurvature } from "../mesh/curvature_limit.ts";
import {
  compacted,
  type Facet,
  pointsOf,
  type ShellElement,
  type ShellModel,
  sidesOf,
  trianglesOf,
} from "../mesh/model.ts";
import { withMiddles } from "../mesh/second_order.ts";
import type { Surveyed } from "./contact.ts";

/** An element as it stood when it was put in. */
interface Whole extends Facet {
  readonly triangles: readonly MeshTriangle[];
  readonly points: readonly Vec3[];
  readonly thickness?: readonly number[];
}

export interface Foot {
  readonly triangle: MeshTriangle;
  readonly point: Vec3;
  readonly distance: number;
}

export class Fabric extends TriangleComplex {
  /** Nodes that a seam or ring has put in their places. */
  readonly pinned: Set<number> = new Set();
  /** Nodes that have been added or moved since the mesh was last tidied. */
  readonly changed: Set<number> = new Set();
  /** For each node, the mean of its sides in the old mesh. */
  readonly sizes: number[] = [];
  readonly #first = new Map<Surveyed, { node: number; patch: number }>();
  readonly #owners: Surveyed[] = [];
  readonly #wholes: Whole[] = [];
  readonly #oldNodes: number;
  readonly #mergedInto = new Map<number, number>();

  constructor(readonly members: readonly Surveyed[]) {
    super({ nodes: [], elements: [] });
    for (const member of members) {
      const first = { node: this.points.length, patch: this.#owners.length };
      this.#first.set(member, first);
      for (const point of member.model.nodes) this.addNode(point);
      for (const _ of range(member.model.patchCount)) this.#owners.push(member);
      for (const { nodes, patch, thickness } of member.model.elements) {
        this.addWhole(nodes.map((node) => first.node + node), first.patch + patch, thickness);
      }
    }
    this.#oldNodes = this.points.length;
    const sides = Map.groupBy(this.#wholes.flatMap(sidesOf), ([from]) => from);
    for (const [node, own] of sides) {
      this.sizes[node] = own.reduce((total, [a, b]) => total + this.lengthOf(a, b), 0) / own.length;
    }
  }

  addWhole(nodes: readonly number[], patch: number, thickness?: readonly number[]): void {
    const triangles = trianglesOf({ nodes, patch }).map((places) => this.add(places.map((i) => nodes[i]), patch));
    this.#wholes.push({ nodes, patch, thickness, triangles, points: nodes.map((node) => this.points[node]) });
  }

  ownerOf({ patch }: Facet): Surveyed {
    return this.#owners[patch];
  }

  /** What has become of a node of a member's own mesh. */
  nodeOf(member: Surveyed, node: number): number {
    return this.survivorOf(this.#first.get(member)!.node + node);
  }

  /** Whether a node was in no member's own mesh. */
  isNew(node: number): boolean {
    return node >= this.#oldNodes;
  }

  survivorOf(node: number): number {
    let current = node;
    while (this.#mergedInto.has(current)) current = this.#mergedInto.get(current)!;
    return current;
  }

  lengthOf(a: number, b: number): number {
    return distance(this.points[a], this.points[b]);
  }

  trianglesOf(member: Surveyed, node: number): MeshTriangle[] {
    return this.around[node].filter((triangle) => this.ownerOf(triangle) === member);
  }

  move(node: number, point: Vec3): void {
    this.points[node] = point;
    this.changed.add(node);
  }

  merge(gone: number, kept: number): void {
    this.collapse(gone, kept, this.points[kept]);
    this.#mergedInto.set(gone, kept);
    this.sizes[kept] = Math.min(this.sizes[kept], this.sizes[gone]);
    if (this.pinned.delete(gone)) this.pinned.add(kept);
    this.changed.add(kept);
  }

  splitAt(a: number, b: number, point: Vec3): number {
    const node = this.split(a, b);
    this.sizes[node] = (this.sizes[a] + this.sizes[b]) / 2;
    this.move(node, point);
    return node;
  }

  insert(triangle: MeshTriangle, point: Vec3): number {
    const node = this.addNode(point);
    this.sizes[node] = span(triangle.nodes, (corner) => this.sizes[corner])[0];
    this.remove(triangle);
    for (const [a, b] of sidesOf(triangle)) this.add([a, b, node], triangle.patch);
    this.changed.add(node);
    return node;
  }

  /** The nearest point of a member's triangles as they now are. It is found by descent from the old mesh's nearest. */
  footOn(member: Surveyed, point: Vec3): Foot | undefined {
    let best: Foot | undefined;
    const start = member.model.elements[member.shell.nearest(point)!.owner];
    for (let nodes = start.nodes.map((node) => this.nodeOf(member, node));; nodes = best.triangle.nodes) {
      const feet = nodes.flatMap((node) => this.trianglesOf(member, node)).map((triangle) => {
        const foot = footOnTriangle(this.cornersOf(triangle), point);
        return { triangle, point: foot, distance: distance(foot, point) };
      });
      const nearest = maxBy(feet, (foot) => -foot.distance);
      if (!nearest || best && nearest.distance >= best.distance) return best;
      best = nearest;
    }
  }

  finish(quads: boolean): { nodes: readonly Vec3[]; bodies: ModelBody[] } {
    const isIntact = ({ nodes, triangles, points }: Whole): boolean =>
      triangles.every((triangle) => this.triangles.has(triangle)) &&
      nodes.every((node, i) => this.points[node] === points[i] && !this.#mergedInto.has(node));
    const intact = this.#wholes.filter(isIntact);
    const taken = new Set(intact.flatMap(({ triangles }) => triangles));
    const rest = [...this.triangles].filter((triangle) => !taken.has(triangle));
    const facets: (Facet & Pick<Whole, "thickness">)[] = [...intact, ...quads ? this.paired(rest) : rest];
    const elements = facets.map(({ nodes, patch, thickness }): ShellElement => ({
      nodes,
      patch,
      offset: 0,
      thickness: thickness ?? nodes.map((node) => this.#thicknessAt(patch, this.points[node])),
    }));
    const whole = this.#withOldMiddles(
      withinCurvature({ ...compacted(this.points, elements), name: "", patchCount: this.#owners.length }),
    );
    const byOwner = Map.groupBy(whole.elements, (element) => this.ownerOf(element));
    const bodies = this.members.map((member) => {
      const { index, name, material, model: { patchCount } } = member;
      const own = (byOwner.get(member) ?? []).map((each) => ({
        ...each,
        patch: each.patch - this.#first.get(member)!.patch,
      }));
      return { index, name, material, patchCount, elements: own };
    });
    return { nodes: whole.nodes, bodies };
  }

  #thicknessAt(patch: number, point: Vec3): number {
    const member = this.#owners[patch];
    const { model, shell } = member;
    const own = patch - this.#first.get(member)!.patch;
    const hit = shell.nearest(point, Infinity, (element) => model.elements[element].patch === own)!;
    const element = model.elements[hit.owner];
    const [least, most] = span(element.thickness, (each) => each);
    if (least === most) return least;
    const weights = cornerWeights(pointsOf(model, element), hit.point);
    return weights.reduce((total, weight, i) => total + weight * element.thickness[i], 0);
  }

  /** In a mesh of second order, a side that has not moved keeps its middle, and any other is straight. */
  #withOldMiddles(mesh: ShellModel): ShellModel {
    if (!this.members[0].model.elements[0].middles) return mesh;
    const middlesFrom = memo((_: Vec3) => new Map<Vec3, Vec3>());
    for (const { model: { nodes, elements } } of this.members) {
      for (const element of elements) {
        sidesOf(element).forEach(([a, b], i) => middlesFrom(nodes[a]).set(nodes[b], nodes[element.middles![i]]));
      }
    }
    return withMiddles(
      mesh,
      (from, to) => middlesFrom(from).get(to) ?? middlesFrom(to).get(from) ?? lerp(from, to, 0.5),
    );
  }
}

/** The share of the way along a segment at which a point's foot lies. It may be outside 0 to 1. */
export const shareAlong = (from: Vec3, to: Vec3, point: Vec3): number =>
  dot(sub(point, from), sub(to, from)) / distance(from, to) ** 2;

export const footOnSegment = (from: Vec3, to: Vec3, point: Vec3): Vec3 =>
  lerp(from, to, clamp(shareAlong(from, to, point), 0, 1));

function footOnTriangle(corners: Corners, point: Vec3): Vec3 {
  const [a, b, c] = corners;
  const normal = unit(cross(sub(b, a), sub(c, a)));
  const sides = [[a, b], [b, c], [c, a]];
  const isOver = sides.every(([from, to]) => dot(cross(sub(to, from), sub(point, from)), normal) > 0);
  return isOver
    ? along(point, normal, -dot(sub(point, a), normal))
    : maxBy(sides.map(([from, to]) => footOnSegment(from, to, point)), (foot) => -distance(foot, point))!;
}

/** E. Wachspress's weights of a convex polygon's corners at a point in it. On a rectangle they are bilinear. */
export function cornerWeights(corners: readonly Vec3[], point: Vec3): number[] {
  const count = corners.length;
  const areaOf = (a: Vec3, b: Vec3, c: Vec3): number => Math.hypot(...cross(sub(b, a), sub(c, a)));
  const bySide = corners.map((corner, i) => areaOf(point, corner, corners[(i + 1) % count]));
  const weights = corners.map((corner, i) =>
    range(count - 2).reduce(
      (product, k) => product * bySide[(i + 1 + k) % count],
      areaOf(corners[(i + count - 1) % count], corner, corners[(i + 1) % count]),
    )
  );
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}
