/** Small trees on a base of 100 × 60, with T = 2 and R = 3, and measures of what they build. */
import { boundsOf } from "../../lib/brep/bounds.ts";
import { sum } from "../../lib/collections.ts";
import { pathArea } from "../../lib/geometry/paths/path.ts";
import { sub } from "../../lib/geometry/vec.ts";
import { studyTree } from "../../lib/stages/trees.ts";
import { inProject } from "../helpers.ts";
import { partOf } from "./round_trip.ts";

export const T = 2;
export const R = 3;
export const K = 0.44;
export const GAP = 0.001 * T;
export const BASE = { id: "base", type: "wall", outline: [[0, 0], [100, 0], [100, 60], [0, 60]] };

export const treeOf = (features, parameters = {}) => ({
  parameters: { SMT_THICKNESS: T, SMT_DFLT_BEND_RADIUS: R, ...parameters },
  features: [BASE, ...features],
});
export const flange = (fields = {}) => ({ id: "f1", type: "flange", on: "base", edge: 0, ...fields });
export const hole = (fields = {}) => ({ id: "h1", type: "hole", on: "base", center: [50, 30], diameter: 6, ...fields });
export const sample = (name) => JSON.parse(Deno.readTextFileSync(inProject(`fixtures/${name}.json`)));

/** The length of a bend on the layer at `k`. */
export const arc = (angle, k = K, radius = R) => angle * Math.PI / 180 * (radius + k * T);

export async function measured(tree, options = {}) {
  const part = await partOf(tree, options);
  const { shape, origins } = part.built;
  const { flat } = studyTree(part, { side: "top" });
  const named = (name) => shape.faces.filter((face) => origins[face].name === name);
  const [low, high] = boundsOf(shape);
  return {
    part,
    flat,
    low,
    high,
    size: sub(high, low),
    volume: shape.volume(),
    area: (name) => shape.area(named(name)),
    bounds: (name) => shape.bounds(named(name)),
    flatArea: flat.outer && sum([flat.outer, ...flat.inner], ({ path }) => pathArea(path)),
  };
}

export const measure = (features, parameters = {}) => measured(treeOf(features, parameters));
