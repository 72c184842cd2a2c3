/** Points spread evenly through a solid, found along parallel rays. The same solid always gives the same ones. */
import { keepTime } from "../allotment.ts";
import { span } from "../collections.ts";
import { frameAt, pointIn, toLocal, type Vec3, ZERO } from "../geometry/vec.ts";
import { type FacetedSolid, passagesOf } from "./faceted.ts";

export interface VolumeSamples {
  readonly points: readonly Vec3[];
  /** What each stands for. */
  readonly volume: number;
  /** The most by which neighbours lie apart along any axis. */
  readonly spacing: number;
}

/** No model's walls are likely to run along this frame's axes. */
const ASKEW = frameAt(ZERO, [0.47, 0.59, 0.66], [0.83, -0.31, 0.17]);
/** A frame or a wire fills little of its box, and would otherwise need rays without end. */
const MOST_RAYS_PER_POINT = 5;
/** Steps of this share put each ray's points between those of its neighbours. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export function sampleVolume(solid: FacetedSolid, count: number): VolumeSamples {
  const corners = solid.facets.flatMap((facet) => facet.corners).map((point) => toLocal(ASKEW, point));
  const [[left, right], [bottom, top], [near]] = [0, 1, 2].map((k) => span(corners, (corner) => corner[k]));
  const volume = solid.volume / count;
  const across = Math.max(
    Math.cbrt(volume),
    Math.sqrt((right - left) * (top - bottom) / (MOST_RAYS_PER_POINT * count)),
  );
  const step = volume / across ** 2;
  const points: Vec3[] = [];
  let phase = 0;
  for (let x = left + across / 2; x < right; x += across) {
    keepTime();
    for (let y = bottom + across / 2; y < top; y += across) {
      phase = (phase + GOLDEN) % 1;
      for (const { entry, exit } of passagesOf(solid.tree, pointIn(ASKEW, x, y, near - step), ASKEW.z, Infinity)) {
        for (
          let depth = step * (Math.ceil(entry.distance / step - phase) + phase);
          depth < exit.distance;
          depth += step
        ) {
          points.push(pointIn(ASKEW, x, y, near - step + depth));
        }
      }
    }
  }
  return { points, volume: solid.volume / points.length, spacing: across };
}
