import type { Use } from "../../brep/adjacency.ts";
import type { Shape } from "../../brep/shape.ts";
import { components, maxBy, memo, span, sum, unique } from "../../collections.ts";
import { SMOOTH } from "../../geometry/tolerance.ts";
import { cross, distance, norm } from "../../geometry/vec.ts";
import { findRegions } from "../../sheet/regions.ts";
import { probeFaces } from "../../sheet/thickness.ts";
import { centresOf, findWalls, thickestOf, type Wall } from "./walls.ts";

/** In thicknesses: how far apart the valleys of one junction may lie. */
const JUNCTION_WIDTH = 4;

/** Counts a solid's cells from the solid alone, so that they can be held against any surface. */
export function countCells(solid: Shape): { sides: number[]; interfaces: number; holes: number; isStrip: boolean } {
  const { walls } = findWalls(solid, findRegions(solid), probeFaces(solid), {});
  const { adjacency, brep } = solid;
  const wallsOf = Map.groupBy(
    walls.flatMap((wall) => wall.skins.flat().map((face) => ({ face, wall }))),
    ({ face }) => face,
  );
  const middleOf = (use: Use) => solid.along(use, 0.5);
  const centres = memo(centresOf);
  const wallAt = (use: Use): Wall | undefined =>
    maxBy(
      wallsOf.get(use.face) ?? [],
      ({ wall }) => -span(centres(wall), (centre) => distance(centre, middleOf(use).point))[0],
    )?.wall;
  const joints = adjacency.uses.flatMap((uses) => uses.slice(0, 1)).flatMap((use) => {
    const both = solid.crease(use).kind === "convex"
      ? []
      : unique([use, use.twin].flatMap((each) => wallAt(each) ?? []));
    return both.length === 2
      ? [{ use, walls: both, smooth: solid.crease(use).kind === "smooth", ...middleOf(use) }]
      : [];
  });
  const isParallel = (a: typeof joints[number], b: typeof joints[number]): boolean =>
    norm(cross(a.tangent, b.tangent)) < SMOOTH;
  const interfaces = components(
    joints,
    (a) =>
      joints.filter((b) =>
        isParallel(a, b) && a.walls.filter((wall) => b.walls.includes(wall)).length > Number(a.smooth || b.smooth) &&
        distance(a.point, b.point) < JUNCTION_WIDTH * thickestOf(a.walls)
      ),
  );
  const touching = (wall: Wall) => interfaces.filter((group) => group.some((joint) => joint.walls.includes(wall)));
  const loopsOf = ({ skins: [faces] }: Wall): Use[][] =>
    adjacency.boundary(faces).sort((a, b) =>
      sum(b, ({ edge }) => solid.length(edge)) - sum(a, ({ edge }) => solid.length(edge))
    );
  const isFourSided = (wall: Wall): boolean => {
    const [outline, ...holes] = loopsOf(wall);
    const own = touching(wall);
    return outline?.length === 4 &&
      holes.every((loop) => loop.length === 1 && brep.edges[loop[0].edge].curve.kind === "circle") &&
      own.length <= 2 && own.every(([joint]) => isParallel(joint, own[0][0]));
  };
  return {
    sides: walls.map((wall) => touching(wall).length),
    interfaces: interfaces.length,
    holes: sum(walls, (wall) => Math.max(0, loopsOf(wall).length - 1)),
    isStrip: walls.every(isFourSided) &&
      components(walls, (wall) => touching(wall).flat().flatMap((joint) => joint.walls)).length === 1,
  };
}
