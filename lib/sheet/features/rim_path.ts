import type { Use } from "../../brep/adjacency.ts";
import { cyclicSlice, sum, unique } from "../../collections.ts";
import { cross, dot, type Vec3 } from "../../geometry/vec.ts";
import type { Skins } from "../sheet.ts";
import { rimBlendAt } from "./rim_blends.ts";

/** A piece of a skin's outline along which one skin region meets one cut region. The material is on its left. */
export interface RimStretch {
  /** The cut faces, seen past any chamfer or round along the rim. */
  readonly faces: readonly number[];
  /** The skin region. */
  readonly host: number;
  readonly onWall: boolean;
  readonly kind: "straight" | "arc" | "other";
  readonly normal: Vec3;
  readonly start: Vec3;
  readonly end: Vec3;
  readonly startTangent: Vec3;
  readonly endTangent: Vec3;
  readonly points: readonly Vec3[];
  readonly length: number;
  /** The angle that it turns through, positive round the material. */
  readonly sweep: number;
}

/** The signed angle from `a` to `b` about `normal`. */
export function turnBetween(a: Vec3, b: Vec3, normal: Vec3): number {
  return Math.atan2(dot(cross(a, b), normal), dot(a, b));
}

/** The cut face along an edge of a skin, seen past any chamfer or round. */
export function cutBeside(skins: Skins, use: Use): number {
  return rimBlendAt(skins, use.twin.face)?.supports[1] ?? use.twin.face;
}

/** A loop of a skin's boundary as stretches. */
export function rimPath(skins: Skins, loop: readonly Use[]): RimStretch[] {
  const { shape, regions, sideOf } = skins;
  const cut = new Map(loop.map((use) => [use, cutBeside(skins, use)]));
  const key = (use: Use): string => `${regions.of[use.face]} ${regions.of[cut.get(use)!]}`;
  const first = Math.max(0, loop.findIndex((use, i) => key(use) !== key(loop.at(i - 1)!)));
  const groups: Use[][] = [];
  for (const use of cyclicSlice(loop, first, first)) {
    if (groups.length && key(groups[groups.length - 1][0]) === key(use)) groups[groups.length - 1].push(use);
    else groups.push([use]);
  }
  return groups.map((uses) => {
    const faces = unique(uses.map((use) => cut.get(use)!));
    const { surface } = shape.brep.faces[faces[0]];
    const marks = uses.flatMap((use) => [0, 0.25, 0.5, 0.75, 1].map((share) => shape.along(use, share)));
    const last = marks[marks.length - 1];
    const normal = shape.normal(uses[0].face, marks[0].point);
    const onWall = shape.brep.faces[uses[0].face].surface.kind === "plane";
    const plain = onWall && !sideOf[faces[0]];
    return {
      faces,
      host: regions.of[uses[0].face],
      onWall,
      kind: plain && surface.kind === "plane" ? "straight" : plain && surface.kind === "cylinder" ? "arc" : "other",
      normal,
      start: marks[0].point,
      end: last.point,
      startTangent: marks[0].tangent,
      endTangent: last.tangent,
      points: marks.map(({ point }) => point),
      length: sum(uses, ({ edge }) => shape.length(edge)),
      sweep: sum(marks.slice(1).keys(), (i) => turnBetween(marks[i].tangent, marks[i + 1].tangent, normal)),
    };
  });
}
