/**
 * Holds every method's result against the solid's mass and centre of gravity. What the shell lacks must be accounted for:
 * as details beside it, as blocks, or as walls that the user did not want.
 */
import type { Shape } from "../brep/shape.ts";
import { sum } from "../collections.ts";
import { areaOf, type Corners } from "../geometry/triangle_mesh.ts";
import { boxOf, cross, distance, dot, lerp, scale, sub, type Vec3 } from "../geometry/vec.ts";
import { centreFault, combineMasses, type Mass, MASS_SLACK, massOfSolid } from "../validate/mass.ts";
import { findLeftovers, type Leftover } from "./leftover.ts";
import { type Failure, MIDDLE, type Order, type Patch, type Solution } from "./midsurface.ts";

export interface Weighed extends Solution {
  readonly solid: Mass;
  /** Of the patches, at their own thickness. */
  readonly shell: Mass;
  /** Together they make up what the shell lacks. There are none if that is little. */
  readonly leftovers: readonly Leftover[];
}

/** A shell that lacks less than this share of the mass is not searched for what it lacks. */
const NEGLIGIBLE = 0.02;
/** Details that are more than this share of the part are the part, and a shell with them smeared over it is not. */
const MOST_DETAIL = 0.2;
/** The search misses a skin of each detail, as thick as the facets' error, so details may be scaled up this much. */
const MOST_RESCALING = 1.5;
/** Patches overlap in their junctions, but never by this share of the part. */
const MOST_OVERLAP = 0.25;

function centreOfFace(shape: Shape, face: number): Vec3 {
  let area = 0;
  const moment: [number, number, number] = [0, 0, 0];
  shape.sweep(face, (a, b, c) => {
    const centre: Vec3 = [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3, (a[2] + b[2] + c[2]) / 3];
    const own = dot(cross(sub(b, a), sub(c, a)), shape.normal(face, centre));
    area += own;
    for (let k = 0; k < 3; k++) moment[k] += centre[k] * own;
  });
  return scale(moment, 1 / (area || 1));
}

/** The thickness is taken at the middles of each facet's sides, which is exact where it runs as a parabola. */
export function massOfPatch(shape: Shape, face: number, { thickness, thicknessAt }: Patch): Mass {
  if (!thicknessAt) return { volume: shape.area(face) * thickness, centre: centreOfFace(shape, face) };
  const facets = shape.triangles(face).map(({ corners }) => corners);
  const massOf = (corners: Corners): Mass => {
    const middles = corners.map((corner, i) => lerp(corner, corners[(i + 1) % 3], 0.5));
    return combineMasses(middles.map((centre) => ({ volume: areaOf(corners) * thicknessAt(centre) / 3, centre })));
  };
  const { volume, centre } = combineMasses(facets.map(massOf));
  return { volume: volume * shape.area(face) / sum(facets, areaOf) || 0, centre };
}

export function weigh(part: Shape, solution: Solution, order: Order): Weighed {
  const { shape, patches, middleAreaRatio = 1 } = solution;
  const solid = massOfSolid(part);
  const shell = combineMasses(shape.faces.map((face) => massOfPatch(shape, face, patches[face])));
  const atMiddle = { ...shell, volume: shell.volume * middleAreaRatio };
  const lacking = solid.volume - atMiddle.volume;
  const isSearched = !solution.failures.length && lacking > NEGLIGIBLE * solid.volume;
  const leftovers = isSearched ? netOfOverlaps(findLeftovers(part, solution, order), lacking) : [];
  const offsetAllowance = order.offset === MIDDLE ? 0 : solution.thickness / 2;
  const whole = combineMasses([atMiddle, ...leftovers]);
  // The box round the vertices is no larger than the part's, and much quicker to find.
  const isBalanced = !centreFault(whole, solid, distance(...boxOf(part.brep.vertices)), offsetAllowance);
  const failures = solution.failures.length ? solution.failures : [
    ...checkAccounted(atMiddle, solid, leftovers),
    ...isBalanced ? [] : checkBalance(whole, solid, distance(...part.bounds()), offsetAllowance),
  ].slice(0, 1);
  return { ...solution, solid, shell, leftovers, failures };
}

/** Patches overlap in their junctions, which already makes up for some of the details. */
function netOfOverlaps(leftovers: readonly Leftover[], lacking: number): Leftover[] {
  const details = leftoverVolume(leftovers, "detail");
  const others = sum(leftovers, ({ volume }) => volume) - details;
  const share = Math.max(0, lacking - others) / details;
  return leftovers.map((each) =>
    each.kind === "detail" ? { ...each, volume: each.volume * Math.min(share, MOST_RESCALING) } : each
  )
    .filter(({ volume }) => volume > 0);
}

export const leftoverVolume = (leftovers: readonly Leftover[], kind: Leftover["kind"]): number =>
  sum(leftovers, (each) => each.kind === kind ? each.volume : 0);

export function checkAccounted(shell: Mass, solid: Mass, leftovers: readonly Leftover[]): Failure[] {
  const details = Math.min(leftoverVolume(leftovers, "detail"), MOST_DETAIL * solid.volume);
  const accounted = shell.volume + details + leftoverVolume(leftovers, "block") + leftoverVolume(leftovers, "unwanted");
  const excess = accounted / solid.volume - 1;
  if (excess >= -MASS_SLACK && excess <= MOST_OVERLAP) return [];
  const missed = leftovers.filter(({ kind }) => kind === "wall" || kind === "detail");
  const percent = (100 * shell.volume / solid.volume).toFixed(0);
  const cause = excess < 0 ? ", and what it leaves out is no block" : "";
  return [{
    check: "mass",
    message: `it has ${percent}% of the part's mass${cause}`,
    faces: missed.flatMap(({ faces }) => faces),
  }];
}

export function checkBalance(all: Mass, solid: Mass, size: number, allowance: number): Failure[] {
  const message = centreFault(all, solid, size, allowance);
  return message ? [{ check: "mass", message, faces: [] }] : [];
}
