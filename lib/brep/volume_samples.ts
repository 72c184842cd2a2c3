/** Points spread evenly through a solid, found along parallel rays. The same solid always gives the same ones. */
import { keepTime } from "../allotment.ts";
import { span } from "../collections.ts";
import { dot, frameAt, pointIn, toLocal, type Vec3, ZERO } from "../geometry/vec.ts";
import type { Shape } from "./shape.ts";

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

export function sampleVolume(solid: Shape, count: number): VolumeSamples {
  const corners = solid.faces.flatMap((face) => solid.mesh(face).points).map((point) => toLocal(ASKEW, point));
  const [[left, right], [bottom, top], [near]] = [0, 1, 2].map((k) => span(corners, (corner) => corner[k]));
  const volume = solid.volume() / count;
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
      for (const [entry, exit] of passagesOf(solid, pointIn(ASKEW, x, y, near - step))) {
        for (let depth = step * (Math.ceil(entry / step - phase) + phase); depth < exit; depth += step) {
          points.push(pointIn(ASKEW, x, y, near - step + depth));
        }
      }
    }
  }
  return { points, volume: solid.volume() / points.length, spacing: across };
}

/** The distances along a ray at which it enters and leaves the material. */
function passagesOf(solid: Shape, origin: Vec3): [entry: number, exit: number][] {
  const passages: [number, number][] = [];
  let entry: number | undefined;
  for (const { distance, normal } of solid.tree.castAll(origin, ASKEW.z, Infinity)) {
    if (dot(normal, ASKEW.z) < 0) entry ??= distance;
    else if (entry !== undefined) {
      passages.push([entry, distance]);
      entry = undefined;
    }
  }
  return passages;
}
