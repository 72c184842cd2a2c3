/**
 * The one form to which every feature reduces, after Kulkarni's ABLE: plates, each a sketch under a chart, and layers
 * that are united with the sketch or subtracted from it. Walls and bends are sketched where they lie in the flat.
 */
import type { Box } from "../geometry/paths/box_tree.ts";
import { boundary, coverOf, overlay } from "../geometry/paths/overlay.ts";
import { boxOf, type Path, pathArea, polygon, reversePath, type Segment } from "../geometry/paths/path.ts";
import type { Vec2 } from "../geometry/vec.ts";
import type { Chart } from "./chart.ts";

/** A segment of a sketch. Where it ends up free, it gives the solid a face of this name. */
export interface Rim extends Segment {
  /** The feature, or the copy of one, that drew it. */
  readonly source: string;
  readonly face: string;
}

export type Target = "solid" | "flat";

export interface Sketch {
  /** Closed paths round what it adds or takes. */
  readonly rims: readonly Rim[];
  readonly adds: boolean;
  readonly box: Box;
  readonly only?: Target;
}

export interface Plate {
  readonly name: string;
  readonly source: string;
  /** Only walls and bends are sketched in the flat. */
  readonly kind: "wall" | "bend" | "form" | "web" | "loft";
  readonly chart: Chart;
  /** The last one that covers a point decides. */
  readonly layers: Sketch[];
  /** The plates to which it is joined where their rims coincide. One of the two naming the other is enough. */
  readonly neighbours: Set<Plate>;
}

/** One line in the sketches of two plates. Their rims are split along it so that they match. */
export type Joint = readonly (readonly [Plate, Segment])[];

/** The name of a rim that must not end up free. */
export const WELDED = "";

export const SQUARE: Path = polygon([[0, 0], [1, 0], [1, 1], [0, 1]]);

export const liesInFlat = ({ kind }: Plate): boolean => kind === "wall" || kind === "bend";
export const areJoined = (a: Plate, b: Plate): boolean => a.neighbours.has(b) || b.neighbours.has(a);
export const meet = (a: Box, b: Box): boolean => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

/** A closed path as rims that run counter-clockwise. `nameOf` is given each segment's place in the path. */
export function rimsOf(path: Path, source: string, nameOf: (index: number) => string): Rim[] {
  const isBackwards = pathArea(path) < 0;
  return (isBackwards ? reversePath(path) : path)
    .map(({ from, to, bulge }, i) => ({
      from,
      to,
      bulge,
      source,
      face: nameOf(isBackwards ? path.length - 1 - i : i),
    }));
}

export const adding = (rims: readonly Rim[], only?: Target): Sketch => ({ rims, adds: true, box: boxOf(rims), only });
export const cutting = (rims: readonly Rim[], only?: Target): Sketch => ({ ...adding(rims, only), adds: false });

export const layersFor = (layers: readonly Sketch[], target: Target): Sketch[] =>
  layers.filter(({ only = target }) => only === target);

/** The loops that layers leave. Each layer that changes anything is added to `effective`. */
export function loopsOf(layers: readonly Sketch[], effective?: Set<Sketch>): Rim[][] {
  const stretches = overlay(layers.map(({ rims }) => rims));
  for (const covering of effective ? stretches.flatMap(({ left, right }) => [left, right]) : []) {
    covering.forEach((layer, i) => {
      if (layers[layer].adds !== (i > 0 && layers[covering[i - 1]].adds)) effective!.add(layers[layer]);
    });
  }
  return boundary(stretches, (covering) => covering.length > 0 && layers[covering.at(-1)!].adds);
}

/** The loops round what layers leave of the material, or of the air, within closed paths. */
export function loopsWithin(layers: readonly Sketch[], within: readonly Rim[], what: "material" | "air"): Rim[][] {
  const box = boxOf(within);
  const near = layers.filter((layer) => meet(layer.box, box));
  return boundary(
    overlay([within, ...near.map(({ rims }) => rims)]),
    (covering) =>
      covering[0] === 0 && (covering.length > 1 && near[covering.at(-1)! - 1].adds) === (what === "material"),
  );
}

export function isMaterial(layers: readonly Sketch[], point: Vec2): boolean {
  return layers.findLast(({ box, rims }) => meet(box, [...point, ...point]) && coverOf(rims)(point))?.adds ?? false;
}
