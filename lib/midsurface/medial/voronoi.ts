/**
 * The part of the sites' Voronoi diagram that lies in the solid. As N. Amenta and others have shown, it follows the medial
 * surface and has the solid's topology. Each vertex is the centre of a Delaunay tetrahedron, each edge joins two that
 * share a face, and each polygon goes round a Delaunay edge, midway between its two sites.
 */
import { keepTime } from "../../allotment.ts";
import { isInside } from "../../brep/faceted.ts";
import { span } from "../../collections.ts";
import { delaunay, type Tetrahedra } from "../../geometry/delaunay.ts";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { along, cross, distance, dot, scale, sub, type Vec3 } from "../../geometry/vec.ts";
import type { Sites } from "./sites.ts";

export interface VoronoiPolygon {
  readonly vertices: readonly number[];
  /** The edge that starts at each vertex. */
  readonly edges: readonly number[];
  /** The cosine between the normals at its two sites. In a wall it is −1. */
  readonly cosine: number;
}

export interface MedialComplex {
  readonly points: readonly Vec3[];
  /** Of the empty ball at each. */
  readonly radii: readonly number[];
  readonly polygons: readonly VoronoiPolygon[];
}

type Between = VoronoiPolygon & { readonly sites: readonly [number, number] };

const EDGES = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
/** A centre that is this share of its radius behind, or before, the faces at all four sites needs no ray. */
const PLAINLY = 0.3;

export function innerVoronoi(sites: Sites, tree: TriangleTree): MedialComplex {
  const tetrahedra = delaunay(Float64Array.from(sites.points.flat()));
  const points: Vec3[] = [];
  const radii: number[] = [];
  const vertexOf = new Int32Array(tetrahedra.corners.length / 4).fill(-1);
  vertexOf.forEach((_, tetrahedron) => {
    keepTime(2);
    const corners = tetrahedra.corners.subarray(4 * tetrahedron, 4 * tetrahedron + 4);
    const centre = corners[0] >= 0 && corners.every((site) => site < sites.points.length)
      ? innerCentre(sites, corners, tree)
      : undefined;
    if (!centre) return;
    vertexOf[tetrahedron] = points.push(centre) - 1;
    radii.push(distance(centre, sites.points[corners[0]]));
  });
  const polygons: Between[] = [];
  vertexOf.forEach((vertex, tetrahedron) => {
    if (vertex < 0) return;
    keepTime(6);
    for (const [i, j] of EDGES) {
      const a = tetrahedra.corners[4 * tetrahedron + i];
      const b = tetrahedra.corners[4 * tetrahedron + j];
      const ring = ringAround(tetrahedra, vertexOf, tetrahedron, a, b);
      if (ring) {
        polygons.push({
          vertices: ring.vertices,
          edges: ring.edges,
          sites: [a, b],
          cosine: dot(sites.normals[a], sites.normals[b]),
        });
      }
    }
  });
  return { points, radii, polygons: withoutBubbles(polygons, tetrahedra, vertexOf) };
}

/**
 * A site in a crevice may have its whole cell inside, which would be a bubble. Each such cell loses one polygon, towards a
 * cell that is open already. That changes the topology just as filling it would.
 */
function withoutBubbles(polygons: readonly Between[], { corners }: Tetrahedra, vertexOf: Int32Array): VoronoiPolygon[] {
  const open = new Set<number>();
  corners.forEach((site, place) => vertexOf[place >> 2] < 0 && corners[place & ~3] >= 0 && open.add(site));
  const ofSealed = polygons.filter(({ sites }) => !sites.every((site) => open.has(site))).sort((a, b) =>
    b.cosine - a.cosine
  );
  const doors = new Set<Between>();
  for (let before = -1; before !== doors.size;) {
    before = doors.size;
    for (const polygon of ofSealed) {
      const [a, b] = polygon.sites;
      if (open.has(a) === open.has(b) || polygon.cosine < 0 && !before) continue;
      open.add(a).add(b);
      doors.add(polygon);
    }
  }
  return polygons.filter((polygon) => !doors.has(polygon));
}

/** The centre of the sphere through four sites, if it lies in the solid. */
function innerCentre({ points, normals }: Sites, corners: Int32Array, tree: TriangleTree): Vec3 | undefined {
  const origin = points[corners[0]];
  const u = sub(points[corners[1]], origin);
  const v = sub(points[corners[2]], origin);
  const w = sub(points[corners[3]], origin);
  const moment = along(along(scale(cross(v, w), dot(u, u)), cross(w, u), dot(v, v)), cross(u, v), dot(w, w));
  const centre = along(origin, moment, 1 / (2 * dot(u, cross(v, w))));
  const radius = distance(centre, origin);
  if (!Number.isFinite(radius)) return undefined;
  const [least, most] = span(corners, (site) => dot(sub(points[site], centre), normals[site]) / radius);
  return least > PLAINLY || most > -PLAINLY && isInside(tree, centre) ? centre : undefined;
}

/** The tetrahedra round the edge from site `a` to `b`, if all are inner ones and this is the first of them. */
function ringAround(
  { corners, neighbours }: Tetrahedra,
  vertexOf: Int32Array,
  first: number,
  a: number,
  b: number,
): Pick<VoronoiPolygon, "vertices" | "edges"> | undefined {
  const vertices: number[] = [];
  const edges: number[] = [];
  for (let here = first, last = -1;;) {
    let face = 4 * here;
    while (corners[face] === a || corners[face] === b || neighbours[face] === last) face++;
    const next = neighbours[face];
    if (next < first || vertexOf[next] < 0) return undefined;
    vertices.push(vertexOf[here]);
    // An edge is numbered by the face of its earlier tetrahedron.
    edges.push(
      here < next ? 4 * vertexOf[here] + (face & 3) : 4 * vertexOf[next] + (neighbours.indexOf(here, 4 * next) & 3),
    );
    if (next === first) return { vertices, edges };
    last = here;
    here = next;
  }
}
