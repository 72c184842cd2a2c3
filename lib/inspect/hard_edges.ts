import type { Vec3 } from "../geometry/vec.ts";
import { facesOf, type Sheet, type Side } from "../sheet/sheet.ts";

/** An edge in which two flanges meet with no bend. */
export interface HardEdge {
  readonly id: string;
  readonly features: readonly string[];
  readonly side: Side;
  readonly convex: boolean;
  readonly start: Vec3;
  readonly end: Vec3;
}

/** A vertex that hard edges share. */
export interface CommonPoint {
  readonly edges: readonly string[];
  readonly point: Vec3;
}

export function findHardEdges(
  { shape, sideOf, walls, bends }: Sheet,
): { hardEdges: HardEdge[]; commonPoints: CommonPoint[] } {
  const wallOf = new Map(walls.flatMap((wall) => facesOf(wall).map((face) => [face, wall.id] as const)));
  const { vertices } = shape.brep;
  const corners = new Set(
    bends.filter(({ kind }) => kind === "sharp" || kind === "uneven").map(({ joins }) => joins.join()),
  );
  const found = shape.adjacency.uses.flatMap((uses) => uses.slice(0, 1)).flatMap((use) => {
    const features = [use.face, use.twin.face].flatMap((face) => wallOf.get(face) ?? []).sort();
    return corners.has(features.join()) && sideOf[use.face] === sideOf[use.twin.face] ? [{ use, features }] : [];
  }).map((each, i) => ({ ...each, id: `hardEdge${i + 1}` }));
  const ends = Map.groupBy(
    found.flatMap(({ id, use }) => [use.start, use.end].map((vertex) => ({ id, vertex }))),
    ({ vertex }) => vertex,
  );
  return {
    hardEdges: found.map(({ id, features, use }) => ({
      id,
      features,
      side: sideOf[use.face]!,
      convex: shape.crease(use).kind === "convex",
      start: vertices[use.start],
      end: vertices[use.end],
    })),
    commonPoints: [...ends].filter(([, list]) => list.length > 1).map(([vertex, list]) => ({
      edges: list.map(({ id }) => id),
      point: vertices[vertex],
    })),
  };
}
