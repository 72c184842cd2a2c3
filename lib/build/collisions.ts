/** Where plates pass through each other. Plates that only touch do not. */
import { memo, span } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import { boxTree } from "../geometry/paths/box_tree.ts";
import { headingAt, pointAlong, polar } from "../geometry/paths/path.ts";
import { depthIn } from "../geometry/paths/region.ts";
import { clamp, distance, type Vec3 } from "../geometry/vec.ts";
import type { Plate, Rim } from "./plate.ts";

/** In millimetres: how far inside its plate a probe runs. */
const INSET = 2e-4;
/** In thicknesses: the shortest step of a probe. It grows to the second on rims that would take over `MOST_STEPS`. */
const STEP = 1 / 16;
const LONG_STEP = 1 / 2;
const MOST_STEPS = 50_000;

export interface Collision {
  readonly plates: readonly [Plate, Plate];
  readonly point: Vec3;
}

type Bounds = readonly (readonly [number, number])[];

const boundsOf = (points: readonly Vec3[], pad: number): Bounds =>
  [0, 1, 2].map((k) => span(points, (point) => point[k])).map(([low, high]) => [low - pad, high + pad]);

/**
 * Each pair of plates that collide, once. Sheets that cross have a rim of one inside the other, so probes follow the
 * rims, stepping as far each time as the other plate is known to be.
 */
export function* collisions(
  sketches: ReadonlyMap<Plate, readonly (readonly Rim[])[]>,
  thickness: number,
  matters: (a: Plate, b: Plate) => boolean = () => true,
): Generator<Collision> {
  const depthOf = memo((plate: Plate) => depthIn(sketches.get(plate)!.flat(), 8 * thickness));
  const all = [...sketches].filter(([, loops]) => loops.length).map(([plate, loops]) => {
    const probes = loops.flat().map((rim) => {
      const count = plate.chart.fold && !rim.bulge ? 1 : 8;
      const rows = [0, thickness].map((z) =>
        subdivided([0, 1], count).map((k) => plate.chart.at(pointAlong(rim, k), z))
      );
      const chord = span(rows.flatMap((row) => row.slice(1).map((point, i) => distance(point, row[i]))), (x) => x)[1];
      return { rim, length: 1.1 * count * chord, bounds: boundsOf(rows.flat(), count > 1 ? chord / 4 : 0) };
    });
    const corners = probes.flatMap(({ bounds: [x, y, z] }): Vec3[] => [[x[0], y[0], z[0]], [x[1], y[1], z[1]]]);
    return { plate, probes, bounds: boundsOf(corners, 0) };
  });
  const near = boxTree(all.filter(({ plate }) => plate.chart.locate), ({ bounds: [x, y] }) => [x[0], y[0], x[1], y[1]]);

  const probe = (own: Plate, rim: Rim, length: number, z: number, other: Plate): Vec3 | undefined => {
    const least = clamp(length / MOST_STEPS, STEP * thickness, LONG_STEP * thickness);
    for (let done = Math.min(STEP * thickness, length) / 2; done < length;) {
      const share = done / length;
      const place = polar(pointAlong(rim, share), INSET, headingAt(rim, share) + Math.PI / 2);
      const point = own.chart.at(place, z);
      const [x, y, height] = other.chart.locate!(point);
      const above = Math.abs(height - thickness / 2) - thickness / 2;
      const depth = above > thickness ? 0 : depthOf(other)([x, y]);
      if (above < -INSET / 2 && depth > INSET / 2 && depthOf(own)(place) > 0) return point;
      done += Math.max(least, above, -depth * other.chart.shrink!);
    }
  };
  const found = memo((_: Plate) => new Set<Plate>());
  for (const { plate, probes } of all) {
    for (const { rim, length, bounds: [x, y, z] } of probes) {
      for (const { plate: other, bounds } of near([x[0], y[0], x[1], y[1]], INSET)) {
        const isApart = z[0] > bounds[2][1] + INSET || z[1] < bounds[2][0] - INSET;
        if (other === plate || isApart || found(plate).has(other) || !matters(plate, other)) continue;
        const point = [thickness / 2, INSET, thickness - INSET].values()
          .map((level) => probe(plate, rim, length, level, other)).find(Boolean);
        if (!point) continue;
        found(plate).add(other);
        found(other).add(plate);
        yield { plates: [plate, other], point };
      }
    }
  }
}
