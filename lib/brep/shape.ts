import { memoByIndex, range, span, sum } from "../collections.ts";
import { arcAt, lengthOf } from "../geometry/curve.ts";
import { encloses } from "../geometry/polygon.ts";
import { normalAt, periodsOf, project, surfaceAt } from "../geometry/surface.ts";
import { FACET_TWIST, SMOOTH } from "../geometry/tolerance.ts";
import { joinMeshes } from "../geometry/triangle_mesh.ts";
import { type Triangle, TriangleTree } from "../geometry/triangle_tree.ts";
import {
  angleBetween,
  boxOf,
  cross,
  distance,
  distanceToSegment,
  dot,
  negate,
  norm,
  sub,
  unit,
  unwrap,
  type Vec2,
  type Vec3,
  ZERO,
} from "../geometry/vec.ts";
import { Adjacency, type Use } from "./adjacency.ts";
import type { Brep, Coedge } from "./brep.ts";
import { type FaceMesh, meshFace, twistAlong } from "./face_mesh.ts";
import { type FaceMeasure, measurePlanar, measureRevolved, measureRuled, measureSpline } from "./measure.ts";
import { type Outline, outlineOf, type Polyline, polylineOf, ringsOf, turnInto } from "./outline.ts";
import { type FacetVisitor, straightAxisOf, sweepOutline } from "./rulings.ts";

/** In a face with more edges than the first, no facet's side is longer than the second times their mean length. */
const MANY_EDGES = 400;
const FAN_EDGES = 16;

/** A point exactly on a face, which stands for `area` of it. */
export interface Sample {
  readonly face: number;
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly area: number;
}

/** How two faces meet: `angle` is that between their normals. */
export interface Crease {
  readonly kind: "smooth" | "convex" | "concave";
  readonly angle: number;
}

/** A Brep with what is derived from it. Each thing is computed when first asked for, and once. */
export class Shape {
  readonly adjacency: Adjacency;
  /** The faces that no edit has removed. */
  readonly faces: readonly number[];
  #tree?: TriangleTree;

  /**
   * `sag` is how far facets may stray from their faces. They never turn through more than a set angle either. What does
   * not depend on it is taken from a `coarser` shape of the same Brep. Areas and volumes come from a `congruent` one.
   */
  constructor(
    readonly brep: Brep,
    readonly sag: number = Infinity,
    readonly coarser?: Shape,
    readonly congruent: Shape | undefined = coarser,
  ) {
    this.adjacency = coarser?.adjacency ?? new Adjacency(brep);
    this.faces = coarser?.faces ?? range(brep.faces.length).filter((face) => brep.faces[face].loops.length);
  }

