/** Finds which sides of the clipped sheets, and which nodes of the zone's hull, face the open air. */
import { areaOf, type Corners, normalOf, pointAt } from "../../geometry/triangle_mesh.ts";
import { angleBetween, sub } from "../../geometry/vec.ts";
import { DenseSets } from "../edges.ts";
import type { Clipped } from "./clip.ts";
import type { Zone } from "./zone.ts";

export const FRONT = 1;
export const BACK = 2;
export const BOTH = 3;

export interface Outside {
  /** For each point of the clipped mesh, which sides of it are outside: `FRONT`, `BACK`, `BOTH` or neither. */
  readonly sides: Uint8Array;
  /** For each of the zone's nodes, whether it is outside. Inner ones are not, yet. */
  readonly nodes: Uint8Array;
  /** For each input triangle, the area of it that has open air on both sides. */
  readonly bare: Map<number, number>;
}

/**
 * Air is followed along the surfaces that bound it, so nothing away from the defects is visited. Each separate lump has
 * its own outside, even within another: nesting is settled on the finished shells.
 */
export function findOutside({ mesh, cuts }: Clipped, zone: Zone): Outside {
  const points = mesh.points.all;
  const triangles = mesh.triangles.all;
  const origins = mesh.origins.all;
  const count = points.length / 3;
  const nodeCount = zone.nodes.length;
  const regions = new DenseSets(count);
  for (let i = 0; i < triangles.length; i++) regions.join(triangles[i], triangles[i - i % 3]);

  // Air has an item for each node and then two for each region, front and back. Lumps have one for each.
  const air = new DenseSets(nodeCount + 2 * count);
  const lumps = new DenseSets(nodeCount + count);
  const front = (point: number): number => nodeCount + 2 * regions.find(point);
  const lumpOf = (point: number): number => lumps.find(nodeCount + regions.find(point));
  for (const edge of zone.innerEdges) lumps.join(zone.start(edge), zone.end(edge));
  for (const edge of zone.hullEdges) {
    let before = zone.start(edge);
    for (const cut of cuts.on(edge)) {
      const point = cuts.pointOf(cut);
      const rising = cuts.rising(cut);
      air.join(before, front(point) + rising);
      lumps.join(zone.start(edge), lumpOf(point));
      before = front(point) + 1 - rising;
    }
    air.join(before, zone.end(edge));
    lumps.join(zone.start(edge), zone.end(edge));
  }

  // The air beyond a lump's furthest point in x is its outside.
  const furthest = new Map<number, { x: number; node?: number; point?: number }>();
  zone.nodes.forEach((at, node) => {
    const [x] = zone.grid.position(at);
    const lump = lumps.find(node);
    if (!(x <= furthest.get(lump)?.x!)) furthest.set(lump, { x, node });
  });
  for (const point of triangles) {
    const x = points[3 * point];
    const lump = lumpOf(point);
    if (!(x <= furthest.get(lump)?.x!)) furthest.set(lump, { x, point });
  }
  const cornersAt = (i: number): Corners => {
    const corner = (k: number): number => triangles[i - i % 3 + (i + k) % 3];
    return [pointAt(points, corner(0)), pointAt(points, corner(1)), pointAt(points, corner(2))];
  };
  // At a point, Bærentzen and Aanæs's angle-weighted normal tells which side that is.
  const leaning = new Map<number | undefined, number>([...furthest.values()].map(({ point }) => [point, 0]));
  triangles.forEach((point, i) => {
    if (!leaning.has(point)) return;
    const corners = cornersAt(i);
    const [a, b, c] = corners;
    leaning.set(point, leaning.get(point)! + normalOf(corners)[0] * angleBetween(sub(b, a), sub(c, a)));
  });
  const open = new Uint8Array(nodeCount + 2 * count);
  for (const { node, point } of furthest.values()) {
    open[air.find(node ?? front(point!) + Number(leaning.get(point)! < 0))] = 1;
  }

  const sides = new Uint8Array(count).map((_, point) =>
    open[air.find(front(point))] * FRONT + open[air.find(front(point) + 1)] * BACK
  );
  const bare = new Map<number, number>();
  origins.forEach((origin, t) => {
    if (sides[triangles[3 * t]] === BOTH) bare.set(origin, (bare.get(origin) ?? 0) + areaOf(cornersAt(3 * t)));
  });
  return { sides, nodes: new Uint8Array(nodeCount).map((_, node) => open[air.find(node)]), bare };
}
