/**
 * Ties and spiders as linear equations between translations. CalculiX has no constraint that takes shell nodes across an
 * offset, and these serve Abaqus as well. Each holds exactly in any small rigid motion, so none adds or takes one.
 */
import { sum } from "../collections.ts";
import { add, along, cross, dot, scale, sub, type Vec3, ZERO } from "../geometry/vec.ts";
import type { Spider, Tie } from "../mesh/analysis_model.ts";

/** The terms add up to zero, and the first is the one that is solved for. Directions count from 0. */
export type Equation = (readonly [node: number, direction: number, factor: number])[];

const AXES: readonly Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
/** Smaller factors than this are rounding. */
const NEGLIGIBLE = 1e-12;

const withoutZeros = (terms: Equation): Equation => terms.filter(([, , factor]) => Math.abs(factor) > NEGLIGIBLE);

/** The masters' weighted mean translation, and the turn that fits them best by least squares, carried to the node. */
export function tieEquations({ node, masters }: Tie, pointOf: (node: number) => Vec3): Equation[] {
  const total = sum(masters, ({ weight }) => weight);
  const centre = masters.reduce((mean, master) => along(mean, pointOf(master.node), master.weight / total), ZERO);
  const arms = masters.map((master) => ({ ...master, arm: sub(pointOf(master.node), centre) }));
  const [a, b, c] = AXES.map((axis) =>
    arms.map(({ arm, weight }) => scale(cross(arm, cross(axis, arm)), weight)).reduce(add)
  );
  const determinant = dot(a, cross(b, c));
  const turnUnder = (moment: Vec3): Vec3 =>
    scale([dot(cross(b, c), moment), dot(cross(c, a), moment), dot(cross(a, b), moment)], 1 / determinant);
  const reach = sub(pointOf(node), centre);
  const effects = arms.flatMap((master) =>
    AXES.map((axis, direction) => {
      const turn = turnUnder(scale(cross(master.arm, axis), master.weight));
      return { node: master.node, direction, motion: along(cross(turn, reach), axis, master.weight / total) };
    })
  );
  return AXES.map((_, k) =>
    withoutZeros([[node, k, 1], ...effects.map((each) => [each.node, each.direction, -each.motion[k]] as const)])
  );
}

/** The translations of the node `turn` stand for the hub's rotations. */
export function spiderEquations({ hub, nodes }: Spider, turn: number, pointOf: (node: number) => Vec3): Equation[] {
  return nodes.flatMap((node) => {
    const motions = AXES.map((axis) => cross(axis, sub(pointOf(node), pointOf(hub))));
    return AXES.map((_, k) =>
      withoutZeros([[node, k, 1], [hub, k, -1], ...motions.map((motion, about) => [turn, about, -motion[k]] as const)])
    );
  });
}
