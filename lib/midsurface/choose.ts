/**
 * The choice of a method. Each that may suit the part is tried in turn, and the first result that passes its checks is
 * taken. If there is none, the refusal says why each method declined.
 */
import type { Brep } from "../brep/brep.ts";
import { facetedOf } from "../brep/faceted.ts";
import { sum } from "../collections.ts";
import { SAME } from "../geometry/tolerance.ts";
import { orRefusal, Refusal, type RefusalCode } from "../refusal.ts";
import { reliefOf } from "../sheet/features/openings.ts";
import { gauge, recogniseGauged } from "../sheet/recognise.ts";
import type { Sheet } from "../sheet/sheet.ts";
import { SOLVER_FORMATS } from "../solvers/solvers.ts";
import { MASS_SLACK } from "../validate/mass.ts";
import { byCells } from "./cells/method.ts";
import { byMedial, type DirectOrder, type DirectSolution, requireWalls } from "./medial/method.ts";
import {
  type CellEntry,
  type MethodName,
  MIDDLE,
  type Order,
  type Solution,
  type Steering,
  type Workpiece,
} from "./midsurface.ts";
import { byOffset, byOffsetOfBlank } from "./offset/method.ts";
import { bySection } from "./section/method.ts";
import { refusalFor, verifyMesh } from "./verify.ts";
import { weigh, type Weighed } from "./weigh.ts";

interface Attempt {
  readonly method: MethodName;
  solve(part: Workpiece, order: Order): Solution;
}

interface Run<Result> {
  readonly method: MethodName;
  run(): Result;
}

interface Declined {
  readonly method: MethodName;
  readonly refusal: Refusal;
}

/** These say that a method does not suit the part. Any other refusal is of the request, and ends the search. */
const DECLINING: readonly RefusalCode[] = [
  "notThin",
  "branched",
  "unsupportedGeometry",
  "failedCheck",
  "kernelFailure",
  "noExactSurface",
];

/** Bosses are ribs and pads, with patches of their own, if they are so many thicknesses long and this share of a skin. */
const RIBS = { length: 6, share: 0.03 };

/** A stocky solid whose cells fail is a block, unless they put this share of it in walls. */
const LEAST_IN_WALLS = 0.5;

const OFFSET: Attempt = { method: "offset", solve: byOffset };
const BLANK: Attempt = { method: "offset", solve: byOffsetOfBlank };
const CELLS: Attempt = { method: "cells", solve: byCells };
const SECTION: Attempt = { method: "section", solve: bySection };
const CELLS_IF_NEEDED: Attempt = { method: "cells", solve: (part, order) => requireNeeded(byCells(part, order), part) };

export function workpieceOf(brep: Brep): Workpiece {
  const gauged = gauge(brep);
  return { shape: gauged.shape, sheet: orRefusal(() => recogniseGauged(gauged)), gauged: () => gauged };
}

/** An exact surface. */
export function solveMidsurface(part: Workpiece, order: Order): Weighed {
  return choose(exactAttempts(part, order), order);
}

/**
 * An exact surface if there is a good one, and otherwise a mesh that is made directly. With no `direct` order such a mesh
 * would not do, and the refusal says whether one could be had.
 */
export function solveShell(part: Workpiece, order: Order, direct?: DirectOrder): Weighed | DirectSolution {
  const isExactOnly = order.offset !== MIDDLE || order.pairs?.length || part.layerAt;
  if (order.method ? order.method !== "medial" : isExactOnly) return solveMidsurface(part, order);
  if (order.offset !== MIDDLE || order.pairs?.length) {
    throw new Refusal("badOption", "method=medial takes neither offset nor pairs.", { option: "method" });
  }
  const medial = (): DirectSolution => {
    const solid = facetedOf(part.shape);
    if (direct) {
      return byMedial(solid, part.shape.brep.bodies[0].name, direct, (model) => verifyMesh(part.shape.brep, model));
    }
    requireWalls(solid);
    throw noExactSurface();
  };
  return choose<Weighed | DirectSolution>([...exactAttempts(part, order), { method: "medial", run: medial }], order);
}

export function noExactSurface(): Refusal {
  const formats = `${SOLVER_FORMATS.join(", ")}, stl or glb`;
  return new Refusal(
    "noExactSurface",
    `It can be meshed directly, but then has no exact surface for step or brep: ask for ${formats}.`,
  );
}

function exactAttempts(part: Workpiece, order: Order): Run<Weighed>[] {
  const attempts = order.method
    ? [OFFSET, CELLS, BLANK, SECTION].filter(({ method }) => method === order.method)
    : attemptsFor(part, order);
  return attempts.map(({ method, solve }) => ({ method, run: () => weigh(part.shape, solve(part, order), order) }));
}

