/** Counts a solid's cells from the solid alone, so that they can be held against any surface. */
import type { Use } from "../../brep/adjacency.ts";
import type { Brep } from "../../brep/brep.ts";
import { Shape } from "../../brep/shape.ts";
import { coarseShapeOf, requireSolid } from "../../brep/solid.ts";
import { components, maxBy, memo, span, sum, unique } from "../../collections.ts";
import { SMOOTH } from "../../geometry/tolerance.ts";
import { cross, distance, norm, type Vec3 } from "../../geometry/vec.ts";
import { findRegions } from "../../sheet/regions.ts";
import { probeFaces } from "../../sheet/thickness.ts";
import { type CellCensus, solidToSurface, surfaceToSolid } from "../../validate/predictions.ts";
import type { Topological } from "../../validate/topology.ts";
import { centresOf, type FacePair, findFacePairs, pairsByFace, thickestOf } from "./face_pairs.ts";

/** An edge along which the skins of two walls meet, smoothly or in a valley. */
interface Meeting {
  readonly pairs: readonly FacePair[];
  readonly isSmooth: boolean;
  readonly point: Vec3;
  readonly tangent: Vec3;
}

/** In thicknesses: how far apart the valleys of one junction may lie. */
const JUNCTION_WIDTH = 4;

export function countCells(solid: Shape): CellCensus {
  const { pairs } = findFacePairs(solid, findRegions(solid), probeFaces(solid), {});
  const meetings = findMeetings(solid, pairs);
  const interfaces = components(meetings, (one) => meetings.filter((other) => shareCell(one, other)));
  const interfacesOf = (pair: FacePair): Meeting[][] =>
    interfaces.filter((cell) => cell.some((meeting) => meeting.pairs.includes(pair)));
  const neighbours = (pair: FacePair): FacePair[] => interfacesOf(pair).flat().flatMap((meeting) => meeting.pairs);
  return {
    sides: pairs.map((pair) => interfacesOf(pair).length),
    interfaces: interfaces.length,
    holes: sum(pairs, (pair) => Math.max(0, loopsOf(solid, pair).length - 1)),
    isStrip: pairs.every((pair) => isPlainPanel(solid, pair, interfacesOf(pair))) &&
      components(pairs, neighbours).length === 1,
  };
}

function findMeetings(solid: Shape, pairs: readonly FacePair[]): Meeting[] {
  const pairsOn = pairsByFace(pairs);
  const centres = memo(centresOf);
  const edges = solid.adjacency.uses.flatMap((uses) => uses.slice(0, 1));
  return edges.filter((use) => solid.crease(use).kind !== "convex").flatMap((use) => {
    const middle = solid.along(use, 0.5);
    const nearestOn = ({ face }: Use): FacePair | undefined =>
      maxBy(pairsOn(face), (pair) => -span(centres(pair), (centre) => distance(centre, middle.point))[0]);
    const both = unique([use, use.twin].flatMap((each) => nearestOn(each) ?? []));
    return both.length === 2 ? [{ ...middle, pairs: both, isSmooth: solid.crease(use).kind === "smooth" }] : [];
  });
}

const areParallel = (a: Meeting, b: Meeting): boolean => norm(cross(a.tangent, b.tangent)) < SMOOTH;

/** Valleys of one junction have a wall in common. The two edges of a smooth joint have both. */
function shareCell(a: Meeting, b: Meeting): boolean {
  const inCommon = a.pairs.filter((pair) => b.pairs.includes(pair)).length;
  return areParallel(a, b) && inCommon >= (a.isSmooth || b.isSmooth ? 2 : 1) &&
    distance(a.point, b.point) < JUNCTION_WIDTH * thickestOf(a.pairs);
}

/** The outline of a wall's smaller skin, and then its holes. */
function loopsOf(solid: Shape, { skins: [faces] }: FacePair): Use[][] {
  const lengthOf = (loop: readonly Use[]): number => sum(loop, ({ edge }) => solid.length(edge));
  return solid.adjacency.boundary(faces).sort((a, b) => lengthOf(b) - lengthOf(a));
}

/** Whether a wall has four sides and only round holes, and is joined along opposite sides at most. */
function isPlainPanel(solid: Shape, pair: FacePair, interfaces: readonly (readonly Meeting[])[]): boolean {
  const [outline, ...holes] = loopsOf(solid, pair);
  const isRound = (loop: readonly Use[]): boolean =>
    loop.length === 1 && solid.brep.edges[loop[0].edge].curve.kind === "circle";
  return outline?.length === 4 && holes.every(isRound) && interfaces.length <= 2 &&
    interfaces.every(([meeting]) => areParallel(meeting, interfaces[0][0]));
}

/** The counts in both directions. They decide nothing, so the cells may come from the midsurface's own code. */
export function predictCounts(
  solid: Brep,
  surface: Brep,
  counted: Topological,
): { solidToSurface: ReturnType<typeof solidToSurface>; surfaceToSolid: ReturnType<typeof surfaceToSolid> } {
  return {
    solidToSurface: solidToSurface(countCells(requireSolid(coarseShapeOf(solid))), counted.surface),
    surfaceToSolid: surfaceToSolid(new Shape(surface), counted.solid),
  };
}
