/** The bodies of an assembly as joining sees them, and which of them come near each other. */
import { keepTime } from "../allotment.ts";
import { type FacetedSolid, isInside } from "../brep/faceted.ts";
import type { BodyName } from "../assembly/parts.ts";
import { Bvh } from "../geometry/bvh.ts";
import { SEWING } from "../geometry/tolerance.ts";
import { distance, lerp, type Vec3 } from "../geometry/vec.ts";
import type { Hardware } from "../inspect/hardware.ts";
import type { ElasticMaterial } from "../mesh/materials.ts";
import type { ShellModel } from "../mesh/model.ts";

interface Placed extends BodyName {
  readonly solid: FacetedSolid;
  readonly material: ElasticMaterial;
}

export interface ShellMember extends Placed {
  readonly model: ShellModel;
  /** The commonest. */
  readonly thickness: number;
}

/** A bought fastener, or else a block that is too stocky for a shell. */
export interface RigidMember extends Placed {
  readonly model?: undefined;
  readonly hardware?: Hardware;
}

export type AssemblyMember = ShellMember | RigidMember;

export interface Approach {
  readonly distance: number;
  /** Where they come nearest, or any place where they are within the distance that was enough. */
  readonly point: Vec3;
}

export interface Touch<Each> {
  readonly first: Each;
  readonly second: Each;
  readonly gap: number;
  readonly point: Vec3;
}

/** The default gap that still counts as touching, as a share of the thinner wall. */
const GAP_SHARE = 0.25;
/** The most points at which one facet's side is tried. What is narrower is found from the other body's sides. */
const MOST_STEPS = 32;

/** Facets stray from their faces, so no gap is less than the tolerance of sewing. */
export const gapFor = (thinnest: number, given?: number): number => Math.max(SEWING, given ?? GAP_SHARE * thinnest);

function boxOf({ facets }: FacetedSolid): number[] {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const { corners } of facets) {
    for (const corner of corners) {
      corner.forEach((value, k) => {
        box[k] = Math.min(box[k], value);
        box[k + 3] = Math.max(box[k + 3], value);
      });
    }
  }
  return box;
}

const boxes = new WeakMap<FacetedSolid, number[]>();
const cachedBox = (solid: FacetedSolid): number[] => boxes.get(solid) ?? boxes.set(solid, boxOf(solid)).get(solid)!;

/** The least distance that two solids' boxes allow. */
export function boxDistance(a: FacetedSolid, b: FacetedSolid): number {
  const [p, q] = [cachedBox(a), cachedBox(b)];
  return Math.hypot(...[0, 1, 2].map((k) => Math.max(0, p[k] - q[k + 3], q[k] - p[k + 3])));
}

/**
 * How near two solids come, if that is within `reach`. The sides of each one's facets are walked in steps as long as the other
 * is far, and the walk ends as soon as a distance is `enough`.
 */
export function approachOf(a: FacetedSolid, b: FacetedSolid, reach: number, enough = 0): Approach | undefined {
  let best: Approach | undefined;
  const least = (): number => best?.distance ?? reach;
  for (const [own, other] of [[a, b], [b, a]]) {
    const [inside] = own.facets[0].corners;
    if (!boxDistance(a, b) && isInside(other.tree, inside)) return { distance: 0, point: inside };
    for (const facet of own.tree.bvh.around(cachedBox(other), least())) {
      keepTime(5);
      const corners = own.tree.cornersOf(facet);
      for (const [i, from] of corners.entries()) {
        const to = corners[(i + 1) % 3];
        const length = distance(from, to);
        for (let done = 0; done < length;) {
          const point = lerp(from, to, done / length);
          const hit = other.tree.nearest(point, least() + length - done);
          if (!hit) break;
          if (hit.distance <= least()) best = { distance: hit.distance, point: lerp(point, hit.point, 0.5) };
          if (best && best.distance <= enough) return best;
          done += Math.max(hit.distance - least(), length / MOST_STEPS);
        }
      }
    }
  }
  return best;
}

/** Every two bodies that come within their gap, in the order of the list. No gap may be over `mostGap`. */
export function* touchesAmong<Each extends { readonly solid: FacetedSolid }>(
  bodies: readonly Each[],
  mostGap: number,
  gapOf: (first: Each, second: Each) => number,
): Generator<Touch<Each>> {
  const pairs: [number, number][] = [];
  new Bvh(Float64Array.from(bodies.flatMap(({ solid }) => cachedBox(solid))))
    .pairs(mostGap, (a, b) => pairs.push([Math.min(a, b), Math.max(a, b)]));
  for (const [a, b] of pairs.sort((p, q) => p[0] - q[0] || p[1] - q[1])) {
    const [first, second] = [bodies[a], bodies[b]];
    const gap = gapOf(first, second);
    const approach = approachOf(first.solid, second.solid, gap, gap);
    if (approach) yield { first, second, gap, point: approach.point };
  }
}
