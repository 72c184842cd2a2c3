/**
 * A surface that is right by construction in most places needs its full share of rays only in the others. Those keep every
 * sample, and the rest keep one in several, which then stands for them all.
 */
import type { Sample } from "../brep/shape.ts";
import { Bvh } from "../geometry/bvh.ts";
import type { Vec3 } from "../geometry/vec.ts";

/** Gives those of the samples that are to be tried. They come face by face. */
export type Focus = <Each extends Sample>(samples: readonly Each[]) => readonly Each[];

/** Away from doubt, one sample stands for so many. */
const THINNING = 12;

export const EVERYWHERE: Focus = (samples) => samples;

/** `doubts` are boxes, by their lowest and highest corners. What is within `reach` of one is in doubt too. */
export function focusOn(doubts: readonly (readonly [Vec3, Vec3])[], reach: number): Focus {
  const tree = new Bvh(new Float64Array(doubts.flat(2)));
  const isInDoubt = (point: Vec3): boolean => {
    let isNear = false;
    tree.fromPoint(point, reach, () => (isNear = true, -1));
    return isNear;
  };
  return (samples) => {
    const kept: typeof samples[number][] = [];
    let run: typeof kept = [];
    samples.forEach((sample, i) => {
      (isInDoubt(sample.point) ? kept : run).push(sample);
      if (!run.length || run.length < THINNING && samples[i + 1]?.face === sample.face) return;
      kept.push({ ...run[run.length >> 1], area: run.length * sample.area });
      run = [];
    });
    return kept;
  };
}
