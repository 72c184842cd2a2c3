/** The surface under test, as validation needs it. It may be exact faces or a mesh. */
import type { Adjacency, Use } from "../brep/adjacency.ts";
import { extract } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { type Sample, Shape } from "../brep/shape.ts";
import { memo, range, unique } from "../collections.ts";
import type { GlbGeometry } from "../formats/meshes/write_glb.ts";
import { project } from "../geometry/surface.ts";
import type { Hit, TriangleTree } from "../geometry/triangle_tree.ts";
import { cross, type Vec3 } from "../geometry/vec.ts";
import type { Mass } from "./mass.ts";

export interface Spot extends Sample {
  /** How far the point may be from the surface that is meant, since flat elements cut across curves. */
  readonly slack: number;
  /** The thickness that the specimen claims here, if it claims any. */
  readonly thickness?: number;
}

/** An edge that only one face has. */
export interface FreeEdge {
  readonly face: number;
  readonly length: number;
  readonly ends: readonly number[];
  readonly slack: number;
  /** Points spread along it, each with the face's normal and the direction out of the face. */
  places(count: number): { point: Vec3; normal: Vec3; out: Vec3 }[];
}

export interface Specimen {
  readonly isExact: boolean;
  /** In a mesh, a face is a group of elements that face about one way. */
  readonly faces: readonly number[];
  /** A hit's owner is its face. */
  readonly tree: TriangleTree;
  /** How the smallest cells meet: the faces themselves, or a mesh's elements. */
  readonly adjacency: Adjacency;
  readonly cells: readonly number[];
  faceOf(cell: number): number;
  cellsOf(face: number): readonly number[];
  /** There if the specimen has a thickness of its own. */
  readonly mass?: Mass;
  area(face: number): number;
  /** The most by which a face's facets may miss the surface that is meant, beyond what the solid's miss theirs. */
  slack(face: number): number;
  samples(face: number, count: number): Spot[];
  freeEdges(): FreeEdge[];
  /** The distance from a point to the surface, given the nearest point of its facets. */
  distance(hit: Hit, point: Vec3): number;
  geometry(faces: readonly number[]): GlbGeometry;
}

/** Makes a specimen whose facets stray by no more than `sag`, of all faces or of some. */
export type Subject = (sag: number, faces?: readonly number[]) => Specimen;

/** The distance from `point` to a face, given its distance to the face's facets. */
export function exactDistance(shape: Shape, hit: Hit, point: Vec3, sag: number): number {
  const height = Math.abs(project(shape.brep.faces[hit.owner].surface, point).height);
  return Math.abs(height - hit.distance) <= sag ? height : hit.distance;
}

export function exactSubject(brep: Brep, thicknessAt?: (face: number, point: Vec3) => number): Subject {
  return (sag, faces) => {
    const shape = new Shape(faces ? extract(brep, [{ name: "", kind: "surface", faces }]) : brep, sag);
    return {
      isExact: true,
      faces: shape.faces,
      get tree() {
        return shape.tree;
      },
      adjacency: shape.adjacency,
      cells: shape.faces,
      faceOf: (cell) => cell,
      cellsOf: (face) => [face],
      area: (face) => Math.abs(shape.area(face)),
      slack: () => 0,
      samples: (face, count) =>
        shape.samples(face, count).map((sample) => ({
          ...sample,
          slack: 0,
          thickness: thicknessAt?.(face, sample.point),
        })),
      freeEdges: () => freeEdgesOf(shape),
      distance: (hit, point) => exactDistance(shape, hit, point, 2 * sag),
      geometry: (chosen) => ({ shape, faces: chosen }),
    };
  };
}

function freeEdgesOf(shape: Shape): FreeEdge[] {
  return shape.adjacency.uses.filter(({ length }) => length === 1).map(([use]) => ({
    face: use.face,
    length: shape.length(use.edge),
    ends: [use.start, use.end],
    slack: 0,
    places: (count) =>
      range(count).map((i) => {
        const { point, tangent } = shape.along(use, (i + 0.5) / count);
        const normal = shape.normal(use.face, point);
        return { point, normal, out: cross(tangent, normal) };
      }),
  }));
}

/** A specimen's uses of its edges, and the faces that share one with each. */
export function contactsOf({ adjacency, cellsOf, faceOf }: Specimen): {
  usesOf(face: number): readonly Use[];
  neighbours(face: number): readonly number[];
} {
  const usesOf = memo((face: number) => cellsOf(face).flatMap((cell) => adjacency.around(cell)));
  const neighbours = memo((face: number) =>
    unique(cellsOf(face).flatMap((cell) => adjacency.neighbours(cell)).map(faceOf)).filter((other) => other !== face)
  );
  return { usesOf, neighbours };
}
