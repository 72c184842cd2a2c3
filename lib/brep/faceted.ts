/** A solid as closed facets. It is all that a method needs which works by rays and distances. */
import { maxBy, sum } from "../collections.ts";
import { areaOf, type Corners, normalOf } from "../geometry/triangle_mesh.ts";
import type { Hit, Triangle, TriangleTree } from "../geometry/triangle_tree.ts";
import { along, dot, lerp, sub, unit, type Vec3, ZERO } from "../geometry/vec.ts";
import { type Sample, Shape } from "./shape.ts";

export interface FacetedSolid {
  /** Each is owned by its face, and faces out of the material. */
  readonly facets: readonly Triangle[];
  readonly tree: TriangleTree;
  readonly volume: number;
}

/** The stretch of a line that lies in the material. */
export interface Passage {
  readonly entry: Hit;
  readonly exit: Hit;
}

export const facetedOf = (solid: Shape): FacetedSolid => ({
  facets: solid.facets(),
  tree: solid.tree,
  volume: solid.volume(),
});

/** The passages of a ray, in order. One that the ray starts or ends in is left out. */
export function passagesOf(tree: TriangleTree, origin: Vec3, direction: Vec3, reach: number): Passage[] {
  const passages: Passage[] = [];
  let entry: Hit | undefined;
  for (const hit of tree.castAll(origin, direction, reach)) {
    if (dot(hit.normal, direction) < 0) entry ??= hit;
    else if (entry) {
      passages.push({ entry, exit: hit });
      entry = undefined;
    }
  }
  return passages;
}

/** The passage of a line through a point that holds the point, or else comes nearest. Neither end is beyond `reach`. */
export function passageNear(tree: TriangleTree, point: Vec3, direction: Vec3, reach: number): Passage | undefined {
  const passages = passagesOf(tree, along(point, direction, -reach), direction, 2 * reach);
  return maxBy(passages, ({ entry, exit }) => Math.min(reach - entry.distance, exit.distance - reach));
}

/** A direction along which no model's faces are likely to run. */
const ASKEW = unit([0.31, 0.53, 0.79]);

export function isInside(tree: TriangleTree, point: Vec3): boolean {
  return dot(tree.cast(point, ASKEW, Infinity)?.normal ?? ZERO, ASKEW) > 0;
}

/** About `count` points spread evenly over the facets. The same facets always give the same ones. */
export function spreadOver(facets: readonly Triangle[], count: number): Sample[] {
  const area = sum(facets, ({ corners }) => areaOf(corners)) / count;
  const samples: Sample[] = [];
  let passed = 0;
  for (const { corners, owner } of facets) {
    passed += areaOf(corners);
    while ((samples.length + 0.5) * area < passed) {
      samples.push({ face: owner, point: scatteredIn(corners, samples.length), normal: normalOf(corners), area });
    }
  }
  return samples;
}

/** The point of this number in Roberts's additive sequence, folded into a triangle. */
export function scatteredIn([a, b, c]: Corners, index: number): Vec3 {
  const u = (0.31 + 0.7548776662 * index) % 1;
  const v = (0.37 + 0.5698402910 * index) % 1;
  return u + v > 1 ? along(lerp(a, b, 1 - u), sub(c, a), 1 - v) : along(lerp(a, b, u), sub(c, a), v);
}
