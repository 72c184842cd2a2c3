import { eulerCounts } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { cyclic } from "../collections.ts";
import type { ShellMesh } from "../formats/decks.ts";
import { add, angleBetween, cross, degrees, norm, sub, ZERO } from "../geometry/vec.ts";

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

const SLIVER = 15;
/** The share by which flat elements may miss the area of a curved surface with round holes. */
const AREA_SLACK = 0.03;

/** A mesh's figures, and why it is not a mesh of the surface, if it is not. */
export function reviewMesh(
  { nodes, elements }: Pick<ShellMesh, "nodes" | "elements">,
  shape: Shape,
): { quality: MeshQuality; fault?: string } {
  const worst = {
    minAngle: 180,
    maxAngle: 0,
    slivers: 0,
    maxAspectRatio: 0,
    maxWarp: 0,
    minSide: Infinity,
    maxSide: 0,
  };
  const sides = new Set<number>();
  let area = 0;
  let quads = 0;
  for (const { nodes: ids } of elements) {
    const steps = ids.map((id, i) => sub(nodes[cyclic(ids, i + 1)], nodes[id]));
    const lengths = steps.map(norm);
    const angles = steps.map((step, i) => 180 - degrees(angleBetween(cyclic(steps, i - 1), step)));
    const normals = steps.map((step, i) => cross(cyclic(steps, i - 1), step));
    ids.forEach((id, i) =>
      sides.add(Math.min(id, cyclic(ids, i + 1)) * nodes.length + Math.max(id, cyclic(ids, i + 1)))
    );
    area += norm(normals.reduce(add, ZERO)) / (ids.length === 4 ? 4 : 6);
    quads += ids.length - 3;
    worst.minAngle = Math.min(worst.minAngle, ...angles);
    worst.maxAngle = Math.max(worst.maxAngle, ...angles);
    worst.slivers += Number(Math.min(...angles) < SLIVER);
    worst.maxAspectRatio = Math.max(worst.maxAspectRatio, Math.max(...lengths) / Math.min(...lengths));
    worst.maxWarp = Math.max(
      worst.maxWarp,
      ...ids.length === 4 ? [0, 1].map((i) => degrees(angleBetween(normals[i], normals[i + 2]))) : [],
    );
    worst.minSide = Math.min(worst.minSide, ...lengths);
    worst.maxSide = Math.max(worst.maxSide, ...lengths);
  }
  const found = nodes.length - sides.size + elements.length;
  const expected = eulerCounts(shape.adjacency, shape.faces).characteristic;
  const fault = found !== expected
    ? `the mesh's Euler characteristic is ${found} where the surface has ${expected}`
    : Math.abs(area / shape.area() - 1) > AREA_SLACK
    ? `the mesh has ${(100 * area / shape.area()).toFixed(1)}% of the surface's area; give a smaller elementSize`
    : undefined;
  return {
    quality: {
      nodes: nodes.length,
      elements: elements.length,
      quads,
      triangles: elements.length - quads,
      area,
      ...worst,
    },
    fault,
  };
}
