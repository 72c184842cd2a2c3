import type { TriangleTree } from "../../geometry/triangle_tree.ts";
import { clamp } from "../../geometry/vec.ts";
import type { Planes } from "../planes.ts";
import type { Ground } from "./erode.ts";
import { BACK, FRONT } from "./outside.ts";
import type { Zone } from "./zone.ts";

/** In cells: the thickness given to material that has none but may not go. */
const FILM = 0.1;

/** For the ends of inner edges, the nearest input triangle and its distance. */
export function clearances(
  zone: Zone,
  tree: TriangleTree,
): { nearest: Int32Array; clearance: Float32Array } {
  const nearest = new Int32Array(zone.nodes.length).fill(-1);
  const clearance = new Float32Array(zone.nodes.length);
  const measure = (node: number): void => {
    if (nearest[node] >= 0) return;
    ({ triangle: nearest[node], distance: clearance[node] } = tree.follow(zone.grid.position(zone.nodes[node])));
  };
  for (const edge of zone.innerEdges) {
    measure(zone.start(edge));
    measure(zone.end(edge));
  }
  return { nearest, clearance };
}

/** Leaves on each edge just the cuts that part the outside from the rest, and adds those that bridge gaps. */
export function settleCuts(
  { zone, cuts, outside }: Ground,
  opened: Uint8Array,
  sides: Uint8Array,
  nearest: Int32Array,
  planes: Planes,
): void {
  for (const edge of zone.hullEdges) {
    if (!cuts.has(edge)) continue;
    const kept = cuts.on(edge).filter((cut) => [FRONT, BACK].includes(sides[cuts.pointOf(cut)]));
    cuts.keep(edge, kept);
    kept.slice(1).forEach((cut, i) =>
      planes.crowd(cuts.triangle(kept[i]), cuts.triangle(cut), cuts.share(cut) - cuts.share(kept[i]))
    );
  }
  /** A gap is bridged on the plane of a triangle beside it, if that passes here. */
  const bridge = (edge: number): number => {
    for (const t of [nearest[zone.start(edge)], nearest[zone.end(edge)]]) {
      const from = planes.height(t, cuts.positionOn(edge, 0));
      const to = planes.height(t, cuts.positionOn(edge, 1));
      if (from * to < 0) return cuts.add(edge, t, from / (from - to), to > 0);
    }
    return cuts.add(edge, -1, 0.5, false);
  };
  for (const edge of zone.innerEdges) {
    const low = outside[zone.start(edge)];
    const high = outside[zone.end(edge)];
    if (opened[edge] || !(low | high)) {
      cuts.keep(edge, []);
      continue;
    }
    if (!cuts.has(edge)) bridge(edge);
    const list = cuts.on(edge);
    const first = list[0];
    const last = list.at(-1)!;
    if (low & high && cuts.share(last) - cuts.share(first) < FILM) {
      const from = clamp(cuts.share(first) - FILM / 2, FILM / 2, 1 - 1.5 * FILM);
      cuts.keep(edge, [from, from + FILM].map((share) => cuts.add(edge, -1, share, true)));
    } else cuts.keep(edge, [...low ? [first] : [], ...high ? [last] : []]);
  }
}
