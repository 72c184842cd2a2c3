/** A face's outline in its chart, as the sides of the elements along it. */
import type { Outline } from "../brep/outline.ts";
import { range } from "../collections.ts";
import { type Box, boxTree } from "../geometry/paths/box_tree.ts";
import { type Ring, segmentsCross } from "../geometry/polygon.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import type { FaceChart } from "./chart.ts";

export interface BoundarySide {
  readonly from: Vec2;
  readonly to: Vec2;
  readonly edge: number;
  /** It counts from the edge's own start. */
  readonly index: number;
  /** Where it starts in space. Faces that share the edge share this very object. */
  readonly node: Vec3;
  readonly nextNode: Vec3;
}

export interface Boundary {
  readonly sides: readonly BoundarySide[];
  /** The starts of the sides, loop by loop, the outer first. */
  readonly rings: readonly Ring[];
  near(box: Box, margin?: number): BoundarySide[];
  /** The sides that cross a line by more than `slack`. */
  crossing(from: Vec2, to: Vec2, slack: number): BoundarySide[];
}

const boxOf = (
  a: Vec2,
  b: Vec2,
): Box => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];

export function boundaryOf(outline: Outline, chart: FaceChart): Boundary {
  const loops = [outline.loops[outline.outer], ...outline.loops.toSpliced(outline.outer, 1)].map((loop) =>
    loop.flatMap(({ coedge: { edge, reversed }, uvs, points }) =>
      range(uvs.length - 1).map((i): BoundarySide => ({
        from: chart.fromUv(uvs[i]),
        to: chart.fromUv(uvs[i + 1]),
        edge,
        index: reversed ? uvs.length - 2 - i : i,
        node: points[i],
        nextNode: points[i + 1],
      }))
    )
  );
  const sides = loops.flat();
  const near = boxTree(sides, ({ from, to }) => boxOf(from, to));
  return {
    sides,
    rings: loops.map((loop) => loop.map(({ from }) => from)),
    near,
    crossing: (from, to, slack) =>
      near(boxOf(from, to)).filter((side) => segmentsCross(from, to, side.from, side.to, slack)),
  };
}