function choose<Result extends Weighed | DirectSolution>(runs: readonly Run<Result>[], order: Order): Result {
  const declined: Declined[] = [];
  let flawed: Result | undefined;
  let partial: Result | undefined;
  for (const { method, run } of runs) {
    const outcome = orRefusal(run);
    if (outcome instanceof Refusal) {
      if (!DECLINING.includes(outcome.code)) throw outcome;
      declined.push({ method, refusal: outcome });
    } else if (outcome.failures.length) {
      flawed = outcome;
      declined.push({ method, refusal: refusalFor(outcome.failures) });
    } else if (order.wantsOnlyMesh && missesMass(outcome)) partial ??= outcome;
    else return outcome;
  }
  const fallback = partial ?? (order.bestEffort ? flawed : undefined);
  if (!fallback) throw refusalOfAll(declined);
  return fallback;
}

/** A mesh that has the blocks and details in it is better than a surface that names them, or whose stocky walls overlap. */
function missesMass(result: Weighed | DirectSolution): boolean {
  if (result.method === "medial") return false;
  const lacking = sum(result.leftovers, ({ kind, volume }) => kind === "unwanted" ? 0 : volume);
  // A section's walls overlap only along lines, where a mesh can be thinned without harm.
  const surplus = result.method === "section"
    ? 0
    : result.shell.volume * (result.middleAreaRatio ?? 1) - result.solid.volume;
  return Math.max(lacking, surplus) > MASS_SLACK * result.solid.volume;
}

function attemptsFor({ sheet }: Workpiece, order: Order): Attempt[] {
  if (isSteered(sheet, order)) return [CELLS];
  const isMiddle = order.offset === MIDDLE;
  if (!(sheet instanceof Refusal)) return isMiddle && hasRibs(sheet) ? [CELLS_IF_NEEDED, OFFSET] : [OFFSET];
  if (sheet.code === "branched") return isMiddle ? [OFFSET, CELLS, BLANK, SECTION] : [OFFSET, CELLS];
  return isMiddle ? [OFFSET, CELLS_IF_NEEDED, BLANK, SECTION] : [OFFSET];
}

/** Whether the user has chosen among the walls. A sheet that is within the range leaves nothing to choose. */
function isSteered(
  sheet: Sheet | Refusal,
  { minThickness = 0, maxThickness = Infinity, pairs = [] }: Steering,
): boolean {
  if (pairs.length) return true;
  if (sheet instanceof Refusal) return minThickness > 0 || maxThickness < Infinity;
  return sheet.thickness < minThickness - SAME || sheet.thickness > maxThickness + SAME;
}

function hasRibs(sheet: Sheet): boolean {
  const ribs = reliefOf(sheet, "boss").filter(({ extent }) => extent > RIBS.length * sheet.thickness);
  return sum(ribs, ({ size }) => size) > RIBS.share * sheet.shape.area(sheet.skins.bottom);
}

/** Recognition has already judged a lone wall. Cells overrule it only if they find walls that meet, taper or stand on a block. */
function requireNeeded(solution: Solution, { sheet, shape }: Workpiece): Solution {
  const isSheet = !(sheet instanceof Refusal);
  const inWalls = sum(solution.patches.keys(), (face) => solution.shape.area(face) * solution.patches[face].thickness) /
    shape.volume();
  if (solution.failures.length && !(inWalls > LEAST_IN_WALLS)) {
    throw new Refusal("notThin", "Most of it is in no thin wall. Mesh it as a solid.");
  }
  const hasCell = (wanted: CellEntry["kind"]): boolean => solution.cells.some(({ kind }) => kind === wanted);
  const isNeeded = hasCell("interface") ||
    !isSheet && (hasCell("thick") || solution.patches.some(({ thicknessAt }) => thicknessAt));
  if (!isNeeded) {
    throw new Refusal("notThin", "It has no walls that meet, taper or stand on a block. Mesh it as a solid.");
  }
  return isSheet ? { ...solution, sheet } : solution;
}

/** One refusal with each method's reason. Its code and faces are those of the last method that came to a result. */
function refusalOfAll(attempts: readonly Declined[]): Refusal {
  const byMethod = [...Map.groupBy(attempts, ({ method }) => method).values()].map(([first]) => first);
  // A section is tried on any solid, so its refusal says the least.
  const telling = byMethod.filter(({ method }) => method !== "section");
  const lastWith = (code: RefusalCode): Declined | undefined =>
    telling.findLast(({ refusal }) => refusal.code === code);
  const principal = lastWith("failedCheck") ?? lastWith("noExactSurface") ??
    telling.findLast(({ method }) => method !== "medial") ?? byMethod[0];
  const declined = byMethod.map(({ method, refusal }) => ({ method, code: refusal.code, detail: refusal.message }));
  // What follows the cause is advice, which may not hold once another method has been tried.
  const reasonOf = (each: Declined): string =>
    each === principal ? each.refusal.message : each.refusal.message.split(/(?<=\.) (?=[A-Z]|bestEffort)/)[0];
  const detail = byMethod.length > 1
    ? byMethod.map((each) => `By ${each.method}: ${reasonOf(each)}`).join(" ")
    : reasonOf(principal);
  return Refusal.from({ ...principal.refusal.data, detail, declined });
}
