import { span } from "../../collections.ts";
import { distance } from "../../geometry/vec.ts";
import type { Feature } from "../sheet.ts";

const LEAST_MEMBERS = 3;
/** The share by which the sizes and pitches in a pattern may differ. */
const LIKENESS = 0.005;

/** Runs of items whose `measure` is alike. */
function clusters<T>(items: readonly T[], measure: (item: T) => number): T[][] {
  const groups: T[][] = [];
  for (const item of items.toSorted((a, b) => measure(a) - measure(b))) {
    const group = groups.at(-1);
    if (group && measure(item) <= measure(group[0]) * (1 + LIKENESS)) group.push(item);
    else groups.push([item]);
  }
  return groups.filter((group) => group.length >= LEAST_MEMBERS);
}

/**
 * Sets of three or more like features on the same walls, each as far from its nearest fellow as the others are. That
 * takes in rows, grids, staggered grids and circles.
 */
export function findPatterns(features: readonly Feature[], hostOf: (feature: Feature) => string): Feature[][] {
  const candidates = features.filter(({ rank }) => rank === "secondary");
  return [...Map.groupBy(candidates, (feature) => `${feature.type} ${hostOf(feature)}`).values()]
    .flatMap((group) => clusters(group, ({ size }) => size))
    .flatMap((group) => clusters(group, ({ extent }) => extent))
    .flatMap((group) => {
      const pitches = nearestFellows(group);
      return clusters(group, (feature) => pitches.get(feature)!);
    });
}

/** Each feature's distance to the nearest other, by a sweep along the axis on which they are spread widest. */
function nearestFellows(group: readonly Feature[]): Map<Feature, number> {
  const widths = [0, 1, 2].map((k) => span(group, ({ centre }) => centre[k])).map(([low, high]) => high - low);
  const k = widths.indexOf(Math.max(...widths));
  const sorted = group.toSorted((a, b) => a.centre[k] - b.centre[k]);
  return new Map(sorted.map((feature, i) => {
    let best = Infinity;
    for (const way of [1, -1]) {
      for (let j = i + way; sorted[j] && Math.abs(sorted[j].centre[k] - feature.centre[k]) < best; j += way) {
        best = Math.min(best, distance(sorted[j].centre, feature.centre));
      }
    }
    return [feature, best];
  }));
}
