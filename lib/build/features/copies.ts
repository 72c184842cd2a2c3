/** Patterns and mirrors, which move the features that they copy within the flat. */
import { range } from "../../collections.ts";
import { inTurn, type Motion, motion, reflection, undo } from "../../geometry/paths/motion.ts";
import { gap } from "../../geometry/paths/path.ts";
import { radians } from "../../geometry/vec.ts";
import { ANY, type Fields, LEAST, wholeUpTo } from "../fields.ts";
import type { FeatureInstance } from "../model.ts";

/** A copy and its other names. */
export interface PatternCopy extends FeatureInstance {
  readonly aliases: readonly string[];
}

/** What carries the original to each copy, in the feature's own frame. */
export function motionsOf(fields: Fields, most: number): Motion[] {
  if (fields.feature.type === "mirror") {
    const [a, b] = [0, 1].map((i) => fields.pair(`line.${i}`));
    if (gap(a, b) < LEAST) throw fields.fault("line", "its two points are the same");
    return [reflection(a, b)];
  }
  const steps = range(fields.number("count", wholeUpTo(most))).slice(1);
  if (!fields.has("center") && !fields.has("stepAngle")) {
    const [du, dv] = fields.pair("step");
    if (steps.length && Math.hypot(du, dv) < LEAST) throw fields.fault("step", "it must not be 0");
    return steps.map((k) => motion(0, [k * du, k * dv]));
  }
  const [u, v] = fields.pair("center");
  const angle = radians(fields.number("stepAngle", ANY));
  return steps.map((k) => inTurn(motion(0, [-u, -v]), motion(k * angle, [u, v])));
}

/** The copies of `members`. The originals are number 1, and where there are several, a copy's name tells of which. */
export function copiesOf(
  id: string,
  members: readonly FeatureInstance[],
  motions: readonly Motion[],
  frame: Motion,
): PatternCopy[] {
  return motions.flatMap((by, k) => {
    const inFlat = inTurn(inTurn(undo(frame), by), frame);
    const short = `${id}#${k + 2}`;
    return members.map(({ fields, name, moved }) => ({
      fields,
      name: members.length > 1 ? `${short}:${name}` : short,
      aliases: [`${short}:${name}`],
      moved: moved ? inTurn(moved, inFlat) : inFlat,
    }));
  });
}
