import type { Arc } from "../geometry/curve.ts";
import type { Surface } from "../geometry/surface.ts";
import type { Vec3 } from "../geometry/vec.ts";

/** An arc from vertex `start` to vertex `end`. Any number of faces may use it; a seam is used twice by one. */
export interface Edge extends Arc {
  readonly start: number;
  readonly end: number;
}

/** A face's use of an edge. */
export interface Coedge {
  readonly edge: number;
  readonly reversed: boolean;
}

/** Coedges end to end, with the face on their left as seen from the side that its normal points to. */
export type Loop = readonly Coedge[];

/** On a solid the face's normal points out of the material. It is the surface's, unless `reversed`. */
export interface Face {
  readonly surface: Surface;
  readonly reversed: boolean;
  /** In no order. A face that an edit has removed has none. */
  readonly loops: readonly Loop[];
}

export interface Body {
  readonly name: string;
  readonly kind: "solid" | "surface";
  readonly faces: readonly number[];
}

/**
 * A boundary representation as plain data, in millimetres. It holds no (u, v) curves: `outlineOf` finds them by
 * projection, so code that makes an edge gives only its curve in space.
 */
export interface Brep {
  readonly vertices: readonly Vec3[];
  readonly edges: readonly Edge[];
  readonly faces: readonly Face[];
  readonly bodies: readonly Body[];
}

export function startOf(
  brep: { readonly edges: readonly Pick<Edge, "start" | "end">[] },
  { edge, reversed }: Coedge,
): number {
  return reversed ? brep.edges[edge].end : brep.edges[edge].start;
}

export function endOf(
  brep: { readonly edges: readonly Pick<Edge, "start" | "end">[] },
  { edge, reversed }: Coedge,
): number {
  return reversed ? brep.edges[edge].start : brep.edges[edge].end;
}

export function opposite({ edge, reversed }: Coedge): Coedge {
  return { edge, reversed: !reversed };
}

/** The same face seen from its other side. */
export function flipped(face: Face): Face {
  return { ...face, reversed: !face.reversed, loops: face.loops.map((loop) => loop.map(opposite).reverse()) };
}