  readonly #twist: (edge: number) => number = memoByIndex((edge) =>
    this.coarser ? this.coarser.#twist(edge) : this.adjacency.uses[edge].reduce(
      (most, { face }) => Math.max(most, twistAlong(this.brep.edges[edge], this.brep.faces[face].surface)),
      0,
    )
  );
  readonly polyline: (edge: number) => Polyline = memoByIndex((edge) =>
    polylineOf(this.brep, edge, this.sag, this.#leastSides(edge), this.coarser?.polyline(edge))
  );

  #leastSides(edge: number): number {
    let least = this.#twist(edge) / FACET_TWIST;
    for (const { face } of this.adjacency.uses[edge]) {
      if (this.adjacency.around(face).length > MANY_EDGES) {
        least = Math.max(least, this.length(edge) / this.#widestFan(face));
      }
    }
    return least;
  }

  /** A long side opposite thousands of notches would be one fan of facets, every one of which each ray must try. */
  readonly #widestFan: (face: number) => number = memoByIndex((face) => {
    const uses = this.adjacency.around(face);
    return FAN_EDGES * sum(uses, ({ edge }) => this.length(edge)) / uses.length;
  });
  readonly length: (edge: number) => number = memoByIndex((edge) => lengthOf(this.brep.edges[edge]));
  readonly outline: (face: number) => Outline = memoByIndex((face) => {
    const { coarser } = this;
    return coarser && this.adjacency.around(face).every(({ edge }) => this.polyline(edge) === coarser.polyline(edge))
      ? coarser.outline(face)
      : outlineOf(this.brep.faces[face], this.polyline);
  });
  readonly mesh: (face: number) => FaceMesh = memoByIndex((face) => {
    const { kind } = this.brep.faces[face].surface;
    return (kind === "plane" || kind === "cylinder") && this.coarser?.outline(face) === this.outline(face)
      ? this.coarser.mesh(face)
      : meshFace(this.brep.faces[face], this.outline(face), this.sag);
  });
  readonly #rings = memoByIndex((face: number) => ringsOf(this.outline(face)));

  readonly #measure: (face: number) => FaceMeasure = memoByIndex((index) => {
    const face = this.brep.faces[index];
    const { surface } = face;
    const apex = this.brep.vertices[0];
    if (this.congruent) return this.congruent.#measure(index);
    if (surface.kind === "spline") {
      const straight = this.#straightAxis(index);
      return straight === undefined
        ? measureSpline(this.brep, face, this.outline(index), this.mesh(index), apex)
        : measureRuled(this.brep, face, surface, straight, this.outline(index), apex);
    }
    return surface.kind === "plane"
      ? measurePlanar(this.brep, face, this.normal(index, ZERO), apex)
      : measureRevolved(this.brep, face, surface, this.outline(index), apex);
  });

  /** Undefined for a face that is not ruled, or whose outline has a pole or does not close. */
  #straightAxis(face: number): 0 | 1 | undefined {
    const axis = straightAxisOf(this.brep.faces[face].surface);
    if (axis === undefined || this.brep.faces[face].surface.kind === "plane") return axis;
    const { closed, loops } = this.outline(face);
    return closed && loops.every((loop) => loop.every(({ endsAtPole }) => !endsAtPole)) ? axis : undefined;
  }

  /** Visits triangles that add up to the face, if those that run clockwise are taken away. This is cheaper than its mesh. */
  sweep(face: number, visit: FacetVisitor): void {
    if (this.#straightAxis(face) !== undefined) {
      return sweepOutline(this.brep.faces[face].surface, this.outline(face), visit);
    }
    const { points, triangles } = this.mesh(face);
    for (let i = 0; i < triangles.length; i += 3) {
      visit(points[triangles[i]], points[triangles[i + 1]], points[triangles[i + 2]]);
    }
  }

  /** Points of the face, among which are its farthest in any direction. */
  extremes(face: number): readonly Vec3[] {
    if (this.#straightAxis(face) === undefined) return this.mesh(face).points;
    const all: Vec3[] = [];
    for (const { edge } of this.adjacency.around(face)) for (const point of this.polyline(edge).points) all.push(point);
    return all;
  }

  triangles(owner: number): Triangle[] {
    const { points, triangles } = this.mesh(owner);
    return range(triangles.length / 3).map((i) => ({
      corners: [points[triangles[3 * i]], points[triangles[3 * i + 1]], points[triangles[3 * i + 2]]] as const,
      owner,
    }));
  }

  /** Every face's triangles, without those along a pole. */
  facets(): Triangle[] {
    return this.faces.flatMap((face) => this.triangles(face)).filter(({ corners }) => new Set(corners).size === 3);
  }

  /** Every face's triangles, for rays and distances. A hit's owner is its face. */
  get tree(): TriangleTree {
    if (this.#tree) return this.#tree;
    const meshes = this.faces.map(this.mesh);
    const owners = new Int32Array(sum(meshes, ({ triangles }) => triangles.length / 3));
    let at = 0;
    meshes.forEach(({ triangles }, i) => owners.fill(this.faces[i], at, at += triangles.length / 3));
    return this.#tree = new TriangleTree(joinMeshes(meshes), owners);
  }

  /** This shape if its facets are already within `sag`, and otherwise a finer one. */
  within(sag: number): Shape {
    const strays = ({ params, points }: Polyline, edge: number): boolean =>
      params.some((t, i) => {
        if (!i || i > 1 && this.brep.edges[edge].curve.kind === "circle") return false;
        const middle = arcAt({ curve: this.brep.edges[edge].curve, from: params[i - 1], to: t }, 0.5).point;
        return distanceToSegment(middle, points[i - 1], points[i]) > sag;
      });
    // Edges show how far the facets of a ruled face stray, unless it twists.
    const bulges = (face: number): boolean => {
      const { surface } = this.brep.faces[face];
      const isTwisted = ({ edge }: Use): boolean => this.#twist(edge) > FACET_TWIST;
      const isRuled = straightAxisOf(surface) !== undefined;
      if (isRuled && (surface.kind !== "spline" || !this.adjacency.around(face).some(isTwisted))) return false;
      const { uvs, points, triangles } = this.mesh(face);
      return triangles.some((a, i) => {
        const b = triangles[i % 3 === 2 ? i - 2 : i + 1];
        const middle = surfaceAt(surface, [(uvs[a][0] + uvs[b][0]) / 2, (uvs[a][1] + uvs[b][1]) / 2]);
        return a < b && distanceToSegment(middle.point, points[a], points[b]) > sag;
      });
    };
    const coarse = this.sag > sag &&
      (this.brep.edges.some(({ curve }, edge) => curve.kind !== "line" && strays(this.polyline(edge), edge)) ||
        this.faces.some(bulges));
    return coarse ? new Shape(this.brep, sag, this) : this;
  }

  area(faces: number | Iterable<number> = this.faces): number {
    return sum(typeof faces === "number" ? [faces] : faces, (face) => this.#measure(face).area);
  }

  /** The volume that closed shells enclose. A cavity's is negative. */
  volume(faces: Iterable<number> = this.faces): number {
    return sum(faces, (face) => this.#measure(face).volume);
  }

  /** The lowest and highest corners of the box round `faces`. */
  bounds(faces: readonly number[] = this.faces): [Vec3, Vec3] {
    return boxOf(faces.flatMap((face) => this.brep.faces[face].loops.length ? boxOf(this.extremes(face)) : []));
  }

  /** The face's normal at the foot of `point`. */
  normal(index: number, point: Vec3): Vec3 {
    const { surface, reversed } = this.brep.faces[index];
    const normal = surface.kind === "plane" ? surface.frame.z : project(surface, point).normal;
    return reversed ? negate(normal) : normal;
  }

  /** The point a `share` of the way along a coedge, and the unit direction of travel there. */
  along({ edge, reversed }: Coedge, share: number): { point: Vec3; tangent: Vec3 } {
    const { point, tangent } = arcAt(this.brep.edges[edge], reversed ? 1 - share : share);
    return { point, tangent: unit(reversed ? negate(tangent) : tangent) };
  }

  readonly #crease: (edge: number) => Crease = memoByIndex((edge) => {
    if (this.coarser) return this.coarser.#crease(edge);
    const [use] = this.adjacency.uses[edge];
    const { point, tangent } = this.along(use, 0.5);
    const own = this.normal(use.face, point);
    const other = this.normal(use.twin.face, point);
    const angle = angleBetween(own, other);
    // Faces that lie on each other, as in a closed hem, are taken to have air between them.
    const convex = angle < Math.PI - SMOOTH && dot(cross(own, other), tangent) > 0;
    return { kind: angle < SMOOTH ? "smooth" : convex ? "convex" : "concave", angle };
  });

  /** How the two faces of an edge meet at its middle. */
  crease({ edge }: Use): Crease {
    return this.#crease(edge);
  }

  /** Whether a point on the face's surface lies in the face, or within `margin` of its edges. It may miss the surface by `slack`. */
  contains(face: number, point: Vec3, slack: number, margin: number = slack): boolean {
    const { surface } = this.brep.faces[face];
    const { uv, foot } = project(surface, point);
    if (distance(foot, point) > slack) return false;
    const outline = this.outline(face);
    const rings = this.#rings(face);
    const periods = periodsOf(surface);
    const home = (k: number): number => {
      const [low, high] = periods[k] ? span(rings[outline.outer], (p) => p[k]) : [0, 0];
      return unwrap(uv[k], (low + high) / 2, periods[k]);
    };
    return encloses(rings, [turnInto(rings[outline.outer], [home(0), home(1)], periods[0]), home(1)]) ||
      outline.loops.some((loop) =>
        loop.some(({ points }) => points.some((p, i) => i > 0 && distanceToSegment(point, points[i - 1], p) <= margin))
      );
  }

  /** `count` points spread evenly by area. The same shape always gives the same ones. */
  samples(face: number, count: number): Sample[] {
    const { surface, reversed } = this.brep.faces[face];
    const { points, uvs, triangles } = this.mesh(face);
    const sizes: number[] = [];
    const samples: Sample[] = [];
    let total = 0;
    for (let i = 0; i < triangles.length; i += 3) {
      const a = points[triangles[i]];
      const size = norm(cross(sub(points[triangles[i + 1]], a), sub(points[triangles[i + 2]], a))) / 2;
      sizes.push(size);
      total += size;
    }
    if (!(total > 0)) return samples;
    for (let i = 0, t = 0, passed = sizes[0]; i < count; i++) {
      while (passed < total * (i + 0.5) / count) passed += sizes[++t];
      // Roberts's additive sequence, folded into the triangle.
      let a = (0.31 + 0.7548776662 * i) % 1;
      let b = (0.37 + 0.5698402910 * i) % 1;
      if (a + b > 1) a = 1 - a, b = 1 - b;
      const p = uvs[triangles[3 * t]];
      const q = uvs[triangles[3 * t + 1]];
      const r = uvs[triangles[3 * t + 2]];
      const uv: Vec2 = [p[0] + a * (q[0] - p[0]) + b * (r[0] - p[0]), p[1] + a * (q[1] - p[1]) + b * (r[1] - p[1])];
      const at = surfaceAt(surface, uv);
      const normal = normalAt(surface, uv, at);
      samples.push({
        face,
        point: at.point,
        normal: reversed ? negate(normal) : normal,
        area: total / count,
      });
    }
    return samples;
  }

  /** About `count` samples over all the faces, and at least `least` on each. */
  spread(count: number, least: number): Sample[] {
    // A face whose loops are the wrong way round must not cancel the others.
    const total = sum(this.faces, (face) => Math.abs(this.area(face)));
    return this.faces.flatMap((face) =>
      this.samples(face, Math.max(least, Math.round(count * Math.abs(this.area(face)) / total) || 0))
    );
  }
}
