/** A mesh's figures, and the checks that it is a mesh of its surface. */
import { eulerCounts } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { cyclic, span, sum } from "../collections.ts";
import { angleBetween, cross, degrees, norm, sub, type Vec3 } from "../geometry/vec.ts";
import { areaVector, characteristicOf, pointsOf, type SurfaceMesh } from "./model.ts";

export interface MeshQuality {
  readonly nodes: number;
  readonly elements: number;
  readonly quads: number;
  readonly triangles: number;
  readonly area: number;
  /** The least and greatest corner of any element, in degrees. */
  readonly minAngle: number;
  readonly maxAngle: number;
  /** Elements with a corner under 15°. */
  readonly slivers: number;
  /** An element's longest side over its shortest. */
  readonly maxAspectRatio: number;
  /** The angle between the two halves of a quadrilateral, in degrees. */
  readonly maxWarp: number;
  readonly minSide: number;
  readonly maxSide: number;
}

type ElementFigures = Pick<MeshQuality, "area" | "minAngle" | "maxAngle" | "minSide" | "maxSide" | "maxWarp">;

const SLIVER_DEGREES = 15;
/** The share by which flat elements may miss the area of a curved surface with round holes. */
const AREA_SLACK = 0.03;

function figuresOf(corners: readonly Vec3[]): ElementFigures {
  const sides = corners.map((corner, i) => sub(cyclic(corners, i + 1), corner));
  const normals = sides.map((side, i) => cross(cyclic(sides, i - 1), side));
  const [minAngle, maxAngle] = span(sides.keys(), (i) => 180 - degrees(angleBetween(cyclic(sides, i - 1), sides[i])));
  const [minSide, maxSide] = span(sides, norm);
  const warp = corners.length < 4 ? 0 : span([0, 1], (i) => angleBetween(normals[i], normals[i + 2]))[1];
  return { area: norm(areaVector(corners)), minAngle, maxAngle, minSide, maxSide, maxWarp: degrees(warp) };
}

export function qualityOf(mesh: SurfaceMesh): MeshQuality {
  const each = mesh.elements.map((element) => figuresOf(pointsOf(mesh, element)));
  const least = (field: keyof ElementFigures): number => span(each, (figures) => figures[field])[0];
  const most = (field: keyof ElementFigures): number => span(each, (figures) => figures[field])[1];
  const quads = mesh.elements.filter(({ nodes }) => nodes.length === 4).length;
  return {
    nodes: mesh.nodes.length,
    elements: each.length,
    quads,
    triangles: each.length - quads,
    area: sum(each, ({ area }) => area),
    minAngle: least("minAngle"),
    maxAngle: most("maxAngle"),
    slivers: each.filter(({ minAngle }) => minAngle < SLIVER_DEGREES).length,
    maxAspectRatio: span(each, ({ minSide, maxSide }) => maxSide / minSide)[1],
    maxWarp: most("maxWarp"),
    minSide: least("minSide"),
    maxSide: most("maxSide"),
  };
}

/** Why a first-order mesh is not one of this surface, if it is not. `closedHoles` are those that it was allowed to close. */
export function meshFault(mesh: SurfaceMesh, surface: Shape, closedHoles = 0): string | undefined {
  const found = characteristicOf(mesh);
  const expected = eulerCounts(surface.adjacency, surface.faces).characteristic + closedHoles;
  if (found !== expected) return `the mesh's Euler characteristic is ${found} where the surface has ${expected}`;
  const share = sum(mesh.elements, (element) => norm(areaVector(pointsOf(mesh, element)))) / surface.area();
  if (Math.abs(share - 1) <= AREA_SLACK) return undefined;
  return `the mesh has ${
    (100 * share).toFixed(1)
  }% of the surface's area; give a smaller elementSize or minElementSize`;
}
