/** The plane that halves a corner, as the bends and straights on one side of it meet it. */
import { range, rising } from "../../collections.ts";
import { subdivided } from "../../geometry/curve.ts";
import { fitPath } from "../../geometry/paths/fit_path.ts";
import { line, type Path } from "../../geometry/paths/path.ts";
import { CUT } from "../../geometry/tolerance.ts";
import { dot, sub, type Vec2 } from "../../geometry/vec.ts";
import type { End } from "../model.ts";
import type { Plate } from "../plate.ts";

/**
 * The cut through a plate, from `low` to `high` along the end's v, that is square to the skins and keeps both of them
 * half of `clearance` from the plane. It is given in the frame of the end's run.
 */
export function bisectorCut(end: End, plate: Plate, [low, high]: Vec2, clearance: number, thickness: number): Path {
  const { frame, parent } = end.run;
  const half = end.corner!.turned / 2;
  const [origin, ahead] = [0, 1].map((v) => parent.plate.chart.at(frame([0, v]), 0));
  const outward = sub(ahead, origin);
  const reach = (v: number, z: number): number =>
    dot(sub(plate.chart.at(frame([0, v]), z), origin), outward) * Math.tan(half);
  const at = (v: number): Vec2 => [
    end.at + end.out * (Math.min(reach(v, 0), reach(v, thickness)) - clearance / (2 * Math.cos(half))),
    v,
  ];
  if (plate.chart.fold) return [line(at(low), at(high))];

  // The cut has a kink wherever the other skin becomes the nearer.
  const isTop = (v: number): boolean => reach(v, thickness) < reach(v, 0);
  const margin = (high - low) / 1000;
  const stops = subdivided([low + margin, high - margin], 8);
  const kinks = range(8).filter((i) => isTop(stops[i]) !== isTop(stops[i + 1])).map((i) => {
    let [from, to] = [stops[i], stops[i + 1]];
    for (let round = 0; round < 40; round++) {
      if (isTop((from + to) / 2) === isTop(stops[i])) from = (from + to) / 2;
      else to = (from + to) / 2;
    }
    return from;
  });
  // Fitted on a larger scale, the arcs stray by no more than a quarter of the clearance.
  const zoom = Math.max(1, 2 * CUT / clearance);
  const breaks = rising([low, ...kinks, high]);
  const times = ([u, v]: Vec2, k: number): Vec2 => [u * k, v * k];
  return range(breaks.length - 1).flatMap((i) =>
    fitPath((v) => times(at(v), zoom), subdivided(breaks.slice(i, i + 2), 12))
  )
    .map(({ from, to, bulge }) => ({ from: times(from, 1 / zoom), to: times(to, 1 / zoom), bulge }));
}
